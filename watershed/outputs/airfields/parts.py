"""An airfield on the web map, in the workbook and in the drawing."""

from collections.abc import Sequence
from functools import partial

from watershed.locale import Language, number
from watershed.outputs.airfields.layers import airfield_layers
from watershed.outputs.airfields.report import DRAIN, FILLS, PATH, airfield_body, airfield_chapters, fill_of
from watershed.outputs.cad.drawing import Drawing
from watershed.outputs.cad.sheet import round_up
from watershed.outputs.fields import Layers, records
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.parts import Parts
from watershed.outputs.terms import field_text, terms_of
from watershed.works.airfields.flows import AirfieldFlows

_JOINT = "area_count area_ha runoff_coefficient tc_min faa_storm_min faa_intensity_mm_h faa_flow_m3s armco_flow_m3s"
_OVERLAYS = (
    Overlay(
        "airfield_areas",
        "area_id airfield_surface area_ha runoff_coefficient overland_length_m slope_pct tc_min faa_intensity_mm_h "
        "faa_flow_m3s armco_flow_m3s inlet_id drain_id",
        {key: {"color": "#444", "weight": 1, "fillColor": ink, "fillOpacity": 0.8} for key, ink in FILLS.items()},
        lambda row: fill_of(row["runoff_coefficient"]),
    ),
    Overlay(
        "airfield_paths", "area_id overland_length_m slope_pct", {"airfield_paths": {"color": PATH, "weight": 1.5}}
    ),
    Overlay(
        "airfield_drains",
        f"drain_id drains_to {_JOINT} drain_time_min",
        {"airfield_drains": {"color": DRAIN, "weight": 4}},
    ),
    Overlay(
        "airfield_inlets",
        f"inlet_id drain_id {_JOINT}",
        {"airfield_inlets": {"radius": 5, "color": "#fff", "weight": 1, "fillColor": DRAIN, "fillOpacity": 1}},
    ),
)
_CAD_LAYERS = {
    "airfield_areas": ("AREAS", 8, 0.25),
    "airfield_paths": ("PATHS", 6, 0.18),
    "airfield_drains": ("DRAINS", 5, 0.5),
}
_SHEETS: Sequence[str] = ("airfield_areas", "airfield_inlets", "airfield_drains")
_WIDEST_PLAN_MM = 800


def airfield_parts(flows: AirfieldFlows, language: Language) -> Parts:
    layers, terms = airfield_layers(flows), terms_of(language)
    tables = {name: layers[name] for name in _SHEETS if name in layers}
    sizes = {
        "area": number(sum(each.area_ha for each in flows.areas), 2),
        "rain": number(flows.rain.curve.depth_mm(1), 1),
    }
    counts = {
        "count": len(flows.areas),
        "total": len(flows.drawn),
        "years": number(flows.rain.return_period_years, "g"),
    }
    draw, chapters = partial(_draw, layers, language), partial(airfield_chapters, flows, layers)
    return Parts(
        layers, _OVERLAYS, tables, draw, chapters, airfield_body, terms["airfield_headline"].format(**sizes, **counts)
    )


def _draw(layers: Layers, language: Language, drawing: Drawing) -> None:
    terms, areas = terms_of(language), layers["airfield_areas"]
    west_m, south_m, east_m, north_m = areas[areas.status == "ok"].total_bounds
    drawing.scale = round_up(max(1000 * max(east_m - west_m, north_m - south_m) / _WIDEST_PLAN_MM, 200))
    drawing.layer("LABELS", 7)
    for name, (layer, *_) in _CAD_LAYERS.items():
        drawing.layer(*_CAD_LAYERS[name])
        frame = layers.get(name, areas[:0])
        for row, shape in zip(records(frame), frame.geometry, strict=True):
            if shape is None:
                continue
            drawing.outline(layer, shape)
            flow = f"FAA {field_text('faa_flow_m3s', row.get('faa_flow_m3s'), terms)} m³/s"
            if name == "airfield_areas":
                drawing.text("LABELS", f"{row['area_id']}: {flow}", shape.representative_point().coords[0], 2.5)
            elif name == "airfield_drains":
                at, degrees = drawing.beside(shape, shape.length / 4, 3)
                drawing.text("LABELS", f"{row['drain_id']}: {flow}", at, 2.5, degrees)
