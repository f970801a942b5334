"""The dikes on the web map, in the workbook and in the drawing."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from watershed.locale import Language, number
from watershed.outputs.cad.drawing import Drawing
from watershed.outputs.cad.sheet import round_up
from watershed.outputs.dikes.drawings import dike_profile, flood_profile, highest_section
from watershed.outputs.dikes.layers import dike_layers, dike_totals
from watershed.outputs.dikes.report import DIKE, FILL, FLOODED, RIVER, UNUSABLE, dike_body, dike_chapters
from watershed.outputs.labels import chainage_text
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.parts import Parts
from watershed.outputs.terms import terms_of
from watershed.works.dikes.design import DikeDesign

_OVERLAYS = (
    Overlay(
        "dike_footprints",
        "dike_id fill_m3 footprint_m2",
        {"dike_footprints": {"stroke": False, "fillColor": FILL, "fillOpacity": 0.9}},
    ),
    Overlay(
        "dike_flood_sections",
        "chainage_m bed_m water_m undiked_water_m top_width_m velocity_ms",
        {"dike_flood_sections": {"color": FLOODED, "weight": 1.5}},
    ),
    Overlay("dike_river", "design_flow_m3s grade length_m", {"dike_river": {"color": RIVER, "weight": 2.5}}),
    Overlay(
        "dikes",
        "dike_id dike_class length_m max_head_m wave_height_m freeboard_m max_built_height_m crest_width_m water_slope "
        "land_slope water_side fill_m3",
        {
            "dikes": {"color": DIKE, "weight": 3},
            "infeasible": {"color": UNUSABLE, "weight": 3},
            "unusable": {"color": UNUSABLE, "weight": 3, "dashArray": "6 6"},
        },
        lambda row: row["status"] if row["status"] in ("infeasible", "unusable") else "dikes",
    ),
    Overlay(
        "dike_stations",
        "dike_id chainage_m ground_m water_m settled_crest_m built_crest_m built_height_m water_toe_m land_toe_m",
        {"dike_stations": {"radius": 3, "color": DIKE, "weight": 1, "fillColor": "#fff", "fillOpacity": 1}},
        is_shown=False,
    ),
)
_CAD_LAYERS = {
    "DIKES": (34, 0.5),
    "DIKES-UNUSABLE": (1, 0.5),
    "DIKE-TOES": (42, 0.18),
    "DIKE-CHAINAGE": (8, 0.18),
    "DIKE-LABELS": (7, 0.18),
    "DIKE-RIVER": (5, 0.35),
}
_SHEETS: Sequence[str] = ("dikes", "dike_stations", "dike_flood_sections")
_WIDEST_PROFILE_MM = 700


def dike_parts(design: DikeDesign, language: Language) -> Parts:
    layers, terms = dike_layers(design), terms_of(language)
    tables = {name: layers[name] for name in _SHEETS if name in layers}
    totals = dike_totals(layers["dikes"])
    sizes = {"length": number(totals["built_length_m"] / 1000, 2), "fill": number(totals["fill_m3"])}
    headline = terms["dikes_headline"].format(count=len(design.dikes), total=len(design.drawn), **sizes)
    draw, chapters = partial(_draw, design, language), partial(dike_chapters, design, layers)
    return Parts(layers, _OVERLAYS, tables, draw, chapters, dike_body, headline)


def _draw(design: DikeDesign, language: Language, drawing: Drawing) -> None:
    terms, designed = terms_of(language), {dike.name for dike in design.dikes}
    longest_m = max(dike.drawn.line.length for dike in design.dikes)
    drawing.scale = scale = min(round_up(max(1000 * longest_m / _WIDEST_PROFILE_MM, 1000)), 5000)
    for name, pen in _CAD_LAYERS.items():
        drawing.layer(name, *pen)
    on_dem = shapely.box(*design.dem.grid.bounds_m)  # a stray line would shrink the rest to a dot
    for drawn in design.drawn:
        if drawn.line.length and drawn.line.within(on_dem):
            drawing.outline("DIKES" if drawn.name in designed else "DIKES-UNUSABLE", drawn.line)
            at, degrees = drawing.beside(drawn.line, drawn.line.length / 2, 6)
            drawing.text("DIKE-LABELS", drawn.name, at, 3.5, degrees)
    for dike in design.dikes:
        line = dike.drawn.line
        drawing.outline("DIKE-TOES", dike.works.footprint)
        for chainage_m in np.arange(0, line.length, scale / 10):
            drawing.tick("DIKE-CHAINAGE", line, chainage_m, chainage_text(chainage_m))
        sections = [highest_section(dike, terms)] if dike.built_heights_m[dike.highest] > 0 else []
        drawing.sheets([dike_profile(dike, terms, scale, (0, line.length)), *sections], gap_mm=15)
    if design.river:
        drawing.outline("DIKE-RIVER", shapely.clip_by_rect(design.river, *on_dem.bounds))
    if design.flood and design.natural_flood:
        span_m = tuple(design.flood.river.chainages_m[[0, -1]])
        drawing.sheets([flood_profile(design.flood, design.natural_flood, terms, scale, span_m)], gap_mm=15)
