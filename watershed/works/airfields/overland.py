"""The longest run of water over one area, traced on the DEM."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.core.unusable import UnusableError

_SMOOTHING_M = 2.5  # so that a lidar's noise does not end a path
_SEEDS, _MOST_STEPS = 400, 5000
_LEAST_GRADE = 1e-4


@dataclass(frozen=True)
class OverlandPath:
    line: shapely.LineString  # downhill
    slope_pct: float


def overland_path(outline: shapely.MultiPolygon, dem: Dem) -> OverlandPath:
    """Trace the longest path of steepest slope, from a ridge or the outline down to a hollow or the outline."""
    if not dem.covers(shapely.get_coordinates(outline.segmentize(outline.length / 400))).all():
        raise UnusableError("airfield_off_dem")
    smooth = _smoothed(dem, outline)
    width_m = 2 * outline.area / outline.length
    step_m = float(np.clip(min(dem.grid.cell_size_m / 2, width_m / 40), 0.1, 2))
    seeds = _seeds(outline)
    shapely.prepare(outline)
    ups, downs = (_traced(seeds, sign * step_m, smooth, outline) for sign in (1, -1))
    lengths_m = sum(np.hypot(*np.diff(each, axis=0).T).sum(axis=1) for each in (ups, downs))
    longest = int(np.argmax(lengths_m))
    points = np.concatenate([ups[::-1, longest], downs[1:, longest], downs[-1:, longest]])
    line = shapely.LineString(points).simplify(step_m / 4)
    top_m, foot_m = dem.ground_m(points[[0, -1]])
    if line.length < 4 * step_m or top_m - foot_m < _LEAST_GRADE * line.length:
        raise UnusableError("airfield_level")
    return OverlandPath(line, float(100 * (top_m - foot_m) / line.length))


def _smoothed(dem: Dem, outline: shapely.MultiPolygon) -> Dem:
    grid, (west_m, south_m, east_m, north_m) = dem.grid, outline.bounds
    margin = 3 + int(4 * _SMOOTHING_M / grid.cell_size_m)
    (top, left), (bottom, right) = grid.row_column(west_m, north_m), grid.row_column(east_m, south_m)
    window = (
        slice(max(top - margin, 0), min(bottom + margin, grid.rows)),
        slice(max(left - margin, 0), min(right + margin, grid.columns)),
    )
    heights_m = dem.heights_m[window].astype(float)
    sigmas, known = (_SMOOTHING_M / grid.cell_height_m, _SMOOTHING_M / grid.cell_width_m), np.isfinite(heights_m)
    total_m, weights = (ndimage.gaussian_filter(each, sigmas) for each in (np.nan_to_num(heights_m), 1.0 * known))
    return replace(dem, heights_m=total_m / np.where(known, weights, np.nan), grid=grid.cropped(window))


def _seeds(outline: shapely.MultiPolygon) -> Floats:
    """Spread starting points over the area, and just inside its edge."""
    shares = np.linspace(0, 1, _SEEDS // 2, endpoint=False)
    inner = outline.buffer(-min(0.02, outline.area / outline.length / 4))
    on_edge = shapely.get_coordinates(inner.boundary.interpolate(shares, normalized=True))
    west_m, south_m, east_m, north_m = outline.bounds
    gap_m = max((outline.area / _SEEDS) ** 0.5, (east_m - west_m) / 500, (north_m - south_m) / 500)
    xs, ys = np.meshgrid(np.arange(west_m + gap_m / 2, east_m, gap_m), np.arange(south_m + gap_m / 2, north_m, gap_m))
    inside = shapely.contains_xy(outline, xs, ys)
    return np.concatenate([on_edge, np.column_stack([xs[inside], ys[inside]])])


def _traced(seeds: Floats, step_m: float, dem: Dem, outline: shapely.MultiPolygon) -> Floats:
    """The points of every path after each step; uphill if the step is above 0. One that has ended stays put."""
    trail, moving, headings = [seeds], np.arange(len(seeds)), np.zeros_like(seeds)
    nudges = 0.05 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
    while moving.size and len(trail) < _MOST_STEPS:
        points = trail[-1][moving]
        east, west, north, south = dem.ground_m((nudges[:, None] + points).reshape(-1, 2)).reshape(4, -1)
        rises = np.column_stack([east - west, north - south]) / 0.1
        grades = np.hypot(*rises.T)
        ahead = np.nan_to_num(rises / np.maximum(grades, 1e-12)[:, None])
        points = points + step_m * ahead
        # A sharp turn is a crown or a gutter, where overland flow starts or ends.
        is_straight = ((ahead * headings[moving]).sum(axis=1) > 0.5) | (len(trail) == 1)
        goes_on = (grades > _LEAST_GRADE) & is_straight & shapely.contains_xy(outline, *points.T)
        moving = moving[goes_on]
        headings[moving] = ahead[goes_on]
        trail.append(trail[-1].copy())
        trail[-1][moving] = points[goes_on]
    return np.array(trail)
