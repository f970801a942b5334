"""Codes for no data that a DEM does not declare: patches of one such value with a cliff all round them.

A shore, a polder or a lake is reached by slopes like those of the ground beside it, and so stays ground.
"""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.inputs.cell_runs import patches_of

# As stored. Those beyond any ground in metres are possible heights in centimetres or millimetres.
_CODES = (
    0, -1, -9, -88, -99, -99.9, -99.99, -100, -127, -128, -888, -999, -999.9, -999.99, -1000, -8888, -9999, -32767,
    -32768, -99_999, 99, 255, 999, 9999, 32_767, 65_535, 99_999,
)  # fmt: skip
# A cliff is higher than a quay or a polder's dike, and than this many of the ground's usual steps from cell to cell.
_CLIFF_M, _CLIFF_STEPS = 5.0, 8
_WALL_M, _WALL_STEPS, _LEAST_WALLED_CELLS = 1.0, 4, 9  # enough for a doubt
_ABRUPT = 3  # times the next step away from the patch
_LEAST_SHARE = 0.8  # of the outline: a clipped basin may reach the sea
_SAMPLED_ROWS, _SAMPLED_STEPS = 8, 4000  # of each strip


@dataclass(frozen=True)
class CodedCells:
    """Runs of a tile's cells that hold a code."""

    code: float
    starts: Ints
    stops: Ints
    stride: int

    @property
    def count(self) -> int:
        return int((self.stops - self.starts).sum())

    @property
    def place(self) -> tuple[int, int]:
        """The row and column of the middle of the longest run."""
        return divmod(int((self.starts + self.stops - 1)[(self.stops - self.starts).argmax()] // 2), self.stride)

    def blank(self, heights_m: Floats, top: int, left: int) -> None:
        """Take these cells out of a part of the tile."""
        first, last = np.searchsorted(self.starts, [top * self.stride, (top + len(heights_m)) * self.stride])
        marks = np.zeros((len(heights_m), self.stride), np.int8)
        marks.ravel()[self.starts[first:last] - top * self.stride] = 1
        marks.ravel()[self.stops[first:last] - top * self.stride] = -1
        heights_m[marks.cumsum(axis=1, dtype=np.int8)[:, left : left + heights_m.shape[1]] > 0] = np.nan


class CodeSearch:
    """Gathers the runs of each code, and how the ground meets them, from strips of the same columns of a tile."""

    def __init__(self, scale_m: float, offset_m: float, columns: int) -> None:
        self.heights_m = dict(
            zip(_CODES, np.array(_CODES, np.float32) * np.float32(scale_m) + np.float32(offset_m), strict=True)
        )
        self.scale_m, self.offset_m, self.stride = scale_m, offset_m, columns + 1
        self.runs: dict[float, list[tuple[Ints, Ints]]] = {}
        self.sides: dict[float, list[tuple[Ints, Ints]]] = {}  # the key of a coded cell; 0 gentle, 1 wall, 2 cliff
        self.last_rows_m, self.last_stop = np.empty((0, 0), np.float32), -1

    def add(self, strip_m: Floats, top: int, left: int) -> None:
        """Look through rows that were not seen before."""
        if not strip_m.size:
            return
        if top == self.last_stop:  # a patch may end just where a strip does
            self._look(np.vstack([self.last_rows_m, strip_m[:2]]), top - len(self.last_rows_m), left, is_new=False)
        self._look(strip_m, top, left, is_new=True)
        self.last_rows_m, self.last_stop = strip_m[-2:].copy(), top + len(strip_m)

    def _look(self, strip_m: Floats, top: int, left: int, is_new: bool) -> None:
        lowest_m, highest_m = np.fmin.reduce(strip_m, None), np.fmax.reduce(strip_m, None)
        if lowest_m < 0 and lowest_m not in self.heights_m.values():
            is_far_below = np.count_nonzero(strip_m < lowest_m + _CLIFF_M) == np.count_nonzero(strip_m == lowest_m)
            if is_far_below:  # a code that is not listed, or the floor of a pit
                self.heights_m[float(f"{(lowest_m - self.offset_m) / self.scale_m:.6g}")] = lowest_m
        for code, height_m in list(self.heights_m.items()):
            if code > 0 and height_m < highest_m:  # a high code is chosen to be above all the ground
                del self.heights_m[code]
                self.runs.pop(code, None)
                continue
            if not (lowest_m <= height_m <= highest_m and (is_code := strip_m == height_m).any()):
                continue
            first_key, width = top * self.stride + left, strip_m.shape[1]
            if is_new:
                rows, columns = np.divmod(np.flatnonzero(np.diff(is_code, prepend=False, append=False)), width + 1)
                keys = first_key + rows * self.stride + columns
                self.runs.setdefault(code, []).append((keys[::2], keys[1::2]))
            rows, columns, kinds = _sides(strip_m, is_code, height_m)
            self.sides.setdefault(code, []).append((first_key + rows * self.stride + columns, kinds))

    def judge(self) -> tuple[list[CodedCells], list[CodedCells]]:
        """List the cells that are voids, and those that may be."""
        voids, doubts = list[CodedCells](), list[CodedCells]()
        for code, runs in self.runs.items():
            keys, kinds = map(np.concatenate, zip(*self.sides[code], strict=True))
            if not kinds.any():
                continue
            starts, stops = map(np.concatenate, zip(*runs, strict=True))
            order = starts.argsort()  # a tile that is stored south up may be read from its end
            starts, stops = starts[order], stops[order]
            patches = patches_of(starts, stops, self.stride)
            cells, of_side = np.bincount(patches, stops - starts), patches[np.searchsorted(starts, keys, "right") - 1]
            sides, walls, cliffs = (np.bincount(of_side[kinds >= kind], minlength=len(cells)) for kind in range(3))
            is_void = (cliffs > _LEAST_SHARE * sides) & (code in _CODES)
            is_doubt = ~is_void & (walls > _LEAST_SHARE * sides) & (cells >= _LEAST_WALLED_CELLS)
            for found, chosen in ((voids, is_void[patches]), (doubts, is_doubt[patches])):
                if chosen.any():
                    found.append(CodedCells(code, starts[chosen], stops[chosen], self.stride))
        return voids, doubts


def _sides(strip_m: Floats, is_code: Mask, height_m: float) -> tuple[Ints, Ints, Ints]:
    """Give the row and column of the coded cell at each side between it and ground, and the kind of that side."""
    sample_m = strip_m[:: len(strip_m) // _SAMPLED_ROWS + 1]
    steps_m = abs(np.diff(np.where(sample_m == height_m, np.nan, sample_m)))
    steps_m = steps_m[:, :: steps_m.size // _SAMPLED_STEPS + 1]
    usual_m = np.median(steps_m[steps_m > 0]) if (steps_m > 0).any() else 0
    cliff_m, found = max(_CLIFF_M, _CLIFF_STEPS * usual_m), []
    for down, right in ((0, 1), (1, 0)):
        changes = np.diff(is_code, axis=right)
        rows, columns = np.divmod(np.flatnonzero(changes), max(changes.shape[1], 1))
        is_second = ~is_code[rows, columns]
        rows, columns, away = rows + down * is_second, columns + right * is_second, 1 - 2 * is_second
        near_m, far_m = (
            strip_m[
                (rows + cells * down).clip(0, len(strip_m) - 1), (columns + cells * right).clip(0, strip_m.shape[1] - 1)
            ]
            for cells in (away, 2 * away)
        )
        jumps_m = abs(near_m - height_m)
        is_abrupt = ~(jumps_m < _ABRUPT * abs(far_m - near_m)) | (far_m == height_m)
        is_wall = is_abrupt & (jumps_m > max(_WALL_M, _WALL_STEPS * usual_m))
        is_wall |= abs(far_m - height_m) > cliff_m  # a cliff that resampling has smeared
        kinds = is_wall.astype(np.int8) + (is_abrupt & (jumps_m > cliff_m))
        found.append([each[np.isfinite(near_m)] for each in (rows, columns, kinds)])
    rows, columns, kinds = map(np.concatenate, zip(*found, strict=True))
    return rows, columns, kinds
