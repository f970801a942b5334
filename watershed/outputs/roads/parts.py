"""The drainage of roads on the web map, in the workbook and in the drawing."""

import math
from functools import partial

import numpy as np
import shapely

from watershed.locale import Language, Message
from watershed.outputs.cad.drawing import Drawing
from watershed.outputs.fields import Record
from watershed.outputs.labels import chainage_text
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.parts import Parts
from watershed.outputs.roads.drawings import barrels_text, drawn_culverts, long_section, performance_curve
from watershed.outputs.roads.layers import road_layers, road_totals
from watershed.outputs.roads.report import COLOURS, crossing_key, existing_key, road_body, road_chapters
from watershed.outputs.terms import keyword_text, terms_of
from watershed.works.roads.crossings import Crossing
from watershed.works.roads.design import RoadWorks
from watershed.works.roads.model import as_points

_MOST_SHOWN_DITCHES = 400  # more would hide the roads
_SHEETS = ("crossings", "culvert_curves", "existing_culverts", "road_ditches", "relief_culverts", "roads")
_CAD_LAYERS = {
    "ROADS": (8, 0.35),
    "ROAD-CHAINAGE": (8, 0.18),
    "ROAD-BASINS": (9, 0.13),
    "ROAD-STREAMS": (4, 0.18),
    "CULVERTS": (5, 0.5),
    "BRIDGES": (6, 0.5),
    "CROSSINGS-UNSIZED": (1, 0.5),
    "CULVERTS-EXISTING": (3, 0.35),
    "CULVERTS-TOO-SMALL": (1, 0.35),
    "SIDE-DITCHES": (94, 0.18),
    "INTERCEPTOR-DITCHES": (30, 0.18),
    "RELIEF-CULVERTS": (150, 0.25),
}
_SCALE, _TICK_SPACING_M = 2000.0, 500


def road_parts(works: RoadWorks, language: Language) -> Parts:
    layers, terms = road_layers(works, language), terms_of(language)
    # Worded here, since among the terms "main" is a class of drain.
    classes = layers["roads"].road_class.map(partial(keyword_text, language=language), na_action="ignore")
    worded = layers | {"roads": layers["roads"].assign(road_class=classes)}
    tables = {name: worded[name] for name in _SHEETS if len(layers[name])}
    overlays = _overlays(len(layers["road_ditches"]) <= _MOST_SHOWN_DITCHES)
    totals = road_totals(layers)
    lines = [terms["roads_headline"]] * bool(works.criteria.roads) + [terms["existing_headline"]] * bool(works.checks)
    headline = Message(" · ".join(lines)).format(small=totals["existing_status_counts"]["too-small"], **totals)
    draw, chapters = partial(_draw, works, language), partial(road_chapters, works, layers)
    return Parts(layers, overlays, tables, draw, chapters, road_body, headline)


def _overlays(with_ditches: bool) -> tuple[Overlay, ...]:
    def dots(keys: str, radius: float, rim: str = "#fff") -> dict[str, Record]:
        style = {"radius": radius, "color": rim, "weight": 1.2, "fillOpacity": 1}
        return {key: style | {"fillColor": COLOURS[key]} for key in keys.split()}

    def lines(keys: str, weight: float) -> dict[str, Record]:
        return {key: {"color": COLOURS[key], "weight": weight} for key in keys.split()}

    land = {"color": "#7d8a70", "weight": 0.7, "fillColor": COLOURS["crossing_basins"], "fillOpacity": 0.25}
    return (
        Overlay("crossing_basins", "area_ha crossing_id culvert_id", {"crossing_basins": land}),
        Overlay("crossing_streams", "area_ha", lines("crossing_streams", 1.2)),
        Overlay(
            "road_ditches",
            "ditch_id kind road_id road_side start_chainage_m end_chainage_m area_ha design_flow_m3s grade bed_width_m "
            "side_slope ditch_depth_m velocity_ms ditch_lining",
            lines("side-ditch interceptor-ditch", 2),
            lambda row: row["kind"],
            with_ditches,
        ),
        Overlay("roads", "road_id return_period_years length_m road_width_m crossing_count", lines("roads", 1.8)),
        Overlay(
            "relief_culverts",
            "relief_id kind road_id chainage_m design_flow_m3s barrels barrel_size length_m outlet_protection",
            dots("relief_culverts", 3),
            is_shown=with_ditches,
        ),
        Overlay(
            "crossings",
            "crossing_id road_id chainage_m skew_deg reach_id area_ha ditch_area_ha tc_min return_period_years "
            "design_flow_m3s check_flow_m3s barrels barrel_size length_m headwater_m control tailwater_m "
            "head_loss_m outlet_velocity_ms outlet_protection road_level_m road_level_source "
            "low_crossing low_crossing_length_m",
            dots("culvert bridge infeasible unsized", 6),
            crossing_key,
        ),
        Overlay(
            "existing_culverts",
            "culvert_id barrels barrel_size area_ha return_period_years design_flow_m3s capacity_m3s failure_bound "
            "failure_years headwater_m allowed_headwater_m overtopping_years crossing_id",
            dots("existing_enough existing_too_small existing_unchecked", 4.5, "#111"),
            existing_key,
        ),
    )


def _across(middle: complex, heading: complex, length_m: float) -> np.ndarray:
    return as_points(middle + heading * length_m * np.array([-0.5, 0.5]))


def _barrel_heading(crossing: Crossing) -> complex:
    """Find a barrel's heading: square to the road, turned towards the stream by the barrel's skew."""
    site = crossing.site
    square = site.along * (1j if (site.heading / site.along).imag > 0 else -1j)
    turn = math.copysign(math.radians(site.barrel_skew_deg), (site.heading / square).imag)
    return square * complex(math.cos(turn), math.sin(turn))


def _draw(works: RoadWorks, language: Language, drawing: Drawing) -> None:
    terms, drawing.scale = terms_of(language), _SCALE
    for name, pen in _CAD_LAYERS.items():
        drawing.layer(name, *pen)

    def mark(layer: str, at: tuple[float, float], text: str, radius_mm: float, down_mm: float = 0) -> None:
        drawing.circle(layer, at, radius_mm)
        beside_m = np.array([radius_mm + 1, radius_mm - down_mm]) * drawing.m_per_mm
        drawing.text(layer, text, at + beside_m, 1.2 + radius_mm / 3, anchor="start")

    for outline in works.outlines.values():
        drawing.outline("ROAD-BASINS", outline.simplify(works.dem.grid.cell_size_m))  # without the steps of the cells
    for _, line in works.streams:
        drawing.outline("ROAD-STREAMS", line)
    for road in works.criteria.roads:
        drawing.outline("ROADS", road.line)
        at, degrees = drawing.beside(road.line, road.line.length / 2, 5)
        drawing.text("ROADS", road.name, at, 2.5, degrees)
        for chainage_m in np.arange(0, road.line.length, _TICK_SPACING_M):
            drawing.tick("ROAD-CHAINAGE", road.line, chainage_m, chainage_text(chainage_m))
    for name, crossing in works.crossings.items():
        site, sized, title = crossing.site, crossing.sized, f"{name} {chainage_text(crossing.site.chainage_m)}"
        if sized and (laid := sized.laid):
            drawing.polyline(
                "CULVERTS", _across(complex(*site.point), _barrel_heading(crossing), laid.culvert.length_m)
            )
            mark("CULVERTS", site.point, f"{title}: {barrels_text(laid)}", 3)
        elif sized and sized.structure:
            mark("BRIDGES", site.point, f"{title}: {terms['bridge']}", 3)
        else:
            mark("CROSSINGS-UNSIZED", site.point, title, 3)
    for check in works.checks:
        layer = "CULVERTS-TOO-SMALL" if any(each.severity == "error" for each in check.notes) else "CULVERTS-EXISTING"
        mark(layer, check.built.point.coords[0], check.built.name, 2, 5)
        if check.built.shape.length:
            drawing.polyline(layer, shapely.get_coordinates(check.built.shape))
    for ditch, _ in works.roadside.ditches.values():
        drawing.outline("SIDE-DITCHES" if ditch.kind == "side-ditch" else "INTERCEPTOR-DITCHES", ditch.line)
    for name, (relief, sized_relief) in works.roadside.reliefs.items():
        size = f": {sized_relief[1].count} \N{MULTIPLICATION SIGN} {sized_relief[0].label}" if sized_relief else ""
        mark("RELIEF-CULVERTS", relief.point, name + size, 1)
    for name, (crossing, laid) in drawn_culverts(works.crossings).items():
        drawing.sheets([long_section(name, crossing, laid, terms), performance_curve(laid, terms)], gap_mm=8)
