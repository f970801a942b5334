"""What a report holds, with nothing of the format that it is written in. Any text may be `Marked`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from watershed.locale import Language

# "source" cites whose rule it is, and "ours" flags a rule that no source gives. The last three are severities.
Mark = Literal[
    "", "bold", "italic", "subscript", "superscript", "code", "link", "source", "ours", "error", "warning", "info"
]
LegendEntry = tuple[str, str]  # a sample as SVG, and its meaning


class Marked(str):
    """Text whose `parts`, plain or marked in their turn, share a mark. As a string it is the bare text.

    >>> flow = Marked("bold", "Q", Marked("subscript", "d"))
    >>> flow, flow.parts[1].mark
    ('Qd', 'subscript')
    """

    mark: Mark
    parts: tuple[str, ...]
    anchor: str  # where a link leads

    def __new__(cls, mark: Mark, *parts: str, anchor: str = "") -> "Marked":
        text = super().__new__(cls, "".join(parts))
        text.mark, text.parts, text.anchor = mark, parts, anchor
        return text


def bold(*parts: str) -> str:
    return Marked("bold", *parts)


def joined(parts: Iterable[str], between: str = "") -> str:
    """Join texts and keep their marks, which str.join and an f-string lose. A newline breaks the line."""
    return Marked("", *[each for part in parts for each in (between, part)][1:])


class Block:
    """A part of a chapter. Blocks stand one under another."""


@dataclass(frozen=True)
class Heading(Block):
    text: str
    level: Literal[2, 3] = 3  # the title is 1, and a chapter 2


@dataclass(frozen=True)
class Paragraph(Block):
    text: str
    role: Literal["", "note", "verdict"] = ""


@dataclass(frozen=True)
class Bullets(Block):
    items: Sequence[str]
    role: Literal["", "formulas"] = ""


@dataclass(frozen=True)
class Table(Block):
    """Rows of cells under their heads. The last cell of a short row spans the columns that are left."""

    name: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    kinds: str  # a letter a column: n a number, | a number after a rule, k a keyword, i a user's name, t running text
    total: Sequence[str] = ()
    caption: str = ""
    chosen_row: int | None = None


@dataclass(frozen=True)
class Results(Block):
    """The main figures, each with its label, two to a row."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class FindingList(Block):
    pairs: Sequence[tuple[str, str]]  # the severity, and what was found


@dataclass(frozen=True)
class Legend(Block):
    entries: Sequence[LegendEntry]


@dataclass(frozen=True)
class Illustration(Block):
    """A figure. A drawing and a map keep their scale, and sections flow side by side over as many pages as it takes."""

    svgs: Sequence[str]
    caption: str = ""
    role: Literal["plot", "drawing", "map", "sections"] = "plot"
    legend: Sequence[LegendEntry] = ()


@dataclass(frozen=True)
class Working(Block):
    """The arithmetic of one reach or structure, kept on one page with its sections."""

    heading: str
    steps: Sequence[tuple[str, str]]  # the name of each, and its formulas with the numbers put in
    svgs: Sequence[str] = ()
    anchor: str = ""


@dataclass(frozen=True)
class Signatures(Block):
    roles: Sequence[str]
    blanks: Sequence[str]


@dataclass(frozen=True)
class Chapter:
    anchor: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    """A "report" has a front page and contents, a "note" runs on, and "sheets" gives each chapter an A3 page."""

    layout: Literal["report", "note", "sheets"]
    language: Language
    title: str
    front: Sequence[Block]
    chapters: Sequence[Chapter]
    kind: str = ""  # what sort of document it is, over its title
    preface: Sequence[Block] = ()  # follows the contents
