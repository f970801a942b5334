"""The language that a TOML file, or a plan's summary, asks for, however wrong the file is."""

import re
from pathlib import Path

from watershed.core.text_files import read_text
from watershed.errors import InputError

_STATEMENT = re.compile(r"""^[ \t]*["']?language["']?[ \t]*[=:][^\w#\n]*(\w+)""", re.MULTILINE)


def stated_language(path: Path) -> str | None:
    try:
        stated = path.is_file() and _STATEMENT.search(read_text(path))
    except (InputError, OSError):
        return None
    return stated[1].lower() if stated else None
