"""Putting a set of results into a folder whole, or not at all."""

import json
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from fnmatch import fnmatch
from pathlib import Path

import psutil

from watershed.core.progress import Progress
from watershed.core.text_files import require_usable_path
from watershed.errors import InputError, library_words
from watershed.locale import Message
from watershed.outputs.edits import CHECKSUMS, changed_files, checksum, copy_whole, recorded_checksums

SUMMARY = "summary.json"
Writer = Callable[[Path], None]
Folder = str | os.PathLike[str] | None
_STAGING = ".watershed-"
_JOURNAL = "journal.json"  # present only while results are being swapped
_SQLITE_SIDE_FILES = ("-wal", "-shm", "-journal")  # left beside a new GeoPackage, they would corrupt it


def check(out: Folder, names: Sequence[str], inputs: Sequence[Path]) -> None:
    """Refuse before the work is done if the results would replace an input or somebody else's file.

    The first name is one that the command always writes, and no other does.
    """
    if out is None:
        return
    folder = Path(out)
    require_usable_path(folder)
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError("{folder} is a file. Give a folder for the results.").format(folder=folder)
    _clear_dead_runs(folder)
    ours = _our_files(folder)
    if ours and (names[0] not in ours or any(name.endswith(".gpkg") and name not in names for name in ours)):
        raise InputError("{folder} holds the results of another command. Choose another folder for these.").format(
            folder=folder
        )
    for target in (folder / name for name in (*names, SUMMARY)):
        if not target.exists():
            continue
        if any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(
                "{target} is an input, and a result would replace it. Choose another folder for results."
            ).format(target=target)
        if target.name not in ours:
            raise InputError("{target} is not a result of an earlier run. Move it, or choose another folder.").format(
                target=target
            )


def edited_results(out: Folder, names: Sequence[str], one_each: str = "") -> dict[str, str]:
    """Find the earlier results that these would replace and that the user changed, each with the name of its copy."""
    folder = Path(out or "")
    ours = [name for name in _our_files(folder) if name in (*names, SUMMARY) or fnmatch(name, one_each)]
    return changed_files(folder, ours, folder / SUMMARY) if out is not None else {}


def publish(
    out: str | os.PathLike[str],
    writers: Mapping[str, Writer],
    write_summary: Callable[[Path, list[str]], None],
    progress: Progress,
    one_each: str = "",
) -> None:
    """Write everything aside, then swap it in by renaming. On any failure the earlier results are put back.

    One that the user changed is kept under another name. `one_each` is the pattern of any files that are named
    after features. Those of an earlier run are removed.
    """
    folder, stage = Path(out), Message("Writing the results")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp: on Windows, files moved out of its private folder would stay private.
        staging = folder / f"{_STAGING}{os.getpid()}-{os.urandom(4).hex()}"
        (staging / "old").mkdir(parents=True)
        try:
            for done, (name, write) in enumerate(writers.items()):
                progress(stage, done / len(writers))
                write(staging / name)
            kept = [name for name in _our_files(folder) if (folder / name).exists()]
            stale = {path.name for path in folder.iterdir() if fnmatch(path.name, one_each)} & {*kept} - {*writers}
            write_summary(staging / SUMMARY, sorted({*kept, *writers, SUMMARY} - stale))
            checksums = {name: checksum(staging / name) for name in (*writers, SUMMARY)}
            (staging / CHECKSUMS).write_text(json.dumps(recorded_checksums(folder) | checksums), encoding="utf-8")
            for name, copy in (copies := edited_results(folder, [*writers, *stale])).items():
                copy_whole(folder / name, staging / copy)
            _swap(folder, staging, [*copies.values(), *writers, CHECKSUMS, SUMMARY])
            for name in stale:
                (folder / name).unlink()
        finally:
            _undo(folder, staging)
    except OSError as error:
        raise InputError(
            "Cannot write {filename}: {reason}. Close any program that has the results open, free some disk space or "
            "choose another folder. Earlier results are as they were."
        ).format(filename=error.filename or folder, reason=library_words(error)) from None
    progress(stage, 1)


def _swap(folder: Path, staging: Path, names: list[str]) -> None:
    """All the old files leave before any new one arrives, so that the two runs are never seen mixed."""
    (staging / "names").write_text(json.dumps(names), encoding="utf-8")
    (staging / "names").replace(staging / _JOURNAL)
    for name in reversed(names):
        for old in (folder / (name + ending) for ending in ("", *_SQLITE_SIDE_FILES)):
            if old.exists():
                old.replace(staging / "old" / old.name)
    for name in names:
        (staging / name).replace(folder / name)
    (staging / _JOURNAL).unlink()


def _undo(folder: Path, staging: Path) -> None:
    """Take back a swap that did not finish, and remove the staging folder."""
    if (staging / _JOURNAL).exists():
        for name in json.loads((staging / _JOURNAL).read_text(encoding="utf-8")):
            if not (staging / name).exists():
                (folder / name).replace(staging / name)
        for old in (staging / "old").iterdir():
            old.replace(folder / old.name)
        (staging / _JOURNAL).unlink()
    shutil.rmtree(staging, ignore_errors=True)


def _clear_dead_runs(folder: Path) -> None:
    for staging in folder.glob(f"{_STAGING}*-*"):
        process = staging.name.split("-")[1]
        if process.isdigit() and not psutil.pid_exists(int(process)):
            _undo(folder, staging)


def _our_files(folder: Path) -> list[str]:
    try:
        summary = json.loads((folder / SUMMARY).read_text(encoding="utf-8"))
        return list(summary["files"]) if summary["program"] == "watershed" else []
    except (OSError, ValueError, KeyError, TypeError):
        return []
