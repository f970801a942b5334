"""Short cuts that free a hollow, as a culvert does under a road. After Lindsay (2016), least-cost breaching."""

import math

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import grid_array
from watershed.terrain.kernels import COLUMN_STEPS, ROW_STEPS, drop_first, height_key, push, step_lengths_m
from watershed.terrain.tiles import INNER, Tile, over_tiles

# Shallower hollows are noise or natural, and the flood leads their water over the lowest saddle anyway.
LEAST_GAIN_M = 0.3


def can_breach(grid: Grid, length_m: float) -> bool:
    """Tell whether a cut of this length can have a cell between its two ends."""
    return length_m >= 2 * min(grid.cell_width_m, grid.cell_height_m)


def pits_to_breach(heights_m: Floats, levels_m: Floats, spared: Mask | None) -> Ints:
    """Find the pits that lie under enough water, lowest first."""
    pits = np.sort(np.concatenate([pits for (pits,) in over_tiles(_deep_pits, [heights_m, levels_m], [])]))
    if spared is not None:
        pits = pits[~spared.reshape(-1)[pits]]
    return np.asarray(pits[np.argsort(heights_m.reshape(-1)[pits], kind="stable")])


def _deep_pits(tile: Tile, heights_m: Floats, levels_m: Floats) -> tuple[Ints]:
    lowest_m = np.fmin(np.fmin(heights_m[:-2], heights_m[1:-1]), heights_m[2:])
    lowest_m = np.fmin(np.fmin(lowest_m[:, :-2], lowest_m[:, 1:-1]), lowest_m[:, 2:])
    is_pit = np.zeros(heights_m.shape, bool)
    is_pit[INNER] = (heights_m[INNER] <= lowest_m) & (levels_m[INNER] - lowest_m >= LEAST_GAIN_M)
    return (tile.cells(np.flatnonzero(is_pit)),)


def breach(heights_m: Floats, levels_m: Floats, pits: Ints, grid: Grid, length_m: float, depth_m: float) -> Floats:
    """Cut from each pit to lower water within `length_m`, nowhere deeper than `depth_m`, and let the water fall.

    Changes both grids. Returns a row for each cut: its pit, and how far it lowered the water there.
    """
    reach = math.floor(length_m / min(grid.cell_width_m, grid.cell_height_m))
    offsets = np.arange(-reach, reach + 1)
    disc = np.hypot(offsets[:, None] * grid.cell_height_m, offsets * grid.cell_width_m) <= length_m
    # The lowest water in each block of cells rules out most pits without a search.
    block_levels_m = np.array([np.fmin.reduce(levels_m[top : top + reach]) for top in range(0, grid.rows, reach)])
    block_levels_m = np.fmin.reduceat(block_levels_m, np.arange(0, grid.columns, reach), axis=1)
    room = heights_m.size + 9 * disc.size
    gains_m = np.zeros(len(pits))
    _breach_all(
        heights_m,
        levels_m,
        np.ascontiguousarray(block_levels_m),
        pits,
        disc,
        step_lengths_m(grid.cell_width_m, grid.cell_height_m),
        depth_m,
        grid_array(room, np.int64),
        grid_array(room, np.int32),
        np.empty(disc.shape, np.int64),
        np.empty(disc.shape, np.int64),
        gains_m,
    )
    return np.column_stack([pits[gains_m > 0], gains_m[gains_m > 0]])


@kernel
def _breach_all(
    heights_m: Floats,
    levels_m: Floats,
    block_levels_m: Floats,
    pits: Ints,
    disc: np.ndarray,
    steps_m: Floats,
    depth_m: float,
    keys: Ints,
    cells: Ints,
    costs: Ints,
    came_by: Ints,
    gains_m: Floats,
) -> None:
    columns, reach = heights_m.shape[1], disc.shape[0] // 2
    for number in range(len(pits)):
        row, column = divmod(pits[number], columns)
        before_m = levels_m[row, column]
        if before_m - heights_m[row, column] < LEAST_GAIN_M:
            continue
        cut_m = max(heights_m[row, column], _lowest_level_m(levels_m, block_levels_m, disc, row, column))
        if before_m - cut_m < LEAST_GAIN_M:
            continue
        r, c = _cheapest_way(
            heights_m, levels_m, disc, steps_m, row, column, cut_m, depth_m, keys, cells, costs, came_by
        )
        size = 0
        while r >= 0 and (r != row or c != column):
            heights_m[r, c] = min(heights_m[r, c], cut_m)
            size = push(keys, cells, size, height_key(levels_m[r, c]), r * columns + c)
            side = came_by[r - row + reach, c - column + reach]
            r, c = r - ROW_STEPS[side], c - COLUMN_STEPS[side]
        _let_water_out(heights_m, levels_m, block_levels_m, reach, keys, cells, size)
        gains_m[number] = before_m - levels_m[row, column]


@kernel
def _lowest_level_m(levels_m: Floats, block_levels_m: Floats, disc: np.ndarray, row: int, column: int) -> float:
    """The lowest water within the disc, or the pit's own if none can be low enough to matter."""
    (rows, columns), reach = levels_m.shape, disc.shape[0] // 2
    lowest_m: float = levels_m[row, column]
    worth_a_look = False
    for r in range(max(0, row // reach - 1), min(block_levels_m.shape[0], row // reach + 2)):
        for c in range(max(0, column // reach - 1), min(block_levels_m.shape[1], column // reach + 2)):
            worth_a_look |= block_levels_m[r, c] <= lowest_m - LEAST_GAIN_M
    if worth_a_look:
        for r in range(max(0, row - reach), min(rows, row + reach + 1)):
            for c in range(max(0, column - reach), min(columns, column + reach + 1)):
                if disc[r - row + reach, c - column + reach] and levels_m[r, c] < lowest_m:
                    lowest_m = levels_m[r, c]
    return lowest_m


@kernel
def _cheapest_way(
    heights_m: Floats,
    levels_m: Floats,
    disc: np.ndarray,
    steps_m: Floats,
    row: int,
    column: int,
    cut_m: float,
    depth_m: float,
    keys: Ints,
    cells: Ints,
    costs: Ints,
    came_by: Ints,
) -> tuple[int, int]:
    """Find by Dijkstra's search the cut of least earth to water at `cut_m` or lower. Return its end, or -1, -1."""
    (rows, columns), side_cells = heights_m.shape, disc.shape[0]
    top, left = row - side_cells // 2, column - side_cells // 2
    costs.fill(2**62)
    costs[row - top, column - left] = 0
    keys[0], cells[0], size = 0, (row - top) * side_cells + column - left, 1
    while size:
        cost, (i, j) = keys[0], divmod(cells[0], side_cells)
        size = drop_first(keys, cells, size)
        if cost > costs[i, j]:
            continue
        if levels_m[top + i, left + j] <= cut_m:
            return top + i, left + j
        for side in range(8):
            k, m = i + ROW_STEPS[side], j + COLUMN_STEPS[side]
            on_grid = 0 <= top + k < rows and 0 <= left + m < columns
            if on_grid and 0 <= k < side_cells and 0 <= m < side_cells and disc[k, m]:
                dug_m = heights_m[top + k, left + m] - cut_m
                if dug_m <= depth_m:
                    total = cost + int(1e4 * steps_m[side] * (max(dug_m, 0.0) + 0.01))
                    if total < costs[k, m]:
                        costs[k, m], came_by[k, m] = total, side
                        size = push(keys, cells, size, total, k * side_cells + m)
    return -1, -1


@kernel
def _let_water_out(
    heights_m: Floats, levels_m: Floats, block_levels_m: Floats, reach: int, keys: Ints, cells: Ints, size: int
) -> None:
    """Lower the water behind the cells on the heap, so that one hollow is not cut twice."""
    rows, columns = heights_m.shape
    while size:
        row, column = divmod(cells[0], columns)
        size = drop_first(keys, cells, size)
        for side in range(8):
            r, c = row + ROW_STEPS[side], column + COLUMN_STEPS[side]
            if 0 <= r < rows and 0 <= c < columns:
                level_m = max(heights_m[r, c], levels_m[row, column])
                if level_m < levels_m[r, c]:
                    levels_m[r, c] = level_m
                    block_levels_m[r // reach, c // reach] = min(block_levels_m[r // reach, c // reach], level_m)
                    size = push(keys, cells, size, height_key(level_m), r * columns + c)
