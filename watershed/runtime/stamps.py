"""Telling whether a data source has changed on disk."""

import hashlib
from functools import lru_cache
from pathlib import Path

_MOST_READ_BYTES = 1 << 20
_NO_DATA = ("-shm", ".toml", ".qgs", ".qgz", ".qml")  # SQLite's shared memory changes whenever anybody reads


def file_stamp(path: Path) -> tuple[object, ...]:
    """Changes when the file does, or any that GDAL reads with it: a Shapefile's parts, a journal, a mosaic's tiles."""
    return tuple((part.name, _state(part)) for part in _parts(path) if part.is_file())


def content_stamp(path: Path) -> tuple[object, ...]:
    """As `file_stamp`, but by content alone, so that a copy has the same."""
    return tuple((part.name, sha256_of(part)) for part in _parts(path) if part.is_file())


def sha256_of(path: Path) -> str:
    return _sha256_in_state(path, _state(path))


@lru_cache(maxsize=4096)
def _sha256_in_state(path: Path, _: object) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _parts(path: Path) -> list[Path]:
    if not path.exists():
        return []
    if path.is_dir() or path.suffix.lower() == ".adf":
        return sorted((path if path.is_dir() else path.parent).iterdir())
    namesakes = (p for p in path.parent.iterdir() if p.name.startswith(f"{path.stem}."))
    parts = sorted(p for p in namesakes if p == path or not p.name.endswith(_NO_DATA))
    if path.suffix.lower() == ".vrt":
        from watershed.inputs.rasters import is_raster, open_raster

        if is_raster(path):
            with open_raster(path) as mosaic:
                parts += (part for name in mosaic.files[1:] for part in _parts(Path(name)))
    return [part for part in parts if part == path or part.stat().st_size]  # a reader leaves an empty journal


def _state(path: Path) -> object:
    """Small files are read, because some drives keep times only to two seconds."""
    status = path.stat()
    if status.st_size <= _MOST_READ_BYTES:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns
