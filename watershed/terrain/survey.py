"""The land above each pour point, measured."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from watershed.core.arrays import Ints
from watershed.core.grid import Dem
from watershed.findings import Findings
from watershed.runtime.workspace import by_cell, cells_where
from watershed.terrain.conditioning import Drainage
from watershed.terrain.kernels import joined_to
from watershed.terrain.land import Land
from watershed.terrain.rim import is_level_at, open_to_inflow
from watershed.terrain.zones import Zones

_OUTLET_APRON_CELLS = 5
_OPEN_CELLS, _OPEN_SHARE = 8, 0.05  # of the edge, or of a small basin's girth; fewer are the roughness of a divide
_LEAST_LEAK_SHARE = 0.01
_MOST_LEVELS = 3  # each takes a pass over the grid


@dataclass(frozen=True)
class MeasuredBasins:
    """The outline and measures of the land above each pour point."""

    zones: Zones
    outlines: list[shapely.MultiPolygon]
    own: list[Land]
    totals: list[Land]
    finer_totals: list[Land]  # for the pour points of a finer division, if one was asked for


def report_edges(drainage: Drainage, zones: Zones, area_ha: float, findings: Findings) -> None:
    """Warn where water may come into a basin over the DEM's edge, or may have been let out over a divide."""
    if drainage.closed_rim:
        return
    dem, grid, exits = drainage.dem, drainage.dem.grid, np.flatnonzero(drainage.exits)
    touching = exits[zones.labels.flat[exits] >= 0]
    mouths = shapely.multipoints(grid.centres(zones.pours[np.array(zones.below) < 0]))
    from_mouth_m = shapely.distance(shapely.points(grid.centres(touching)), mouths)
    touching = touching[from_mouth_m > _OUTLET_APRON_CELLS * grid.cell_size_m]
    if len(touching) and drainage.may_be_cut and _report_leaks(drainage, exits, zones, findings):
        return
    girth_m = 400 * math.sqrt(area_ha)
    entries = touching[open_to_inflow(touching, dem.heights_m)]
    entries = np.union1d(entries, _across_level_water(dem, exits, zones))
    if len(entries) >= min(_OPEN_CELLS, _OPEN_SHARE * girth_m / grid.cell_size_m):
        lowest = grid.centre(entries[dem.heights_m.flat[entries].argmin()])
        findings.add("warning", "basin_at_edge", at=lowest, length_m=len(entries) * grid.cell_size_m)


def _across_level_water(dem: Dem, exits: Ints, zones: Zones) -> Ints:
    """Find the rim cells of a level river or lake, above the outlet, of which the basin holds only a part."""
    exits_m, found = dem.heights_m.flat[exits], np.empty(0, int)
    if dem.height_step_m:  # its terraces are level too, and cross divides
        return found
    is_above = exits_m > dem.heights_m.flat[zones.pours].min()
    cells = exits[is_above & (zones.labels.flat[exits] < 0)]
    levels_m, counts = np.unique(dem.heights_m.flat[cells[is_level_at(cells, dem.heights_m)]], return_counts=True)
    for level_m in levels_m[np.argsort(-counts, kind="stable")[:_MOST_LEVELS]]:
        water = by_cell(partial(np.equal, level_m), dem.heights_m)
        shared = cells_where(lambda wet, labels: wet & (labels >= 0), water, zones.labels)
        found = np.append(found, exits[joined_to(water, shared).flat[exits]])
    return found


def _report_leaks(drainage: Drainage, exits: Ints, zones: Zones, findings: Findings) -> bool:
    """Warn if water leaves over an edge that may be a divide. Return whether it does."""
    routing, grid = drainage.routing, drainage.dem.grid
    mouth = routing.path(zones.pours[zones.heads_first[-1]], -1)[-1]
    leaks = exits[(routing.downstream[exits] < 0) & (zones.labels.flat[exits] < 0) & (exits != mouth)]
    whole_ha = np.count_nonzero(routing.cells_above) * grid.cell_area_ha
    lost_ha = routing.cells_above[leaks].sum() * grid.cell_area_ha
    if lost_ha < _LEAST_LEAK_SHARE * whole_ha:
        return False
    largest = leaks[routing.cells_above[leaks].argmax()]
    findings.add("warning", "rim_may_be_divide", at=grid.centre(largest), lost_ha=lost_ha, whole_ha=whole_ha)
    return True


def report_cuts(drainage: Drainage, zones: Zones, findings: Findings) -> None:
    cells, gains_m = drainage.cuts[:, 0].astype(int), drainage.cuts[:, 1]
    inside = zones.labels.flat[cells] >= 0
    if inside.any():
        deepest = np.argmax(gains_m * inside)
        at = drainage.dem.grid.centre(cells[deepest])
        findings.add("info", "hollows_breached", at=at, count=np.count_nonzero(inside), depth_m=gains_m[deepest])
