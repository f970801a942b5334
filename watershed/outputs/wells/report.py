"""What the two reports share: their words, and the table of a run's options."""

from watershed.locale import Language
from watershed.outputs.documents.model import Block, Marked, Table
from watershed.outputs.documents.settings import value_text
from watershed.outputs.documents.words import Words
from watershed.project.section import Section

_ARGUMENTS = ("readings", "wells")


def well_words(language: Language) -> Words:
    return Words(language, "short_report", "wells", symbols="well_symbols")


def options_table(settings: Section, words: Words) -> Block:
    rows = [
        (
            words.sections["well_settings"][key],
            "" if key in _ARGUMENTS else Marked("code", "--" + key.replace("_", "-")),
            words(value) if key == "aquifer" else value_text(key, value, words),
        )
        for key, value in settings
        if value is not None and key not in ("name", "language")
    ]
    return Table("settings", words.columns("setting option value"), rows, "tkt")
