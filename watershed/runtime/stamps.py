"""Stamps that change when a data source does, or any file that GDAL reads with it."""

import hashlib
import html
import os
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from watershed.runtime.offline import offline

Stamp = Callable[[Path], str]  # of one file
_SMALL_BYTES = 1 << 20
_NO_DATA = ("-shm", ".toml", ".qgs", ".qgz", ".qml")  # SQLite's shared memory changes whenever anybody reads
_VRT = re.compile(rb"(?i)<(VRTDataset|OGRVRTDataSource|GDALTileIndexDataset)")
_VRT_SOURCE = re.compile(r"(?i)<(?:SourceFilename|SourceDataset|SrcDataSource)\b[^>]*>([^<]*)")
_SQL_JOIN = re.compile(r"(?i)<SrcSQL[^<]*\bJOIN\b")
_WRAPPER = re.compile(r"/vsi(zip|gzip|tar|7z|rar)/|vrt://")
_SEPARATOR = re.compile(r'["{}?]|(?<!\b[A-Za-z]):|:(?![\\/])')  # as in NETCDF:"C:/rain.nc":depth


def source_stamp(path: Path, stamp: Stamp) -> tuple[tuple[str, str], ...]:
    """Stamp each file of a source. One whose files cannot all be found and read never has the same stamp twice."""
    try:
        files = dict.fromkeys(_files_of(path, set()))
        return tuple((file.name, stamp(file)) for file in files if file.is_file())
    except OSError:
        return ((path.name, os.urandom(16).hex()),)


def state_of(path: Path) -> str:
    """Stamp a file by its size and times. A small one is read, because some drives keep times only to two seconds."""
    status = path.stat()
    if status.st_size <= _SMALL_BYTES:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return f"{path} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def sha256_of(path: Path) -> str:
    """Stamp a file by its content alone, so that a copy has the same stamp."""
    return _sha256_in_state(path, state_of(path))


@lru_cache(maxsize=4096)
def _sha256_in_state(path: Path, _: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _files_of(path: Path, seen: set[Path]) -> list[Path]:
    """List a source, its side files and, in the same way, every source that it names."""
    if not path.exists() or path.resolve() in seen:
        return [path]
    seen.add(path.resolve())
    if path.suffix.lower() == ".adf":  # an ESRI grid is its whole folder
        return _files_of(path.parent, seen)
    if path.is_dir():
        return [*sorted(path.glob("**/*" if path.suffix.lower() == ".zarr" else "*")), *_side_files(path)]
    return [path, *_side_files(path), *(file for named in _named_by(path) for file in _files_of(named, seen))]


def _side_files(path: Path) -> list[Path]:
    """List the files that share a source's stem, in any case. An empty one is a journal that a reader left."""
    prefix = f"{path.stem}.".lower()
    namesakes = (file for file in path.parent.iterdir() if f"{file.name}.".lower().startswith(prefix))
    return sorted(f for f in namesakes if not f.name.lower().endswith(_NO_DATA) and f.is_file() and f.stat().st_size)


def _named_by(path: Path) -> list[Path]:
    """List the sources of a VRT, or the files that a raster's header points to."""
    with path.open("rb") as file:
        is_vrt = _VRT.search(head := file.read(1024))
    if is_vrt or ".gti" in path.suffixes:
        text = path.read_text("utf-8", "surrogateescape") if is_vrt else ""
        if not (names := _VRT_SOURCE.findall(text)) or _SQL_JOIN.search(text):
            raise FileNotFoundError(path)  # a tile index or a query, whose files only GDAL knows
        return [source for name in names for source in _located(html.unescape(name).strip(), path)]
    # A large file is no mere header, and may be slow to open. Closing a GeoPackage may rewrite its journal.
    if path.stat().st_size <= _SMALL_BYTES and not head.startswith(b"SQLite"):
        import rasterio

        quietly = warnings.catch_warnings(action="ignore")
        with suppress(rasterio.RasterioIOError), quietly, offline(), rasterio.open(path) as raster:
            return [*map(Path, raster.files)]
    return []


def _located(name: str, vrt: Path) -> list[Path]:
    """Find what a source's name in a VRT may stand for: a file, a folder, or the archive that holds it."""
    name, found = _WRAPPER.sub("", name), list[Path]()
    pieces = [] if "://" in name else filter(None, [name, *_SEPARATOR.split(name)])
    folders = vrt.parent, vrt.resolve().parent, Path.cwd()
    for place in dict.fromkeys(folder / piece for piece in pieces for folder in folders):
        found += [place] if place.exists() else filter(Path.is_file, place.parents)
    if not found:
        raise FileNotFoundError(name)
    return found
