"""From a DEM as supplied to a direction for every cell. Nothing changed here is ever reported as a level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Dem
from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.locale import Message
from watershed.project import Terrain
from watershed.runtime.memory import remembered
from watershed.runtime.workspace import by_cell, grid_copy
from watershed.terrain.breach import breach, can_breach, pits_to_breach
from watershed.terrain.flood import flooded_surface_m
from watershed.terrain.kernels import joined_to
from watershed.terrain.ponds import pond_ranks
from watershed.terrain.rim import looks_cut_to_basin, mouth_of, rim_of
from watershed.terrain.routing import Routing, route
from watershed.terrain.snap import snap_radius_m
from watershed.terrain.streams import trench_cells
from watershed.terrain.terraces import without_terraces

_STAGE = Message("Routing the flow")
_INTAKE_DEPTH_M = 1.0  # the least cut of a collector
_DEEPEST_POND_AT_RIM_M = 5.0  # deeper, and a closed rim is damming a second basin's way out


@dataclass(frozen=True)
class Drainage:
    """A DEM with a flow direction for every cell."""

    dem: Dem
    routing: Routing
    exits: Mask  # where water may leave, and so where it may also come from outside
    closed_rim: bool
    cuts: Floats  # one row for each breach: its first cell, and how far it lowered the water in metres


@dataclass(frozen=True)
class Surface:
    """The ground as it is routed, before any drain is dug."""

    dem: Dem
    heights_m: Floats
    exits: Mask
    closed_rim: bool
    flooded_m: Floats
    streams: Sequence[shapely.LineString]
    stream_burn_m: float
    breach_limits_m: tuple[float, float] | None  # the length and depth of a cut; None if hollows are only filled


def prepare_surface(
    dem: Dem,
    settings: Terrain,
    streams: Sequence[shapely.LineString],
    outlets: list[tuple[float, float]],
    findings: Findings,
    progress: Progress,
) -> Surface:
    """Flood the DEM's hollows to its rim or, if it is cut to its basin, to one mouth."""
    grid = dem.grid
    progress(_STAGE, 0)
    heights_m, rim, flooded_m, main_exit = _open_surface(dem, settings.rim)
    exits, closed_rim = rim, False
    progress(_STAGE, 0.3)
    if main_exit is not None:
        mouth = mouth_of(heights_m, rim, main_exit, outlets, snap_radius_m(settings, grid), grid)
        one_exit, closed_m = _closed_surface(heights_m, rim, mouth)
        if settings.rim == "closed" or (closed_m[rim] - heights_m[rim]).max() <= _DEEPEST_POND_AT_RIM_M:
            findings.add("warning" if settings.rim == "auto" else "info", "rim_closed", at=grid.centre(mouth))
            exits, closed_rim, flooded_m = one_exit, True, closed_m
    breaching = settings.conditioning == "breach" and can_breach(grid, settings.breach_length_m)
    limits_m = (settings.breach_length_m, settings.breach_depth_m) if breaching else None
    return Surface(dem, heights_m, exits, closed_rim, flooded_m, streams, settings.stream_burn_m, limits_m)


@remembered()
def _open_surface(dem: Dem, rim_setting: str) -> tuple[Floats, Mask, Floats, int | None]:
    """The heights, the rim, the flood that spills over it and, if the rim may have to be closed, its main exit."""
    heights_m = without_terraces(dem)
    rim = rim_of(heights_m)
    flooded_m, main_exit = flooded_surface_m(heights_m, rim), None
    if rim_setting == "closed" or (rim_setting == "auto" and looks_cut_to_basin(dem.heights_m, rim)):
        main_exit = int(route(flooded_m, pond_ranks(heights_m, flooded_m, rim), rim, dem.grid).cells_above.argmax())
    return heights_m, rim, flooded_m, main_exit


@remembered()
def _closed_surface(heights_m: Floats, rim: Mask, mouth: int) -> tuple[Mask, Floats]:
    mainland = joined_to(by_cell(np.isfinite, heights_m), np.array([mouth]))
    one_exit = by_cell(np.greater, rim, mainland)  # islands keep their rims
    one_exit.flat[mouth] = True
    return one_exit, flooded_surface_m(heights_m, one_exit)


@remembered()
def drain_naturally(surface: Surface, findings: Findings, progress: Progress) -> Drainage:
    return drain(surface, findings, progress)


def drain(
    surface: Surface, findings: Findings, progress: Progress, intakes: Ints | None = None, dug: Ints | None = None
) -> Drainage:
    """Breach hollows, burn in streams and route the flow.

    Water ends at the cells `intakes`. Those in `dug` lie lower than the DEM, so that both banks drain to them.
    """
    grid, heights_m, flooded_m, exits = surface.dem.grid, surface.heights_m, surface.flooded_m, surface.exits
    unbreached = None
    if intakes is not None and dug is not None:
        # A hollow that holds an intake drains whole into it.
        unbreached = joined_to(by_cell(lambda level_m, m: level_m > m + 1e-3, flooded_m, heights_m), intakes)
        heights_m, exits = grid_copy(heights_m), grid_copy(exits)
        heights_m.flat[dug] -= _INTAKE_DEPTH_M
        exits.flat[intakes] = True
        flooded_m = flooded_surface_m(heights_m, exits)
    progress(_STAGE, 0.3)

    cuts: Floats = np.empty((0, 2))
    if surface.breach_limits_m and len(pits := pits_to_breach(heights_m, flooded_m, unbreached)):
        if heights_m is surface.heights_m:
            heights_m, flooded_m = grid_copy(heights_m), grid_copy(flooded_m)
        cuts = breach(heights_m, flooded_m, pits, grid, *surface.breach_limits_m)
    progress(_STAGE, 0.5)

    if len(surface.streams):
        routing = route(flooded_m, pond_ranks(heights_m, flooded_m, exits), exits, grid, intakes)
        trench = trench_cells(surface.streams, flooded_m, routing, exits, grid, findings)
        del routing
        heights_m = grid_copy(heights_m)
        heights_m.flat[trench] -= np.float32(surface.stream_burn_m)
        flooded_m = flooded_surface_m(heights_m, exits)
    ranks = pond_ranks(heights_m, flooded_m, exits)
    del heights_m, unbreached  # to make room
    progress(_STAGE, 0.7)
    routing = route(flooded_m, ranks, exits, grid, intakes)
    progress(_STAGE, 1)
    return Drainage(surface.dem, routing, surface.exits, surface.closed_rim, cuts)
