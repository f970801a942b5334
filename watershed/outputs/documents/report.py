"""The frame of a calculation report: a front page to sign, how to read it, and its chapters."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from watershed.findings import Finding
from watershed.outputs.documents.findings import every_finding
from watershed.outputs.documents.model import (
    Block,
    Chapter,
    Document,
    Heading,
    Mark,
    Marked,
    Paragraph,
    Results,
    Signatures,
    Table,
    joined,
)
from watershed.outputs.documents.settings import files_table
from watershed.outputs.documents.words import Words
from watershed.outputs.fields import Record
from watershed.outputs.terms import KEYWORDS, field_text

_LETTERS_IN_A_LINE = 100


@dataclass(frozen=True)
class ReportBody:
    """What a subject puts into its report."""

    results: Sequence[Block]  # on the front page: a dozen rows at most
    preface: Sequence[str]  # the keys of the phrases on how to read it
    chapters: Sequence[Chapter]


def verdict_paragraph(verdict: Mapping[str, str]) -> Block:
    """Show a summary's verdict, with what was not sized or not checked on a line of its own."""
    marks: dict[str, Mark] = {"fails": "error", "incomplete": "warning"}
    lines = [Marked(marks.get(verdict["level"], "bold"), verdict["headline"]), verdict["left_out"]]
    return Paragraph(joined(filter(None, lines), "\n"), "verdict")


def verdict_lines(verdict: Mapping[str, str]) -> int:
    """Estimate the lines that a verdict takes on a front page."""
    return sum(math.ceil(len(verdict[key]) / _LETTERS_IN_A_LINE) for key in ("headline", "left_out"))


def signed_report(
    name: str, verdict: Mapping[str, str], body: ReportBody, findings: Sequence[Block], words: Words, kind: str = ""
) -> Document:
    """Put a report together. Its `findings` and results must fit one page."""
    blanks = [words(f"blank_{blank}") for blank in ("name", "licence", "signature")]
    front = [
        Heading(words("chapter_findings"), 2),
        verdict_paragraph(verdict),
        *findings,
        Heading(words("front_results"), 2),
        *body.results,
        Signatures([words("prepared"), words("reviewed")], blanks),
    ]
    preface = [words.heading("how_to_read"), words.bullets(*body.preface)]
    return Document("report", words.language, name, front, body.chapters, kind or words("title"), preface)


def short_report(
    kind: str,
    summary: Mapping[str, Any],
    results: Sequence[tuple[str, str]],
    settings: Sequence[Block],
    chapters: Sequence[Chapter],
    words: Words,
) -> Document:
    """Make a report whose findings all fit its front page. `kind` begins the keys of its own phrases."""
    findings = [Finding(**each) for each in summary["findings"]]
    sources = [words.bullets(f"{kind}_source", "source_flores"), versions_paragraph(summary, words)]
    inputs = words.chapter("inputs", [files_table(summary, words), *settings])
    body = ReportBody(
        [Results([(words(key), value) for key, value in results])],
        ("read_cited", "read_numbers", f"{kind}_limits"),
        [inputs, *chapters, words.chapter("sources", sources)],
    )
    listed, title = [every_finding(findings, words), words.note("findings_intro")], words(f"{kind}_title")
    name = summary["settings"]["name"] or title
    return signed_report(name, summary["verdict"], body, listed, words, f"{words('title')}: {title}")


def versions_paragraph(
    summary: Mapping[str, Any], words: Words, programs: Iterable[str] = ("watershed", "python", "shapely")
) -> Block:
    return words.paragraph("source_versions", versions=", ".join(f"{x} {summary['versions'][x]}" for x in programs))


def field_table(fields: str, rows: Iterable[Record], words: Words, total: Record | None = None) -> Block:
    """Tabulate a layer's rows. `fields` are parted by spaces."""
    names = fields.split()
    kinds = "".join("i" if name in KEYWORDS or name.endswith(("_id", "_to", "_class")) else "n" for name in names)

    def cells(row: Record) -> list[str]:
        return [field_text(name, row[name], words.terms) if name in row else "" for name in names]

    heads = [words.terms[name] for name in names]
    return Table("fields", heads, [cells(row) for row in rows], kinds, cells(total) if total else ())
