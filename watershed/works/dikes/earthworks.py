"""Where a dike's slopes meet the ground, and the fill between them."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.core.unusable import UnusableError
from watershed.works.dikes.drawn import Axis, ground_across_m

_POINTS_ON_A_SLOPE, _ROWS_AT_ONCE = 48, 4000
_SHARPEST_MITRE = np.radians(135)  # beyond it some fill is counted twice
_REACHES = (1.5, 4, 12)  # how far a toe is sought, in widths of the slope on level ground


@dataclass(frozen=True, eq=False)
class Earthworks:
    """The toes and the fill of a dike, for each point of the axis. Toes are distances from it."""

    left_toes_m: Floats
    right_toes_m: Floats
    areas_m2: Floats
    volumes_m3: Floats  # from the start
    footprint: shapely.MultiPolygon


def earthworks(
    dem: Dem, axis: Axis, crests_m: Floats, crest_width_m: float, left_slope: float, right_slope: float
) -> Earthworks:
    """Measure a dike's fill, with square ends. There is none where the ground on the axis is above the crest."""
    left, right = (
        np.concatenate(
            [
                _half(dem, axis, np.arange(len(crests_m))[first:][:_ROWS_AT_ONCE], crests_m, crest_width_m / 2, *side)
                for first in range(0, len(crests_m), _ROWS_AT_ONCE)
            ],
            axis=1,
        )
        for side in ((1, left_slope), (-1, right_slope))
    )
    areas_m2 = left[1] + right[1]
    (x, y), (next_x, next_y) = axis.lefts[:-1].T, axis.lefts[1:].T
    turns = np.arctan2(x * next_y - y * next_x, x * next_x + y * next_y)
    # At a bend the outer half sweeps a sector, and the inner halves of the two legs overlap up to their mitre.
    inner_m3, outer_m3 = np.where(turns > 0, (left[2, 1:], right[2, 1:]), (right[2, 1:], left[2, 1:]))
    bends_m3 = abs(turns) * outer_m3 - 2 * np.tan(np.minimum(abs(turns), _SHARPEST_MITRE) / 2) * inner_m3
    slices_m3 = (areas_m2[1:] + areas_m2[:-1]) / 2 * np.diff(axis.chainages_m) + bends_m3
    volumes_m3 = np.append(0, slices_m3.cumsum())
    return Earthworks(left[0], right[0], areas_m2, volumes_m3, _footprint(axis, left[0], right[0]))


def _half(
    dem: Dem, axis: Axis, rows: np.ndarray, crests_m: Floats, half_crest_m: float, side: int, slope: float
) -> Floats:
    """Rows of the toe, the area and its moment about the axis, on the left (1) or the right (-1)."""
    found = np.zeros((3, len(rows)))
    pending = np.flatnonzero(crests_m[rows] > axis.ground_m[rows])
    for reach in _REACHES:
        at = rows[pending]
        runs_m = reach * slope * (crests_m[at] - axis.ground_m[at] + 0.3)
        beyond_m = runs_m[:, None] * np.linspace(0, 1, _POINTS_ON_A_SLOPE)
        on_crest_m = np.tile(half_crest_m * np.array([0, 0.5]), (len(at), 1))
        offsets_m = np.hstack([on_crest_m, half_crest_m + beyond_m])
        tops_m = crests_m[at, None] - np.maximum(offsets_m - half_crest_m, 0) / slope
        fills_m = tops_m - ground_across_m(dem, axis.points[at], side * axis.lefts[at], offsets_m)
        ends = np.argmin(fills_m > 0, axis=1)  # 0 if the fill never ends
        if (is_off := np.isnan(fills_m[np.arange(len(at)), ends])).any():
            index = at[is_off][0]
            raise UnusableError("dike_toe_off_dem", axis.place(index), chainage_m=axis.chainages_m[index])
        closed = ends > 0
        found[:, pending[closed]] = _measured(offsets_m[closed], fills_m[closed], ends[closed])
        if not (pending := pending[~closed]).size:
            return found
    index = rows[pending[0]]
    raise UnusableError("dike_no_toe", axis.place(index), chainage_m=axis.chainages_m[index], slope=slope)


def _measured(offsets_m: Floats, fills_m: Floats, ends: np.ndarray) -> Floats:
    """Measure the toe, area and moment of half sections, whose first points with no fill are in the columns `ends`."""
    rows = np.arange(len(ends))
    inner_m, outer_m = fills_m[rows, ends - 1], fills_m[rows, ends]
    toes_m = offsets_m[rows, ends - 1] + np.diff(offsets_m)[rows, ends - 1] * inner_m / (inner_m - outer_m)
    xs_m = np.minimum(offsets_m, toes_m[:, None])
    depths_m = np.where(np.arange(fills_m.shape[1]) < ends[:, None], fills_m, 0)
    (near_m, far_m), (first_m, last_m) = ((each[:, :-1], each[:, 1:]) for each in (xs_m, depths_m))
    widths_m = far_m - near_m
    moments_m3 = widths_m * (first_m * (2 * near_m + far_m) + last_m * (near_m + 2 * far_m)) / 6
    return np.array([toes_m, (widths_m * (first_m + last_m) / 2).sum(axis=1), moments_m3.sum(axis=1)])


def _footprint(axis: Axis, left_toes_m: Floats, right_toes_m: Floats) -> shapely.MultiPolygon:
    middles = axis.lefts[:-1] + axis.lefts[1:]
    middles /= np.maximum(np.hypot(*middles.T), 1e-9)[:, None]
    corners = []
    for toes_m in (left_toes_m, -right_toes_m):
        toes = axis.points + axis.lefts * toes_m[:, None]
        corners += [toes[:-1], toes[1:], axis.points[1:] + middles * toes_m[1:, None]]  # the last rounds a bend
    pieces = shapely.convex_hull(shapely.multipoints(np.stack(corners, axis=1)))
    whole = shapely.union_all(pieces[shapely.area(pieces) > 1e-9])
    # The closing takes out the hairline cracks that rounding leaves between pieces.
    whole = whole.buffer(0.001, join_style="mitre").buffer(-0.001, join_style="mitre").simplify(0.005)
    return shapely.MultiPolygon([part for part in shapely.get_parts(whole) if part.area])
