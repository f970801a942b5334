"""A document as one HTML file that needs no network, and prints on A4 and Letter."""

from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from watershed.outputs.cad.sheet import PENS
from watershed.outputs.documents.model import Document, Working
from watershed.outputs.documents.words import MARKS_BY_TAG, Words
from watershed.outputs.folder import Writer
from watershed.outputs.labels import shortened

_LONGEST_FOOTER = 95
_TEMPLATES = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
_TEMPLATES.globals |= {"pens": PENS, "tags": {mark: tag for tag, mark in MARKS_BY_TAG.items()}}
_TEMPLATES.filters["css"] = lambda text: "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text)


def document_html(document: Document) -> str:
    footer = shortened(" ".join(f"{document.kind} · {document.title}".split()).lstrip("· "), _LONGEST_FOOTER)
    page = _TEMPLATES.get_template("page.html.jinja")
    return page.render(document=document, words=Words(document.language), footer=footer) + "\n"


def page_writer(document_of: Callable[[], Document]) -> Writer:
    def write(path: Path) -> None:
        path.write_text(document_html(document_of()), encoding="utf-8", newline="\n")

    return write


def narrow_html(working: Working) -> str:
    """Set arithmetic in one column, in the little HTML that Qt's rich text shows."""
    return str(vars(_TEMPLATES.get_template("blocks.html.jinja").module)["narrow_working"](working))
