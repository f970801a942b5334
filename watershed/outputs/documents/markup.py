"""HTML in which anything not made here is text, and the numbers and words of a report."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence

from watershed.locale import Language, catalogue, number

_CLASSES = {"n": "", "k": "name", "t": "text"}


class Html(str):
    """Markup that is safe as it stands. Any other string is escaped where it is used."""

    def __html__(self) -> str:
        return self


def joined(parts: Iterable[str], between: str = "") -> Html:
    """
    >>> joined([Html("<br>"), "<br>"])
    '<br>&lt;br&gt;'
    """
    return Html(between.join(part if isinstance(part, Html) else html.escape(part) for part in parts))


def tag(name: str, *parts: str, **attributes: object) -> Html:
    """`class_` stands for the attribute `class`."""
    listed = "".join(f' {key.rstrip("_")}="{html.escape(str(value))}"' for key, value in attributes.items() if value)
    return Html(f"<{name}{listed}>{joined(parts)}</{name}>")


def shortened(text: str, most: int) -> str:
    """Names tend to differ at their ends, so the middle goes.

    >>> shortened("Dren principal 12", 9)
    'Dren…l 12'
    """
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def name_order(name: str) -> list[str | int]:
    """
    >>> sorted(["C10", "C2"], key=name_order)
    ['C2', 'C10']
    """
    return [int(part) if odd % 2 else part.casefold() for odd, part in enumerate(re.split(r"([0-9]+)", name))]


def flow_text(flow_m3s: float | None) -> str:
    return number(flow_m3s, 3, figures=4)


def area_text(area_ha: float | None) -> str:
    return number(area_ha, 2, figures=4)


class Words:
    """The phrases of the report, which hold markup, and the plain terms that it shares with the map."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.terms: Mapping[str, str] = catalogue(language)["map"]
        self.phrases: Mapping[str, str] = catalogue(language)["report"]

    def __call__(self, key: str, /, **values: str) -> Html:
        return Html(self.phrases[key].format(**{name: joined([value]) for name, value in values.items()}))

    def paragraph(self, key: str, /, **values: str) -> Html:
        return tag("p", self(key, **values))

    def heading(self, key: str) -> Html:
        return tag("h3", self(key))

    def bullets(self, *keys: str) -> Html:
        return tag("ul", *(tag("li", self(key)) for key in keys), class_="rules")

    def columns(self, keys: str) -> list[str]:
        """Each heading is the report's own if it has one, and else the map's."""
        return [self(f"column_{key}") if f"column_{key}" in self.phrases else self.terms[key] for key in keys.split()]

    def some(self, names: Sequence[str], most: int = 8) -> Html:
        listed = ", ".join(names[:most])
        return self("and_more", names=listed, count=str(len(names) - most)) if names[most:] else joined([listed])


def table(name: str, heads: Sequence[str], rows: Iterable[Sequence[str]], kinds: str, foot: Sequence[str] = ()) -> Html:
    """`kinds` has a letter for each column: n for a number, k for a name or keyword, t for running text."""

    def row(cell: str, values: Sequence[str], style: str = "") -> Html:
        cells = (tag(cell, value, class_=_CLASSES[kind]) for value, kind in zip(values, kinds, strict=True))
        return joined([tag("tr", *cells, class_=style), "\n"])

    body = [row("td", values) for values in rows]
    if foot:  # not a tfoot, which would repeat on every page
        body.append(row("td", foot, "total"))
    return tag("table", tag("thead", row("th", heads)), tag("tbody", *body), class_=f"data {name}")
