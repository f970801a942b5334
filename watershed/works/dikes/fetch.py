"""The open water in front of a dike, measured on the DEM."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.works.dikes.drawn import Axis, clear_distance_m, known_ground_m
from watershed.works.dikes.rules import wave_height_m

_PLACES, _MOST_POINTS = 24, 1500
_FAN = np.radians(np.arange(-12, 13, 3))  # nine rays, 3° apart


@dataclass(frozen=True)
class Fetch:
    length_m: float = 0.0
    depth_m: float = 0.0
    leaves_dem: bool = False

    def wave_m(self, wind_km_h: float) -> float:
        return wave_height_m(wind_km_h, self.length_m, self.depth_m) if self.depth_m > 0 else 0.0


def worst_fetch(dem: Dem, axis: Axis, waters_m: Floats, side: int, dikes: shapely.Geometry, wind_km_h: float) -> Fetch:
    """Find the fetch of the highest wave, on the left (1) or the right (-1). Dry ground or any dike ends a ray."""
    heads_m = waters_m - axis.ground_m
    wet = np.flatnonzero(heads_m > 0)
    if not wet.size:
        return Fetch()
    places = {*wet[np.linspace(0, len(wet) - 1, _PLACES).astype(int)], int(heads_m.argmax())}
    fans = [_fan(dem, axis.points[i], side * axis.lefts[i], waters_m[i], dikes) for i in sorted(places)]
    worst = max(fans, key=lambda fan: fan.wave_m(wind_km_h))
    return Fetch(worst.length_m, worst.depth_m, any(fan.leaves_dem for fan in fans))


def _fan(dem: Dem, origin: Floats, outward: Floats, water_m: float, dikes: shapely.Geometry) -> Fetch:
    west_m, south_m, east_m, north_m = dem.grid.bounds_m
    across_m, lengths_m, areas_m2, leaves_dem = math.hypot(east_m - west_m, north_m - south_m), [], [], False
    for angle in _FAN + math.atan2(outward[1], outward[0]):
        direction = np.array([math.cos(angle), math.sin(angle)])
        clear_m = clear_distance_m(origin, direction, across_m, dikes)
        count = int(np.clip(2 * clear_m / dem.grid.cell_size_m, 20, _MOST_POINTS))
        offsets_m = clear_m * np.linspace(0, 1, count) ** 2
        depths_m = water_m - known_ground_m(dem, origin + offsets_m[:, None] * direction)
        end = int(np.argmin(np.append(depths_m > 0, False)))
        if end < count and np.isnan(depths_m[end]):
            leaves_dem, end = True, end - 1
        elif end < count:
            offsets_m[end] = np.interp(0, depths_m[[end, end - 1]], offsets_m[[end, end - 1]])
            depths_m[end] = 0
        offsets_m, depths_m = offsets_m[: end + 1], depths_m[: end + 1]
        lengths_m.append(offsets_m[-1])
        areas_m2.append(np.diff(offsets_m) @ (depths_m[1:] + depths_m[:-1]) / 2)
    return Fetch(float(np.mean(lengths_m)), float(sum(areas_m2) / max(sum(lengths_m), 1e-9)), leaves_dem)
