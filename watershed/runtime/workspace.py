"""Where grids live, and who works on them: memory and threads or, past memory, files and a cluster."""

import math
import mmap
import os
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import psutil
from numpy.typing import DTypeLike, NDArray

from watershed.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
Call = tuple[Any, ...]  # a function and its arguments
_READING_BYTES_PER_CELL = 12
_STRIP_CELLS = 1 << 20
_MOST_THREADS = 8  # beyond this they wait for the GIL


def _require_memory(name: str, cells: int) -> None:
    """Refuse a DEM whose heights alone would not fit in the free memory."""
    needed_gb, free_gb = cells * _READING_BYTES_PER_CELL / 1e9, psutil.virtual_memory().available / 1e9
    if needed_gb > free_gb:
        factor = math.ceil(math.sqrt(needed_gb / free_gb))
        raise InputError(
            "{name} has {millions:,.0f} million cells and needs about {needed_gb:,.1f} GB of memory; {free_gb:,.1f} "
            "GB are free. Clip it to the site, or resample it to cells {factor} times as wide."
        ).format(name=name, millions=cells / 1e6, needed_gb=needed_gb, free_gb=free_gb, factor=factor)


@dataclass
class Workspace:
    tile_side: int = 512  # a tile's arrays then fit a core's cache
    folder: Path | None = None  # for grids on disk
    cluster: Callable[[Iterable[Call]], Iterator[Any]] | None = None  # makes calls elsewhere, and yields in order
    make_room: Callable[[str, int], None] = _require_memory  # told a DEM's name and cells, before it is read
    mappings: list[weakref.ref[mmap.mmap]] = field(default_factory=list)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        token = _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)


_in_use: ContextVar[Workspace | None] = ContextVar("workspace", default=None)


def workspace() -> Workspace:
    return _in_use.get() or Workspace()


def grid_array(shape: int | tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Make a grid of zeros, in memory or on disk. Its file has no name, so not even a killed run leaves it."""
    space, size_bytes = workspace(), math.prod(np.atleast_1d(shape).tolist()) * np.dtype(dtype).itemsize
    if space.folder is None or not size_bytes:
        return np.zeros(shape, dtype)
    with tempfile.TemporaryFile(dir=space.folder) as file:
        file.truncate(size_bytes)
        mapping = mmap.mmap(file.fileno(), size_bytes)
    space.mappings.append(weakref.ref(mapping))
    return np.frombuffer(mapping, dtype).reshape(shape)


def grid_copy(values: NDArray[Any]) -> NDArray[Any]:
    copy = grid_array(values.shape, values.dtype)
    copy[...] = values
    return copy


def strips(shape: tuple[int, ...], least_rows: int = 1) -> list[slice]:
    """Split a grid into runs of rows whose temporaries are small."""
    step = max(least_rows, _STRIP_CELLS // math.prod(shape[1:]))
    return [slice(top, min(top + step, shape[0])) for top in range(0, shape[0], step)]


def by_cell(formula: Callable[..., NDArray[Any]], *grids: NDArray[Any]) -> NDArray[Any]:
    """Apply a cell-by-cell formula to grids, with no temporaries of a grid's size."""
    result = grid_array(grids[0].shape, formula(*(each[:1] for each in grids)).dtype)

    def fill(rows: slice) -> None:
        result[rows] = formula(*(each[rows] for each in grids))

    in_threads(fill, strips(result.shape))
    return result


def cells_where(test: Callable[..., NDArray[Any]], *grids: NDArray[Any]) -> NDArray[np.intp]:
    """Find the cells that pass a test, as `np.flatnonzero` does, with no temporaries of a grid's size."""
    shape = grids[0].shape
    return np.concatenate(
        [
            np.flatnonzero(test(*(each[rows] for each in grids))) + rows.start * math.prod(shape[1:])
            for rows in strips(shape)
        ]
    )


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Apply `work` to each item in threads, keeping the order. It should release the GIL, and has no workspace."""
    items = list(items)
    if len(items) < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(thread_count()) as pool:
        return list(pool.map(work, items))
