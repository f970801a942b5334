"""The slope-area method on a section cut from a DEM."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from watershed.core.checks import cautions_of
from watershed.findings import Finding
from watershed.hydraulics.slope_area import SlopeArea, slope_area
from watershed.methods.findings import TranslatableFindings

_FEWEST_WET_CELLS, _FEWEST_HEIGHT_STEPS = 10, 5


@dataclass(frozen=True)
class DemSlopeArea(SlopeArea):
    offsets_m: tuple[float, ...]
    levels_m: tuple[float, ...]
    findings: tuple[Finding, ...]  # of reading the DEM


def slope_area_on_dem(
    dem: Path,
    height_unit: Literal["m", "ft"],
    left_x: float,
    left_y: float,
    right_x: float,
    right_y: float,
    water_level_m: float,
    grade: float,
    manning_n: float,
    left_bank_m: float | None = None,
    right_bank_m: float | None = None,
    overbank_n: float | None = None,
    crs: str | None = None,
) -> DemSlopeArea:
    """Flow of a past flood from its marks, on a section cut from a DEM.

    As slope-area. The ends are in the DEM's CRS, on dry ground and square to the flow; offsets start at the left one.
    The water level is in metres on the DEM's datum, whatever the unit of its heights. A DEM misses the bed under
    water, so prefer a survey. Give the CRS only if the DEM's own is missing or wrong.
    Source: Luna (1985), §IV.1.1.
    """
    from watershed.inputs.dem import read_dem
    from watershed.inputs.dem_section import cut_section
    from watershed.project import Terrain, validated

    findings = TranslatableFindings()
    ground = read_dem(validated(Terrain, {"dem": dem, "height_unit": height_unit, "crs": crs}), findings)
    offsets_m, levels_m = (tuple(each.tolist()) for each in cut_section(ground, (left_x, left_y), (right_x, right_y)))
    flow = slope_area(offsets_m, levels_m, water_level_m, grade, manning_n, left_bank_m, right_bank_m, overbank_n)
    too_narrow = flow.top_width_m < _FEWEST_WET_CELLS * ground.grid.cell_size_m
    too_shallow = flow.max_depth_m < _FEWEST_HEIGHT_STEPS * ground.height_step_m
    doubts = cautions_of(section_from_dem=True, section_few_cells=too_narrow or too_shallow)
    values = vars(replace(flow, cautions=flow.cautions + doubts))
    return DemSlopeArea(**values, offsets_m=offsets_m, levels_m=levels_m, findings=findings.worst_first())
