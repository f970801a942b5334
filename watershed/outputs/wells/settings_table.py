"""The options of a run, as a table of its report."""

from watershed.outputs.documents.markup import Html, table, tag
from watershed.outputs.documents.short_report import SubjectWords, value_text
from watershed.project.section import Section

_ARGUMENTS = ("readings", "wells")


def settings_table(settings: Section, words: SubjectWords) -> Html:
    rows = [
        (
            words.settings[key],
            "" if key in _ARGUMENTS else tag("code", "--" + key.replace("_", "-")),
            words(value) if key == "aquifer" else value_text(value),
        )
        for key, value in settings
        if value is not None and key not in ("name", "language")
    ]
    return table("settings", words.columns("setting option value"), rows, "tkt")
