"""A result as HTML for a notebook's cell: its main figures, first rows, findings and map, with no network."""

import base64
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from watershed.findings import Finding
from watershed.locale import Language, catalogue, phrase, worded
from watershed.outputs.notebook.digest import DIGESTS, figure_text, main_figures, partial_note
from watershed.outputs.partial import noted
from watershed.outputs.terms import KEYWORDS, terms_of

_MOST_ROWS = 8


def picture_among(names: Sequence[str]) -> str | None:
    """Choose the file that shows a command's results best: its map, else its plot, else its page."""
    return next((name for ending in ("map.html", ".png", ".html") for name in names if name.endswith(ending)), None)


def notebook_html(
    command: str,
    language: Language,
    summary: Mapping[str, Any],
    rows: Sequence[Mapping[str, Any]],
    findings: Sequence[Finding],
    picture: Path | None,
) -> str:
    terms = terms_of(language)
    words = terms | catalogue(language)["notebook"]

    def text(key: str, value: Any) -> str:
        if isinstance(value, bool):
            return words["yes" if value else "no"]
        return terms[value] if key in KEYWORDS else figure_text(key, value)

    def noted_text(key: str, totals: Mapping[str, Any], value: Any) -> str:
        return noted(text(key, value), partial_note(key, totals), language)

    columns = DIGESTS[command].columns.split() if rows else []
    more = phrase("notebook", "more_rows").format(shown=_MOST_ROWS, count=len(rows)) if len(rows) > _MOST_ROWS else ""
    source = (files(__package__) / "view.html.jinja").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    return template.render(
        language=language,
        words=words,
        title=words[command],
        name=summary.get("settings", {}).get("name"),
        figures={
            key: noted_text(key, summary.get("totals") or {}, value)
            for key, value in main_figures(command, summary).items()
        },
        verdict=summary.get("verdict"),
        columns=columns,
        rows=[[noted_text(key, row, row.get(key)) for key in columns] for row in rows[:_MOST_ROWS]],
        more=worded(more, language),
        findings=findings,
        page=picture.read_text(encoding="utf-8") if picture and picture.suffix == ".html" else "",
        png=base64.b64encode(picture.read_bytes()).decode() if picture and picture.suffix == ".png" else "",
    )
