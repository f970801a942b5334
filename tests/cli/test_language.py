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
        ("language = “es”\n", "cp1252", "valor no válido (línea 1, columna 12). Escriba"),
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
    (tmp_path / "e.csv").write_text("year,maximum_mm\n1990,80\n1991,77 mm\n")
    assert 'e.csv, línea 3: el valor es "77 mm". Escriba un número' in run("rain", "e.csv", "--language", "es")[2]


def test_a_file_that_is_no_map_is_refused_in_spanish(run, tmp_path, valley_dem):
    (tmp_path / "x.gpkg").write_text("nada")
    _, _, err = run("basins", "x.gpkg", "--out", "out", "--language", "es")
    assert "x.gpkg no se puede leer como ráster (" in err
    _, _, err = run("basins", valley_dem, "--streams", "x.gpkg", "--out", "out", "--language", "es")
    assert "x.gpkg' tiene un formato que no se reconoce" in err
