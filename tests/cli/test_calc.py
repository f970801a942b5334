import doctest
import json
import re

import pytest

from tests.support.pseudo_language import english_in
from tests.support.terrains import at, valley, write_raster
from watershed import methods
from watershed.methods import GROUPS, METHODS

SECTION = ("--water-level-m", 100.48768, "--grade", 0.01, "--manning-n", 0.03)  # FHWA HEC-22, example 6.1
CULVERT = "--flow-m3s 5 --inlet cmp_headwall --rise-m 0.9 --grade 0.01 --length-m 20"


def test_python_has_every_method_of_the_command_and_no_other():
    assert sorted(methods.__all__) == sorted(method.function.__name__ for method in METHODS.values())
    assert all(getattr(methods, method.function.__name__).__wrapped__ is method.function for method in METHODS.values())
    assert len(METHODS) == sum(map(len, GROUPS.values()))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in METHODS if METHODS[name].example])
def test_the_example_of_each_method_runs_as_a_command(run, name):
    method, options = METHODS[name], []

    def as_options(*values, **named):
        given = dict(zip((each.name for each in method.parameters), values, strict=False)) | named
        for each in (each for each in method.parameters if each.name in given):
            options.extend([each.option, " ".join(map(str, given[each.name])) if each.is_list else given[each.name]])
        return method.function(**given)

    source = doctest.DocTestParser().get_examples(method.example)
    exec("".join(each.source for each in source), method.function.__globals__ | {method.function.__name__: as_options})
    code, printed, _ = run("calc", name, *options, "--json")
    assert (code, list(json.loads(printed))) == (0, [*method.result_names, "findings"])
    code, printed, _ = run("calc", name, *options)
    assert (code, any(each in printed for each in method.result_names)) == (0, True)


def test_a_survey_saved_by_a_spanish_spreadsheet(run, tmp_path):
    rows = "Punto;Offsets (m);Levels (m)\nA;0;101\nB;3;100\nC;3,79248;100\nD;6,79248;101\n"
    (tmp_path / "sección.csv").write_text(rows, encoding="cp1252")
    printed = run("calc", "slope-area", "--table", "sección.csv", *SECTION, "--json")[1]
    assert json.loads(printed)["flow_m3s"] == pytest.approx(1.5772, rel=0.01)


def test_a_section_from_a_dem_comes_with_its_findings(run, tmp_path):
    heights = valley(rows=11, along=0, across=0.05)
    heights[2, 2] = float("nan")
    write_raster(tmp_path / "v.tif", heights)
    ends = zip(("--left-x", "--left-y", "--right-x", "--right-y"), (*at(5, 10), *at(5, 50)), strict=True)
    options = ["--dem", "v.tif", "--height-unit", "m", *(f"{option}={value}" for option, value in ends)]
    found = json.loads(run("calc", "slope-area-dem", *options, *SECTION[2:], "--water-level-m", 24, "--json")[1])
    assert found["flow_area_m2"] == pytest.approx(320)
    assert {"section_from_dem", "holes_filled"} <= {finding["code"] for finding in found["findings"]}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("slope-area", "--offsets-m", "0 3,5 7", "--levels-m", "2 0 2", *SECTION), "a point for decimals"),
        (("slope-area", "--offsets-m", "0 3 7", *SECTION), "--levels-m is missing"),
        (("slope-area", "--offsets-m", "0 3 7", "--table", "t.csv", *SECTION), "Keep one"),
        (("nested-storm", "--table", "t.csv"), "no column durations_h"),
        (("sugio", "--bed-form", "gravel", "--hydraulic-radius-m", 1, "--grade", 0.001), "ripples, dunes"),
        (("kirpich", "--length-m", "1e300", "--drop-m", 1), "Check their units"),
        (("cho",), 'Did you mean "chow"'),
    ],
)
def test_refusals(run, tmp_path, arguments, words):
    (tmp_path / "t.csv").write_text("offsets_m,levels_m\n0,2\n3,0\n7,2\n")
    code, printed, complaint = run("calc", *arguments)
    assert (code, printed, words in complaint) == (2, "", True)


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
def test_the_help_of_a_method_describes_each_option_and_leaves_no_english(run, pseudo, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "400")
    parameters, printed = METHODS[name].parameters, run("calc", name, "--help")[1]
    for each in parameters:
        assert re.search(rf"^ +{each.option} .* {re.escape(each.description)}", printed, re.M)
    code, printed, _ = run("calc", name, "--help", "--language", pseudo)
    typed = [name, *(each.name for each in parameters if each.is_list), *(c for p in parameters for c in p.choices)]
    allowed = " ".join(["watershed calc", pseudo, *typed]).replace("-", " ")
    assert (code, english_in(printed, allowed)) == (0, set())


def test_the_list_of_methods_leaves_no_english(run, pseudo):
    code, printed, _ = run("calc", "--language", pseudo)
    assert (code, english_in(printed, " ".join(METHODS).replace("-", " "))) == (0, set())
    assert "Tiempo de concentración por Kirpich" in run("calc", "--language", "es")[1]


@pytest.mark.parametrize(
    "command",
    [
        "rational --runoff-coefficient 0.4 --intensity-mm-h 60 --area-ha 900",
        f"culvert {CULVERT} --tailwater-m 0.3 --barrels 9",
        f"culvert-overtopping {CULVERT} --tailwater-m 3 --road-height-m 2 --crest-length-m 30 --weir-coefficient 1.6",
        "slope-area-dem --dem v.tif --height-unit m --water-level-m 24 --grade 0.01 --manning-n 0.03 "
        "--left-x {} --left-y {} --right-x {} --right-y {}".format(*at(5, 10), *at(5, 50)),
    ],
)
def test_findings_leave_no_english(run, pseudo, tmp_path, command):
    heights = valley(rows=11, along=0, across=0.05)
    heights[2, 2] = float("nan")
    write_raster(tmp_path / "v.tif", heights)
    findings = json.loads(run("calc", *command.split(), "--json", "--language", pseudo)[1])["findings"]
    assert findings
    assert english_in(" ".join(each["message"] for each in findings)) == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["kirpich --length-m 1e300 --drop-m 1", "kirpich --length-m 9 --drop-m 0", "kirpich", "nested-storm"]
)
def test_refusals_leave_no_english(run, pseudo, command):
    code, _, complaint = run("calc", *command.split(), "--language", pseudo)
    assert (code, english_in(complaint, "watershed calc kirpich")) == (2, set())
