"""The text of a commented project file, and of its legends."""

import csv
import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader

from watershed.errors import InputError, library_words
from watershed.locale import Language, languages, translate, worded
from watershed.outputs.csv_text import inert
from watershed.project import FORMAT_VERSION, SECTIONS


def toml_templates(package: str, folder: str, language: Language) -> Environment:
    """Load the templates of commented TOML files, in which `_` puts a comment into the language."""
    environment = Environment(loader=PackageLoader(package, folder), keep_trailing_newline=True)
    environment.globals.update(_=lambda text: translate(text, language), language=language)
    return environment


def project_text(folder: Path, name: str, language: Language, note: str, **sections: Mapping[str, Any]) -> str:
    """Write a project file for a folder. A key with no value in `sections` is written as a comment."""

    def toml(value: Any) -> str:
        if isinstance(value, Path):
            return toml(_relative(value, folder))
        if isinstance(value, Mapping):
            given = {key: item for key, item in value.items() if item is not None}
            pairs = ", ".join(f"{key} = {toml(item)}" for key, item in given.items())
            return toml(given["path"]) if len(given) == 1 else f"{{ {pairs} }}"
        if isinstance(value, list | tuple):
            is_one_file = len(value) == 1 and isinstance(value[0], Path | Mapping)
            return toml(value[0]) if is_one_file else f"[{', '.join(map(toml, value))}]"
        return f"{value:.12g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)

    environment = toml_templates(__package__, ".", language)
    environment.filters["toml"] = toml
    values = {
        section: dict.fromkeys(kind.model_fields) | dict(sections.get(section, {}))
        for section, kind in SECTIONS.items()
    }
    return environment.get_template("project.toml.jinja").render(
        format_version=FORMAT_VERSION, name=name, languages=languages(), note=worded(note, language), **values
    )


def _relative(path: Path, folder: Path) -> str:
    if not path.is_absolute():
        return path.as_posix()
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive, on Windows
        return path.as_posix()


def legend_text(columns: Sequence[str], rows: Sequence[Mapping[str, object]]) -> str:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: inert(value) for column, value in row.items()} for row in rows)
    return "\ufeff" + stream.getvalue()  # the mark tells Excel that it is UTF-8


def write_new(texts: Mapping[Path, str]) -> None:
    """Write all of the files or, if one exists, none."""
    for path in texts:
        if path.exists():
            raise InputError(
                "{path} exists, and is never replaced. Move it, or choose another place with --out."
            ).format(path=path)
    try:
        for path, text in texts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError("Cannot write {filename}: {reason}. Choose another place with --out.").format(
            filename=error.filename, reason=library_words(error)
        ) from None
