"""The way across a filled hollow or a flat, by priority flood (Barnes, Lehman and Mulla 2014).

From where a pond spills, the flood takes its lowest ground first, and level ground in the order in which it was
reached. With each cell a hair above the one before, water crosses along the low ground and not in a straight line.
"""

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import grid_array, in_threads, thread_count
from watershed.terrain.kernels import COLUMN_STEPS, height_key, side_offsets
from watershed.terrain.tiles import INNER, Tile, over_tiles

_WAITING, _AT_SPILL, _FOUND, _BEYOND, _QUEUED = -1, -2, -3, -4, -5


def pond_ranks(heights_m: Floats, levels_m: Floats, exits: Mask) -> Ints:
    """Rank each cell with no lower water beside it by its turn in the flood of its pond, from 1. Others get 0."""
    ranks = grid_array(heights_m.shape, np.int32)
    left = over_tiles(_rank_tile, [heights_m, levels_m, exits], [ranks], halo=2, heavy=True)
    starts, size = np.sort(np.concatenate([starts for starts, _ in left])), sum(size for _, size in left)
    # A pond that spans tiles is flooded whole. Those at different levels cannot meet, so threads may share them.
    shares = np.unique(levels_m.reshape(-1)[starts], return_inverse=True)[1] % thread_count()
    jobs = [(starts[shares == n], grid_array(size, np.int32), grid_array(size, np.int64)) for n in np.unique(shares)]
    offsets = side_offsets(ranks.shape[1])
    in_threads(lambda job: _rank_ponds(heights_m.reshape(-1), ranks.reshape(-1), offsets, *job), jobs)
    return ranks


def tilted_m(levels_m: Floats, ranks: Ints) -> Floats:
    """Raise each level by a float64's last place or two for each rank. 2**28 ranks are under a float32's last place."""
    surface_m = levels_m.astype(np.float64)
    hairs_m = np.abs(surface_m)
    hairs_m += 1e-46
    hairs_m *= 2.0**-52
    hairs_m *= ranks
    surface_m += hairs_m
    return surface_m


def _rank_tile(tile: Tile, heights_m: Floats, levels_m: Floats, exits: Mask) -> tuple[Ints, Ints, int]:
    """Rank the ponds within the tile. Of the others, return the cells at which they spill and the count of all."""
    states = np.zeros(levels_m.shape, np.int8)
    _mark_ponds(levels_m.ravel(), exits.ravel(), side_offsets(levels_m.shape[1]), states.ravel())
    states = states[INNER]
    ranks = np.where(states < 0, np.int32(_BEYOND), np.int32(0))
    ranks[INNER] = states[INNER]
    starts, room = np.flatnonzero(ranks == _AT_SPILL), (np.empty(ranks.size, np.int32), np.empty(ranks.size, np.int64))
    _rank_ponds(heights_m[INNER].ravel(), ranks.ravel(), side_offsets(ranks.shape[1]), starts, *room)
    left = ranks < 0
    np.copyto(ranks, states, where=left)
    return ranks[INNER], tile.cells(starts[left.ravel()[starts]]), int(np.count_nonzero(left[INNER]))


@kernel
def _mark_ponds(levels_m: Floats, exits: Mask, offsets: Ints, states: Ints) -> None:
    first, last = offsets[3], len(levels_m) - offsets[3]
    own_m, own, own_exits = levels_m[first:last], states[first:last], exits[first:last]
    for n in range(len(own)):
        own[n] = np.int8(_WAITING) if (own_m[n] == own_m[n]) & ~own_exits[n] else np.int8(0)
    for offset in offsets:
        others_m = levels_m[first + offset : last + offset]
        for n in range(len(own)):
            own[n] &= np.int8(0) if others_m[n] < own_m[n] else np.int8(-1)
    before = states.copy()
    for offset in offsets:
        others_m, others = levels_m[first + offset : last + offset], before[first + offset : last + offset]
        for n in range(len(own)):  # 0 stays 0
            own[n] &= np.int8(_AT_SPILL) if (others[n] == 0) & (others_m[n] == own_m[n]) else np.int8(-1)


@kernel
def _rank_ponds(heights_m: Floats, ranks: Ints, offsets: Ints, starts: Ints, queue: Ints, heap: Ints) -> None:
    """Rank the pond of each start, unless part of it lies beyond the tile. A key ends in its place in the queue."""
    columns, count = offsets[4], len(ranks)
    for start in starts:
        if ranks[start] != _AT_SPILL:
            continue
        queue[0], heap[0], ranks[start] = start, start, _FOUND
        size, spills, whole = 1, 1, True
        while size:
            size -= 1
            cell = queue[size]
            column = np.uint32(cell) % np.uint32(columns)
            on_edge = column == 0 or column == columns - 1 or cell < columns or cell >= count - columns
            for side in range(8):
                other = cell + offsets[side]
                if on_edge and not (0 <= other < count and 0 <= column + COLUMN_STEPS[side] < columns):
                    continue
                state = ranks[np.uint64(other)]
                if _AT_SPILL <= state <= _WAITING:
                    ranks[other], queue[size] = _FOUND, other
                    size += 1
                    if state == _AT_SPILL:
                        heap[spills] = other
                        spills += 1
                whole &= state != _BEYOND
        if not whole:
            continue

        for size in range(spills):
            queue[size], ranks[heap[size]] = heap[size], _QUEUED
            _rise(heap, size, (height_key(heights_m[queue[size]]) << 32) + size)
        size, queued, rank = spills, spills, 0
        while size:
            cell = queue[heap[0] & 0xFFFFFFFF]
            size, rank = size - 1, rank + 1
            _sink(heap, size)
            ranks[cell], column = rank, np.uint32(cell) % np.uint32(columns)
            on_edge = column == 0 or column == columns - 1 or cell < columns or cell >= count - columns
            for side in range(8):
                other = cell + offsets[side]
                if on_edge and not (0 <= other < count and 0 <= column + COLUMN_STEPS[side] < columns):
                    continue
                if ranks[np.uint64(other)] == _FOUND:
                    ranks[other], queue[queued] = _QUEUED, other
                    _rise(heap, size, (height_key(heights_m[other]) << 32) + queued)
                    size, queued = size + 1, queued + 1


@kernel
def _rise(heap: Ints, place: int, key: int) -> None:
    while place > 0 and heap[np.uint64((place - 1) >> 1)] > key:
        heap[np.uint64(place)] = heap[np.uint64((place - 1) >> 1)]
        place = (place - 1) >> 1
    heap[np.uint64(place)] = key


@kernel
def _sink(heap: Ints, last: int) -> None:
    """Drop the least key. The gap goes all the way down, with no branch to mispredict, and the last key fills it."""
    place, child = 0, 1
    while child < last:
        child += (child + 1 < last) & (heap[np.uint64(child + 1)] < heap[np.uint64(child)])
        heap[np.uint64(place)] = heap[np.uint64(child)]
        place, child = child, 2 * child + 1
    _rise(heap, place, heap[last])
