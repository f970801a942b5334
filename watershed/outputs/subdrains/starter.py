"""A commented design file to begin from."""

from importlib.resources import files
from pathlib import Path

from watershed.core.checks import check_language
from watershed.errors import InputError
from watershed.locale import Language
from watershed.outputs.init.project_file import write_new


def write_starter(command: str, path: Path, language: Language) -> None:
    if path.exists():
        raise InputError("{path} exists, and is never replaced. Give the starter another name.").format(path=path)
    folder = files(__package__) / "starters"
    parts = (folder / f"{name}.{check_language(language)}.toml" for name in (command, "envelope"))
    write_new({path: "\n".join(part.read_text(encoding="utf-8") for part in parts)})
