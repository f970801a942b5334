"""Keeping a run within the memory that it is allowed. A DEM that would not fit is worked on disk, by a cluster."""

import math
import mmap
import shutil
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import psutil

from watershed.core.progress import Progress
from watershed.errors import InputError
from watershed.runtime.cache_files import cache_folder
from watershed.runtime.cluster import LOCAL, Cluster, connected, has_dask
from watershed.runtime.workspace import Call, Workspace, thread_count

BYTES_PER_CELL = 80  # the peak of a whole plan
_PROCESS_BYTES = 5e8  # the libraries, and the work on a tile
_LEAST_MEMORY_GB = 1.0
_USABLE_SHARE = 0.8
_LEAST_TILE_SIDE, _MOST_TILE_SIDE, _TILES_ACROSS = 64, 1024, 4
_WATCH_S = 0.05


def allowed_bytes(memory_gb: float | None) -> float:
    if memory_gb is None:
        return float(_USABLE_SHARE * psutil.virtual_memory().available)
    if not memory_gb >= _LEAST_MEMORY_GB:
        raise InputError("memory_gb is {memory_gb:g}. Allow {least_memory_gb:g} or more.").format(
            memory_gb=memory_gb, least_memory_gb=_LEAST_MEMORY_GB
        )
    return memory_gb * 1e9


def local_worker_count(most_bytes: float) -> int:
    """Count the workers that fit in a third of the memory."""
    return max(1, min(thread_count(), int(most_bytes / 3 / _PROCESS_BYTES)))


@contextmanager
def using_resources(progress: Progress, memory_gb: float | None = None, scheduler: str | None = None) -> Iterator[None]:
    most_bytes, space, clusters = allowed_bytes(memory_gb), Workspace(), list[Cluster]()

    def on_cluster(calls: Iterable[Call]) -> Iterator[Any]:
        if not clusters:  # only now, since terrain from the cache needs none
            clusters.append(stack.enter_context(connected(scheduler or LOCAL, local_worker_count(most_bytes))))
        return clusters[0].results(calls)

    def make_room(name: str, cells: int) -> None:
        too_large = _PROCESS_BYTES + cells * BYTES_PER_CELL > most_bytes
        if too_large and space.folder is None:
            space.folder, needed_gb = cache_folder(), cells * BYTES_PER_CELL / 1e9
            if needed_gb > (free_gb := shutil.disk_usage(space.folder).free / 1e9):
                raise InputError(
                    "{name} has {millions:,.0f} million cells and needs {needed_gb:,.0f} GB of memory or disk; "
                    "{folder} has {free_gb:,.0f} GB free. Set window or cell_size_m under [terrain], or set "
                    "WATERSHED_CACHE to a folder on a larger disk."
                ).format(name=name, millions=cells / 1e6, needed_gb=needed_gb, folder=space.folder, free_gb=free_gb)
            progress("Working on disk, to stay within memory", 1)
            stack.enter_context(_giving_back_pages(space, most_bytes / 4))
        if scheduler or (too_large and has_dask()):
            space.tile_side = min(max(math.isqrt(cells) // _TILES_ACROSS, _LEAST_TILE_SIDE), _MOST_TILE_SIDE)
            space.cluster = on_cluster

    space.make_room = make_room
    with ExitStack() as stack, space.in_use():
        yield


@contextmanager
def _giving_back_pages(space: Workspace, most_bytes: float) -> Iterator[None]:
    """Release the pages of grids on disk. Linux counts each one touched as the process's own, until it runs short."""
    done, process = threading.Event(), psutil.Process()

    def watch() -> None:
        while sys.platform == "linux" and not done.wait(_WATCH_S):
            if process.memory_info().shared > most_bytes:
                for reference in tuple(space.mappings):
                    if (mapping := reference()) is not None:
                        mapping.madvise(mmap.MADV_DONTNEED)
                mapping = None

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
