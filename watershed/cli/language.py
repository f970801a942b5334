"""The language of the terminal. It is found before any option or file is read, since either may be refused."""

import os
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path

from watershed.core.checks import require_one_of
from watershed.inputs.stated_language import stated_language
from watershed.locale import Language, Message, languages, worded


def _arguments() -> list[str]:
    """Split the command line into words, with --option=value as two."""
    return [word for each in sys.argv[1:] for word in (each.split("=", 1) if each.startswith("--") else [each])]


def _language_files() -> list[Path]:
    """List the files that set the language of the command's results: its TOML files, or its first plan's summary."""
    words = [word for before, word in pairwise(["", *_arguments()]) if before not in ("--out", "--language")]
    words = [word for word in words if not word.startswith("-")]
    if words and words[0] in ("compare", "verify"):
        return [Path(folder, "summary.json") for folder in words[1:2]]
    return [Path(word) for word in words if ".toml" in word.lower()]  # Notepad saves project.toml.txt


def _asked_languages() -> dict[str, Language | None]:
    option = dict(pairwise(_arguments())).get("--language")
    return {"--language": option, "WATERSHED_LANGUAGE": os.environ.get("WATERSHED_LANGUAGE")}


def check_asked_languages() -> None:
    """Refuse a language that has no catalogue. That of a file is checked with the rest of the file."""
    require_one_of(languages(), **{source: language for source, language in _asked_languages().items() if language})


@cache
def terminal_language() -> Language:
    """Choose the language of --language, else of the command's file, else of WATERSHED_LANGUAGE, else English."""
    stated = filter(None, map(stated_language, _language_files()))
    option, variable = _asked_languages().values()
    return option or next(stated, None) or variable or "en"


def say(message: str, /, **values: object) -> str:
    """Put a message, or an English template and its values, into the terminal's language."""
    message = message if isinstance(message, Message) else Message(message)
    return worded(message.format(**values) if values else message, terminal_language())


def other_language_notes() -> Iterator[str]:
    """Say of each of the command's files if its results are not in the terminal's language, and how to change that."""
    for path in filter(Path.is_file, _language_files()):
        both = {"stated": stated_language(path) or "en", "asked": terminal_language()}
        if both["stated"] == both["asked"]:
            continue
        if path.suffix == ".json":
            yield say('The findings of this plan are in "{stated}". Plan it again with language = "{asked}".', **both)
        else:
            yield say(
                'The findings and results of {file} are in "{stated}". Set language = "{asked}" in it.',
                file=path,
                **both,
            )
