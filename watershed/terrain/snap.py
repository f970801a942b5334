"""From a point that a user gave to the cell of a stream."""

import math
from dataclasses import dataclass

import numpy as np

from watershed.core.grid import Grid
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.locale import Message
from watershed.project import Terrain
from watershed.terrain.routing import Routing

_SURE_STREAM_HA = 50
_FEW_CELLS = 25


@dataclass(frozen=True)
class Outlet:
    cell: int
    snap_distance_m: float


def snap_radius_m(settings: Terrain, grid: Grid) -> float:
    return max(100, 2 * grid.cell_size_m) if settings.snap_radius_m is None else settings.snap_radius_m


def choose_outlets(
    points: list[tuple[float, float]], radius_m: float, routing: Routing, grid: Grid, findings: Findings
) -> list[Outlet]:
    """Snap each point to a stream or, with no points, take the outlet of the largest basin."""
    if points:
        return [_snap(number, point, radius_m, routing, grid, findings) for number, point in enumerate(points, 1)]
    cell = int(routing.cells_above.argmax())
    findings.add("info", "largest_basin", at=grid.centre(cell))
    return [Outlet(cell, 0.0)]


def _snap(
    number: int, point: tuple[float, float], radius_m: float, routing: Routing, grid: Grid, findings: Findings
) -> Outlet:
    """Move a point to the nearest stream. The largest would take one just above a confluence off its branch."""
    row, column = grid.row_column(*point)
    reach = math.ceil(radius_m / min(grid.cell_width_m, grid.cell_height_m))
    rows = np.arange(max(0, row - reach), min(grid.rows, row + reach + 1))[:, None]
    columns = np.arange(max(0, column - reach), min(grid.columns, column + reach + 1))
    # From the cell's centre, so that two points in one cell give one basin.
    distances_m = np.hypot((rows - row) * grid.cell_height_m, (columns - column) * grid.cell_width_m)
    cells, distances_m = (rows * grid.columns + columns)[distances_m <= radius_m], distances_m[distances_m <= radius_m]
    above = routing.cells_above[cells]
    if above.max(initial=0) < 2:
        lack = Message("no land drains to") if above.any() else Message("the DEM has no heights at")
        raise InputError(
            "Outlet {number}: {lack} any point within {radius_m:g} m of it. Move it onto the stream, or raise "
            "snap_radius_m (--snap-radius-m)."
        ).format(number=number, lack=lack, radius_m=radius_m)
    is_stream = above >= max(2, min(above.max() / 10, _SURE_STREAM_HA / grid.cell_area_ha))
    best = np.lexsort((-above, distances_m, ~is_stream))[0]
    cell, area_ha = int(cells[best]), above[best] * grid.cell_area_ha
    centre = grid.centre(cell)
    moved_m = math.dist(point, centre)
    if distances_m[best]:
        findings.add("info", "outlet_moved", at=centre, number=number, distance_m=moved_m)
    if above.max() >= 2 * above[best]:
        other_ha = above.max() * grid.cell_area_ha
        findings.add("warning", "larger_stream_near", at=centre, number=number, area_ha=area_ha, other_ha=other_ha)
    if above[best] < _FEW_CELLS:
        findings.add("warning", "tiny_basin", at=centre, number=number, count=above[best])
    return Outlet(cell, moved_m)
