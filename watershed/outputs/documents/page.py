"""The frame of any report: a front page, the contents, numbered chapters and the style sheet, in one file."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from watershed.outputs.cad.sheet import pens_css
from watershed.outputs.documents.markup import Html, Words, joined, shortened, tag

_LONGEST_FOOTER, _LETTERS_IN_A_TITLE = 70, 42


@dataclass(frozen=True)
class Chapter:
    key: str  # its anchor; the phrase `chapter_<key>` is its title
    body: Html


def page_html(name: str, front: Html, preface: Html, chapters: Sequence[Chapter], words: Words) -> str:
    """`front` must fit one page. `preface` follows the contents."""
    folder = files(__package__)
    environment = Environment(autoescape=True, undefined=StrictUndefined, keep_trailing_newline=True)
    footer = shortened(" ".join(name.split()), _LONGEST_FOOTER)
    return environment.from_string((folder / "page.html.jinja").read_text(encoding="utf-8")).render(
        name=name,
        front=front,
        preface=preface,
        chapters=chapters,
        words=words,
        style=Html((folder / "report.css").read_text(encoding="utf-8") + pens_css()),
        footer=_css_string(f"{words('title')} · {footer}"),
    )


def title_html(name: str, words: Words) -> Html:
    is_long = len(name) > _LETTERS_IN_A_TITLE
    return joined([tag("p", words("title"), class_="kind"), tag("h1", name, class_="long" * is_long)], "\n")


def signatures_html(words: Words) -> Html:
    blanks = [tag("div", words(f"blank_{name}")) for name in ("name", "licence", "signature")]
    roles = (tag("div", tag("b", words(role)), *blanks) for role in ("prepared", "reviewed"))
    return tag("div", *roles, class_="signatures")


def _css_string(text: str) -> Html:
    r"""
    >>> print(_css_string('a"<'))
    "a\000022\00003c"
    """
    return Html('"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text) + '"')
