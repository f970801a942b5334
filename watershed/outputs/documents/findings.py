"""The findings: all of them in their chapter, and as many kinds as fit on the front page."""

import math
from collections import Counter
from collections.abc import Sequence

from watershed.findings import SEVERITIES, Finding
from watershed.locale import number
from watershed.outputs.documents.markup import Html, Words, joined, name_order, table, tag

_LETTERS_IN_A_LINE = 105  # of a message on the front page; an average line holds a fifth more
_ROW_PADDING_LINES = 0.45


def _kinds(findings: Sequence[Finding]) -> list[list[Finding]]:
    """The findings of each code, worst first. Those on the whole plan come before those on single reaches."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for finding in sorted(findings, key=lambda each: name_order(each.reach_id or "")):
        kinds.setdefault((finding.severity, finding.code), []).append(finding)
    return sorted(kinds.values(), key=lambda kind: SEVERITIES.index(kind[0].severity))


def _severity(finding: Finding, words: Words) -> Html:
    return tag("b", words(f"severity_{finding.severity}"), class_=finding.severity)


def _place(finding: Finding) -> str:
    return "" if finding.x is None else f"{number(finding.x)}, {number(finding.y)}"


def findings_html(findings: Sequence[Finding], words: Words, named: str = "reach_id") -> Html:
    """`named` is the term for what a finding is on."""
    if not findings:
        return words.paragraph("no_findings")
    rows = [
        (
            _severity(each, words),
            tag("span", each.reach_id or ""),
            each.message,
            _place(each),
        )
        for kind in _kinds(findings)
        for each in kind
    ]
    heads = words.columns(f"severity {named} message place")
    return joined([words.paragraph("findings_intro"), table("findings", heads, rows, "kktn")])


def digest_html(findings: Sequence[Finding], words: Words, room_lines: float) -> Html:
    """One row for each kind while there is room, and a count of what is left for the chapter."""
    rows, left = [], list(findings)
    if not left:
        return words.paragraph("no_findings")
    for kind in _kinds(findings):
        first, others = kind[0], list(dict.fromkeys(each.reach_id for each in kind[1:] if each.reach_id))
        parts = [tag("b", f"{first.reach_id}.")] if first.reach_id else []
        parts.append(joined([first.message]))
        if first.x is not None and not first.reach_id:
            parts.append(joined(["(", _place(first), ")"]))
        if others:
            parts.append(tag("i", words("likewise", names=words.some(others, 5))))
        elif kind[1:]:
            parts.append(tag("i", words("more_alike", count=str(len(kind) - 1))))
        text = joined(parts, " ")
        room_lines -= math.ceil(len(text) / _LETTERS_IN_A_LINE) + _ROW_PADDING_LINES
        if room_lines < 0:
            break
        rows.append(tag("tr", tag("td", _severity(first, words)), tag("td", text)))
        left = [each for each in left if (each.severity, each.code) != (first.severity, first.code)]

    def counts(some: Sequence[Finding]) -> Html:
        found = Counter(each.severity for each in some)
        return joined((words(f"count_{name}", count=str(found[name])) for name in SEVERITIES if found[name]), "; ")

    note = [words("findings_all", counts=counts(findings))]
    if left:
        note.append(tag("b", words("findings_left", counts=counts(left))))
    return joined([tag("table", *rows, class_="digest"), tag("p", joined(note, " "), class_="note")])
