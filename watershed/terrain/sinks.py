"""Where water ends within a DEM: at the sinks that are given, and at outlets at the bottom of a closed hollow."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Ints
from watershed.findings import Findings
from watershed.locale import Message
from watershed.terrain.conditioning import POND_M, Drainage, Surface
from watershed.terrain.snap import Point, cells_around, nearest_stream

_BOTTOM_SHARE, _BOTTOM_PERCENTILE = 0.9, 98  # of a hollow's depth, which a ditch or a borrow pit must not set
_LEAST_DEPTH_M = 0.1
_LEAST_HELD_MM = 25.0  # of runoff from all its land; a pit in a valley holds far less
_CLOSED_HELD_MM, _CLOSED_SHARE = 100.0, 0.3  # with less of both, a stream may be passing through
_SURE_HELD_MM = 200.0  # a design storm would not make it spill
_POLDER_SHARE = 0.75  # of its land lies within the hollow; the pond behind a road is a small part of its valley
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class Hollow:
    """The ground under one pond of the filled DEM."""

    cells: Ints
    spill: int  # the cell by which most of its water leaves
    land_cells: int  # of all the land that drains to it
    depth_m: float
    held_mm: float  # its volume, spread over that land
    entry: int  # where the point from which it was found takes its water
    at_bottom: bool  # that point is
    holds_point: bool


def hollow_at(point: Point, radius_m: float, surface: Surface, natural: Drainage) -> Hollow | None:
    """Find the hollow that a point lies in or, failing that, the deepest within the radius. Mere pits are none."""
    heights_m, levels_m, routing = surface.heights_m.reshape(-1), surface.flooded_m.reshape(-1), natural.routing
    near, distances_m = cells_around(point, radius_m, surface.dem.grid)
    near = near[np.argsort(distances_m, kind="stable")]
    near_m = np.nan_to_num(levels_m[near] - heights_m[near])
    if near_m.max(initial=0) < _LEAST_DEPTH_M:
        return None
    start = 0 if near_m[0] >= _LEAST_DEPTH_M else int(near_m.argmax())
    cells = np.flatnonzero(surface.hollows_at(near[[start]]))
    depths_m, leaving = levels_m[cells] - heights_m[cells], cells[~np.isin(routing.downstream[cells], cells)]
    land_cells, depth_m = int(routing.cells_above[leaving].sum()), float(np.percentile(depths_m, _BOTTOM_PERCENTILE))
    if (held_mm := 1000 * depths_m.sum(dtype=float) / land_cells) < _LEAST_HELD_MM:
        return None
    near, near_m = near[own := np.isin(near, cells)], near_m[own]
    is_deep = near_m[0] >= _BOTTOM_SHARE * depth_m
    entry, at_bottom = near[0 if is_deep else near_m.argmax()], is_deep or near_m.max() >= depths_m.max() - POND_M
    spill = leaving[routing.cells_above[leaving].argmax()]
    return Hollow(cells, int(spill), land_cells, depth_m, held_mm, int(entry), bool(at_bottom), holds_point=start == 0)


def place_sinks(points: list[Point], radius_m: float, surface: Surface, natural: Drainage) -> list[int]:
    """Put each sink in the hollow that it lies in or beside or, where there is none, on the nearest stream."""
    routing, cells = natural.routing, []
    for number, point in enumerate(points, 1):
        cell = nearest_stream(
            Message("Sink {number}").format(number=number), point, radius_m, routing, surface.dem.grid
        )
        hollow = None if _on_mapped_stream(point, radius_m, surface) else hollow_at(point, radius_m, surface, natural)
        is_meant = hollow and (hollow.holds_point or hollow.land_cells >= routing.cells_above[cell])
        cells.append(hollow.entry if hollow and is_meant else cell)
    return cells


def closed_outlets(
    points: list[Point], radius_m: float, surface: Surface, natural: Drainage, sinks: list[int], findings: Findings
) -> list[int]:
    """Find the cells at which outlets end a closed hollow. Warn of an outlet that may end one, but is not taken to."""
    grid, routing = surface.dem.grid, natural.routing
    found = {n: hollow_at(point, radius_m, surface, natural) for n, point in enumerate(points)}
    if not (hollows := {n: hollow for n, hollow in found.items() if hollow and hollow.at_bottom}):
        return []
    names = (Message("Outlet {number}").format(number=n + 1) for n in found)
    streams = [nearest_stream(name, point, radius_m, routing, grid) for name, point in zip(names, points, strict=True)]
    # A hole beside a larger stream is not what the outlet stands for.
    hollows = {n: hollow for n, hollow in hollows.items() if hollow.land_cells >= routing.cells_above[streams[n]]}
    closed = [n for n, hollow in hollows.items() if _is_closed(hollow, surface, natural)]
    through, cells = np.delete(np.array(streams, int), closed), []
    for n, hollow in hollows.items():
        if np.isin(sinks, hollow.cells).any():
            continue
        area_ha, whole_ha = np.array([routing.cells_above[streams[n]], hollow.land_cells]) * grid.cell_area_ha
        if n in closed and not _feeds(hollow, through, natural):
            cells.append(hollow.entry)
        elif area_ha < (1 - _NOTABLE_SHARE) * whole_ha and not _is_cut(hollow, natural):
            findings.add("warning", "outlet_in_hollow", at=points[n], number=n + 1, area_ha=area_ha, whole_ha=whole_ha)
    return cells


def _is_closed(hollow: Hollow, surface: Surface, natural: Drainage) -> bool:
    """Tell whether the point that found a hollow is the end of its water, and no station on a stream through it."""
    if len(hollow.cells) >= _POLDER_SHARE * hollow.land_cells:
        return True
    if hollow.held_mm < _CLOSED_HELD_MM and len(hollow.cells) < _CLOSED_SHARE * hollow.land_cells:
        return False
    grid = surface.dem.grid
    is_rounding = hollow.depth_m < 1.5 * surface.dem.height_step_m and hollow.held_mm < _SURE_HELD_MM
    is_mapped = _on_mapped_stream(grid.centre(hollow.spill), grid.cell_size_m, surface)
    return not (is_rounding or is_mapped or _is_cut(hollow, natural))


def _is_cut(hollow: Hollow, natural: Drainage) -> bool:
    """Tell whether breaching let most of a hollow's depth out, as a culvert does."""
    own = np.isin(natural.cuts[:, 0].astype(int), hollow.cells)
    return bool(natural.cuts[own, 1].max(initial=0) > hollow.depth_m / 2)


def _feeds(hollow: Hollow, cells: Ints, natural: Drainage) -> bool:
    """Tell whether a hollow's water goes on to any of these cells, by spilling in a storm or under an embankment."""
    starts = [each.beyond for each in natural.embankments if each.pit in hollow.cells]
    if hollow.held_mm < _SURE_HELD_MM or starts or _is_cut(hollow, natural):
        starts.append(hollow.spill)
    cells = np.setdiff1d(cells, hollow.cells)
    return bool(cells.size) and any(np.isin(natural.routing.path(start, -1), cells).any() for start in starts)


def _on_mapped_stream(point: Point, within_m: float, surface: Surface) -> bool:
    return bool(shapely.dwithin(np.array(surface.streams, object), shapely.Point(point), within_m).any())


def report_sinks(drainage: Drainage, given: list[int], findings: Findings) -> None:
    grid = drainage.dem.grid
    for cell in drainage.sinks:
        at, area_ha = grid.centre(cell), drainage.routing.cells_above[cell] * grid.cell_area_ha
        if cell in given:
            findings.add("info", "sink_takes", at=at, number=given.index(cell) + 1, area_ha=area_ha)
        else:
            findings.add("info", "hollow_ends_at_outlet", at=at, area_ha=area_ha)
