"""Dividing the land among any number of pour points, by following pysheds' flow directions."""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.runtime.workspace import by_cell, grid_array, strips
from watershed.terrain.kernels import UNKNOWN, measure_to_ends, step_lengths_m
from watershed.terrain.routing import Routing, links_in
from watershed.terrain.tiles import INNER, Seams, Tile, by_tile, over_tiles


@dataclass(frozen=True)
class Zones:
    """The land divided among pour points. Zone n is what meets pour point n before any other."""

    pours: Ints
    labels: Ints  # on the grid; -1 outside every zone
    distances_m: Floats  # on the grid; along the flow to the zone's pour point
    below: list[int]  # the zone that each one drains into, or -1
    links_m: list[float]  # along the flow from each pour point to that of the zone below
    heads_first: Ints  # each zone after those that drain into it

    @property
    def mask(self) -> Mask:
        return by_cell(lambda labels: labels >= 0, self.labels)

    def cells_above(self) -> Ints:
        """Count the cells of all the land above each pour point."""
        parts = (self.labels[rows].ravel() + 1 for rows in strips(self.labels.shape))
        counts = np.sum([np.bincount(part, minlength=len(self.pours) + 1)[1:] for part in parts], axis=0)
        for zone in self.heads_first:
            if self.below[zone] >= 0:
                counts[self.below[zone]] += counts[zone]
        return np.asarray(counts)


def walk_up(routing: Routing, pours: Ints, grid: Grid) -> tuple[Ints, Floats]:
    """Find the first pour point that each cell's water meets, or -1, and how far it flows to get there."""
    downstream, seams = routing.downstream.reshape(grid.shape), Seams(grid.shape)
    # Sums of such lengths are exact, and so the same in whatever pieces they are added.
    steps_m = (step_lengths_m(grid.cell_width_m, grid.cell_height_m)[:3] * 2**24).round() / 2**24
    in_tiles = [(pours[own], own) for own in by_tile(pours, grid.shape)]
    notes = over_tiles(_walk_border, [downstream], [], steps_m, each=in_tiles, halo=0)
    ends, leaving, lengths_m = (np.concatenate(column) for column in zip(*notes, strict=True))
    nexts = np.zeros(len(seams), np.int32)
    nexts[ends == UNKNOWN] = seams.nodes(leaving[ends == UNKNOWN])
    measure_to_ends(nexts, np.arange(len(seams)), ends, lengths_m)

    labels, distances_m = grid_array(grid.shape, np.int32), grid_array(grid.shape, np.float32)
    known = list(zip(in_tiles, seams.split(ends), seams.split(lengths_m), strict=True))
    over_tiles(_walk_tile, [downstream], [labels, distances_m], steps_m, each=known, halo=0)
    return labels, distances_m


def divide(routing: Routing, pours: Ints, grid: Grid) -> Zones:
    """Divide the land among pour points, which must be distinct."""
    labels, distances_m = walk_up(routing, pours, grid)
    nexts = routing.downstream[pours]
    below = np.where(nexts >= 0, labels.flat[nexts], -1)
    steps_m = np.hypot(*(grid.centres(pours) - grid.centres(nexts.clip(0))).T)
    links_m = np.where(below >= 0, steps_m + distances_m.flat[nexts], 0.0).tolist()
    return Zones(pours, labels, distances_m, below.tolist(), links_m, np.argsort(routing.cells_above[pours]))


def _links(tile: Tile, downstream: Ints, steps_m: Floats, pours: tuple[Ints, Ints]) -> tuple[Ints, Ints, Floats]:
    """Link each place of a block: its next, its label if the flow ends there, and the length of its step."""
    nexts = links_in(tile, downstream)
    nexts[tile.places(pours[0])] = tile.places(pours[0])
    steps = np.abs(nexts - np.arange(len(nexts), dtype=np.int32))
    by_step_m = np.zeros(tile.columns + 4)
    by_step_m[[1, -3, -2, -1]] = steps_m[[2, 1, 0, 1]]
    labels = (steps == 0).astype(np.int32) + UNKNOWN
    labels[tile.places(pours[0])] = pours[1]
    return nexts, labels, by_step_m.take(steps)


def _walk_border(tile: Tile, downstream: Ints, steps_m: Floats, pours: tuple[Ints, Ints]) -> tuple[Ints, Ints, Floats]:
    """Follow each border cell to its label or, if that is UNKNOWN, to the cell beyond the tile; and measure the way."""
    nexts, labels, lengths_m = _links(tile, downstream, steps_m, pours)
    halo, border = tile.ring(0), tile.ring(1)
    labels[halo] = UNKNOWN - 1 - halo
    measure_to_ends(nexts, border, labels, lengths_m)
    return np.maximum(labels[border], UNKNOWN), tile.cells(UNKNOWN - 1 - labels[border]), lengths_m[border]


def _walk_tile(
    tile: Tile, downstream: Ints, steps_m: Floats, known: tuple[tuple[Ints, Ints], Ints, Floats]
) -> tuple[Ints | int, Floats | None]:
    pours, border_labels, border_m = known
    if not len(pours[0]) and border_labels.max() < 0:
        return -1, None
    nexts, labels, lengths_m = _links(tile, downstream, steps_m, pours)
    labels[tile.ring(1)], lengths_m[tile.ring(1)] = border_labels, border_m
    measure_to_ends(nexts, np.arange(len(nexts)), labels, lengths_m)
    lengths_m *= labels >= 0
    return labels.reshape(tile.block_shape)[INNER], lengths_m.reshape(tile.block_shape)[INNER]
