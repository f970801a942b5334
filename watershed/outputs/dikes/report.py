"""The chapters of a report that are about the dikes."""

import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np
import shapely

from watershed.locale import number
from watershed.outputs.cad.sheet import Sheet, round_up
from watershed.outputs.dikes.drawings import dike_profile, flood_profile, highest_section
from watershed.outputs.dikes.layers import dike_totals
from watershed.outputs.dikes.seepage_files import seepage_names
from watershed.outputs.documents.model import Block, Chapter, Illustration, Marked, Working
from watershed.outputs.documents.report import ReportBody, field_table
from watershed.outputs.documents.words import Words
from watershed.outputs.fields import Layers, records
from watershed.outputs.labels import chainage_text, shortened
from watershed.outputs.maps.map_frame import MapFrame, dot_entry, line_entry, names_svg
from watershed.outputs.partial import fill_note, noted
from watershed.outputs.parts import Parts
from watershed.works.dikes.design import DikeDesign
from watershed.works.dikes.river import RiverFlood
from watershed.works.dikes.sizing import Dike

_SCHEDULE = "dike_id dike_class max_head_m freeboard_m max_built_height_m crest_width_m water_slope land_slope fill_m3"
_QUANTITIES = "dike_id status length_m built_length_m footprint_m2 stripping_m3 fill_m3"
_FLOOD = "chainage_m bed_m undiked_water_m water_m top_width_m wetted_area_m2 velocity_ms"
_RULES = ("class", "waves", "height", "crest", "slopes", "fill")
_PLOT_WIDTH_MM, _LONGEST_SHEET_M, _MOST_FLOOD_ROWS, _MOST_FRONT_ROWS = 140, 3500, 31, 10
DIKE, FILL, UNUSABLE, RIVER, FLOODED = "#6b4415", "#d9b27c", "#c5221f", "#0b57a4", "#7db7e0"


def dike_body(parts: Parts, words: Words) -> ReportBody:
    rows, totals = records(parts.layers["dikes"]), dike_totals(parts.layers["dikes"])
    total = {"dike_id": noted(words.terms["total"], fill_note(totals), words.language), "fill_m3": totals["fill_m3"]}
    results = [field_table(_SCHEDULE, rows[:_MOST_FRONT_ROWS], words, total)]
    if rows[_MOST_FRONT_ROWS:]:
        results.append(words.paragraph("dike_more_rows", count=_MOST_FRONT_ROWS, total=len(rows)))
    return ReportBody(results, ["read_manual"], parts.chapters(words))


def dike_chapters(design: DikeDesign, layers: Layers, words: Words) -> list[Chapter]:
    terms = words.terms
    files = {dike.name: name for name, dike in seepage_names(design).items()}
    rules = [words.paragraph("dike_read"), words.bullets(*(f"dike_rule_{name}" for name in _RULES))]
    chapters = [words.chapter("dike_map", _map(design, layers, words)), words.chapter("dike_rules", rules)]
    if design.flood and design.natural_flood:
        chapters.append(words.chapter("dike_flood", _flood(design.flood, design.natural_flood, layers, words)))
    each = (part for dike in design.dikes for part in _one_dike(dike, files.get(dike.name), words, terms))
    rows = records(layers["dikes"])
    label = noted(terms["total"], fill_note(dike_totals(layers["dikes"])), words.language)
    total = {"dike_id": label} | {name: layers["dikes"][name].sum() for name in _QUANTITIES.split()[2:]}
    quantities = field_table(_QUANTITIES, rows, words, total)
    return [*chapters, words.chapter("dikes", each), words.chapter("dike_quantities", [quantities])]


def _map(design: DikeDesign, layers: Layers, words: Words) -> list[Block]:
    terms, designed = words.terms, {dike.name for dike in design.dikes}
    river = design.river and shapely.clip_by_rect(design.river, *design.dem.grid.bounds_m)
    frame = MapFrame.around(tuple(shapely.total_bounds([*(dike.drawn.line for dike in design.dikes), river])))
    parts, keys = [frame.relief(design.dem)], [line_entry(terms["dikes"], DIKE, 0.6)]
    if "dike_flood_sections" in layers:
        style = f"stroke:{FLOODED};stroke-width:.25"
        parts += [frame.path(line, style) for line in layers["dike_flood_sections"].geometry]
        keys.append(line_entry(terms["dike_flood_sections"], FLOODED, 0.25))
    if design.river:
        parts.append(frame.path(design.river, f"stroke:{RIVER};stroke-width:.4"))
        keys.append(line_entry(terms["dike_river"], RIVER, 0.4))
    parts += [frame.path(dike.works.footprint, f"fill:{FILL};fill-rule:evenodd") for dike in design.dikes]
    for drawn in design.drawn:
        style = f"stroke:{DIKE}" if drawn.name in designed else f"stroke:{UNUSABLE};stroke-dasharray:1.5 1.2"
        parts.append(frame.path(drawn.line, f"{style};stroke-width:.5"))
    if len(designed) < len(design.drawn):
        keys.append(line_entry(terms["unusable"], UNUSABLE, 0.5, "stroke-dasharray:1.5 1.2"))
    parts += [frame.dot(shapely.Point(dike.axis.points[0]), 0.8, "fill:#111") for dike in design.dikes]
    keys.append(dot_entry(chainage_text(0), 0.8))
    lines = [drawn.line for drawn in design.drawn]
    names = frame.place([(shortened(drawn.name, 30), drawn.line) for drawn in design.drawn], lines)
    return [frame.figure([*parts, names_svg(names)], keys, words)]


def _profiles(start_m: float, end_m: float, draw: Callable[[float, tuple[float, float]], Sheet]) -> Iterator[Block]:
    count = math.ceil((end_m - start_m) / _LONGEST_SHEET_M)
    scale = round_up(1000 * (end_m - start_m) / count / _PLOT_WIDTH_MM)
    sheet_m = scale * _PLOT_WIDTH_MM / 1000
    for first_m in np.arange(start_m, end_m - 0.5, sheet_m):
        yield Illustration([draw(scale, (first_m, min(first_m + sheet_m, end_m))).svg()], role="drawing")


def _flood(flood: RiverFlood, natural: RiverFlood, layers: Layers, words: Words) -> list[Block]:
    rows, terms = records(layers["dike_flood_sections"]), words.terms
    flow = number(layers["dike_river"].design_flow_m3s[0], ",g")
    shown = [rows[index] for index in np.unique(np.linspace(0, len(rows) - 1, _MOST_FLOOD_ROWS).round().astype(int))]
    start_m, end_m = flood.river.chainages_m[[0, -1]]
    return [
        words.paragraph("dike_flood_intro", flow=flow, count=len(rows)),
        *_profiles(start_m, end_m, lambda scale, span_m: flood_profile(flood, natural, terms, scale, span_m)),
        words.paragraph("dike_some_sections", count=len(shown), total=len(rows)),
        field_table(_FLOOD, shown, words),
    ]


def _one_dike(dike: Dike, seepage_file: str | None, words: Words, terms: Mapping[str, str]) -> Iterator[Block]:
    given, at = dike.drawn.settings, dike.highest
    keywords = {"protects": given.protects or "farmland", "placement": given.placement, "soil": given.soil}
    worded = {key: terms[value].lower() for key, value in (keywords | {"side": dike.water_side}).items()}
    heading = words("dike_heading", name=dike.name, rank=dike.rank.dike_class, **worded)
    ground, wave, freeboard = (number(m, 2) for m in (dike.axis.ground_m[at], dike.wave_height_m, dike.freeboard_m))
    head = {
        "water": number(dike.waters_m[at], 2),
        "ground": ground,
        "head": number(dike.head_m, 2),
        "place": chainage_text(dike.axis.chainages_m[at]),
    }
    steps = {"head": words("dike_head" if dike.head_m else "dike_dry", **head), "wave": words("dike_given", value=wave)}
    if fetch := dike.fetch:
        sizes = {"fetch": number(fetch.length_m), "depth": number(fetch.depth_m, 2)}
        steps["wave"] = words("dike_wave", wind=number(dike.wind_km_h, ",g"), wave=wave, **sizes)
    key = "dike_freeboard" if given.freeboard_m is None else "dike_given"
    steps["freeboard"] = words(key, wave=wave, freeboard=freeboard, value=freeboard)
    is_built = dike.built_heights_m[at] > 0
    if is_built:
        height = {"factor": number(1 + dike.settlement_pct / 100, ",g"), "height": number(dike.built_heights_m[at], 2)}
        steps["height"] = words("dike_height", crest=number(dike.crests_m[at], 2), ground=ground, **height)
        slopes = {"water": number(dike.section.water_slope, ",.3g"), "land": number(dike.section.land_slope, ",.3g")}
        area = number(dike.works.areas_m2[at], 1)
        steps["section"] = words("dike_section", crest=number(dike.section.crest_width_m, ",g"), area=area, **slopes)
    if seepage_file:
        steps["seepage"] = words("dike_seepage", file=Marked("code", seepage_file))
    sections = [highest_section(dike, terms).svg()] if is_built else []
    yield Working(heading, [(words(f"dike_step_{name}"), text) for name, text in steps.items()], sections)
    yield from _profiles(0, dike.drawn.line.length, lambda scale, span_m: dike_profile(dike, terms, scale, span_m))
