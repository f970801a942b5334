"""Flow directions and accumulation, tile by tile (Barnes 2017)."""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.errors import WatershedError
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import grid_array
from watershed.terrain.kernels import UNKNOWN, label_from_ends, side_offsets
from watershed.terrain.ponds import tilted_m
from watershed.terrain.pysheds_kernels import d8_accumulation, d8_directions
from watershed.terrain.tiles import INNER, Seams, Tile, by_tile, over_tiles

DIRECTION_CODES = (1, 2, 3, 4, 5, 6, 7, 8)  # clockwise from north, as the steps in kernels.py


@dataclass(frozen=True)
class Routing:
    downstream: Ints  # for each cell, in one row, the number of the next; -1 at an exit or where there is no data
    cells_above: Ints  # for each cell, in one row, how many drain through it, itself included

    def path(self, start: int, end: int) -> Ints:
        """The cells from one down to another, or to where the flow ends."""
        cells, after = [int(start)], self.downstream.item
        while cells[-1] != end and (cell := after(cells[-1])) >= 0:
            cells.append(cell)
        return np.array(cells)


def route(levels_m: Floats, ranks: Ints, exits: Mask, grid: Grid, intakes: Ints | None = None) -> Routing:
    """D8 routing on a flooded surface, whose ponds are crossed by their `ranks`. Flow ends at `intakes`.

    The ranks are used up: their room goes to the accumulation.
    """
    intakes = np.empty(0, int) if intakes is None else intakes
    downstream, spacing_m = grid_array(grid.shape, np.int32), (grid.cell_width_m, grid.cell_height_m)
    ends = [intakes[own] for own in by_tile(intakes, grid.shape)]
    notes = over_tiles(_direct_tile, [levels_m, ranks, exits], [downstream], spacing_m, each=ends, heavy=True)
    stuck, leaving, entered, counts = (np.concatenate(column) for column in zip(*notes, strict=True))
    if stuck.size:
        raise WatershedError("{size} cells were left with no flow direction. Please report this, with the DEM.").format(
            size=stuck.size
        )

    seams = Seams(grid.shape)
    nexts = np.arange(len(seams), dtype=np.int32)
    nexts[leaving >= 0] = seams.nodes(leaving[leaving >= 0])
    inflows = _accumulated(nexts, np.bincount(seams.nodes(entered), counts, len(seams)).astype(np.int32))
    over_tiles(_accumulate_tile, [downstream, levels_m], [ranks], each=seams.split(inflows), halo=0, heavy=True)
    return Routing(downstream.reshape(-1), ranks.reshape(-1))


def links_in(tile: Tile, downstream: Ints) -> Ints:
    """Link each place of a tile's block to the next, or to itself where the flow ends and in the halo."""
    nexts = np.arange(np.prod(tile.block_shape), dtype=np.int32)
    _link(downstream, tile.top * tile.grid_columns + tile.left, tile.grid_columns, nexts.reshape(tile.block_shape))
    return nexts


@kernel
def _link(downstream: Ints, corner: int, grid_columns: int, nexts: Ints) -> None:
    shortening = grid_columns - nexts.shape[1]
    for row in range(downstream.shape[0]):
        lower, to, first = downstream[row], nexts[row + 1, 1:], corner + row * grid_columns
        for column in range(len(lower)):
            step = lower[column] - first - column
            to[column] += (lower[column] >= 0) * (step - shortening * (int(step > 1) - int(step < -1)))


def _direct_tile(
    tile: Tile, levels_m: Floats, ranks: Ints, exits: Mask, spacing_m: tuple[float, float], intakes: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Direct a tile's flow: the next cells, those with none, where each border cell's water leaves, and how much."""
    blank, surface_m = np.isnan(levels_m), tilted_m(levels_m, ranks)
    codes = d8_directions(surface_m, *spacing_m, DIRECTION_CODES, blank, 0, -1, -1)
    codes.ravel()[tile.places(intakes)] = 0
    stuck = np.flatnonzero((codes[INNER] < 0) & ~exits[INNER])
    downstream = np.empty((tile.rows, tile.columns), np.int32)
    _next_cells(codes, tile.top * tile.grid_columns + tile.left, side_offsets(tile.grid_columns), downstream)

    halo, labels = tile.ring(0), np.full(tile.block_shape, UNKNOWN, np.int32)
    labels[INNER][downstream < 0] = len(halo)
    labels.ravel()[halo] = np.arange(len(halo))
    label_from_ends(links_in(tile, downstream), labels.ravel())
    counts, cells = np.bincount(labels.ravel())[: len(halo)] - 1, np.append(tile.cells(halo), -1)
    return downstream, stuck, cells[labels.ravel()[tile.ring(1)]], cells[:-1][counts > 0], counts[counts > 0]


@kernel
def _next_cells(codes: Ints, corner: int, offsets: Ints, downstream: Ints) -> None:
    for row in range(downstream.shape[0]):
        for column in range(downstream.shape[1]):
            code = codes[row + 1, column + 1]
            downstream[row, column] = corner + row * offsets[4] + column + offsets[code - 1] if code > 0 else -1


def _accumulate_tile(tile: Tile, downstream: Ints, levels_m: Floats, inflows: Ints) -> tuple[Ints]:
    weights = np.zeros(tile.block_shape, np.int32)
    weights[INNER] = ~np.isnan(levels_m)
    weights.ravel()[tile.ring(1)] += inflows
    return (_accumulated(links_in(tile, downstream), weights.ravel()).reshape(tile.block_shape)[INNER],)


def _accumulated(nexts: Ints, weights: Ints) -> Ints:
    feeders = np.zeros(len(nexts), np.int32)
    _count_feeders(nexts, feeders)
    totals: Ints = d8_accumulation(weights, nexts, feeders, np.flatnonzero(feeders == 0))
    return totals


@kernel
def _count_feeders(nexts: Ints, feeders: Ints) -> None:
    for place in nexts:
        feeders[place] += 1
