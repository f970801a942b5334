"""Filling hollows to the level at which they spill.

Within a tile, each cell goes with the pit below it, and pits are joined over their saddles, lowest first (Cordonnier,
Bovy and Braun 2019). That leaves a small graph of the tiles' edges, which is solved in the same way (Barnes 2016).
"""

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import grid_array
from watershed.terrain.kernels import UNKNOWN, height_key, label_from_ends, side_offsets
from watershed.terrain.tiles import Tile, over_tiles

_OUTSIDE = 0  # the node of every exit


def flooded_surface_m(heights_m: Floats, exits: Mask) -> Floats:
    """Fill each cell to the lowest level from which water can reach an exit. That is always one of the heights."""
    levels_m, gates = grid_array(heights_m.shape, np.float32), grid_array(heights_m.shape, np.uint16)
    graphs = over_tiles(_flood_tile, [heights_m, exits], [levels_m, gates], heavy=True)
    cells, nodes = np.unique(np.concatenate([cells for cells, _, _ in graphs]), return_inverse=True)
    nodes_by_tile = np.split(nodes.astype(np.int32), np.cumsum([len(cells) for cells, _, _ in graphs])[:-1])
    others = np.concatenate([own[joined] for own, (_, joined, _) in zip(nodes_by_tile, graphs, strict=True)])
    saddles_m = np.concatenate([saddles_m for _, _, saddles_m in graphs])
    order = np.argsort(saddles_m)
    roots, joined, spills_m = _forest(len(cells))
    _join_edges(nodes[order].astype(np.int32), others[order], saddles_m[order], roots, joined, spills_m)
    _spill_to_gates(joined, spills_m, 1)
    over_tiles(_raised_to_gates, [levels_m, gates], [levels_m], each=[spills_m[own] for own in nodes_by_tile], halo=0)
    return levels_m


def _forest(count: int) -> tuple[Ints, Ints, Floats]:
    """Start a union-find forest: each node's root, the node that it was joined to, and the level of the join."""
    return np.arange(count, dtype=np.int32), np.arange(count, dtype=np.int32), np.full(count, -np.inf, np.float32)


def _flood_tile(tile: Tile, heights_m: Floats, exits: Mask) -> tuple[Floats, Ints, Ints, Ints, Floats]:
    """Flood a tile as if water could leave at every gate. Return the levels, each cell's gate and the gates' graph.

    Gates are the outside and the cells that tiles share: each takes in the first row and column of the next.
    """
    shape = (tile.rows + 3, tile.columns + 3)
    ground_m: Floats = np.full(shape, np.nan, np.float32)
    nodes: Ints = np.full(shape, UNKNOWN, np.int32)
    ground_m[1:-1, 1:-1] = heights_m[1:, 1:]
    is_gate = np.zeros(shape, bool)
    is_gate[[1, -2]] = is_gate[:, [1, -2]] = True
    outside = np.isnan(ground_m)
    outside[1:-1, 1:-1] |= exits[1:, 1:]
    nodes[outside] = _OUTSIDE
    rows, columns = np.divmod(np.flatnonzero(is_gate & ~outside), shape[1])
    gate_count = len(rows) + 1
    nodes[rows, columns] = np.arange(1, gate_count)

    ground_m, nodes, offsets = ground_m.ravel(), nodes.ravel(), side_offsets(shape[1])
    nexts = np.arange(nodes.size, dtype=np.int32)
    count = _descend(ground_m, offsets, ground_m.copy(), nexts, nodes, gate_count)
    label_from_ends(nexts, nodes)
    sides, keys = np.zeros(nodes.size, np.uint8), np.empty(nodes.size, np.int64)
    keys = keys[: _find_divides(ground_m, nodes, offsets, sides, keys)]
    keys.sort()
    roots, joined, spills_m = _forest(count)
    _join_over_divides(keys, sides, ground_m, nodes, offsets, roots, joined, spills_m)
    graph = joined[:gate_count].copy(), spills_m[:gate_count].copy()
    _spill_to_gates(joined, spills_m, gate_count)

    own = nodes.reshape(shape)[1:-2, 1:-2].astype(np.intp)
    cells = np.append(-1, tile.cells(rows * (tile.columns + 2) + columns))
    return np.maximum(heights_m[1:-1, 1:-1], spills_m[own]), joined.astype(np.uint16)[own], cells, *graph


def _raised_to_gates(_: Tile, levels_m: Floats, gates: Ints, spills_m: Floats) -> tuple[Floats]:
    return (np.maximum(levels_m, spills_m.take(gates)),)


@kernel
def _descend(ground_m: Floats, offsets: Ints, lowest_m: Floats, nexts: Ints, nodes: Ints, count: int) -> int:
    """Link each cell to its lowest neighbour, and number the pits. Of two level cells, the first is the lower."""
    first, last = offsets[3], len(ground_m) - offsets[3]
    low_m, to = lowest_m[first:last], nexts[first:last]
    for offset in offsets:
        others_m, takes_level = ground_m[first + offset : last + offset], offset < 0
        for n in range(len(low_m)):
            other_m, so_far_m, before = others_m[n], low_m[n], to[n]
            lower = (other_m < so_far_m) | (takes_level & (other_m == so_far_m))
            low_m[n] = other_m if lower else so_far_m
            to[n] = np.int32(first + offset + n) if lower else before
    for place in range(first, last):
        is_pit = (nexts[place] == place) & (nodes[place] == UNKNOWN)
        nodes[place] += is_pit * (count - UNKNOWN)
        count += is_pit
    return count


@kernel
def _find_divides(ground_m: Floats, nodes: Ints, offsets: Ints, sides: Ints, keys: Ints) -> int:
    """Set a bit for each side on which a cell has a lower neighbour of another pit, and key each cell with any."""
    first, last = offsets[3], len(ground_m) - offsets[3]
    own_m, own, bits = ground_m[first:last], nodes[first:last], sides[first:last]
    for side in range(8):
        offset = offsets[side]
        others_m, others = ground_m[first + offset : last + offset], nodes[first + offset : last + offset]
        bit, takes_level = np.uint8(1 << side), offset < 0
        for n in range(len(own)):
            lower = (others_m[n] < own_m[n]) | (takes_level & (others_m[n] == own_m[n]))
            bits[n] |= bit if lower & (others[n] != own[n]) else np.uint8(0)
    count = 0
    for place in range(first, last):
        keys[count] = (height_key(ground_m[place]) << 32) + place
        count += sides[place] != 0
    return count


_LOWEST_BIT = np.array([(bits & -bits).bit_length() - 1 for bits in range(256)], np.int8)


@kernel
def _join_over_divides(
    keys: Ints, sides: Ints, ground_m: Floats, nodes: Ints, offsets: Ints, roots: Ints, joined: Ints, spills_m: Floats
) -> None:
    for key in keys:
        place = key & 0xFFFFFFFF
        bits, one = int(sides[place]), _root(roots, nodes[place])
        while bits:
            other = _root(roots, nodes[place + offsets[_LOWEST_BIT[bits]]])
            bits &= bits - 1
            if one != other:
                one, other = min(one, other), max(one, other)
                roots[other], joined[other], spills_m[other] = one, one, ground_m[place]


@kernel
def _join_edges(ones: Ints, others: Ints, saddles_m: Floats, roots: Ints, joined: Ints, spills_m: Floats) -> None:
    for edge in range(len(ones)):
        one, other = _root(roots, ones[edge]), _root(roots, others[edge])
        if one != other:
            one, other = min(one, other), max(one, other)
            roots[other], joined[other], spills_m[other] = one, one, saddles_m[edge]


@kernel
def _root(roots: Ints, node: int) -> int:
    """The least node of a set, and so a gate if it has any."""
    root: int = roots[roots[node]]
    while roots[root] != root:
        roots[root] = roots[roots[root]]
        root = roots[root]
    roots[node] = root
    return root


@kernel
def _spill_to_gates(joined: Ints, spills_m: Floats, gate_count: int) -> None:
    """Turn the node that each was joined to into its gate, and the saddle into the highest on the way there."""
    for node in range(len(joined)):
        if node < gate_count:
            joined[node], spills_m[node] = node, -np.inf
        else:
            spills_m[node] = max(spills_m[node], spills_m[joined[node]])
            joined[node] = joined[joined[node]]
