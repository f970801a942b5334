"""The findings of the last run, worst first. A click goes to one's place."""

from __future__ import annotations

import html
from typing import Any, Callable

from qgis.PyQt.QtWidgets import QTextBrowser

from ..engine import Json
from ..words import tr

_MARKS = {"error": ("#c4161c", tr("Error")), "warning": ("#b86e00", tr("Warning")), "info": ("#5b7a99", tr("Note"))}
_MOST_IN_FULL = 3


class FindingsView(QTextBrowser):
    def __init__(self, go_to: Callable[[Json, Any], None]) -> None:
        super().__init__()
        self.findings: list[Json] = []  # and then their members: a link holds a place in this list
        self.crs: Any = None
        self.setOpenLinks(False)
        self.anchorClicked.connect(lambda link: go_to(self.findings[int(link.fragment())], self.crs))

    def show_findings(self, findings: list[Json], crs: Any) -> None:
        self.findings, self.crs = list(findings), crs
        kinds: dict[tuple[str, str], dict[int, Json]] = {}
        for number, finding in enumerate(findings):
            members = dict(enumerate(finding.get("members", ()), len(self.findings)))  # an older engine has none
            self.findings += members.values()
            kinds.setdefault((finding["severity"], finding["code"]), {})[number] = {**finding, "members": members}
        self.setHtml("".join(map(_paragraphs, kinds.values())))


def _paragraphs(kind: dict[int, Json]) -> str:
    """Write the findings of one kind. Many about reaches are told once, since a reach shows its own when chosen."""
    if len(kind) <= _MOST_IN_FULL or not all(_is_a_plain_place(each) for each in kind.values()):
        return "".join(_paragraph(*each) for each in kind.items())
    first, *others = kind.items()
    links = ", ".join(_link(*each) for each in others)
    return _paragraph(*first, f" <i>{tr('Likewise, with their own figures:')}</i> {links}")


def _is_a_plain_place(finding: Json) -> bool:
    return bool(finding["reach_id"]) and finding["x"] is not None and not finding["members"]


def _link(number: int, finding: Json) -> str:
    return f'<a href="#{number}">{html.escape(finding["reach_id"] or tr("Go there"))}</a>'


def _paragraph(number: int, finding: Json, ending: str = "") -> str:
    colour, severity = _MARKS[finding["severity"]]
    text = html.escape(finding["message"]) + ending
    if members := finding["members"]:  # the message ends with their names
        names = ", ".join(dict.fromkeys(each["reach_id"] for each in members.values()))
        links = ", ".join(_link(*each) for each in members.items())
        text = f"{html.escape(finding['message'][: -len(names) - 1])}{links}."
    if finding["x"] is not None:
        text = f"{_link(number, finding)}: {text}"
    return f'<p style="margin: 4px 0"><b style="color: {colour}">{severity}.</b> {text}</p>'
