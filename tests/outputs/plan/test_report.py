"""report.html as a file, and in a real browser with the network switched off."""

import re
import shutil
import subprocess
from dataclasses import asdict

import numpy as np
import pytest
import shapely

from tests.support.reports import ODD_NAMES, ODD_TITLE, odd_project, parsed, report_of
from tests.support.terrains import project, valley, write_raster
from watershed.core.progress import silent
from watershed.findings import Finding
from watershed.locale import catalogue
from watershed.outputs.maps.map_frame import MapFrame
from watershed.outputs.plan.report.profiles import cut_into_sheets
from watershed.outputs.terms import terms_of
from watershed.project import SECTIONS
from watershed.workflows.plan import PLAN

pytestmark = pytest.mark.slow

PIXELS_IN_A_MM = 96 / 25.4
NARROWEST_MM, SHORTEST_MM = 210 - 30, 279.4 - 33  # A4's width and Letter's height, within the margins


@pytest.fixture(scope="module")
def demo_report(demo, demo_folder):
    return demo_folder / "out" / "report.html"


@pytest.fixture(scope="module")
def report(demo_report):
    return parsed(demo_report.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def odd_report(tmp_path_factory):
    """With three hundred more findings, of thirty kinds."""
    folder = tmp_path_factory.mktemp("odd")
    outcome = PLAN.run(odd_project(folder))
    messages = sorted(catalogue("es")["findings"].values(), key=len)[::-3][:30]
    more = [Finding(f"kind{n % 30}", "warning", messages[n % 30], ODD_NAMES[n % 5]) for n in range(300)]
    outcome.summary["findings"] += map(asdict, more)
    outcome.computed.writers(outcome, ["report.html"], silent)["report.html"](folder / "report.html")
    return folder / "report.html"


@pytest.fixture(scope="module")
def opened(browser):
    def opened(file):
        size = {"width": round(NARROWEST_MM * PIXELS_IN_A_MM), "height": 900}
        page, trouble = browser.new_context(offline=True, viewport=size).new_page(), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(("data:", file.as_uri())) or trouble.append(request))
        page.emulate_media(media="print")
        page.goto(file.as_uri())
        assert trouble == []
        return page

    return opened


@pytest.mark.parametrize("file", ["demo_report", "odd_report"])
def test_nothing_is_cut_off_or_shrunk(opened, request, file):
    page = opened(request.getfixturevalue(file))
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROWEST_MM * PIXELS_IN_A_MM + 1
    heights = page.locator("#front, figure, .working").evaluate_all("all => all.map(each => each.offsetHeight)")
    assert max(heights) < SHORTEST_MM * PIXELS_IN_A_MM
    # A drawing's unit is the millimetre, so this is also the check of its stated scale.
    scales = page.locator(".drawing > svg, .map > svg").evaluate_all("all => all.map(svg => svg.getScreenCTM().a)")
    assert scales == pytest.approx([PIXELS_IN_A_MM] * len(scales), rel=0.005)
    assert (
        page.locator(".drawing text, .map text").evaluate_all(
            """all => all.filter(text => {
            const a = text.getBoundingClientRect(), b = text.ownerSVGElement.getBoundingClientRect();
            return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - 1 || a.bottom > b.bottom + 1;
        }).map(text => text.textContent)"""
        )
        == []
    )


@pytest.mark.parametrize(("file", "paper"), [("demo_report", "A4"), ("odd_report", "Letter")])
def test_printed_pages(opened, request, tmp_path, file, paper):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not on PATH")
    page = opened(request.getfixturevalue(file))
    page.pdf(path=tmp_path / "report.pdf", format=paper)
    text = subprocess.run(
        ["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True
    ).stdout
    pages = [
        [" ".join(line.split()) for line in each.splitlines() if line.strip()]
        for each in text.decode().split("\f")[:-1]
    ]
    words, headings = catalogue(page.get_attribute("html", "lang"))["report"], page.locator("h2, h3").all_inner_texts()
    assert any(words["blank_signature"] in line for line in pages[0])
    assert pages[1][0] == words["contents"]
    for number, lines in enumerate(pages, 1):
        assert lines[-1].endswith(f"{words['page']} {number} {words['page_of']} {len(pages)}")
        assert lines[-2] not in headings
    listing = [lines for lines in pages[1:] if any(line.startswith(words["severity_warning"]) for line in lines)]
    assert len(listing) >= (2 if file == "odd_report" else 1)
    assert all(any(words["column_place"] in line for line in lines) for lines in listing)


def test_users_text_stays_text(opened, odd_report):
    page = opened(odd_report)
    assert page.locator("script").count() == 0
    assert page.inner_text("h1") == ODD_TITLE
    assert set(page.locator(".flows td:first-child").all_text_contents()) == set(ODD_NAMES)
    assert set(page.locator(".names text").all_text_contents()) == set(ODD_NAMES)
    assert "Costo, <i>MXN" in page.inner_text("#front")


def test_the_front_page_puts_errors_first_and_counts_what_it_leaves(odd_report):
    report = parsed(odd_report.read_text(encoding="utf-8"))
    front, listed = report.one("#front"), [row[0] for row in report.one(".findings").cells[1:]]
    assert "Tramos no factibles: 1 de 5" in front.one(".verdict").text
    assert front.one(".digest").cells[0][0] == "Error"
    assert listed.count("Advertencia") > 300
    assert f"advertencias: {listed.count('Advertencia')};" in front.text
    assert re.search(r"no caben en esta página \(advertencias: \d+", front.text)


def test_the_demo_lists_every_reach_finding_structure_and_file(report, demo):
    names, dug = set(demo.reaches.reach_id), demo.reaches[demo.reaches.status != "natural"]
    assert sorted(row[2] for row in report.one(".findings").cells[1:]) == sorted(each.message for each in demo.findings)
    assert {text.text for text in report.all(".names")[0].all("text")} == names
    assert set(report.one(".schedule").rows) == set(dug.reach_id)
    assert len(report.one(".sections").all("svg")) == len(dug)
    captions = (caption.text for caption in report.one("#profiles").all("figcaption"))
    assert {name for text in captions for name in re.findall(r"R\d+", text.split("Reaches:")[1])} == set(dug.reach_id)
    inlets = sum(row[1].count("Ø") for row in report.one(".inlets").cells[1:])
    assert len(report.one(".structures").cells[1:-1]) + inlets == len(demo.structures)
    assert [row[1] for row in report.one(".files").cells[1:]] == [each["sha256"] for each in demo.summary["inputs"]]
    *items, total = (float(row["Cost"]) for row in report.one(".bill").rows.values())
    assert [sum(items), total] == pytest.approx([demo.reaches.cost.sum()] * 2, abs=len(items) / 2)
    ids = {each.attributes.get("id") for each in report.all("*")}
    assert {link.attributes["href"][1:] for link in report.all("a")} <= ids


def test_one_reach_with_its_given_and_default_settings_is_the_same_file_anywhere(tmp_path):
    for name in ("here", "there"):
        (tmp_path / name).mkdir()
        dem = write_raster(tmp_path / name / "valley.tif", valley())
        plan, report = report_of(project(dem, design={"freeboard_m": 0.2}), tmp_path / name / "out")
    assert len(plan.reaches) == 1
    assert (tmp_path / "here/out/report.html").read_bytes() == (tmp_path / "there/out/report.html").read_bytes()
    settings = {row[1]: row[2:] for row in report.one(".settings").cells}
    assert settings["freeboard_m"] == ["0.2", "given"]
    assert settings["max_cut_m"] == ["6", "default Ours"]
    assert settings["min_velocity_ms"] == ["0.5", "default Manual, table 23"]


def test_every_setting_has_its_meaning():
    phrases = catalogue("en")
    for name, section in SECTIONS.items():
        own = phrases.get(f"{name}_settings", {})
        known = {*phrases["report_settings"], *own, *(terms_of("en") if own else ())}
        assert section.model_fields.keys() - known == set(), name


def test_sheets_of_a_profile_meet_and_keep_within_their_limits():
    chainages_m = np.arange(0, 10_001, 50.0)
    ground_m = np.interp(chainages_m, [0, 1000, 10_000], [100, 40, 35])
    stations = np.array([chainages_m, ground_m, ground_m - 1, ground_m - 2, *np.full((2, len(ground_m)), np.nan)])
    sheets = cut_into_sheets(stations, longest_m=3750, most_relief_m=15)
    assert [sheet[0, 0] for sheet in sheets] + [10_000] == [0] + [sheet[0, -1] for sheet in sheets]
    assert all(np.ptp(sheet[0]) <= 3750 and np.ptp(sheet[1:4]) <= 15 for sheet in sheets)


def test_names_on_a_map_keep_clear_of_lines_and_of_one_another():
    frame = MapFrame(west_m=0, north_m=1000, scale=10_000, height_mm=100)
    lines = [shapely.LineString([(100 + 90 * n, 300), (130 + 90 * n, 700)]) for n in range(9)]
    names = frame.place([(f"R{n}", line) for n, line in enumerate(lines)], lines)
    boxes, on_paper = [shapely.box(*name.box_mm) for name in names], [frame.on_paper(line) for line in lines]
    assert len(names) == len(lines)
    assert shapely.union_all(boxes).area == pytest.approx(sum(box.area for box in boxes))
    assert not shapely.union_all(boxes).intersects(shapely.union_all(on_paper))
