"""What the two reports share: their words, and the table of a design file's settings."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from watershed.locale import Language
from watershed.outputs.documents.markup import joined, table, tag
from watershed.outputs.documents.page import Chapter
from watershed.outputs.documents.short_report import SubjectWords, short_report_html, value_text
from watershed.project.section import Part
from watershed.project.subdrains import SubdrainDesign


class SubdrainWords(SubjectWords):
    def __init__(self, language: Language) -> None:
        super().__init__(language, "subdrain")

    @property
    def months(self) -> list[str]:
        return self.phrases["months"].split()


def report_html(
    kind: str,
    design: SubdrainDesign,
    summary: Mapping[str, Any],
    results: Sequence[tuple[str, str]],
    chapters: Sequence[Chapter],
    words: SubdrainWords,
) -> str:
    settings = table("settings", words.columns("setting key value origin"), _settings(design, words), "tktk")
    return short_report_html(
        kind, summary, results, joined([words.paragraph("design_settings"), settings]), chapters, words
    )


def _settings(design: SubdrainDesign, words: SubdrainWords) -> Iterator[Sequence[str]]:
    sections = [(title, section) for title, section in design if isinstance(section, Part)]
    for title, section in sorted(sections, key=lambda each: each[0] in SubdrainDesign.model_fields):
        yield tag("b", words.settings[f"section_{title}"]), tag("code", f"[{title}]"), "", ""
        for key, value in section:
            if value not in (None, []):
                origin = words("given" if key in section.model_fields_set else "default")
                yield words.settings[key], tag("code", key), value_text(value), origin
