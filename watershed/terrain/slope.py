"""Land slope as a contour map shows it."""

import math

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.runtime.compiled import kernel
from watershed.runtime.memory import remembered
from watershed.runtime.workspace import grid_array, in_threads

_BAND_ROWS = 1024


@remembered()
def land_slope_pct(dem: Dem, baseline_m: float) -> Floats:
    """The gradient averaged, with its sign, over a square as wide as the baseline, so that noise and ditches cancel."""
    grid, heights_m = dem.grid, np.ascontiguousarray(dem.heights_m)
    spacings_m = (float(grid.cell_height_m), float(grid.cell_width_m))
    down, across = (int(baseline_m / spacing_m / 2 - 1e-6) for spacing_m in spacings_m)
    slope_pct = grid_array(grid.shape, np.float32)

    def band(top: int) -> None:
        sums = np.zeros((4, grid.columns))
        _slopes(heights_m, top, min(top + _BAND_ROWS, grid.rows), down, across, spacings_m, sums, slope_pct)

    in_threads(band, range(0, grid.rows, _BAND_ROWS))
    return slope_pct


@kernel
def _slopes(
    heights_m: Floats,
    top: int,
    bottom: int,
    down: int,
    across: int,
    spacings_m: tuple[float, float],
    sums: Floats,
    slope_pct: Floats,
) -> None:
    """`sums` runs down each column: the southward rises and their count, then the eastward ones and theirs."""
    rows, columns = heights_m.shape
    for row in range(max(top - down, 0), min(top + down, rows)):
        _add_row(heights_m, row, 1.0, sums)
    for row in range(top, bottom):
        if row + down < rows:
            _add_row(heights_m, row + down, 1.0, sums)
        south_m = souths = east_m = easts = 0.0
        for column in range(-across, columns):
            if column + across < columns:
                c = column + across
                south_m, souths = south_m + sums[0, c], souths + sums[1, c]
                east_m, easts = east_m + sums[2, c], easts + sums[3, c]
            if column >= 0:
                southward = south_m / (max(souths, 0.5) * spacings_m[0])
                eastward = east_m / (max(easts, 0.5) * spacings_m[1])
                slope_pct[row, column] = 100 * math.sqrt(southward**2 + eastward**2)
            if column >= across:
                c = column - across
                south_m, souths = south_m - sums[0, c], souths - sums[1, c]
                east_m, easts = east_m - sums[2, c], easts - sums[3, c]
        if row - down >= 0:
            _add_row(heights_m, row - down, -1.0, sums)


@kernel
def _add_row(heights_m: Floats, row: int, sign: float, sums: Floats) -> None:
    """Central differences, and one-sided ones at the edges of the grid."""
    north, south, own_m = max(row - 1, 0), min(row + 1, len(heights_m) - 1), heights_m[row]
    _add_rises(heights_m[north], heights_m[south], sign / (south - north), sign, sums[0], sums[1])
    _add_rises(own_m[:-2], own_m[2:], sign / 2, sign, sums[2][1:], sums[3][1:])
    _add_rises(own_m[:1], own_m[1:], sign, sign, sums[2], sums[3])
    _add_rises(own_m[-2:-1], own_m[-1:], sign, sign, sums[2][-1:], sums[3][-1:])


@kernel
def _add_rises(from_m: Floats, to_m: Floats, factor: float, sign: float, totals_m: Floats, counts: Floats) -> None:
    for n in range(len(from_m)):
        rise_m = to_m[n] - from_m[n]
        known = rise_m == rise_m
        totals_m[n] += factor * rise_m if known else 0.0
        counts[n] += sign if known else 0.0
