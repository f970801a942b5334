"""The language of the terminal. It is found before any option or file is read, since either may be refused."""

import os
import sys
from functools import cache
from itertools import pairwise
from pathlib import Path

from watershed.inputs.stated_language import stated_language
from watershed.locale import Language, Message, worded

VARIABLE = "WATERSHED_LANGUAGE"


def arguments() -> list[str]:
    """Split the command line into words, with --option=value as two."""
    return [word for each in sys.argv[1:] for word in (each.split("=", 1) if each.startswith("--") else [each])]


def asked_language() -> Language | None:
    """Get the value of the last --language."""
    return dict(pairwise(arguments())).get("--language")


def language_files() -> list[Path]:
    """List the files that set the language of the command's results: its TOML files, or its first plan's summary."""
    words = [word for before, word in pairwise(["", *arguments()]) if before not in ("--out", "--language")]
    words = [word for word in words if not word.startswith("-")]
    if words and words[0] in ("compare", "verify"):
        return [Path(folder, "summary.json") for folder in words[1:2]]
    return [Path(word) for word in words if ".toml" in word.lower()]  # Notepad saves project.toml.txt


@cache
def terminal_language() -> Language:
    """Choose the language of --language, else of the command's file, else of WATERSHED_LANGUAGE, else English."""
    stated = filter(None, map(stated_language, language_files()))
    return asked_language() or next(stated, None) or os.environ.get(VARIABLE) or "en"


def say(message: str, /, **values: object) -> str:
    """Put a message, or an English template and its values, into the terminal's language."""
    message = message if isinstance(message, Message) else Message(message)
    return worded(message.format(**values) if values else message, terminal_language())
