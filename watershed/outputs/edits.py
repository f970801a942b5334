"""Telling which results the user has changed since they were written, so that a new run keeps them.

The QGIS plugin is given a copy, so this keeps to Python 3.8 and the standard library.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

CHECKSUMS = ".watershed.json"
# What a GIS changes in a GeoPackage by merely opening it.
_BOOKKEEPING = ("rtree_", "sqlite_", "gpkg_ogr_contents", "gpkg_contents", "gpkg_extensions")
_CLOCK_S = 2  # some drives keep times no finer


def checksum(path: Path) -> str:
    """Hash a file or, of a GeoPackage, its tables, with any edits that are still in its journal."""
    if path.suffix == ".gpkg":
        with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as database:
            digest = hashlib.sha256()
            for name, kind in database.execute("SELECT name, type FROM sqlite_master ORDER BY name").fetchall():
                if kind in ("table", "view") and not name.startswith(_BOOKKEEPING):
                    quoted = name.replace('"', '""')  # a table's name cannot be a parameter
                    rows = database.execute(f'SELECT * FROM "{quoted}"')  # nosec B608
                    digest.update(ascii((name, rows.description)).encode())
                    for row in rows:
                        digest.update(ascii(row).encode())
            return digest.hexdigest()
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def recorded_checksums(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / CHECKSUMS).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def changed_files(folder: Path, names: Iterable[str], summary: Path) -> dict[str, str]:
    """Find those of these results that were changed, each with a free name to keep it under.

    The first release recorded no checksums. Its files count as changed if they are newer than their summary.
    """
    recorded, kept = recorded_checksums(folder), {}
    for path in filter(Path.is_file, (folder / name for name in names)):
        if path.name in recorded:
            is_changed = checksum(path) != recorded[path.name]
        else:
            parts = [
                each for each in (path, path.with_name(f"{path.name}-wal")) if each.exists() and each.stat().st_size
            ]
            is_changed = any(each.stat().st_mtime > summary.stat().st_mtime + _CLOCK_S for each in parts)
        if is_changed:
            free = (f"{path.stem}.edited-{number}{path.suffix}" for number in count(1))
            kept[path.name] = next(name for name in free if not (folder / name).exists())
    return kept


def copy_whole(path: Path, copy: Path) -> None:
    """Copy a file. A GeoPackage goes through SQLite, which brings along what is in its journal."""
    if path.suffix == ".gpkg":
        with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as old, closing(sqlite3.connect(copy)) as new:
            old.backup(new)
            return
    shutil.copy2(path, copy)
