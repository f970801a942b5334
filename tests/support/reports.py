"""Reading report.html as a person does: its text and its tables, and nothing of the program that wrote it."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

import shapely

from tests.support.terrains import at, project, write_layer, write_raster, y_valley
from watershed import Plan
from watershed.outputs.documents.html import document_html
from watershed.outputs.documents.model import Document
from watershed.workflows.plan import PLAN

ODD_TITLE = (
    '</style><script>alert(1)</script> {{ 1 }} {name} "Año" \\ & módulo norte, segunda etapa de la red de drenaje'
)
ODD_NAMES = [
    "<script>alert(2)</script>",
    "{name} \"x\" & {{1}} 'y'",
    "Dren del ejido San Francisco km 12",
    "B",
    "W" * 45,
]
_VOID = {"br", "meta", "link", "img"}
_PLAIN = str.maketrans(
    {"\N{NARROW NO-BREAK SPACE}": "", "\N{NO-BREAK SPACE}": " ", "\N{MINUS SIGN}": "-", "\N{MULTIPLICATION SIGN}": "*"}
)


@dataclass
class Element:
    tag: str
    attributes: dict
    parts: list = field(default_factory=list)

    def all(self, selector):
        """By tag, .class or #id; * for every one."""
        found = []
        for part in (each for each in self.parts if isinstance(each, Element)):
            classes = (f".{name}" for name in part.attributes.get("class", "").split())
            if selector in ("*", part.tag, f"#{part.attributes.get('id')}", *classes):
                found.append(part)
            found += part.all(selector)
        return found

    def one(self, selector):
        (found,) = self.all(selector)
        return found

    @property
    def text(self):
        inner = "".join(part.translate(_PLAIN) if isinstance(part, str) else part.text for part in self.parts)
        return {"br": "\n", "sup": f"^({inner})"}.get(self.tag, inner)

    @property
    def cells(self):
        return [[cell.text for cell in row.parts if isinstance(cell, Element)] for row in self.all("tr")]

    @property
    def rows(self):
        """By the first cell, each as a dictionary by heading."""
        heads, *rows = self.cells
        return {row[0]: dict(zip(heads, row, strict=True)) for row in rows}


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        self.open[-1].parts.append(element := Element(tag, dict(attributes)))
        if tag not in _VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        if tag not in _VOID:
            assert self.open.pop().tag == tag

    def handle_data(self, text):
        self.open[-1].parts.append(text)


def html_of(blocks):
    """Blocks as they stand in a page."""
    return document_html(Document("note", "en", "", list(blocks), [])).partition("</h1>")[2].partition("</header>")[0]


def parsed(html):
    reader = _Reader()
    reader.feed(html)
    (document,) = reader.open
    return document


def planned_with(project, out, files):
    """Plan, and write only these files."""
    outcome = PLAN.run(project, out, names=files)
    return Plan(**outcome.computed.layers, findings=outcome.findings, summary=outcome.summary)


def report_of(planned, out):
    """The plan, and its report as read back."""
    plan = planned_with(planned, out, ["plan.gpkg", "report.html"])
    return plan, parsed((out / "report.html").read_text(encoding="utf-8"))


def odd_project(folder):
    """Awkward names, every shape, a given section, silt, a given coefficient and a drowned outlet, in Spanish."""
    ends = [((5, 5), (60, 60)), ((5, 115), (60, 60)), ((60, 60), (90, 60)), ((90, 60), (120, 60)), ((90, 10), (90, 60))]
    lines = write_layer(
        folder / "drains.gpkg",
        [shapely.LineString([at(*head), at(*end)]) for head, end in ends],
        reach_id=ODD_NAMES,
        shape=["parabola", None, "compound", "trapezoid", "triangle"],
        bed_width_m=[None, 2, None, None, None],
    )
    return project(
        write_raster(folder / "y.tif", y_valley()),
        name=ODD_TITLE,
        language="es",
        network={"collectors": lines},
        hydrology={"drainage_coefficient": 14},
        design={"outlet_water_m": 21, "silt_depth_m": 0.15},
        prices={"currency": "<i>MXN", "excavation_per_m3": 65},
    )
