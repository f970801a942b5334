"""Text files as editors and spreadsheets save them."""

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from watershed.core.size_limits import require_small_text
from watershed.errors import InputError, library_words

_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_TOML_TEXTS = re.compile(
    r"""\#.* | \"{3}(?s:.*?)\"{3} | '{3}(?s:.*?)'{3} | '[^'\n]*'  # passed over
    | "(?P<path>[^"\n]*\.[A-Za-z]\w{1,6} | (?<=dem\ =\ ")[^"\n]*)(?<!\\)" | "(?:[^"\\\n]|\\.)*" """,
    re.VERBOSE,
)
_AS_TYPED = re.compile(
    r"""\#.* | \"{3}(?s:.*?)\"{3} | '{3}(?s:.*?)'{3} | '[^'\n]*' | "(?:[^"\\\n]|\\.)*"  # passed over
    | [\u201c-\u201e\u00ab"](?P<double>[^\u201c-\u201e\u00bb"\n]*)[\u201c\u201d\u00bb"]
    | \u2018(?P<single>[^\u2019"\n]*)\u2019
    | (?P<space>[\u00a0\u2007\u2009\u202f])""",
    re.VERBOSE,
)
_ESCAPES = re.compile(r"\\\\|\\u[0-9A-Fa-f]{4}")


def require_file(path: Path) -> None:
    if not path.exists():
        raise InputError(
            "{path}: no such file. Check its name; paths in a project file start from that file's folder."
        ).format(path=path)


def require_usable_path(path: Path) -> None:
    """Refuse a path with "!": except after a drive letter, pyogrio takes what follows for the whole path."""
    if "!" in str(path) and not path.drive.endswith(":"):
        raise InputError('{path}: map layers cannot be read or written under a name with "!". Rename it.').format(
            path=path
        )


def read_bytes(path: Path) -> bytes:
    require_file(path)
    require_small_text(path.name, path.stat().st_size)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError("{path}: cannot be read ({reason}). Name a file that you may open.").format(
            path=path, reason=library_words(error)
        ) from None


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), path.name)


def decoded(data: bytes, file_name: str) -> str:
    """Decode text by its byte-order mark, else as UTF-8, else as Windows-1252."""
    for encoding in [name for mark, name in _MARKS if data.startswith(mark)] or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text)).rstrip("\x1a")
    raise InputError(
        "{file_name}: not a text file that can be read. Save it as plain text (CSV or TOML) in UTF-8."
    ).format(file_name=file_name)


def _with_literal_backslashes(match: re.Match[str]) -> str:
    r"""Keep the backslashes of a path. To TOML "data\new.tif" has a line break in it, which nobody means."""
    is_as_typed = match["path"] and "\\" in _ESCAPES.sub("", match["path"])
    return match[0].replace("\\", "\\\\") if is_as_typed else match[0]


def _in_plain_marks(match: re.Match[str]) -> str:
    """Straighten the quotes and spaces of a word processor, except within text or a comment."""
    quoted = match["double"] if match["double"] is not None else match["single"]
    return f'"{quoted}"' if quoted is not None else " " if match["space"] else match[0]


def read_toml(path: Path) -> dict[str, Any]:
    text = _TOML_TEXTS.sub(_with_literal_backslashes, _AS_TYPED.sub(_in_plain_marks, read_text(path)))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            '{file}: {error}. Write each line as key = value, text in "straight quotes", decimals with a point and '
            "paths with /."
        ).format(file=path.name, error=library_words(error)) from None
    except RecursionError:
        raise InputError("{file}: brackets are nested too deeply. Check that it is the right file.").format(
            file=path.name
        ) from None


def plain_name(text: str) -> str:
    """A heading or keyword without its case, accents and punctuation.

    >>> plain_name(" Área (ha) ")
    'area_ha'
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "_".join(re.findall(r"[^\W_]+", "".join(char for char in letters if not unicodedata.combining(char))))


NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
