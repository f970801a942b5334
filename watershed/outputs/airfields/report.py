"""The chapters of a report that are about an airfield."""

from bisect import bisect

import shapely

from watershed.locale import number
from watershed.outputs.documents.model import Block, Chapter, Heading, Table
from watershed.outputs.documents.report import ReportBody, field_table
from watershed.outputs.documents.words import Words
from watershed.outputs.fields import Layers, Record, records
from watershed.outputs.labels import shortened
from watershed.outputs.maps.map_frame import MapFrame, line_entry, text_at
from watershed.outputs.maps.svg import element
from watershed.outputs.parts import Parts
from watershed.works.airfields.flows import AirfieldFlows

FILLS = {"C < 0.35": "#b9dca0", "0.35 ≤ C < 0.7": "#e8d9a8", "C ≥ 0.7": "#b4b4bc", "unusable": "#e9938f"}
_MOST_FRONT_ROWS = 12
_STORMS_MIN = (5, 10, 15, 20, 30, 45, 60, 120)
_TIMES = "area_id airfield_surface area_ha runoff_coefficient overland_length_m slope_pct overland_time_min tc_min"
_FLOWS = "area_id inlet_id drain_id faa_storm_min faa_intensity_mm_h faa_flow_m3s armco_factor armco_flow_m3s"
_STORM = "faa_storm_min faa_intensity_mm_h faa_runoff_area_ha"
_JOINT = f"area_ha tc_min faa_whole_flow_m3s {_STORM} faa_flow_m3s armco_flow_m3s"
_OUTFALLS = "outfall_id area_ha runoff_coefficient tc_min faa_flow_m3s armco_flow_m3s"
DRAIN, PATH = "#0b57a4", "#7b3294"


def fill_of(runoff_coefficient: float | None) -> str:
    return "unusable" if runoff_coefficient is None else list(FILLS)[bisect((0.35, 0.7), runoff_coefficient)]


def airfield_body(parts: Parts, words: Words) -> ReportBody:
    terms = words.terms
    outfalls = [
        row | {"outfall_id": f"{terms[f'{kind}_id']} {row[f'{kind}_id']}"}
        for kind, below in (("drain", "drains_to"), ("inlet", "drain_id"), ("area", "inlet_id drain_id"))
        if f"airfield_{kind}s" in parts.layers
        for row in records(parts.layers[f"airfield_{kind}s"])
        if row["area_ha"] and not any(row[field] for field in below.split())
    ]
    results = [words.paragraph("airfield_outfalls"), field_table(_OUTFALLS, outfalls[:_MOST_FRONT_ROWS], words)]
    if outfalls[_MOST_FRONT_ROWS:]:
        results.append(words.paragraph("airfield_more_rows", count=_MOST_FRONT_ROWS, total=len(outfalls)))
    return ReportBody(results, ["airfield_read", "read_manual"], parts.chapters(words))


def airfield_chapters(flows: AirfieldFlows, layers: Layers, words: Words) -> list[Chapter]:
    rows = [_starred(row, flows) for row in records(layers["airfield_areas"])]
    areas = [
        words.bullets("airfield_rule_faa", "airfield_rule_armco", "airfield_rule_inputs"),
        field_table(_TIMES, rows, words),
        field_table(_FLOWS, rows, words),
    ]
    chapters = [
        words.chapter("airfield_map", _map(flows, layers, words)),
        words.chapter("airfield_rain", _rain(flows, words)),
        words.chapter("airfield_areas", areas),
    ]
    return (
        [*chapters, words.chapter("airfield_junctions", _junctions(flows, layers, words))]
        if flows.junctions
        else chapters
    )


def _starred(row: Record, flows: AirfieldFlows) -> Record:
    drawn = next(area for area in flows.drawn if area.name == row["area_id"])
    given = {"overland_length_m": (drawn.length_m, 1), "slope_pct": (drawn.slope_pct, 2)}
    return row | {
        name: f"*{number(row[name], decimals)}" for name, (value, decimals) in given.items() if row[name] and not value
    }


def _rain(flows: AirfieldFlows, words: Words) -> list[Block]:
    rain, terms = flows.rain, words.terms
    depths = {name: number(rain.curve.depth_mm(hours), 1) for name, hours in (("hour", 1), ("day", 24))}
    rows = [
        (words("airfield_depth"), *(number(rain.curve.depth_mm(minutes / 60), 1) for minutes in _STORMS_MIN)),
        (terms["faa_intensity_mm_h"], *(number(rain.intensity_mm_h(minutes), 1) for minutes in _STORMS_MIN)),
    ]
    return [
        words.paragraph(f"airfield_rain_{rain.source}", years=number(rain.return_period_years, ",g"), **depths),
        words.paragraph("airfield_rule_durations"),
        Table("storms", [terms["faa_storm_min"], *map(str, _STORMS_MIN)], rows, "k" + "n" * len(_STORMS_MIN)),
    ]


def _junctions(flows: AirfieldFlows, layers: Layers, words: Words) -> list[Block]:
    terms, parts = words.terms, [words.bullets("airfield_rule_joint", "airfield_rule_sum")]
    for layer, names in (("airfield_inlets", "inlet_id drain_id"), ("airfield_drains", "drain_id drains_to")):
        if layer in layers:
            parts += [Heading(terms[layer]), field_table(f"{names} {_JOINT}", records(layers[layer]), words)]
    times = [
        (
            f"{terms['drain_id' if each.drain else 'inlet_id']} {each.name}",
            "; ".join(f"{area.name}: {number(t, 1)}" for area, t in zip(each.areas, each.times_min, strict=True)),
        )
        for each in flows.junctions
        if each.times_min
    ]
    return [*parts, Table("times", ["", words("airfield_times")], times, "kt")]


def _map(flows: AirfieldFlows, layers: Layers, words: Words) -> list[Block]:
    terms, worked = words.terms, {area.drawn.name: area for area in flows.areas}
    drains = [each.drain.line for each in flows.junctions if each.drain and each.drain.line]
    frame = MapFrame.around(tuple(shapely.total_bounds([*(area.drawn.outline for area in flows.areas), *drains])))
    parts, names = [frame.relief(flows.dem)] if flows.dem else [], []
    for area in flows.drawn:
        flow = worked.get(area.name)
        fill = FILLS[fill_of(flow.runoff_coefficient if flow else None)]
        parts.append(
            frame.path(area.outline, f"fill:{fill};fill-opacity:.8;fill-rule:evenodd;stroke:#444;stroke-width:.2")
        )
        if not (at := frame.on_paper(area.outline.representative_point())).is_empty:
            names.append(text_at(at.x, at.y, shortened(area.name, 24)))
    keys = [
        line_entry(terms.get(key, key), ink, 3, "stroke-linecap:butt")
        for key, ink in FILLS.items()
        if flows.faults or key != "unusable"
    ]
    paths = [area.path.line for area in flows.areas if area.path]
    for layer, lines, ink, width_mm in (("airfield_paths", paths, PATH, 0.25), ("airfield_drains", drains, DRAIN, 0.6)):
        parts += [frame.path(line, f"stroke:{ink};stroke-width:{width_mm}") for line in lines]
        keys += [line_entry(terms[layer], ink, width_mm)] * bool(lines)
    for each in flows.junctions:
        if each.drain and each.drain.line:
            at = frame.on_paper(each.drain.line.interpolate(0.25, normalized=True))
            names.append(text_at(at.x, at.y, shortened(each.name, 24), f"fill:{DRAIN};font-weight:bold"))
    return [frame.figure([*parts, element("g", *names, class_="halo")], keys, words)]
