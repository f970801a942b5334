import json
import re

import pytest

from tests.support.arithmetic import keyed_in
from tests.support.reports import parsed
from tests.support.subdrain_designs import SAMPLES, codes, design_file
from watershed.api.subsurface import design_road_subdrain
from watershed.errors import InputError


def test_the_file_of_format_1_gives_the_published_examples():
    summary = design_road_subdrain(SAMPLES / "road-v1.toml")
    pavement, pipe = summary["pavement"], summary["pipe"]
    assert (pavement["by_ratio_m_day"], pavement["by_cracks_m_day"]) == pytest.approx((0.84, 0.127), rel=0.001)
    assert summary["cut"]["flow_m2s"] == pytest.approx(1.413e-7, rel=0.001)
    assert summary["base"]["t50_day"] == pytest.approx(0.136153, rel=1e-4)
    inflow_m2s = 0.84 * 7.3 / 86_400 + 1.413e-7
    assert (pipe["design_flow_m3s"], pipe["diameter_m"]) == (pytest.approx(1.5 * 60 * inflow_m2s), 0.15)
    assert pipe["options"][0]["max_outlet_spacing_m"] == pytest.approx(0.00516543 / 1.5 / inflow_m2s, rel=1e-4)
    assert summary["envelope"]["filter_d15_max_mm"] == pytest.approx(0.457658, rel=1e-4)
    assert codes(summary) == {"base_fit_range", "base_saturates"}


@pytest.mark.parametrize(
    "changes",
    [
        {"base": {"fit_coefficient": None}},
        {"language": "es", "base": {"grade": 0}, "cut": {"bed_grade": 0}, "filter": None, "geotextile": None},
    ],
)
def test_a_reviewer_can_work_every_step_of_the_report_again(tmp_path, changes):
    path = design_file(tmp_path, "road", pipe={"slot_mm": None, "hole_mm": None}, **changes)
    summary = design_road_subdrain(path, tmp_path / "out")
    report = parsed((tmp_path / "out" / "road-subdrain.html").read_text(encoding="utf-8"))
    assert report.one("h1").text == "Km 12+400 <derecha>"
    values, count = {}, 0
    for _, formula, worked, value, _ in (row for table in report.all(".steps") for row in table.cells[1:]):
        symbol, _, right = formula.partition(" = ")
        assert values.setdefault(symbol, value) == value
        if worked:
            assert keyed_in(worked) == pytest.approx(float(value), rel=3e-4), formula
            count += 1
        if worked and not re.search(r"D\d\d", right):
            assert re.sub(r"\b(?!ln|max)[A-Za-z]\w*", lambda name: values[name[0]], right) == worked
    assert count >= 24
    for _, worked, value in report.one(".sizes").cells[1:]:
        assert keyed_in(worked) == pytest.approx(float(value), rel=1e-4)
    assert float(values["Q"]) == pytest.approx(summary["pipe"]["design_flow_m3s"], rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "severity", "code"),
    [
        ({"base": {"permeability_ms": 1e-5}}, "error", "base_too_slow"),
        ({"base": {"permeability_ms": 1e-4, "max_t50_day": None}}, "warning", "base_slow_for_a_road"),
        ({"base": {"length_m": 3}}, "warning", "base_path_short"),
        ({"pipe": {"diameters_m": [0.1]}}, "error", "road_pipe_too_small"),
        ({"pavement": {"infiltration_ratio": 0.4}}, "warning", "infiltration_ratio_range"),
        ({"pavement": {"method": None}}, "info", "infiltration_smaller_taken"),
        ({"cut": {"flow_channels": 28, "head_drops": 6}}, "warning", "interceptor_net_differs"),
        ({"cut": {"flow_channels": None, "head_drops": None}}, "warning", "interceptor_unconfirmed"),
        ({"geotextile": {"kind": "woven"}}, "error", "envelope_fails"),
        ({"pipe": {"slot_mm": 1.5}}, "error", "envelope_fails"),
        (
            {"geotextile": None, "soil": {"size_mm": [0.075, 1], "passing_pct": [40, 100]}},
            "warning",
            "envelope_unchecked",
        ),
    ],
)
def test_findings(tmp_path, changes, severity, code):
    assert code in codes(design_road_subdrain(design_file(tmp_path, "road", **changes)), severity)


def test_gravel_on_silt_needs_its_geotextile(tmp_path):
    gravel = {"size_mm": [4.75, 38], "passing_pct": [0, 100]}
    assert not codes(design_road_subdrain(design_file(tmp_path, "road", filter=gravel)), "error")
    bare = design_road_subdrain(design_file(tmp_path, "road", filter=gravel, geotextile=None))
    assert codes(bare, "error") == {"envelope_fails"}


def test_a_grading_saved_by_a_spanish_spreadsheet(tmp_path):
    rows = "Malla;Abertura (mm);% que pasa\nNo. 10;2;100\nNo. 60;0,25;85\nNo. 200;0,075;15\n"
    (tmp_path / "suelo.csv").write_text(rows, encoding="cp1252")
    path = design_file(tmp_path, "road", soil={"path": "suelo.csv", "size_mm": None, "passing_pct": None})
    envelope = design_road_subdrain(path)["envelope"]
    assert (envelope["filter_d15_min_mm"], envelope["filter_d15_max_mm"]) == pytest.approx((0.3, 1))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"format_version": 2}, "later release"),
        ({"base": {"thickness": 0.2}}, 'road.toml: base: unknown key "thickness". Did you mean "thickness_m"'),
        ({"base": {"manning_n": 0.2}}, "Use one of: thickness_m"),
        ({"base": {"grade": 2}}, "base.grade is 2"),
        ({"pavement": {"crack_spacing_m": None}}, "transverse joints"),
        ({"cut": {"head_drops": None}}, "or neither"),
        ({"soil": None}, r"Add \[soil\]"),
        ({"filter": None}, r"Add \[filter\]"),
        ({"filter": {"passing_pct": [0, 10, 30, 58, 85, 97, 100]}}, "filter: .* not that retained"),
    ],
)
def test_refusals_write_nothing(tmp_path, changes, words):
    with pytest.raises(InputError, match=words):
        design_road_subdrain(design_file(tmp_path, "road", **changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.parametrize("command", ["road-subdrain", "fill-drains"])
def test_the_starters_run_alike_in_both_languages_and_replace_nothing(run, tmp_path, command):
    settings = []
    for language in ("en", "es"):
        assert run(command, f"{language}.toml", "--starter", "--language", language)[0] == 0
        code, printed, _ = run(command, f"{language}.toml", "--strict", "--json")
        assert (code, json.loads(printed)["settings"]["language"]) == (0, language)
        settings.append(json.loads(printed)["settings"] | {"name": "", "language": ""})
    assert settings[0] == settings[1]
    # With every optional key switched on, but for the rivals of rain_mm.
    text = (tmp_path / "en.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^# (?!station|rain_table)(?=\w+ = |\[)", "", text)
    (tmp_path / "en.toml").write_text(text, encoding="utf-8")
    assert "Design flow" in run(command, "en.toml")[1]
    assert run(command, "en.toml", "--starter")[0] == 2
    assert (tmp_path / "en.toml").read_text(encoding="utf-8") == text


def test_strict_exits_with_3_on_an_error(run, tmp_path):
    path = design_file(tmp_path, "road", pipe={"diameters_m": [0.1]})
    assert [run("road-subdrain", path, *flags)[0] for flags in ([], ["--strict"])] == [0, 3]
