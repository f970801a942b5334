"""The dock's settings to and from a project file."""

import os
from pathlib import Path
from typing import Any

import tomli_w

from watershed.errors import InputError, library_words
from watershed.outputs.summary import input_files
from watershed.project import FORMAT_VERSION, Project


def read(path: Path) -> dict[str, Any]:
    """Read the keys that the file gives, with absolute paths."""
    project = Project.load(path)
    input_files(project)
    return {"project": project.model_dump(mode="json", exclude_unset=True, exclude={"format_version"})}


def write(settings: dict[str, Any], path: Path) -> dict[str, Any]:
    """Write a project file with relative paths. The user has already agreed to replace it."""
    keys = Project.model_validate(settings).model_dump(exclude_unset=True, exclude_none=True)
    text = tomli_w.dumps({"format_version": FORMAT_VERSION} | _portable(keys, path.parent))
    aside = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        aside.write_text(text, encoding="utf-8")
        aside.replace(path)
    except OSError as error:
        aside.unlink(missing_ok=True)
        raise InputError("Cannot write {path}: {reason}. Choose another place.").format(
            path=path, reason=library_words(error)
        ) from None
    return {}


def _portable(value: Any, folder: Path) -> Any:
    if isinstance(value, Path):
        try:
            return Path(os.path.relpath(value.resolve(), folder.resolve())).as_posix()
        except ValueError:  # another drive, on Windows
            return value.as_posix()
    if isinstance(value, dict):
        keys = {key: _portable(item, folder) for key, item in value.items()}
        return keys["path"] if list(keys) == ["path"] and isinstance(value["path"], Path) else keys
    if isinstance(value, list | tuple):
        return [_portable(item, folder) for item in value]
    return value
