"""summary.json: enough to tell later what was run, on what, and what came of it."""

from __future__ import annotations

import hashlib
import json
import platform
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from watershed._version import __version__
from watershed.core.snapshot import Snapshot, shown_path
from watershed.core.text_files import require_file
from watershed.findings import Finding, finding_record
from watershed.outputs.verdict import verdict_of
from watershed.project import Section
from watershed.runtime.stamps import sha256_of

if TYPE_CHECKING:
    from watershed.core.grid import Grid

_LIBRARIES = ("pysheds", "numpy", "numba", "rasterio", "geopandas", "shapely", "networkx")
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")


def input_files(*sections: Section | None) -> list[Path]:
    """List every file that the settings name. A missing one is refused here, before any long work."""
    paths = list(dict.fromkeys(_paths_in(list(sections))))
    for path in paths:
        require_file(path)
    return paths


def _paths_in(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | Section):
        for item in value if isinstance(value, list) else vars(value).values():
            yield from _paths_in(item)


def input_record(path: Path) -> dict[str, Any]:
    """Identify an input by its name and checksum, and mark one that was a Python object."""
    # A plain Path, since checksums are remembered and would keep a snapshot alive.
    record: dict[str, Any] = {"path": shown_path(path), "sha256": _checksum(Path(path))}
    return record | {"in_memory": True} if isinstance(path, Snapshot) else record


def _checksum(path: Path) -> str:
    """SHA-256 of a file; for a Shapefile or a grid folder, of its parts one after another."""
    if path.is_file() and path.suffix.lower() != ".shp":
        return sha256_of(path)
    parts = sorted(path.iterdir()) if path.is_dir() else [path]
    if path.suffix.lower() == ".shp":
        parts = [path.with_suffix(part.upper() if path.suffix.isupper() else part) for part in _SHAPEFILE_PARTS]
    digest = hashlib.sha256()
    for part in filter(Path.is_file, parts):
        with part.open("rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()


def summary_of(
    command: str,
    settings: dict[str, Any],
    inputs: Sequence[Path],
    findings: Sequence[Finding],
    grid: Grid | None,
    results: Mapping[str, Any],
) -> dict[str, Any]:
    versions = {"watershed": __version__, "python": platform.python_version()}
    summary: dict[str, Any] = {
        "program": "watershed",
        "command": command,
        "versions": versions | {library: version(library) for library in _LIBRARIES},
        "inputs": [input_record(path) for path in inputs],
        "settings": settings,
    }
    if grid:
        summary |= {"crs": grid.crs.to_string(), "cell_size_m": grid.cell_size_m}
    summary |= dict(results) | {"findings": [finding_record(finding) for finding in findings]}
    return summary | {"verdict": verdict_of(summary, settings.get("language", "en")), "files": []}


def summary_writer(summary: dict[str, Any]) -> Callable[[Path, list[str]], None]:
    def write(path: Path, files: list[str]) -> None:
        summary["files"] = files
        path.write_text(json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8")

    return write
