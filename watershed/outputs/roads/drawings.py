"""The long section of a culvert, and its performance curve."""

import math
from collections.abc import Mapping

import numpy as np

from watershed.locale import number
from watershed.outputs.cad.sheet import Pen, Sheet, round_up
from watershed.works.roads.crossings import Crossing
from watershed.works.roads.sizing import LaidCulvert

MOST_DRAWN = 60
_SECTION_MM, _CHANNEL_MM = 62.0, 17.0
_CURVE_MM = (52.0, 30.0)


def drawn_culverts(crossings: Mapping[str, Crossing]) -> dict[str, tuple[Crossing, LaidCulvert]]:
    """Choose the culverts of greatest flow, in their usual order."""
    laid = {name: (each, each.sized.laid) for name, each in crossings.items() if each.sized and each.sized.laid}
    largest = set(sorted(laid, key=lambda name: -laid[name][1].curve[0].flow_m3s)[:MOST_DRAWN])
    return {name: each for name, each in laid.items() if name in largest}


def barrels_text(laid: LaidCulvert) -> str:
    return f"{laid.culvert.count} \N{MULTIPLICATION SIGN} {laid.option.label}"


def long_section(name: str, crossing: Crossing, laid: LaidCulvert, terms: Mapping[str, str]) -> Sheet:
    """Draw a culvert along its barrel, with the inlet on the left, at one scale both ways."""
    assert crossing.sized
    culvert, sheet, invert_m = laid.culvert, Sheet(text_mm=1.7), laid.inlet_invert_m
    length_m, rise_m, fall_m = culvert.length_m, culvert.barrel.rise_m, culvert.grade * culvert.length_m
    scale = round_up(max(1000 * length_m / _SECTION_MM, 100))
    mm_per_m = 1000 / scale
    beyond_m, tail_m = _CHANNEL_MM / mm_per_m, (crossing.sized.tailwater_m or 0) - fall_m
    half_m = min(crossing.site.width_m / math.cos(math.radians(crossing.site.barrel_skew_deg)), length_m) / 2

    def line(pen: Pen, along_m: list[float], above_m: list[float] | float) -> None:
        sheet.line(pen, np.multiply(along_m, mm_per_m), np.multiply(above_m, mm_per_m))

    def level(along_m: float, above_m: float, up_mm: float, term: str, pen: Pen = "frame") -> None:
        text = f"{terms[term]} {number(invert_m + above_m, '.2f')}"
        sheet.text(along_m * mm_per_m, above_m * mm_per_m + up_mm, text, pen=pen)

    before_m = min(culvert.grade * beyond_m, laid.flow.headwater_m)
    line("ground", [-beyond_m, 0], [before_m, 0])
    line("ground", [length_m, length_m + beyond_m], [-fall_m, -fall_m - before_m])
    shoulders_m = [length_m / 2 - half_m, length_m / 2 + half_m]
    line("levee", [0, *shoulders_m, length_m], [rise_m, laid.road_height_m, laid.road_height_m, rise_m - fall_m])
    line("bed", [0, length_m, length_m, 0, 0], [0, -fall_m, rise_m - fall_m, rise_m, 0])
    line("water", [-beyond_m, 0], laid.flow.headwater_m)
    line("water", [length_m, length_m + beyond_m], [tail_m, tail_m - before_m])
    level(length_m / 2, laid.road_height_m, 2, "drawn_road")
    level(-beyond_m / 2, laid.flow.headwater_m, 1.8, "drawn_water", "water")
    level(length_m + beyond_m / 2 + 1 / mm_per_m, tail_m, 1.8, "drawn_water", "water")
    level(0, 0, -2.5, "drawn_invert")
    level(length_m, -fall_m, -2.5, "drawn_invert")
    sizes = f"L = {number(length_m, 'g')} m, {number(100 * culvert.grade, '.2f')} %"
    title = f"{name}: {barrels_text(laid)}, {sizes} (1:{number(scale, 'g')})"
    sheet.text(length_m * mm_per_m / 2, -(fall_m + before_m) * mm_per_m - 7, title, height_mm=2)
    return sheet


def performance_curve(laid: LaidCulvert, terms: Mapping[str, str]) -> Sheet:
    """Plot the headwater at each flow, with what spills over the road."""
    sheet, (width_mm, height_mm) = Sheet(text_mm=1.7), _CURVE_MM
    points = [(each.flow_m3s, each.headwater_m) for each in laid.curve]
    if laid.overtopping_m3s and points[0][0] < laid.overtopping_m3s < points[-1][0]:
        points.append((laid.overtopping_m3s, laid.road_height_m))
    flows_m3s, heads_m = np.array(sorted(points)).T
    highest_m = max(heads_m.max(), laid.road_height_m) * 1.1
    step_m3s, step_m = round_up(flows_m3s[-1] / 5), round_up(highest_m / 5)
    columns, rows = math.ceil(flows_m3s[-1] / step_m3s), math.ceil(highest_m / step_m)
    mm_per_m3s, mm_per_m = width_mm / columns / step_m3s, height_mm / rows / step_m
    for count in range(columns + 1):
        sheet.line("grid" if count else "frame", count * width_mm / columns, (0, height_mm))
        sheet.text(count * width_mm / columns, -2, number(count * step_m3s, ".3g"))
    for count in range(rows + 1):
        sheet.line("grid" if count else "frame", (0, width_mm), count * height_mm / rows)
        sheet.text(-1, count * height_mm / rows, number(count * step_m, ".3g"), "end")
    sheet.line("levee", (0, width_mm), laid.road_height_m * mm_per_m)
    sheet.text(1, laid.road_height_m * mm_per_m + 1.5, terms["drawn_road"], "start", "levee")
    sheet.line("water", flows_m3s * mm_per_m3s, heads_m * mm_per_m)
    design_mm = next(each.flow_m3s for each in laid.curve if each.flow_share == 1) * mm_per_m3s
    sheet.line("note", (0, design_mm, design_mm), np.array([1, 1, 0]) * laid.flow.headwater_m * mm_per_m)
    sheet.text(width_mm / 2, -5.5, terms["total_flow_m3s"])
    sheet.text(-7, height_mm / 2, terms["headwater_m"], upright=False)
    return sheet
