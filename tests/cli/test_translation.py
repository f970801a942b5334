"""In the pseudo-language, no English is left in the terminal or in the files that a user begins from."""

import csv
import json
import os
import re
import subprocess
import sys
import tomllib

import pytest
import shapely
from typer.main import get_command

from tests.support.pseudo_language import english_in
from tests.support.terrains import at, block, write_layer
from watershed.cli.app import app
from watershed.hydrology.covers import standard_covers
from watershed.inputs.legends import cover_key
from watershed.locale import catalogue
from watershed.outputs.seepage.starter import STARTERS
from watershed.workflows.demo.writing import write_example

pytestmark = pytest.mark.slow

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"
AQUIFER = "--aquifer confined --thickness-m 7"
COMMANDS = {"": get_command(app), **get_command(app).commands}
COMMANDS |= {f"qgis {name}": each for name, each in COMMANDS["qgis"].commands.items()}
TYPED = "watershed " + " ".join(COMMANDS).replace("-", " ")  # words that are typed, and so are never translated


@pytest.fixture
def speak(run, pseudo, monkeypatch):
    """Run a command in the pseudo-language, and return all that it prints. No line is folded."""
    monkeypatch.setenv("WATERSHED_LANGUAGE", pseudo)
    monkeypatch.setenv("COLUMNS", "500")

    def speak(line, code=0):
        ended, out, err = run(*line.split())
        assert ended == code, err
        return out + err

    return speak


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "calc"])
def test_help(speak, name):
    text = speak(f"{name} --help")
    parameters = COMMANDS[name].params
    choices = " ".join(re.findall("[a-z]+", " ".join(f"{each.metavar or ''} {each.default}" for each in parameters)))
    assert not english_in(text, f"{TYPED} {choices} EPSG III")
    assert all(flag in text for each in parameters for flag in each.opts if flag.startswith("-"))


def test_help_is_clean(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")
    text = run("roads", "-h")[1]
    assert text.startswith("Usage: watershed roads [OPTIONS] DEM... ROADS\n")
    assert "a project file that has [roads]. [required]" in text
    assert "--ditches / --no-ditches" in text
    assert not set(text) & set("<>{}")


@pytest.mark.parametrize(
    ("line", "english"),
    [
        ("plan p.toml", "Missing option --out."),
        ("plan --out x", "Missing argument PROJECT.toml..."),
        ("plan p.toml --out", "--out needs a value."),
        ("plan p.toml --out x --strict=1", "--strict takes no value."),
        ("plan p.toml --out x --strikt", 'No such option: --strikt. Did you mean "--strict"?'),
        ("plan p.toml --out x --memory-gb 1,5", 'Invalid value for --memory-gb: "1,5". Write a number'),
        ("rain x --exclude-year 19.5", 'Invalid value for --exclude-year: "19.5". Write a whole number.'),
        ("verify a b", "Too many arguments: b."),
        ("plam", 'No such command "plam". Did you mean "plan"?'),
        ("qgis x", 'No such command "x". Use one of: install, package.'),
    ],
)
def test_usage_errors(speak, line, english):
    assert english in speak(f"--language en {line}", code=2)
    assert not english_in(speak(line, code=2), f"{TYPED} plam")


def test_a_plan_from_init_to_its_comparison(speak, valley_dem, tmp_path):
    write_layer(tmp_path / "u.gpkg", [block(0, 0, 40, 61), block(40, 0, 100, 61)], uso=[10, 40])
    text = speak("init valley.tif --land-use u.gpkg --soil-group C --rain-48h-mm 180 --rain-24h-mm 100")
    comments = re.findall(r"(?m)^# (?!\w+ = ).*| # .*", (tmp_path / "project.toml").read_text(encoding="utf-8"))
    with (tmp_path / "legend.csv").open(encoding="utf-8-sig") as legend:
        names = [row["name"] for row in csv.DictReader(legend)]
    assert len(comments) > 30
    assert all(names)
    for line in ("basins valley.tif --out b", "plan project.toml --out a", "compare a a"):
        text += speak(line)
    assert not english_in(" ".join([text, *comments, *names]), f"{TYPED} worldcover out")
    methods = " ".join(catalogue("en")["peak_methods"]).replace("-", " ")
    assert not english_in(speak("peaks project.toml --out p"), methods)
    pytest.importorskip("swmm.toolkit")
    assert not english_in(speak("verify a"))


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        ("size t.csv --out o", ""),
        ("rain g.csv --unit mm", "gumbel nash lebediev gev log min"),
        ("roads valley.tif x.gpkg --curve-number 80 --rain-24h-mm 100 --return-period 10 --out o", "name"),
        ("dikes valley.tif x.gpkg --water-level-m 24 --out o", "III"),
        ("airfield a.gpkg --rain-1h-mm 60 --out o", "FAA ARMCO"),
        (
            f"wells w.csv --crs EPSG:32615 {AQUIFER} --permeability-ms 4e-4 --storage 2e-4 --time-days 1",
            "",
        ),
        (f"pumping-test r.csv {AQUIFER} --flow 9 --flow-unit l/s", ""),
        ("qgis package", ""),
        ("qgis install --profile .", ""),
        ("covers", " ".join(standard_covers()).replace("-", " ")),
    ],
    ids=lambda text: text[:12],
)
def test_results(speak, valley_dem, tmp_path, line, keywords):
    tables = {
        "t.csv": HEADER + "A,B,90,12,0.001\nB,,90000,12,0.001",
        "g.csv": "year,max_mm\n" + "".join(f"{1990 + n},{60 + n * 37 % 50}\n" for n in range(20)),
        "w.csv": "name,x,y,flow_lps\nA,450000,1980000,9",
        "r.csv": "well,distance_m,time_min,drawdown_m\nA,30,1,0.23\nA,30,4,0.4\nA,30,9,0.6\nA,30,41,0.8\nA,30,95,0.9",
    }
    for name, table in tables.items():
        (tmp_path / name).write_text(table)
    write_layer(tmp_path / "x.gpkg", [shapely.LineString([at(70, 2), at(70, 58)])], name=["X"])
    write_layer(tmp_path / "a.gpkg", [block(0, 0, 9, 9)], name=["A"], surface=["roof"], slope_pct=[1], length_m=[90])
    assert not english_in(speak(line), keywords)


@pytest.mark.parametrize(
    "line",
    [
        *(f"seepage d.toml --starter {name}" for name in STARTERS),
        "road-subdrain d.toml --starter",
        "fill-drains d.toml --starter",
    ],
)
def test_starters_and_their_results(speak, tmp_path, line):
    text, starter = speak(line), (tmp_path / "d.toml").read_text(encoding="utf-8")
    comments = re.findall(r"(?m)^# (?!\w+ = |\[).*| # .*", starter)
    assert len(comments) > 10
    text += speak(line.partition(" --")[0])
    assert not english_in(" ".join([text, tomllib.loads(starter)["name"], *comments]), TYPED)


def test_the_demo_is_commented_in_its_language_and_known_again_by_its_settings(tmp_path, pseudo):
    project, _ = write_example("jacksboro", tmp_path, pseudo)
    lines = project.read_text(encoding="utf-8").splitlines()
    assert not english_in(lines[0] + lines[1])
    project.write_text("\n".join(["# As another release worded it", *lines[2:]]), encoding="utf-8")
    assert write_example("jacksboro", tmp_path, pseudo)[0].read_text(encoding="utf-8").startswith("# As another")


def test_json_is_the_same_in_every_language(speak):
    covers = json.loads(speak("covers --json"))
    assert covers == json.loads(speak("covers --json --language en"))
    assert covers["covers"][0]["name_es"] == "Rastrojo"


@pytest.mark.parametrize("name", ["woods-poor", "Bosque mala", "bosque en mala condicion"])
def test_a_cover_is_known_by_its_key_its_name_or_its_former_name(name):
    assert cover_key(name) == "woods-poor"


@pytest.mark.parametrize("code_page", ["cp1252", "cp850"])
def test_numbers_are_plain_on_a_legacy_code_page(tmp_path, code_page):
    (tmp_path / "t.csv").write_text(HEADER + "A,,90000,12,0.001")
    command = [sys.executable, "-m", "watershed", "size", "t.csv", "--out", "out"]
    variables = os.environ | {"PYTHONIOENCODING": code_page}
    printed = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, check=True).stdout
    assert re.search(rb"A +\|? *90 000 .* - ", printed)
    assert b"\\u" not in printed
