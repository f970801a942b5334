import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pyogrio
import pytest

import watershed
from tests.support.terrains import at, project
from watershed.outputs import folder

pytestmark = pytest.mark.slow


def contents(out):
    return {path.name: path.is_file() and path.read_bytes() for path in out.iterdir()}


@pytest.fixture
def out(valley_dem, tmp_path):
    watershed.delineate(valley_dem, out=tmp_path / "out")
    return tmp_path / "out"


def test_an_interrupted_run_leaves_the_earlier_results(valley_dem, out):
    def interrupt(stage, done_share):
        if stage == "Writing the results" and done_share:
            raise KeyboardInterrupt

    before = contents(out)
    with pytest.raises(KeyboardInterrupt):
        watershed.delineate(valley_dem, [at(49, 30)], out, progress=interrupt)
    assert contents(out) == before


def test_a_locked_file_leaves_the_earlier_results(valley_dem, out, monkeypatch):
    def replace(path, target, replace=Path.replace):
        if path == out / "basins.gpkg":  # as Windows does while QGIS has it open
            raise PermissionError(13, "Permission denied", str(path))
        return replace(path, target)

    before = contents(out)
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(watershed.InputError, match=r"basins\.gpkg.*Close any program"):
        watershed.delineate(valley_dem, [at(49, 30)], out)
    assert contents(out) == before


def test_a_run_that_dies_in_the_swap_is_undone_by_the_next(out):
    script = """
import os, pathlib, sys
from watershed.outputs import folder
replace = pathlib.Path.replace
pathlib.Path.replace = lambda old, new: os._exit(9) if old.name == "summary.json" and old.read_text() == "new" else replace(old, new)
folder.publish(sys.argv[1], {"map.html": lambda p: p.write_text("new")}, lambda p, _: p.write_text("new"), print)
"""  # noqa: E501
    before = contents(out)
    assert subprocess.run([sys.executable, "-c", script, out]).returncode == 9
    assert contents(out) != before
    folder.check(out, ["basins.gpkg", "map.html"], [])
    assert contents(out) == before


def test_somebody_elses_file_is_never_replaced(valley_dem, tmp_path):
    (tmp_path / "map.html").write_text("mine")
    with pytest.raises(watershed.InputError, match="not a result of an earlier run"):
        watershed.delineate(valley_dem, out=tmp_path)
    assert (tmp_path / "map.html").read_text() == "mine"


@pytest.mark.parametrize("names", [["rain.html"], ["plan.gpkg", "map.html"], ["map.html"]])
def test_another_commands_results_are_never_mixed_in(out, names):
    with pytest.raises(watershed.InputError, match="results of another command"):
        folder.check(out, names, [])


def test_an_input_is_never_replaced(valley_dem, out):
    with pytest.raises(watershed.InputError, match="is an input"):
        watershed.delineate(valley_dem, {"path": out / "basins.gpkg", "layer": "outlets"}, out)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_disk_that_fills_under_any_writer_leaves_the_earlier_results(valley_dem, tmp_path, monkeypatch):
    import resource

    usual, publish, out = resource.getrlimit(resource.RLIMIT_FSIZE), folder.publish, tmp_path / "out"
    published = []
    monkeypatch.setattr(folder, "publish", lambda *arguments: (published.extend(arguments), publish(*arguments)))
    watershed.plan(project(valley_dem), out)
    _, writers, _, progress, _ = published
    before = contents(out)
    assert len(writers) >= 7
    for name, writer in writers.items():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before[name]) // 2, usual[1]))
        try:
            with pytest.raises(watershed.InputError, match="free some disk space"):
                publish(out, {name: writer}, lambda path, _: path.write_text("{}"), progress)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        assert contents(out) == before, name


def add_a_layer(path):
    gpd.read_file(path, layer="outlets").to_file(path, layer="mine")


def in_sqlite(statement, stays_open=False):
    def edit(path):
        database = sqlite3.connect(path)
        database.executescript(f"PRAGMA journal_mode = WAL; {statement}")
        return database if stays_open else database.close()

    return edit


@pytest.mark.parametrize(
    ("name", "edit", "is_kept"),
    [
        ("basins.gpkg", add_a_layer, lambda path: "mine" in pyogrio.list_layers(path)),
        (
            "basins.gpkg",
            in_sqlite("ALTER TABLE basins ADD COLUMN owner TEXT"),
            lambda path: "owner" in pyogrio.read_info(path, layer="basins")["fields"],
        ),
        (
            "basins.gpkg",
            in_sqlite("CREATE TABLE layer_styles (qml TEXT); INSERT INTO layer_styles VALUES ('red')", stays_open=True),
            lambda path: sqlite3.connect(path).execute("SELECT qml FROM layer_styles").fetchall() == [("red",)],
        ),
        ("map.html", lambda path: path.write_text("mine"), lambda path: path.read_text() == "mine"),
        (
            "summary.json",
            lambda path: path.write_bytes(path.read_bytes() + b" "),
            lambda path: path.read_bytes()[-1] == 32,
        ),
    ],
)
def test_a_result_that_was_changed_is_kept(valley_dem, out, name, edit, is_kept):
    still_open = edit(out / name)
    again = watershed.delineate(valley_dem, [at(49, 30)], out)
    (copy,) = out.glob("*.edited-*")
    assert is_kept(copy)
    assert [each.code for each in again.findings if copy.name in each.message] == ["edited_result_kept"]
    assert gpd.read_file(out / "basins.gpkg", layer="basins").area_ha[0] == pytest.approx(30.5)
    watershed.delineate(valley_dem, out=out)
    assert list(out.glob("*.edited-2*")) == []
    del still_open


def test_a_geopackage_that_was_only_opened_is_not_kept(valley_dem, out):
    before = (out / "basins.gpkg").read_bytes()
    in_sqlite("VACUUM")(out / "basins.gpkg")
    assert (out / "basins.gpkg").read_bytes() != before
    watershed.delineate(valley_dem, out=out)
    assert list(out.glob("*.edited-*")) == []


def test_of_the_first_releases_results_those_newer_than_their_summary_are_kept(valley_dem, out):
    (out / ".watershed.json").unlink()
    for name in ("summary.json", "map.html"):
        os.utime(out / name, (1e9, 1e9))
    watershed.delineate(valley_dem, out=out)
    assert [path.name for path in out.glob("*.edited-*")] == ["basins.edited-1.gpkg"]
