"""Real refusals in other languages; and what must be left alone."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import watershed
from tests.support.pseudo_language import english_in
from watershed.core.checks import require_one_of
from watershed.core.text_files import read_text, read_toml
from watershed.errors import InputError
from watershed.project import SECTIONS, Project, validated


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as refused:
        function(*arguments, **keywords)
    return refused.value


def test_an_error_prints_in_english_and_carries_its_template_and_values(tmp_path):
    error = refusal(watershed.size, tmp_path / "none.csv", tmp_path / "out", language="es")
    assert "no such file" in str(error)
    assert error.in_language("en") == error.in_language("fr") == str(error)
    assert error.args[0].template.startswith("{path}: no such file")
    assert error.args[0].values == {"path": tmp_path / "none.csv"}
    assert "el archivo no existe" in pickle.loads(pickle.dumps(error)).in_language("es")


def test_a_program_may_raise_our_errors_with_any_text():
    assert str(InputError("{not a blank")) == InputError("{not a blank").in_language("es") == "{not a blank"
    assert (str(InputError()), InputError("a", 2).args) == ("", ("a", 2))


@pytest.mark.parametrize(
    "path", ["C:/Ing. Pérez/a.csv", "Rev. 2 of the survey.tif", "the DEM", "lines", "a: b is 3.csv", "{0} {path} \\1"]
)
def test_a_path_comes_through_untouched(path):
    assert refusal(read_text, Path(path)).in_language("es").startswith(f"{Path(path)}: el archivo no existe. ")


@given(st.text(max_size=40) | st.sampled_from(["the DEM", "It is. A loop"]))
def test_a_quoted_value_comes_through_untouched(value):
    error = refusal(require_one_of, ["aaaa-bbbb", "cccc-dddd"], shape=f"{value}!")
    assert error.in_language("es") == f'shape es "{value}!". Use una de estas opciones: aaaa-bbbb, cccc-dddd.'


@pytest.mark.parametrize("wrong", ["x", -1e9, 1e9, 1.5, float("nan"), True, [], [["x"]], {"x": 1}])
def test_no_key_of_a_project_is_refused_in_english(pseudo, wrong):
    refused, keys = 0, " ".join(key for section in (Project, *SECTIONS.values()) for key in section.model_fields)
    for section in SECTIONS.values():
        for key in section.model_fields:
            try:
                validated(section, {key: wrong})
            except InputError as error:
                refused += 1
                words = error.in_language(pseudo).split("'")[::2]  # the choices are quoted
                assert english_in(" ".join(w for w in words if ", " not in w), f"{keys} true nan") == set()
    assert refused > 40


def test_a_project_with_dozens_of_faults_gets_each_in_spanish():
    values = {name: dict.fromkeys(SECTIONS[name].model_fields, (None,)) for name in ("design", "prices", "hydrology")}
    error = refusal(Project.model_validate, values)
    assert error.in_language("es").startswith("Falta terrain. Añádalo. Falta land_use. Añádalo. ")
    assert error.in_language("es").count("Debe ser") == str(error).count("It should be") > 40


def test_our_words_within_a_value_are_not_taken_for_ours():
    error = refusal(validated, SECTIONS["design"], {"freeboard_m": "this is low"})
    assert error.in_language("es") == "freeboard_m es 'this is low'. Debe ser un número, no un texto."


@pytest.mark.parametrize("text", ["a = 1,5", 'a = "b', "a = 1\na = 2", "[a]\n[a]", "a = [1", "a"])
def test_a_librarys_complaint_is_translated(pseudo, tmp_path, text):
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    assert english_in(refusal(read_toml, tmp_path / "p.toml").in_language(pseudo)) == set()


@pytest.mark.slow
def test_the_bridge_refuses_in_the_language_of_each_request(tmp_path):
    request = {"job": "read_project", "arguments": {"path": "año.toml"}, "cancel_file": "cancel"}
    lines = "".join(json.dumps(request | more) + "\n" for more in ({"language": "es"}, {"language": "en"}, {}))
    command = [sys.executable, "-m", "watershed.qgis_bridge"]
    answers = subprocess.run(command, input=lines, capture_output=True, text=True, cwd=tmp_path, check=True).stdout
    refusals = [json.loads(line)["refusal"].split(". ")[0] for line in answers.splitlines()[1:]]
    assert refusals == ["año.toml: el archivo no existe", "año.toml: no such file", "año.toml: no such file"]
