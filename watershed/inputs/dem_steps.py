"""Steps where the tiles of a DEM meet, as another datum or unit of height leaves them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Grid
from watershed.errors import name_some
from watershed.findings import Findings
from watershed.inputs.dem_gaps import WIDEST_SEAM_CELLS
from watershed.locale import Message
from watershed.runtime.workspace import strips

_LEAST_STEP_M, _LEAST_ROUNDINGS = 0.2, 1.5
_TIMES_THE_GROUND = 4  # a step must be this many times the largest along any line beside the joint
_POINTS_A_SIDE, _FEWEST_LINES_BESIDE = 9, 3
_FEWEST_CROSSINGS, _MOST_CROSSINGS = 10, 2000


@dataclass(frozen=True)
class PlacedTile:
    name: str
    cell_size_m: float
    rounding_m: float  # 0 unless its values are whole


def report_steps(heights_m: Floats, owners: Ints, tiles: Sequence[PlacedTile], grid: Grid, findings: Findings) -> None:
    """Warn of tiles that meet at different levels. `owners` numbers the tile of each cell from 1, and a gap 0."""
    crossings, found = np.concatenate([_crossings(owners, axis) for axis in (0, 1)]), []
    pairs = owners[crossings[:, :, 0], crossings[:, :, 1]]
    for pair in np.unique(pairs, axis=0):
        joint, (one, other) = crossings[(pairs == pair).all(axis=1)], (tiles[number - 1] for number in pair)
        joint = joint[:: len(joint) // _MOST_CROSSINGS + 1]
        # Resampling levels the outer half of a tile's last cell, so that is stepped over.
        margin = math.ceil(max(one.cell_size_m, other.cell_size_m) / min(grid.cell_width_m, grid.cell_height_m) / 2)
        step_m = _step_m(_profiles_m(heights_m, owners, joint, margin))
        if abs(step_m) > max(_LEAST_STEP_M, _LEAST_ROUNDINGS * max(one.rounding_m, other.rounding_m)):
            low, high = (one, other) if step_m > 0 else (other, one)
            words = Message("{high} is {step_m:,.1f} m above {low}")
            row, column = joint[len(joint) // 2, 0]
            at = grid.centre(row * grid.columns + column)
            found.append((abs(step_m), at, words.format(high=high.name, step_m=abs(step_m), low=low.name)))
    if found:
        _, places, steps = zip(*sorted(found, reverse=True), strict=True)
        findings.add("warning", "tiles_stepped", at=places[0], steps=name_some(steps))


def _crossings(owners: Ints, axis: int) -> Ints:
    """Find the ways along an axis from a tile to a later one, even over a seam: the row and column of both ends."""
    ahead, found = np.eye(2, dtype=int)[axis], []
    for rows in strips(owners.shape):
        part = owners[rows.start : rows.stop + 1 - axis]
        found.append(np.argwhere(np.diff(part, axis=axis)) + np.array([rows.start, 0]))
    starts = np.concatenate(found)
    ends = starts + ahead
    for _ in range(WIDEST_SEAM_CELLS):
        ends[(owners[tuple(ends.T)] == 0) & (ends[:, axis] + 1 < owners.shape[axis])] += ahead
    before, after = owners[tuple(starts.T)], owners[tuple(ends.T)]
    crossings = np.stack([starts, ends], axis=1)
    return np.concatenate([crossings[(before > 0) & (before < after)], crossings[(after > 0) & (after < before), ::-1]])


def _profiles_m(heights_m: Floats, owners: Ints, joint: Ints, margin: int) -> Floats:
    """Sample the ground evenly along each crossing, as far as it lies in the two tiles. The joint is in the middle."""
    across = joint[:, 1] - joint[:, 0]
    outward = margin * np.sign(across)
    counts = np.arange(1 - _POINTS_A_SIDE, 1 + _POINTS_A_SIDE)
    points = (joint[:, 0] - outward)[:, None] + counts[:, None] * (across + 2 * outward)[:, None]
    within = points.clip(0, np.array(owners.shape) - 1)
    cells = within[..., 0], within[..., 1]
    wanted = np.repeat(owners[joint[:, :, 0], joint[:, :, 1]], _POINTS_A_SIDE, axis=1)
    return np.where((points == within).all(axis=2) & (owners[cells] == wanted), heights_m[cells], np.nan)


def _step_m(profiles_m: Floats) -> float:
    """Find the usual rise at the joint beyond the slope on both sides, or 0 if the ground beside it has the like."""
    middle = _POINTS_A_SIDE - 2
    is_sea = (profiles_m[:, middle : middle + 4] == 0).all(axis=1)  # which is 0 in any unit
    lines_m = [line_m[np.isfinite(line_m)] for line_m in -np.diff(profiles_m[~is_sea], 3).T / 2]
    steps_m = {n: float(np.median(line_m)) for n, line_m in enumerate(lines_m) if len(line_m) >= _FEWEST_CROSSINGS}
    beside_m = [abs(step_m) for n, step_m in steps_m.items() if abs(n - middle) > 1]
    step_m = steps_m.get(middle, 0.0)
    if len(beside_m) < _FEWEST_LINES_BESIDE or abs(step_m) <= _TIMES_THE_GROUND * max(beside_m):
        return 0.0
    # A valley or a ridge along the joint has no step when judged by the slope of one of its sides.
    before_m, _, after_m = np.diff(profiles_m[~is_sea, middle : middle + 4]).T
    return step_m if abs(np.nanmedian(after_m - before_m)) < abs(step_m) else 0.0
