"""A dike as drawn, and the ground along and across any line."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.core.unusable import UnusableError
from watershed.project.dikes import Dikes

_SAME_M = 1e-6


@dataclass(frozen=True)
class DrawnDike:
    name: str
    line: shapely.LineString
    settings: Dikes  # with the line's own fields in place of the common ones
    fault: UnusableError | None = None


@dataclass(frozen=True, eq=False)
class Axis:
    """Close points along a line. Each bend has two, one square to either leg."""

    chainages_m: Floats
    points: Floats
    lefts: Floats  # unit vectors
    ground_m: Floats

    @classmethod
    def of(cls, line: shapely.LineString, dem: Dem, station_spacing_m: float) -> "Axis":
        """Set out the points of a line, with the stations among them."""
        corners = shapely.get_coordinates(line)
        legs = np.diff(corners, axis=0)
        lengths_m = np.hypot(*legs.T)
        bends_m = np.append(0, lengths_m.cumsum())
        steps_in_a_station = np.ceil(station_spacing_m / np.clip(dem.grid.cell_size_m / 2, 1, 2.5))
        step_m = station_spacing_m / steps_in_a_station
        even_m = step_m * np.arange(1, (bends_m[-1] - _SAME_M) / step_m)
        on = np.searchsorted(bends_m, even_m) - 1
        is_apart = np.minimum(even_m - bends_m[on], bends_m[on + 1] - even_m) > _SAME_M
        each_leg = np.arange(len(legs))
        chainages_m = np.concatenate([bends_m[:-1], even_m[is_apart], bends_m[1:]])
        on = np.concatenate([each_leg, on[is_apart], each_leg])
        order = np.lexsort((chainages_m, on))
        chainages_m, on = chainages_m[order], on[order]
        ahead = (legs / lengths_m[:, None])[on]
        points = corners[on] + ahead * (chainages_m - bends_m[on])[:, None]
        return cls(chainages_m, points, ahead[:, ::-1] * (-1, 1), known_ground_m(dem, points))

    def place(self, index: int) -> tuple[float, float]:
        return float(self.points[index, 0]), float(self.points[index, 1])

    def length_where_m(self, values: Floats) -> float:
        """The length over which the values are above 0, taking them as straight from point to point."""
        highs, lows = np.maximum(values[1:], values[:-1]), np.minimum(values[1:], values[:-1])
        shares = np.where(lows > 0, 1, np.maximum(highs, 0) / np.maximum(highs - lows, 1e-12))
        return float(shares @ np.diff(self.chainages_m))


def known_ground_m(dem: Dem, points: Floats) -> Floats:
    """The ground at an array of x, y of any shape; NaN off the DEM."""
    rows = points.reshape(-1, 2)
    west_m, south_m, east_m, north_m = dem.grid.bounds_m
    inside = ((rows >= (west_m, south_m)) & (rows <= (east_m, north_m))).all(axis=1)
    return np.where(inside, dem.ground_m(rows), np.nan).reshape(points.shape[:-1])


def ground_across_m(dem: Dem, origins: Floats, directions: Floats, offsets_m: Floats) -> Floats:
    """The ground in a row from each origin. The offsets are one row for all, or a row for each."""
    return known_ground_m(dem, origins[:, None] + directions[:, None] * offsets_m[..., None])


def clear_distance_m(origin: Floats, direction: Floats, most_m: float, obstacles: shapely.Geometry) -> float:
    """The distance along a ray to the first obstacle beyond its origin, which may itself lie on one."""
    ray = shapely.LineString([origin + 0.01 * direction, origin + most_m * direction])
    crossings = shapely.get_coordinates(ray.intersection(obstacles))
    return float(np.hypot(*(crossings - origin).T).min(initial=most_m))
