"""Running text with a few marks, such as bold or a subscript. A plain string is text with none."""

from collections.abc import Iterable
from typing import Literal

# "source" cites whose rule it is, and "ours" flags a rule that no source gives. The last three are severities.
Mark = Literal[
    "", "bold", "italic", "subscript", "superscript", "code", "link", "source", "ours", "error", "warning", "info"
]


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
