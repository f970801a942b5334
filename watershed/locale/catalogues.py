"""The gettext catalogues: one file LANGUAGE.po for each language but English."""

import io
import os
import re
import tomllib
import warnings
import zlib
from contextlib import suppress
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages import Catalog

Language = str  # "en", or the name of a catalogue
_FOLDER = Path(__file__).parent
_SOUND_LINE = re.compile(r'#.*|(msg\w+(\[\d\])?\s+)?"([^"\\]|\\.)*"')


def catalogue_files() -> dict[Language, Path]:
    folders = [_FOLDER, *map(Path, filter(None, [os.environ.get("WATERSHED_CATALOGUES")]))]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.po"))}


def languages() -> list[Language]:
    """List the languages that have a catalogue, here or in the folder that WATERSHED_CATALOGUES names."""
    return list(dict.fromkeys(["en", *catalogue_files()]))


def read_catalogue(source: bytes) -> tuple["Catalog", list[str]]:
    """Read a .po file, without the entries that could not be used, and say what is wrong with each of those."""
    from babel.messages import pofile

    try:
        lines = source.decode("utf-8-sig").splitlines()
    except UnicodeDecodeError:  # saved by Notepad or Excel
        lines = source.decode("cp1252", "replace").splitlines()
    unclosed = [
        place for place, line in enumerate(lines, 1) if line.strip() and not _SOUND_LINE.fullmatch(line.strip())
    ]
    for place in unclosed:
        lines[place - 1] = lines[place - 1].partition('"')[0] + '""' if '"' in lines[place - 1] else ""
    catalogue, faults = pofile.read_po(lines), [f"Line {place} is not text within quotes." for place in unclosed]
    catalogue.charset = "utf-8"
    for entry in catalogue:
        if entry.id and entry.string and _blanks(str(entry.string)) != _blanks(str(entry.id)):
            faults.append(f"Line {entry.lineno} does not have the {{blanks}} of its English.")
            entry.string = ""
    return catalogue, faults


def _blanks(template: str) -> set[tuple[str, str | None]] | None:
    with suppress(ValueError):
        return {(name, style) for _, name, style, _ in Formatter().parse(template) if name is not None}
    return None


def compiled_catalogue(language: Language) -> bytes:
    """Compile a catalogue to gettext's .mo format. A copy is kept beside it, as Python does with a module."""
    source = (path := catalogue_files()[language]).read_bytes()
    kept = path.parent / "__pycache__" / f"{language}.{zlib.crc32(source):x}.mo"
    with suppress(OSError):
        return kept.read_bytes()
    from babel.messages import mofile

    catalogue, faults = read_catalogue(source)
    mofile.write_mo(compiled := io.BytesIO(), catalogue, use_fuzzy=False)
    if faults:  # it is not kept, so that the translator is told until it is mended
        warnings.warn(f"{path}: English is used for these. " + " ".join(faults), stacklevel=1)
        return compiled.getvalue()
    with suppress(OSError):
        kept.parent.mkdir(exist_ok=True)
        (unfinished := kept.with_suffix(f".{os.getpid()}")).write_bytes(compiled.getvalue())
        unfinished.replace(kept)
    return compiled.getvalue()


@cache
def _translations(language: Language) -> NullTranslations:
    is_known = language in catalogue_files()
    return GNUTranslations(io.BytesIO(compiled_catalogue(language))) if is_known else NullTranslations()


def translate(template: str, language: Language, context: str = "") -> str:
    """Look up an English template. One that the catalogue lacks stays as it is."""
    translations = _translations(language)
    return template and (translations.pgettext(context, template) if context else translations.gettext(template))


@cache
def catalogue(language: Language) -> dict[str, dict[str, str]]:
    """Get the templates that are found by a key, such as a finding's code or a field's name, by section."""
    if language != "en":
        return {
            section: {key: translate(text, language, f"{section}.{key}") for key, text in phrases.items()}
            for section, phrases in catalogue("en").items()
        }
    sections: dict[str, dict[str, str]] = {}
    for file in sorted(_FOLDER.glob("phrases/*.toml")):
        for section, phrases in tomllib.loads(file.read_text(encoding="utf-8")).items():
            assert not sections.setdefault(section, {}).keys() & phrases.keys(), f"{file.name} repeats a key"
            sections[section] |= phrases
    return sections
