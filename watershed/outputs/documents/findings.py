"""The findings: all of them in their chapter, and as many kinds as fit on the front page."""

import math
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence

from watershed.findings import SEVERITIES, Finding, shortened
from watershed.locale import number
from watershed.outputs.documents.model import Block, Chapter, FindingList, Marked, Paragraph, Table, bold, joined
from watershed.outputs.documents.words import Words
from watershed.outputs.documents.workbook import Schedule
from watershed.outputs.labels import name_order

_LETTERS_IN_A_LINE = 100  # of a message on the front page; an average line holds a quarter more
_ROW_PADDING_LINES = 0.45
_LETTERS_IN_A_CELL = 32_000  # Excel holds little more


def _kinds(findings: Sequence[Finding]) -> list[list[Finding]]:
    """Group findings by code, worst first. Those on the whole plan come before those on single reaches."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in sorted(findings, key=lambda each: name_order(each.reach_id or "")):
        kinds.setdefault((finding.severity, finding.code), []).append(finding)
    return sorted(kinds.values(), key=lambda kind: SEVERITIES.index(kind[0].severity))


def _severity(finding: Finding, words: Words) -> str:
    return Marked(finding.severity, words(f"severity_{finding.severity}"))


def _place(finding: Finding) -> str:
    return "" if finding.x is None else f"{number(finding.x)}, {number(finding.y)}"


def every_finding(findings: Sequence[Finding], words: Words) -> Block:
    """List a few findings in full, in the order in which they were made."""
    texts = (each.message if each.x is None else f"{each.message} ({_place(each)})" for each in findings)
    return FindingList([(_severity(each, words), text) for each, text in zip(findings, texts, strict=True)])


def findings_chapter(findings: Sequence[Finding], words: Words, named: str) -> Chapter:
    """Tabulate all the findings, worst first. `named` is the term for what a finding is on."""
    if not findings:
        return words.chapter("findings", [words.paragraph("no_findings")])
    listed = (each for kind in _kinds(findings) for each in kind)
    rows = [(_severity(each, words), each.reach_id or "", each.message, _place(each)) for each in listed]
    table = Table("findings", words.columns(f"severity {named} message place"), rows, "kitn")
    return words.chapter("findings", [words.paragraph("findings_intro"), table])


def findings_schedule(findings: Sequence[Finding], terms: Mapping[str, str], named: str) -> Schedule:
    """Give a row to each finding and then to each of its members. A list too long for a cell goes on in the next."""
    rows = [
        {"code": each.code, named: each.reach_id, "message": text}
        for finding in findings
        for each in (finding, *finding.members)
        for text in textwrap.wrap(each.message, _LETTERS_IN_A_CELL, break_on_hyphens=False)
    ]
    return Schedule(terms["findings"], ["code", named, "message"], rows, terms)


def findings_digest(findings: Sequence[Finding], words: Words, room_lines: float) -> list[Block]:
    """Give a row to each kind while there is room, and count what is left for the chapter."""
    rows, left = [], list(findings)
    if not left:
        return [words.paragraph("no_findings")]
    for kind in _kinds(findings):
        first, others = kind[0], list(dict.fromkeys(each.reach_id for each in kind[1:] if each.reach_id))
        message = shortened(first.message, first.features, lambda names, n: words("more_listed", names=names, count=n))
        parts = [bold(f"{first.reach_id}."), message] if first.reach_id else [message]
        if first.x is not None and not first.reach_id:
            parts.append(f"({_place(first)})")
        if others:
            parts.append(Marked("italic", words("likewise", names=words.some(others, 5))))
        elif kind[1:]:
            parts.append(Marked("italic", words("more_alike", count=len(kind) - 1)))
        text = joined(parts, " ")
        room_lines -= math.ceil(len(text) / _LETTERS_IN_A_LINE) + _ROW_PADDING_LINES
        if room_lines < 0:
            break
        rows.append((_severity(first, words), text))
        left = [each for each in left if (each.severity, each.code) != (first.severity, first.code)]

    def counts(some: Sequence[Finding]) -> str:
        found = Counter(each.severity for each in some)
        return joined((words(f"count_{name}", count=found[name]) for name in SEVERITIES if found[name]), "; ")

    note = [words("findings_all", counts=counts(findings))]
    if left:
        note.append(bold(words("findings_left", counts=counts(left))))
    return [FindingList(rows), Paragraph(joined(note, " "), "note")]
