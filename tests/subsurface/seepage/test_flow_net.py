"""The net is a true one, and reaches every file."""

import json
import re
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from PIL import Image

import watershed
from docs.update_tables import DOCS
from tests.support.public_api import keys_of
from tests.support.sections import pile
from watershed.core.progress import silent
from watershed.subsurface.seepage.section_file import SectionFile, section_file
from watershed.subsurface.seepage.study import study_of


def heading(line, point):
    before, after = shapely.get_coordinates(line.interpolate(line.project(point) + np.array([-0.2, 0.2])))
    return complex(*(after - before))


def test_the_lines_cross_square_and_each_channel_carries_the_same():
    """Under a pile half way through the layer, the net of 8 drops has 4 channels."""
    analysis = {"head_drops": 8, "mesh_error_pct": 0.3}
    net = study_of(section_file({"sheet_pile": pile(), "analysis": analysis}), silent).net
    flows = [shapely.LineString(line) for line in net.flow_lines]
    heads = [shapely.LineString(line) for lines in net.equipotentials.values() for line in lines]
    assert (len(flows), list(net.equipotentials)) == (3, pytest.approx(np.arange(3.5, 0, -0.5)))
    for flow in flows:
        assert flow.coords[0][0] == pytest.approx(-flow.coords[-1][0], rel=0.02)
        for head in heads:
            point = flow.intersection(head)
            assert abs(np.angle(heading(flow, point) / heading(head, point), deg=True)) == pytest.approx(90, abs=4)
    # On the bed, the flow within x of the pile is the integral of 1 / sqrt(cosh(pi x / T)).
    x_m = np.linspace(0, 200, 200_001)
    shares = np.cumsum(np.cosh(np.pi * x_m / 10) ** -0.5)
    exact_m = np.interp([0.25, 0.5, 0.75], shares / shares[-1], x_m)
    assert sorted(abs(flow.coords[0][0]) for flow in flows) == pytest.approx(exact_m, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "language"),
    [("sheet-pile", "en"), ("weir", "es"), ("dike", "en"), ("canal", "es"), ("road-cut", "en"), ("zones", "es")],
)
def test_each_starter_runs_as_it_is(run, tmp_path, template, language):
    section, out = tmp_path / "sección.toml", tmp_path / "out"
    assert run("seepage", section, "--starter", template, "--language", language)[0] == 0
    code, printed, _ = run("seepage", section, "--out", out, "--json")
    summary = json.loads(printed)
    assert (code, summary["settings"]["language"]) == (0, language)
    assert summary["imbalance_pct"] < 0.1
    assert summary["mesh_error_pct"] <= 1
    drawing = ezdxf.readfile(out / "flow-net.dxf")
    assert not drawing.audit().has_errors
    assert len(drawing.modelspace().query("LWPOLYLINE")) > summary["head_drops"]
    assert Image.open(out / "flow-net.png").width > 1000
    assert "<svg" in (out / "flow-net.svg").read_text(encoding="utf-8")
    assert "<svg" in (out / "seepage.html").read_text(encoding="utf-8")


def test_a_section_of_format_1_still_opens():
    """Two layers in series, under an anisotropy that does not count along them. Never edit the sample."""
    summary = watershed.analyse_seepage(Path(__file__).parents[2] / "format_1/section.toml")
    assert summary["flow_m2s"] == pytest.approx(2 * 4 / (2 / 1e-4 + 6 / 1e-5), rel=0.001)


def test_the_manual_explains_every_key():
    named = set(re.findall(r"\w+", (DOCS / "seepage.md").read_text(encoding="utf-8")))
    assert {key.rpartition(".")[2] for key in keys_of(SectionFile, "")} - named == set()
