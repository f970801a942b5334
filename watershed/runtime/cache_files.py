"""The files of the cache. Each appears whole, by a rename, so neither a second run nor a killed one can spoil it."""

import os
import pickle
import struct
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from platformdirs import user_cache_path

from watershed.errors import InputError, library_words
from watershed.runtime.workspace import grid_array

ENDING, _UNFINISHED = ".terrain", ".terrain-part"
_ABANDONED_S = 3600
_CHUNK_BYTES = 1 << 22
_NUMBER = struct.Struct("<Q")


def cache_folder() -> Path:
    """Make the folder of the cache and of grids on disk. The system's temporary one may itself be in memory."""
    folder = Path(os.environ.get("WATERSHED_CACHE") or user_cache_path("watershed-planner", appauthor=False))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "Cannot make the folder {folder}: {reason}. Set WATERSHED_CACHE to one that you may write in."
        ).format(folder=folder, reason=library_words(error)) from None
    return folder


def store(path: Path, cells: int, value: Any, most_bytes: float) -> None:
    """Write a value, unless it is too large: the counts of cells and parts, their sizes, the parts and a checksum."""
    grids: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(value, protocol=5, buffer_callback=grids.append)), *(g.raw() for g in grids)]
    sizes = [part.nbytes for part in parts]
    if sum(sizes) > most_bytes:
        return
    _evict(path.parent, most_bytes - sum(sizes))
    header = memoryview(b"".join(map(_NUMBER.pack, (cells, len(parts), *sizes))))
    unfinished, checksum = path.with_name(os.urandom(8).hex() + _UNFINISHED), 0
    try:
        with unfinished.open("wb") as file:
            for part in (header, *parts):
                for start in range(0, part.nbytes, _CHUNK_BYTES):
                    file.write(chunk := part[start : start + _CHUNK_BYTES])
                    checksum = zlib.crc32(chunk, checksum)
            file.write(_NUMBER.pack(checksum))
        with suppress(PermissionError):  # on Windows, another run is reading its own copy
            unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def load(path: Path, make_room: Callable[[int], None]) -> Any:
    """Read a value, or None if its file is missing or damaged. `make_room` is first told the count of cells."""
    try:
        with path.open("rb") as file:
            parts = _parts_of(file, make_room)
        os.utime(path)
    except (OSError, struct.error):
        return None
    return pickle.loads(parts[0], buffers=parts[1:]) if parts else None


def _parts_of(file: BinaryIO, make_room: Callable[[int], None]) -> list[Any]:
    file_bytes, header = os.fstat(file.fileno()).st_size, file.read(2 * _NUMBER.size)
    (cells,), (count,) = _NUMBER.unpack(header[: _NUMBER.size]), _NUMBER.unpack(header[_NUMBER.size :])
    header += file.read(min(count * _NUMBER.size, file_bytes))
    sizes = [size for (size,) in _NUMBER.iter_unpack(header)][2:]
    if len(header) + sum(sizes) + _NUMBER.size != file_bytes or cells > file_bytes:
        return []
    make_room(cells)
    parts, checksum = [grid_array(size, np.uint8).data for size in sizes], zlib.crc32(header)
    for part in parts:
        for start in range(0, part.nbytes, _CHUNK_BYTES):
            file.readinto(chunk := part[start : start + _CHUNK_BYTES])  # type: ignore[attr-defined]
            checksum = zlib.crc32(chunk, checksum)
    return parts if file.read() == _NUMBER.pack(checksum) else []


def _evict(folder: Path, left_bytes: float) -> None:
    """Delete the longest unused files until the rest fit. Another run may be removing or reading them."""
    kept = []
    for path in folder.iterdir():
        with suppress(OSError):
            status = path.stat()
            if path.suffix == ENDING:
                kept.append((status.st_mtime_ns, status.st_size, path))
            elif path.suffix == _UNFINISHED and status.st_mtime < time.time() - _ABANDONED_S:
                path.unlink()
    for _, size_bytes, path in sorted(kept, reverse=True):
        left_bytes -= size_bytes
        if left_bytes < 0:
            with suppress(OSError):
                path.unlink()
