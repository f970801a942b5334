"""Real refusals, translated; and what must be left alone."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import watershed
from watershed.core.checks import require_one_of
from watershed.core.text_files import read_text
from watershed.errors import InputError, require_positive
from watershed.findings import Findings
from watershed.locale import catalogue
from watershed.locale.refusals import in_language
from watershed.project import SECTIONS, Project, validated


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as refused:
        function(*arguments, **keywords)
    return str(refused.value)


def test_the_api_and_other_languages_stay_english(tmp_path):
    message = refusal(watershed.size, tmp_path / "none.csv", tmp_path / "out", language="es")
    assert "no such file" in message
    assert in_language(message, "en") == in_language(message, "fr") == message


@pytest.mark.parametrize(
    "path", ["C:/Ing. Pérez/Edo. de México/a.csv", "the DEM", "lines", "a: b is 3.csv", "{0} {1:phrase} \\1", "x has 2"]
)
def test_a_path_comes_through_untouched(path):
    spanish = in_language(refusal(read_text, Path(path)), "es")
    assert spanish.startswith(f"{Path(path)}: el archivo no existe. ")


@given(st.text(st.characters(exclude_characters='"'), max_size=40) | st.sampled_from(["the DEM", "It is. A loop"]))
def test_a_quoted_value_comes_through_untouched(value):
    message = refusal(require_one_of, ["aaaa-bbbb", "cccc-dddd"], shape=f"{value}!")
    assert in_language(message, "es") == f'shape es "{value}!". Use una de estas opciones: aaaa-bbbb, cccc-dddd.'


@pytest.mark.parametrize(
    "message",
    [
        "",
        "The moon has no water",
        "a.csv, line 3: the moon is too far. Move it.",
        "The moon is too far. grade is -1. Give a number above 0.",
        "grade is -1. Give a number above 0. The moon is too far.",
        "grade is -1. It should be nearer to the moon.",
        'a.gpkg has no layer "b". Look on the moon.',
    ],
)
def test_what_is_known_only_in_part_stays_english(message):
    assert in_language(message, "es") == message


@pytest.mark.parametrize(
    "unit",
    ["a: ", "a is b. ", '"', ", ", "; ", " ", "{0}", "\n", "a, line 1: ", 'a is "b". ', "x is missing. Add it. "],
)
@pytest.mark.parametrize("times", [150, 1500, 100_000])
def test_long_and_odd_messages_end(unit, times):
    message = unit * times + "The moon is too far."
    assert in_language(message, "es") == message


def test_a_long_value_is_no_obstacle():
    name = "x: y: " + "a, b; c " * 500
    assert in_language(refusal(require_positive, **{name + "d": 0}), "es").startswith(f"{name}d es 0. Indique")


@pytest.mark.parametrize("wrong", ["x", -1e9, 1e9, 1.5, float("nan"), True, [], [["x"]], {"x": 1}])
def test_every_key_of_a_project_is_refused_in_spanish(wrong):
    refused = 0
    for section in SECTIONS.values():
        for key in section.model_fields:
            try:
                validated(section, {key: wrong})
            except InputError as error:
                refused += 1
                spanish = in_language(str(error), "es")
                assert not any(word in spanish for word in (" is ", "should", "Give", " or ")), spanish
    assert refused > 40


def test_a_project_with_dozens_of_faults_gets_each_in_spanish():
    values = {name: dict.fromkeys(SECTIONS[name].model_fields, (None,)) for name in ("design", "prices", "hydrology")}
    english = "p.toml: " + refusal(Project.model_validate, values)
    spanish = in_language(english, "es")
    assert spanish.startswith("p.toml: Falta terrain. Añádalo. Falta land_use. Añádalo. ")
    assert spanish.count("Debe ser") == english.count("It should be") > 40


def test_our_words_within_a_value_are_not_taken_for_ours():
    message = refusal(validated, SECTIONS["design"], {"freeboard_m": "this is low"})
    assert in_language(message, "es") == "freeboard_m es 'this is low'. Debe ser un número, no un texto."


def test_each_line_of_a_list_of_loops_is_translated():
    listed = "; ".join(f'line {number} ("weir at; a loop") at 500055, 1999595' for number in range(2))
    message = (
        f"a.gpkg has 9 loops, and water must have one way to the outlet. Delete, or cut a gap in, {listed}; and 7 "
        "more. Any other line of the same loop will do too."
    )
    lines = "; ".join(f'la línea {number} ("weir at; a loop") en 500055, 1999595' for number in range(2))
    assert f"Borre o interrumpa {lines}; y 7 más. También" in in_language(message, "es")


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_finding_within_a_refusal_ends_in_spanish(language):
    def finding(language):
        return Findings(language).add("warning", "fill_few_years", station="A", neighbour="B", count=3).message

    message = (
        "a.csv: 30125 is too short. Usable years: 2; a frequency analysis needs 10. Left out as you asked: 1990. "
        f"{finding(language)} Use a longer record. No curve can be fitted to fewer than 3."
    )
    assert f"10. Omitidos a petición suya: 1990. {finding('es')} Use un registro" in in_language(message, "es")


def test_the_reason_why_a_method_does_not_apply_is_translated():
    message = 'peak_method = "wu" cannot be used above reach R1. ' + catalogue("en")["peak_reasons"]["wu_too_flat"]
    assert in_language(message, "es").endswith("tramo R1. " + catalogue("es")["peak_reasons"]["wu_too_flat"])


def test_the_bridge_refuses_in_the_language_of_each_request(tmp_path):
    request = {"job": "read_project", "arguments": {"path": "año.toml"}, "cancel_file": "cancel"}
    lines = "".join(json.dumps(request | more) + "\n" for more in ({"language": "es"}, {"language": "en"}, {}))
    command = [sys.executable, "-m", "watershed.qgis_bridge"]
    answers = subprocess.run(command, input=lines, capture_output=True, text=True, cwd=tmp_path, check=True).stdout
    refusals = [json.loads(line)["refusal"].split(". ")[0] for line in answers.splitlines()[1:]]
    assert refusals == ["año.toml: el archivo no existe", "año.toml: no such file", "año.toml: no such file"]
