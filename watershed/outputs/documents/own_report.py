"""The report of a subject that is worked on its own, and what its chapters share with a plan's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from watershed.core.grid import Dem
from watershed.findings import Finding
from watershed.locale import Language, number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.findings import digest_html, findings_html
from watershed.outputs.documents.markup import Html, Words, joined, table, tag
from watershed.outputs.documents.page import Chapter, page_html, signatures_html, title_html
from watershed.outputs.documents.settings import files_html, settings_html, settings_rows
from watershed.outputs.fields import Record
from watershed.outputs.folder import Writer
from watershed.outputs.maps.map_frame import MapFrame
from watershed.outputs.terms import KEYWORDS, field_text, terms_of
from watershed.project import Section

_LINES_FOR_FINDINGS = 18


@dataclass(frozen=True)
class Body:
    verdict: Html
    is_sound: bool
    results: Html  # on the front page: a dozen rows at most
    preface: Sequence[str]  # the phrases on how to read it
    chapters: Sequence[Chapter]


def report_writer(
    name: str,
    language: Language,
    summary: Mapping[str, Any],
    findings: Sequence[Finding],
    dem: Dem | None,
    sections: Mapping[str, Section | None],
    body_of: Callable[[Words], Body],
) -> Writer:
    """Of [terrain] and [rain], only what was given is listed."""

    def write(path: Path) -> None:
        words = Words(language)
        body = body_of(words)
        front = [
            title_html(name, words),
            tag("h2", words("chapter_findings")),
            tag("p", body.verdict, class_="verdict" if body.is_sound else "verdict error"),
            digest_html(findings, words, _LINES_FOR_FINDINGS),
            tag("h2", words("front_results")),
            body.results,
            signatures_html(words),
        ]
        rows = [
            row
            for title, section in sections.items()
            if section and section.model_fields_set
            for row in settings_rows(title, section, summary, words, only_given=title in ("terrain", "rain"))
        ]
        versions = ", ".join(f"{each} {summary['versions'][each]}" for each in ("watershed", "python", "shapely"))
        inputs = [
            files_html(summary, dem, words),
            settings_html(rows, words),
            words.paragraph("source_versions", versions=versions),
        ]
        chapters = [Chapter("findings", findings_html(findings, words, "feature")), Chapter("inputs", joined(inputs))]
        preface = joined([words.heading("how_to_read"), words.bullets(*body.preface, "read_ours", "read_numbers")])
        page = page_html(name, joined(front, "\n"), preface, [*chapters, *body.chapters], words)
        path.write_text(page, encoding="utf-8", newline="\n")

    return write


def field_table(fields: str, rows: Iterable[Record], words: Words, total: Record | None = None) -> Html:
    """`fields` are parted by spaces."""
    names, terms = fields.split(), terms_of(words.language)
    kinds = "".join("k" if name in KEYWORDS or name.endswith(("_id", "_to", "_class")) else "n" for name in names)

    def cells(row: Record) -> list[str]:
        texts = (field_text(name, row[name], terms) if name in row else "" for name in names)
        return [
            tag("span", text) if kind == "k" and text != NOTHING else text
            for text, kind in zip(texts, kinds, strict=True)
        ]

    return table("fields", [terms[name] for name in names], map(cells, rows), kinds, cells(total) if total else ())


def map_figure(frame: MapFrame, parts: Sequence[Html], keys: Sequence[Html], words: Words) -> Html:
    caption = tag("figcaption", *keys, Html("<br>"), words("map_scale", scale=number(frame.scale)))
    return tag("figure", frame.svg(*parts), caption, class_="map")
