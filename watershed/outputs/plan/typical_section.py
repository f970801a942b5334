"""The section of a reach at its station of median cut."""

from collections.abc import Mapping

import numpy as np

from watershed.design.quantities import LEVEE_CREST_M, LEVEE_SIDE_SLOPE
from watershed.design.works import ReachWorks
from watershed.hydraulics.section import Compound, Parabola
from watershed.locale import number
from watershed.outputs.cad.sheet import Sheet
from watershed.outputs.labels import chainage_text

_GROUND_BESIDE_M = 3.0


def typical_section(
    reach_id: str, start_m: float, works: ReachWorks, words: Mapping[str, str], scale: float = 250
) -> Sheet:
    """Draw the section. `start_m` is the reach's chainage along its collector."""
    template, line, sheet, mm_per_m = works.profile.template, works.profile.line, Sheet(), 1000 / scale
    section, station = template.section, int(np.argsort(line.cuts_m)[len(line.cuts_m) // 2])
    cut_m, levee_m = line.cuts_m[station], works.levees_m[station]
    depth_m = works.water.levels_m[station] - line.bed_m[station]
    heights_m = np.array([0, cut_m])
    sizes = f"b = {number(template.bed_width_m, 'g')} m, {number(template.side_slope, 'g')}:1"
    if isinstance(section, Parabola):
        heights_m, sizes = cut_m * np.linspace(0, 1, 12) ** 2, f"T = {number(section.parabola_width_m, 'g')} √y m"
    elif isinstance(section, Compound):
        heights_m = np.array([0, section.bank_height_m, section.bank_height_m + 1e-9, cut_m + 1e-9])
        sizes += f", {words['berms']} {number(section.berm_width_m, 'g')} m / {number(section.bank_height_m, 'g')} m"
    halves_m = section.top_width_m(heights_m) / 2
    edge_m = float(section.top_width_m(cut_m + levee_m + 1e-9)) / 2
    toe_m = edge_m + (LEVEE_CREST_M + LEVEE_SIDE_SLOPE * levee_m) * (levee_m > 0)
    for side in (-mm_per_m, mm_per_m):
        sheet.line("bed", side * np.append(0, halves_m), mm_per_m * np.append(0, heights_m))
        sheet.line("ground", side * np.array([halves_m[-1], toe_m + _GROUND_BESIDE_M]), mm_per_m * cut_m)
        if levee_m:
            across_m = np.array([halves_m[-1], edge_m, edge_m + LEVEE_CREST_M, toe_m])
            sheet.line("levee", side * across_m, mm_per_m * (cut_m + levee_m * np.array([0, 1, 1, 0])))
    sheet.line("water", mm_per_m * section.top_width_m(depth_m) * np.array([-0.5, 0.5]), mm_per_m * depth_m)
    place = chainage_text(start_m + line.chainages_m[station])
    sheet.text(0, -4, f"{reach_id}, {place} (1:{number(scale, 'g')})", height_mm=2.5)
    sheet.text(0, -8, sizes)
    sheet.text(0, -11.5, f"{words['cut']} {number(cut_m, '.2f')} m, {words['depth']} {number(depth_m, '.2f')} m")
    return sheet
