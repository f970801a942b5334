"""What the compiled raster loops share: the eight neighbours, a heap, and following links to their ends."""

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.runtime.compiled import kernel
from watershed.runtime.workspace import grid_array

# Clockwise from north.
ROW_STEPS = (-1, -1, 0, 1, 1, 1, 0, -1)
COLUMN_STEPS = (0, 1, 1, 1, 0, -1, -1, -1)
UNKNOWN = -2  # a label still to be found


def side_offsets(columns: int) -> Ints:
    """The steps from a cell's number to those of its eight neighbours."""
    return np.asarray(np.array(ROW_STEPS) * columns + COLUMN_STEPS)


def step_lengths_m(cell_width_m: float, cell_height_m: float) -> np.ndarray:
    return np.asarray(np.hypot(np.array(ROW_STEPS) * cell_height_m, np.array(COLUMN_STEPS) * cell_width_m))


@kernel
def height_key(height_m: float) -> int:
    """An integer that sorts as the float32 does."""
    bits = int(np.float32(height_m).view(np.int32))
    return bits if bits >= 0 else bits ^ 0x7FFFFFFF


@kernel
def push(keys: Ints, cells: Ints, size: int, key: int, cell: int) -> int:
    """Add to a binary heap held in two arrays, and return its new size."""
    place = size
    while place > 0 and keys[(place - 1) >> 1] > key:
        parent = (place - 1) >> 1
        keys[place], cells[place] = keys[parent], cells[parent]
        place = parent
    keys[place], cells[place] = key, cell
    return size + 1


@kernel
def drop_first(keys: Ints, cells: Ints, size: int) -> int:
    """Remove the entry with the least key, at index 0, and return the heap's new size."""
    last = size - 1
    key, cell = keys[last], cells[last]
    place = 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        if child + 1 < last and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[place], cells[place] = keys[child], cells[child]
        place = child
    keys[place], cells[place] = key, cell
    return last


@kernel
def label_from_ends(nexts: Ints, labels: Ints) -> None:
    """Give each UNKNOWN the first label that its links lead to."""
    for start in range(len(nexts)):
        if labels[start] == UNKNOWN:
            place = nexts[start]
            while labels[place] == UNKNOWN:
                place = nexts[place]
            label, place = labels[place], start
            while labels[place] == UNKNOWN:
                labels[place], place = label, nexts[place]


@kernel
def measure_to_ends(nexts: Ints, starts: Ints, labels: Ints, lengths_m: Floats) -> None:
    """Label the ways from `starts` by their ends, and turn the length of each link into that of the whole way."""
    for start in starts:
        place, total_m = start, 0.0
        while labels[place] == UNKNOWN:
            total_m += lengths_m[place]
            place = nexts[place]
        label, total_m, place = labels[place], total_m + lengths_m[place], start
        while labels[place] == UNKNOWN:
            labels[place], lengths_m[place], total_m = label, total_m, total_m - lengths_m[place]
            place = nexts[place]


def joined_to(mask: Mask, cells: Ints) -> Mask:
    """The pieces of the mask that hold any of these cells."""
    joined = grid_array(mask.shape, bool)
    queue = grid_array(int(np.count_nonzero(mask)), np.int32)
    _spread(mask, cells.astype(np.int64), queue, joined)
    return joined


@kernel
def _spread(mask: Mask, starts: Ints, queue: Ints, joined: Mask) -> None:
    """Flood-fill the mask from the starts, by runs along the rows. The queue holds one cell of each run."""
    rows, columns = mask.shape
    for start in starts:
        row, first = divmod(start, columns)
        top, bottom, last, size = row, row + 1, first + 1, 0
        while True:
            for r in range(top, bottom):
                c = first
                while c < last:
                    if mask[r, c] and not joined[r, c]:
                        while c > 0 and mask[r, c - 1]:
                            c -= 1
                        queue[size] = r * columns + c
                        size += 1
                        while c < columns and mask[r, c]:
                            joined[r, c] = True
                            c += 1
                    c += 1
            if not size:
                break
            size -= 1
            row, first = divmod(queue[size], columns)
            last = first
            while last < columns and mask[row, last]:
                last += 1
            top, bottom, first, last = max(row - 1, 0), min(row + 2, rows), max(first - 1, 0), min(last + 1, columns)
