"""The gettext catalogues: one file LANGUAGE.po for each language but English."""

import io
import os
import tomllib
import zlib
from contextlib import suppress
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

Language = str  # "en", or the name of a catalogue
_FOLDER = Path(__file__).parent


def catalogue_files() -> dict[Language, Path]:
    folders = [_FOLDER, *map(Path, filter(None, [os.environ.get("WATERSHED_CATALOGUES")]))]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.po"))}


def languages() -> list[Language]:
    """List the languages that have a catalogue, here or in the folder that WATERSHED_CATALOGUES names."""
    return list(dict.fromkeys(["en", *catalogue_files()]))


def compiled_catalogue(language: Language) -> bytes:
    """Compile a catalogue to gettext's .mo format. A copy is kept beside it, as Python does with a module."""
    source = (path := catalogue_files()[language]).read_bytes()
    kept = path.parent / "__pycache__" / f"{language}.{zlib.crc32(source):x}.mo"
    with suppress(OSError):
        return kept.read_bytes()
    from babel.messages import mofile, pofile

    mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(io.BytesIO(source)), use_fuzzy=False)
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
