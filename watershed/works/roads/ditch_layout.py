"""Where the ditches of a road run, where they are relieved, and which land comes to each stretch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Dem
from watershed.network.curves import points_at
from watershed.works.roads.model import Road, as_points, headings

SAG_M = 1.0  # a ditch is dug through a rise lower than this
HILLSIDE_GRADE = 0.02
_STATION_M, _ASIDE_M = 10.0, 30.0


@dataclass(frozen=True)
class RoadStations:
    chainages_m: Floats
    places: np.ndarray  # complex
    lefts: np.ndarray  # the normals
    ground_m: Floats  # NaN off the DEM
    rises: Floats  # the grade up from the road, in a row for its left and one for its right

    @classmethod
    def along(cls, road: Road, dem: Dem) -> "RoadStations":
        size_m, length_m = dem.grid.cell_size_m, road.line.length
        chainages_m = np.linspace(0, length_m, math.ceil(length_m / min(max(size_m, _STATION_M), 25)) + 1)
        points, aside_m = points_at(road.line, chainages_m), max(_ASIDE_M, size_m)
        places, lefts = points @ (1, 1j), 1j * headings(road.line, chainages_m, _STATION_M)
        ground_m = np.where(dem.covers(points), dem.ground_m(points), np.nan)
        sides_m = dem.ground_m(as_points(places + np.array([[aside_m], [-aside_m]]) * lefts)).reshape(2, -1)
        return cls(chainages_m, places, lefts, ground_m, np.nan_to_num((sides_m - ground_m) / aside_m))


@dataclass(frozen=True)
class DitchRun:
    """One side of a road, from a divide down to an outfall. Its stretches end at `ends_m`, the last at the outfall."""

    road_number: int
    stations: RoadStations
    is_left: bool
    start_m: float
    ends_m: tuple[float, ...]
    site: int | None  # the crossing that it ends at
    at_sag: bool  # it ends at a low point with no stream; with neither, at the road's end
    rises: Floats

    @property
    def length_m(self) -> float:
        return abs(self.ends_m[-1] - self.start_m)

    def ground_m(self, chainage_m: float) -> float:
        known = np.isfinite(self.stations.ground_m)
        return float(np.interp(chainage_m, self.stations.chainages_m[known], self.stations.ground_m[known]))


def runs_along(
    number: int, stations: RoadStations, sites: Sequence[tuple[float, int]], spacing_m: float
) -> Iterator[DitchRun]:
    """The left and right run of each fall of the road, in order of chainage. `sites` has chainages and numbers."""
    chainages_m, known = stations.chainages_m, np.isfinite(stations.ground_m)
    edges = np.flatnonzero(np.diff(np.concatenate([[0], known, [0]])))
    for first, stop in zip(edges[::2], edges[1::2], strict=True):
        x_m, z_m = chainages_m[first:stop], stations.ground_m[first:stop]
        fixed = {int(abs(x_m - at_m).argmin()): (at_m, site) for at_m, site in sites if x_m[0] <= at_m <= x_m[-1]}
        lows = _outfalls(z_m, set(fixed))
        tops = [0, *(a + int(z_m[a : b + 1].argmax()) for a, b in pairwise(lows)), len(z_m) - 1]
        for low, around in zip(lows, pairwise(tops), strict=True):
            end_m, site = fixed.get(low, (float(x_m[low]), None))
            for top in (each for each in around if each != low):
                start_m, span = float(x_m[top]), slice(first + min(top, low), first + max(top, low) + 1)
                at_sag = site is None and 0 < low < len(z_m) - 1
                for side, rises in enumerate(stations.rises[:, span]):
                    ends_m = _stretch_ends_m(stations, side, start_m, end_m, spacing_m)
                    yield DitchRun(number, stations, side == 0, start_m, ends_m, site, at_sag, rises)


def _outfalls(ground_m: Floats, fixed: set[int]) -> list[int]:
    """The crossings, and each low point whose water would have to rise by SAG_M to get to the next."""
    walled_m = np.concatenate([[np.inf], ground_m, [np.inf]])
    lows = sorted(fixed | set(np.flatnonzero((ground_m <= walled_m[:-2]) & (ground_m < walled_m[2:])).tolist()))
    sills_m = [math.inf, *(float(ground_m[a : b + 1].max()) for a, b in pairwise(lows)), math.inf]
    for low in sorted(set(lows) - fixed, key=lambda each: -ground_m[each]):
        place = lows.index(low)
        if min(sills_m[place : place + 2]) - ground_m[low] < SAG_M:
            sills_m[place : place + 2] = [max(sills_m[place : place + 2])]
            del lows[place]
    return lows


def _stretch_ends_m(
    stations: RoadStations, side: int, start_m: float, end_m: float, spacing_m: float
) -> tuple[float, ...]:
    """Evenly spaced reliefs, wherever the ground comes down on this side and falls away on the other."""
    places_m = np.linspace(start_m, end_m, math.ceil(abs(end_m - start_m) / spacing_m - 1e-6) + 1)[1:-1]
    own, other = (np.interp(places_m, stations.chainages_m, stations.rises[each]) for each in (side, 1 - side))
    return (*places_m[(own >= HILLSIDE_GRADE) & (other <= -HILLSIDE_GRADE)].tolist(), end_m)


def stretches_of(
    runs: Sequence[DitchRun], roads: Ints, chainages_m: Floats, from_left: np.ndarray
) -> tuple[Ints, Floats]:
    """Find the stretch, counted through all the runs, of each place beside a road, or -1; and how far its end is."""
    rows = [
        (2 * run.road_number + run.is_left, min(start_m, end_m), max(start_m, end_m), end_m)
        for run in runs
        for start_m, end_m in pairwise((run.start_m, *run.ends_m))
    ]
    sides, lowest_m, highest_m, ends_m = np.array(rows).T
    apart_m = highest_m.max() + chainages_m.max(initial=0) + 1
    order, own_sides = np.argsort(sides * apart_m + lowest_m), 2 * roads + from_left
    found = order[np.searchsorted((sides * apart_m + lowest_m)[order], own_sides * apart_m + chainages_m, "right") - 1]
    within = (sides[found] == own_sides) & (chainages_m >= lowest_m[found]) & (chainages_m <= highest_m[found])
    return np.where(within, found, -1), abs(ends_m[found] - chainages_m)
