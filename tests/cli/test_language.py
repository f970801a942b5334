"""The command line refuses in the language that it was asked for."""

import json

import pytest

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"


@pytest.mark.parametrize("option", [["--language", "es"], ["--language=es"], ["--language", "en", "--language", "es"]])
def test_the_option_chooses_spanish(run, tmp_path, option):
    (tmp_path / "tramos.csv").write_text(HEADER + "Main,,10,3,0.001\nB,Mian,10,3,0.001\n")
    code, out, err = run("size", "tramos.csv", "--out", "out", "--json", *option)
    expected = (
        'tramos.csv, línea 3: to_reach "Mian" no es ningún reach_id. ¿Quiso decir "Main"? En una salida, déjelo vacío.'
    )
    assert (code, err, json.loads(out)) == (2, f"Error: {expected}\n", {"error": expected})


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ('language = "es"\n[design]\nfreebord_m = 1', "utf-8", 'la clave "freebord_m". ¿Quiso decir "freeboard_m"?'),
        ("language='es' # sí\n[design]\nfreeboard_m = 9", "utf-16", "es 9. Debe ser igual o menor que 3."),
        ('language = "es"\nname = 0,2', "utf-8-sig", "sobra texto después del valor (línea 2, columna 9). Escriba"),
        ("language = “es”\n", "cp1252", "Falta terrain. Añádalo."),
        ('[design]\nlanguage = "es"', "utf-8", 'design: no se reconoce la clave "language".'),
        ('# language = "es"\n', "utf-8", "terrain is missing. Add it."),
        ('language = "en"\nname = "es"', "utf-8", "terrain is missing. Add it."),
        ("\0", "utf-8", "not a text file"),
    ],
)
def test_a_refused_project_file_still_chooses_the_language(run, tmp_path, text, encoding, expected):
    (tmp_path / "p.toml").write_text(text, encoding=encoding)
    code, _, err = run("plan", "--out", "out", "p.toml")
    assert code == 2
    assert expected in err


def test_a_missing_project_file_is_refused_in_english(run):
    code, _, err = run("plan", "p.toml", "--out", "out")
    assert code == 2
    assert "p.toml: no such file." in err


def test_a_gauge_is_refused_in_spanish(run, tmp_path):
    (tmp_path / "e.csv").write_text("year,maximum_mm\n1990,80\n1991,77 kg\n")
    assert 'e.csv, línea 3: el valor es "77 kg". Escriba un número' in run("rain", "e.csv", "--language", "es")[2]


def test_a_file_that_is_no_map_is_refused_in_spanish(run, tmp_path, valley_dem):
    (tmp_path / "x.gpkg").write_text("nada")
    _, _, err = run("basins", "x.gpkg", "--out", "out", "--language", "es")
    assert "x.gpkg no se puede leer como ráster (" in err
    _, _, err = run("basins", valley_dem, "--streams", "x.gpkg", "--out", "out", "--language", "es")
    assert "x.gpkg' tiene un formato que no se reconoce" in err


@pytest.mark.parametrize("line", ["--language es --help", "plan --help --language es", "--language=es qgis install -h"])
def test_help_is_in_the_language_wherever_the_option_stands(run, line):
    code, out, _ = run(*line.split())
    assert (code, out[:15]) == (0, "Uso: watershed ")


def test_the_option_goes_before_the_file_and_the_file_before_the_variable(run, tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_LANGUAGE", "es")
    (tmp_path / "p.toml").write_text('language = "en"')
    assert "Falta la opción" in run("plan", "q.toml")[2]
    assert "Missing option" in run("plan", "p.toml")[2]
    assert "Falta la opción" in run("plan", "p.toml", "--language", "es")[2]


@pytest.mark.parametrize("command", ["compare", "verify"])
def test_a_plan_chooses_the_language_of_its_checks(run, tmp_path, command):
    (tmp_path / "summary.json").write_text(json.dumps({"settings": {"language": "es"}}, indent=2))
    assert run(command, ".", "--help")[1].startswith("Uso:")


def test_a_language_that_the_file_overrules_is_pointed_out(run):
    run("road-subdrain", "d.toml", "--starter")
    assert run("road-subdrain", "d.toml")[2] == ""
    code, out, err = run("road-subdrain", "d.toml", "--language", "es")
    assert (code, "Gasto de diseño" in out) == (0, True)
    assert 'd.toml están en "en". Escriba language = "es"' in err


def test_a_language_with_no_catalogue_is_refused(run, monkeypatch):
    assert '--language is "xx". Use one of: en, es.' in run("covers", "--language", "xx")[2]
    monkeypatch.setenv("WATERSHED_LANGUAGE", "xx")
    assert 'WATERSHED_LANGUAGE is "xx"' in run("covers")[2]
