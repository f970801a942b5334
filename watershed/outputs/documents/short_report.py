"""What the reports of subdrains and wells share: the front page, the inputs, worked steps, plots and the sources."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from pydantic import BaseModel

from watershed.core.worksheet import Worksheet, figure
from watershed.findings import Finding
from watershed.locale import Language, catalogue, number
from watershed.outputs.documents.inline_svg import svg_element
from watershed.outputs.documents.markup import Html, Words, joined, table, tag
from watershed.outputs.documents.page import Chapter, page_html
from watershed.outputs.folder import Writer

WIDTH_MM = 176
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8a5300")
_STYLE: Any = {"svg.fonttype": "none", "font.size": 7.5, "text.parse_math": False, "legend.frameon": False}
_LETTERS_IN_A_TITLE = 42


class SubjectWords(Words):
    """The report's phrases under those of `[<subject>s]`, with the meanings of the subject's symbols and settings."""

    def __init__(self, language: Language, subject: str) -> None:
        super().__init__(language)
        sections = catalogue(language)
        self.phrases = {**self.phrases, **sections["short_report"], **sections[f"{subject}s"]}
        self.symbols, self.settings = sections[f"{subject}_symbols"], sections[f"{subject}_settings"]


def litres(flow_m3s: float) -> str:
    return number(1000 * flow_m3s, 2, figures=4)


def short_report_html(
    kind: str,
    summary: Mapping[str, Any],
    results: Sequence[tuple[str, str]],
    settings: Html,
    chapters: Sequence[Chapter],
    words: Words,
) -> str:
    """`results` are the front page's phrases with their values. `kind` begins the phrases that are this report's."""
    name = summary["settings"]["name"] or words.phrases[f"{kind}_title"]
    findings = [Finding(**each) for each in summary["findings"]]
    errors, warnings = (sum(finding.severity == name for finding in findings) for name in ("error", "warning"))
    verdict = words("verdict_fails") if errors else words("verdict_holds", count=str(warnings))
    cells = [cell for key, value in results for cell in (tag("td", words(key)), tag("td", value))]
    blanks = [tag("div", words(f"blank_{blank}")) for blank in ("name", "licence", "signature")]
    front = [
        tag("p", words("title"), ": ", words(f"{kind}_title"), class_="kind"),
        tag("h1", name, class_="long" * (len(name) > _LETTERS_IN_A_TITLE)),
        tag("h2", words("chapter_findings")),
        tag("p", verdict, class_="verdict" + " error" * bool(errors)),
        tag("table", *(_finding_row(finding, words) for finding in findings), class_="digest"),
        tag("p", words("findings_intro"), class_="note"),
        tag("h2", words("front_results")),
        tag("table", *(tag("tr", *cells[start : start + 4]) for start in range(0, len(cells), 4)), class_="pairs"),
        tag("div", *(tag("div", tag("b", words(r)), *blanks) for r in ("prepared", "reviewed")), class_="signatures"),
    ]
    preface = joined([words.heading("how_to_read"), words.bullets("read_cited", "read_numbers", f"{kind}_limits")])
    versions = ", ".join(f"{each} {summary['versions'][each]}" for each in ("watershed", "python", "shapely"))
    sources = [words.bullets(f"{kind}_source", "source_flores"), words.paragraph("source_versions", versions=versions)]
    files = [(Path(each["path"]).name, tag("code", each["sha256"])) for each in summary["inputs"]]
    inputs = joined([table("files", words.columns("file checksum"), files, "tn"), settings])
    whole = [Chapter("inputs", inputs), *chapters, Chapter("sources", joined(sources))]
    return page_html(name, joined(front, "\n"), preface, whole, words)


def _finding_row(finding: Finding, words: Words) -> Html:
    place = "" if finding.x is None else f" ({number(finding.x)}, {number(finding.y)})"
    severity = tag("b", words(f"severity_{finding.severity}"), class_=finding.severity)
    return tag("tr", tag("td", severity), tag("td", finding.message + place))


def value_text(value: object) -> str:
    match value:
        case Path():
            return value.name
        case float():
            return f"{value:.12g}"
        case BaseModel():
            return ", ".join(value_text(item) for _, item in value if item is not None)
        case tuple():
            return f"({', '.join(map(value_text, value))})"
        case list():
            return (" | " if isinstance(value[0], list) else "; ").join(map(value_text, value))
    return str(value)


def _with_subscripts(text: str) -> Html:
    return Html(re.sub(r"_(\w+)", r"<sub>\1</sub>", joined([text])))


def steps_table(sheet: Worksheet, words: SubjectWords, skip: int = 0) -> Html:
    """Each step in symbols and in numbers. The first `skip` were shown in an earlier table."""
    rows: Iterable[Sequence[str]] = (
        (
            words.symbols[step.symbol],
            _with_subscripts(f"{step.symbol} = {step.formula}" if step.formula else step.symbol),
            step.worked,
            figure(step.value),
            step.unit.replace("day", words.phrases["day"]),
        )
        for step in sheet.steps()[skip:]
    )
    return table("steps", words.columns("quantity formula worked value unit"), rows, "tttnk")


def blank_figure(height_mm: float) -> Figure:
    return Figure(figsize=(WIDTH_MM / 25.4, height_mm / 25.4), layout="constrained")


def inline_svg(draw: Callable[[], Figure], salt: str) -> str:
    with mpl.rc_context(_STYLE | {"svg.hashsalt": salt}):
        return svg_element(draw())


def png_writer(draw: Callable[[], Figure]) -> Writer:
    def write(path: Path) -> None:
        with mpl.rc_context(_STYLE):
            draw().savefig(path, dpi=250)

    return write


def page_writer(html: Callable[[], str]) -> Writer:
    def write(path: Path) -> None:
        path.write_text(html(), encoding="utf-8", newline="\n")

    return write


def figure_html(svg: str, caption: Html) -> Html:
    return tag("figure", Html(svg), tag("figcaption", caption))
