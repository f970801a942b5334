"""Working on a grid tile by tile.

The work on a tile is a pure function of the blocks that it is handed. So it may run on a thread or on another
machine, and run again if that machine is lost. No result depends on the size of the tiles.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from watershed.core.arrays import Ints
from watershed.runtime.workspace import Call, in_threads, workspace

Array = NDArray[Any]
INNER = np.s_[1:-1, 1:-1]


@dataclass(frozen=True)
class Tile:
    """A rectangle of the grid. Its block is the tile with a halo of one cell, and a place is a cell's number there."""

    top: int
    left: int
    rows: int
    columns: int
    grid_columns: int

    @property
    def window(self) -> tuple[slice, slice]:
        return slice(self.top, self.top + self.rows), slice(self.left, self.left + self.columns)

    @property
    def block_shape(self) -> tuple[int, int]:
        return self.rows + 2, self.columns + 2

    def cells(self, places: Ints) -> Ints:
        rows, columns = np.divmod(places.astype(np.int64), self.columns + 2)
        return np.asarray((rows + self.top - 1) * self.grid_columns + columns + self.left - 1)

    def places(self, cells: Ints) -> Ints:
        rows, columns = np.divmod(cells, self.grid_columns)
        return np.asarray((rows - self.top + 1) * (self.columns + 2) + columns - self.left + 1)

    def ring(self, inset: int) -> Ints:
        """The places of the halo (0), or of the tile's own border (1)."""
        height, width = self.block_shape
        rows, columns = np.arange(inset, height - inset) * width, np.arange(inset, width - inset)
        sides = [rows[0] + columns, rows[-1] + columns, rows + columns[0], rows + columns[-1]]
        places = np.sort(np.concatenate(sides))
        return np.asarray(places[np.diff(places, prepend=-1) > 0])

    def block(self, values: Array, halo: int) -> Array:
        """Copy the tile and a halo from a grid. Beyond the grid it holds NaN, or 0 if it cannot."""
        top, left = self.top - halo, self.left - halo
        shape = self.rows + 2 * halo, self.columns + 2 * halo
        part = values[max(top, 0) : top + shape[0], max(left, 0) : left + shape[1]]
        if part.shape == shape:
            return part.copy()
        block = np.full(shape, np.nan if values.dtype.kind == "f" else 0, values.dtype)
        block[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]] = part
        return block


def tiles_of(shape: tuple[int, ...]) -> list[Tile]:
    side, (rows, columns) = workspace().tile_side, shape
    return [
        Tile(top, left, min(side, rows - top), min(side, columns - left), columns)
        for top in range(0, rows, side)
        for left in range(0, columns, side)
    ]


def by_tile(cells: Ints, shape: tuple[int, ...]) -> list[Ints]:
    """Group the indices of `cells` by the tile in which each lies."""
    side, (rows, columns) = workspace().tile_side, np.divmod(cells, shape[1])
    numbers = rows // side * -(-shape[1] // side) + columns // side
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.searchsorted(numbers[order], np.arange(1, len(tiles_of(shape)))))


def over_tiles(
    work: Callable[..., tuple[Any, ...]],
    reads: Sequence[Array],
    writes: Sequence[Array],
    *shared: Any,
    each: Sequence[Any] | None = None,
    halo: int = 1,
    heavy: bool = False,
) -> list[tuple[Any, ...]]:
    """Call `work(tile, *blocks, *shared)` for every tile, adding its item of `each` if that is given.

    `work` returns the tile's part of each grid in `writes` (None leaves it alone), and then anything else, which is
    returned for each tile. Only `heavy` work is worth sending to a cluster.
    """
    tiles, cluster = tiles_of(reads[0].shape), workspace().cluster

    def call_of(number: int) -> Call:
        blocks = [tiles[number].block(values, halo) for values in reads]
        return work, tiles[number], *blocks, *shared, *(() if each is None else (each[number],))

    def stored(number: int, results: tuple[Any, ...]) -> tuple[Any, ...]:
        for values, part in zip(writes, results, strict=False):
            if part is not None:
                values[tiles[number].window] = part
        return results[len(writes) :]

    if heavy and cluster:
        return [stored(*numbered) for numbered in enumerate(cluster(map(call_of, range(len(tiles)))))]
    return in_threads(lambda number: stored(number, work(*call_of(number)[1:])), range(len(tiles)))


class Seams:
    """The border cells of all tiles, numbered tile by tile: the nodes of a graph that joins the tiles."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        borders = [tile.cells(tile.ring(1)) for tile in tiles_of(shape)]
        self._starts = np.cumsum([len(border) for border in borders])
        cells = np.concatenate(borders)
        self._order = np.argsort(cells, kind="stable")
        self._sorted = cells[self._order]

    def __len__(self) -> int:
        return len(self._order)

    def nodes(self, cells: Ints) -> Ints:
        return self._order[np.searchsorted(self._sorted, cells)]

    def split(self, values: Array) -> list[Array]:
        return np.split(values, self._starts[:-1])
