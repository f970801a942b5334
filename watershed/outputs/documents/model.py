"""What a report holds, with nothing of the format that it is written in. Any text may be marked, as in text.py."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from watershed.locale import Language

LegendEntry = tuple[str, str]  # a sample as SVG, and its meaning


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
