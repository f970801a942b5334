"""The document model, rendered."""

from datetime import date

from tests.support.reports import html_of, parsed
from watershed.outputs.documents import model
from watershed.outputs.documents.html import narrow_html
from watershed.outputs.documents.model import Marked, bold, joined
from watershed.outputs.documents.words import Words

ODD = '<i>"a" & {b} {{ 1 }}'


def test_users_text_stays_text_in_every_block():
    blocks = [
        model.Heading(ODD),
        model.Paragraph(bold(ODD)),
        model.Bullets([ODD]),
        model.Table("names", [ODD], [[ODD]], "i", [ODD], ODD),
        model.Results([(ODD, ODD)]),
        model.FindingList([(Marked("error", ODD), ODD)]),
        model.Legend([("", ODD)]),
        model.Illustration([], ODD, legend=[("", ODD)]),
        model.Working(ODD, [(ODD, Marked("link", ODD, anchor="x"))]),
        model.Signatures([ODD], [ODD]),
    ]
    assert {type(block) for block in blocks} == set(model.Block.__subclasses__())
    page = parsed(html_of(blocks))
    assert (page.text.count(ODD), page.all("i")) == (19, [])


def test_a_phrase_keeps_its_marks_and_its_values_make_none():
    words = Words("en")
    words.phrases["sample"] = "<b>Q<sub>{name}</sub></b> = {flow:.1f} in {count} on {day}"
    text = words("sample", name="<b>R1</b>", flow=2.46, count=10574, day=date(1999, 10, 5))
    expected = "<p><b>Q<sub>&lt;b&gt;R1&lt;/b&gt;</sub></b> = 2.5 in 10\N{NARROW NO-BREAK SPACE}574 on 1999-10-05</p>"
    assert html_of([model.Paragraph(text)]).strip() == expected


def test_the_last_cell_of_a_short_row_spans_the_rest():
    table = parsed(html_of([model.Table("rows", (), [("a", "1", "2"), ("b", "not used")], "knn")]))
    assert [cell.attributes.get("colspan") for cell in table.all("td")] == [None, None, None, None, "2"]


def test_the_dock_gets_one_column():
    working = model.Working("R1", [("Land", joined(["A = 1", bold("Q = 2")], "\n"))])
    assert parsed(narrow_html(working)).cells == [["Land\nA = 1\nQ = 2"]]
