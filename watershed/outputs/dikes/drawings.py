"""The long profile of a dike, and its highest section."""

import math
from collections.abc import Mapping

import numpy as np

from watershed.core.arrays import Floats
from watershed.locale import number
from watershed.outputs.cad.sheet import Pen, Sheet, round_up
from watershed.outputs.labels import chainage_text, shortened
from watershed.works.dikes.drawn import ground_across_m
from watershed.works.dikes.river import RiverFlood
from watershed.works.dikes.sizing import SIGNS, Dike

_PLOT_MM, _LABELS_MM, _ROW_MM, _LEAST_COLUMN_MM = 40.0, 29.0, 11.5, 3.2
_SECTION_MM, _LONGEST_NAME = 150.0, 40
Curve = tuple[Pen, str, Floats, bool]  # its pen, its label, its values, and whether it is drawn or only listed


def dike_profile(dike: Dike, terms: Mapping[str, str], scale: float, span_m: tuple[float, float]) -> Sheet:
    is_built = dike.built_heights_m > 0
    curves: list[Curve] = [
        ("ground", terms["band_ground"], dike.axis.ground_m, True),
        ("water", terms["band_water"], dike.waters_m, True),
        ("levee", terms["band_settled"], np.where(is_built, dike.crests_m, np.nan), True),
        ("bed", terms["band_built"], np.where(is_built, dike.built_crests_m, np.nan), True),
        ("frame", terms["band_height"], dike.built_heights_m, False),
    ]
    highest_m = [float(dike.axis.chainages_m[dike.highest])]
    return _banded_profile(dike.name, dike.axis.chainages_m, curves, highest_m, terms, scale, span_m)


def flood_profile(
    flood: RiverFlood, natural: RiverFlood, terms: Mapping[str, str], scale: float, span_m: tuple[float, float]
) -> Sheet:
    curves: list[Curve] = [
        ("ground", terms["band_river_bed"], flood.river.beds_m, True),
        ("levee", terms["band_undiked"], natural.design_waters_m, True),
        ("water", terms["band_water"], flood.design_waters_m, True),
    ]
    return _banded_profile(terms["dike_river"], flood.river.chainages_m, curves, [], terms, scale, span_m)


def _banded_profile(
    title: str,
    chainages_m: Floats,
    curves: list[Curve],
    marked_m: list[float],
    terms: Mapping[str, str],
    scale: float,
    span_m: tuple[float, float],
) -> Sheet:
    """Draw part of a line at 1:`scale`, over a band with the values at round chainages and at those marked."""
    (start_m, end_m), sheet = span_m, Sheet(text_mm=1.8)
    along_m = np.concatenate([[start_m], chainages_m[(chainages_m > start_m) & (chainages_m < end_m)], [end_m]])
    drawn = [(pen, np.interp(along_m, chainages_m, values)) for pen, _, values, is_drawn in curves if is_drawn]
    lowest_m, highest_m = (float(extreme([levels_m for _, levels_m in drawn])) for extreme in (np.nanmin, np.nanmax))
    level_scale = round_up(max(1000 * (highest_m - lowest_m) / _PLOT_MM, 50))
    mark_m = level_scale / 100
    datum_m = mark_m * (math.ceil(lowest_m / mark_m) - 1)
    mark_count, width_mm = math.ceil((highest_m - datum_m) / mark_m), (end_m - start_m) * 1000 / scale
    for count in range(mark_count + 1):
        sheet.line("grid", (0, width_mm), 10 * count)
        sheet.text(-3, 10 * count + 1.5 * (count == 0), number(datum_m + count * mark_m, ".1f"), "end")

    step_m, columns_m = round_up(0.008 * scale), list[float]()
    for chainage_m in (start_m, end_m, *marked_m, *np.arange(0, end_m, step_m)):
        gap_m = min((abs(chainage_m - other_m) for other_m in columns_m), default=math.inf)
        if start_m <= chainage_m <= end_m and gap_m * 1000 / scale >= _LEAST_COLUMN_MM:
            columns_m.append(float(chainage_m))
            x_mm = (chainage_m - start_m) * 1000 / scale
            sheet.line("grid", x_mm, (0, 10 * mark_count))
            sheet.text(x_mm, -_ROW_MM / 2, chainage_text(chainage_m), upright=False)
            for row, (_, _, values, _) in enumerate(curves, 1):
                if math.isfinite(value := np.interp(chainage_m, chainages_m, values)):
                    sheet.text(x_mm, -_ROW_MM * (row + 0.5), number(value, ".2f"), upright=False)
    for pen, levels_m in drawn:
        sheet.line(pen, (along_m - start_m) * 1000 / scale, (levels_m - datum_m) * 1000 / level_scale)

    labels: list[tuple[Pen, str]] = [("frame", terms["band_chainage"]), *((pen, label) for pen, label, *_ in curves)]
    for row, (pen, label) in enumerate(labels):
        sheet.text(1 - _LABELS_MM, -_ROW_MM * (row + 0.5), label, "start", pen)
    for row in range(len(labels) + 1):
        sheet.line("frame", (-_LABELS_MM, width_mm + 2), -_ROW_MM * row)
    for x_mm, top_mm in ((-_LABELS_MM, 0), (-2, 10 * mark_count), (width_mm + 2, 10 * mark_count)):
        sheet.line("frame", x_mm, (-_ROW_MM * len(labels), top_mm))
    heading = f"{shortened(title, _LONGEST_NAME)} (H 1:{number(scale, 'g')}, V 1:{number(level_scale, 'g')})"
    sheet.text(-_LABELS_MM, 10 * mark_count + 5, heading, "start", height_mm=2.5)
    return sheet


def highest_section(dike: Dike, terms: Mapping[str, str]) -> Sheet:
    """Draw the highest section with the water on the left, at one scale both ways."""
    at, section = dike.highest, dike.section
    water_toe_m, land_toe_m = (float(toes_m[at]) for toes_m in dike.toes_m)
    scale = round_up(max(1300 * (water_toe_m + land_toe_m) / _SECTION_MM, 100))
    mm_per_m, sheet, half_m = 1000 / scale, Sheet(text_mm=1.8), section.crest_width_m / 2
    xs_m = np.linspace(-water_toe_m - 22 / mm_per_m, land_toe_m + 8 / mm_per_m, 120)
    landward = -SIGNS[dike.water_side] * dike.axis.lefts[[at]]
    ground_m = ground_across_m(dike.dem, dike.axis.points[[at]], landward, xs_m)[0]
    crest_m, water_m = dike.built_crests_m[at], dike.waters_m[at]
    outline_m = np.clip([-water_toe_m, -half_m, half_m, land_toe_m], -water_toe_m, land_toe_m)
    runs = np.maximum(abs(outline_m) - half_m, 0) / (section.water_slope, 1, 1, section.land_slope)

    def line(pen: Pen, across_m: Floats | list[float], levels_m: Floats | float) -> None:
        sheet.line(pen, np.multiply(across_m, mm_per_m), np.subtract(levels_m, crest_m) * mm_per_m)

    def faces_m(level_m: float) -> list[float]:
        drop_m = crest_m - level_m
        return [-half_m - drop_m * section.water_slope, half_m + drop_m * section.land_slope]

    line("ground", xs_m, ground_m)
    line("bed", outline_m, crest_m - runs)
    line("levee", faces_m(dike.crests_m[at]), dike.crests_m[at])
    if dike.head_m > 0:
        shore_m = max(faces_m(water_m)[0], -water_toe_m)
        line("water", [xs_m[~(ground_m > water_m) | (xs_m > shore_m)][0], shore_m], water_m)
        water_text = f"{terms['dike_water']} {number(water_m, '.2f')}"
        sheet.text(xs_m[0] * mm_per_m, (water_m - crest_m) * mm_per_m + 2, water_text, "start", "water")
    sheet.text(0, 2.5, f"{number(section.crest_width_m, 'g')} m")
    sheet.text(0, 6, f"{terms['dike_crest']} {number(crest_m, '.2f')}")
    for sign, toe_m, slope in ((-1, water_toe_m, section.water_slope), (1, land_toe_m, section.land_slope)):
        run_m = max(toe_m - half_m, 0) * 0.6
        sheet.text(sign * ((half_m + run_m) * mm_per_m + 2), 2.2 - run_m / slope * mm_per_m, f"{number(slope, 'g')}:1")
    foot_mm = (np.nanmin(ground_m) - crest_m) * mm_per_m
    place = (
        f"{shortened(dike.name, _LONGEST_NAME)}, {chainage_text(dike.axis.chainages_m[at])} (1:{number(scale, 'g')})"
    )
    sheet.text(0, foot_mm - 4, place, height_mm=2.5)
    return sheet
