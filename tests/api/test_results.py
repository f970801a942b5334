"""Results show themselves, and can be written later."""

import copy
import dataclasses
import html
import json
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from scipy.special import exp1

import watershed
from tests.support.existing_networks import checked, ditch
from tests.support.gauges import ONE_DAY_MM, YEARS
from tests.support.pseudo_language import english_in
from tests.support.subdrain_designs import design_file
from tests.support.terrains import CRS, at, block, project, valley, write_layer, write_raster
from watershed import InputError
from watershed.outputs.notebook.digest import DIGESTS, main_figures
from watershed.runtime import resources

pytestmark = pytest.mark.slow

SITE = Path(__file__).parents[1] / "format_1"


def site(language):
    return watershed.Project.load(SITE / "project.toml").with_changes(language=language, name="")


def small_plan(folder, language="en", **sections):
    return watershed.plan(project(write_raster(folder / "dem.tif", valley()), language=language, **sections))


def pumping_test(_, language):
    minutes = np.geomspace(1, 1000, 20)
    readings = pd.DataFrame({"time_min": minutes, "drawdown_m": 0.2 * exp1(0.2 / minutes)})
    keys = {"flow": 10, "flow_unit": "l/s", "aquifer": "confined", "thickness_m": 7, "distance_m": 30}
    return watershed.analyse_pumping_test(readings, language=language, **keys)


def wells(_, language):
    keys = {"flow": 5, "flow_unit": "l/s", "aquifer": "confined", "thickness_m": 10, "permeability_ms": 4e-4}
    table = pd.DataFrame([at(0, 0)], columns=["x", "y"])
    return watershed.map_drawdown(table, crs=CRS, influence_radius_m=500, language=language, **keys)


def airfield(folder, language):
    areas = write_layer(folder / "a.gpkg", [block(0, 0, 4, 30)], c=[0.9], length_m=[40.0], slope_pct=[1.5])
    return watershed.design_airfield({"language": language, "airfield": {"areas": areas, "rain_1h_mm": 60}})


def size(_, language):
    row = {"reach_id": "R1", "to_reach": None, "area_ha": 500, "drainage_coefficient": 5, "grade": 0.001}
    return watershed.size(pd.DataFrame([row]), language=language)


PILE = {"permeability_ms": 1e-5, "thickness_m": 10, "depth_m": 5, "upstream_level_m": 4}
RUNS = {
    "plan": small_plan,
    "basins": lambda _, language: watershed.delineate(SITE / "dem.tif", language=language),
    "size": size,
    "roads": lambda _, language: watershed.design_roads(site(language)),
    "dikes": lambda _, language: watershed.design_dikes(site(language)),
    "airfield": airfield,
    "check": lambda _, code: checked([ditch("D1", [(0, 0), (200, 0)], 10.1, 10)], 1, project={"language": code}),
    "peaks": lambda _, language: watershed.compare_peaks(site(language)),
    "rain": lambda _, language: watershed.analyse_rain(pd.Series(ONE_DAY_MM, YEARS, name="max_mm"), language=language),
    "seepage": lambda _, language: watershed.analyse_seepage({"language": language, "sheet_pile": PILE}),
    "road-subdrain": lambda at, code: watershed.design_road_subdrain(design_file(at, "road", language=code, name="")),
    "fill-drains": lambda at, code: watershed.design_fill_drains(design_file(at, "fill", language=code, name="")),
    "pumping-test": pumping_test,
    "wells": wells,
    "compare": lambda at, code: watershed.compare(
        small_plan(at, code), small_plan(at, code, rain={"depth_48h_mm": 200})
    ),
    "verify": lambda at, language: watershed.verify(small_plan(at, language)),
}


@pytest.mark.parametrize("command", DIGESTS)
def test_every_result_shows_itself_in_its_language_and_is_written_later(command, tmp_path, scratch, pseudo):
    result = RUNS[command](tmp_path, pseudo)
    summary = result if isinstance(result, dict) else result.summary
    before, shown = copy.deepcopy(dict(summary)), result._repr_html_()
    assert summary == before
    assert len(repr(result).encode("ascii")) < 200
    assert len(main_figures(command, summary)) == len(DIGESTS[command].figures.split()) - 2 * (command == "rain")
    assert ("<td>" in shown) == bool(DIGESTS[command].table)
    assert "<td>\N{EN DASH}</td>" not in shown or command == "basins"  # which has no curve number
    text = html.unescape(re.sub(r"<[^<>]*>", " ", shown))
    assert all(each["message"] in text for each in summary["findings"])
    assert not english_in(text, "Series csv II Bordo name")  # what the inputs are called
    has_files = command not in ("compare", "verify")
    assert bool(re.search("<iframe|<img", shown)) == (has_files and command != "size")

    stored = pickle.loads(pickle.dumps(result))
    assert repr(stored) == repr(result)
    assert "<iframe" not in stored._repr_html_()
    if isinstance(result, dict):
        assert json.loads(json.dumps(result)) == json.loads(json.dumps(before))
        assert stored == result == before
        assert str(result) == str(before)
    with pytest.raises(InputError, match="unpickled" if has_files else "no files"):
        stored.write(tmp_path / "out")
    if has_files:
        result.write(tmp_path / "out")
        assert summary["files"] == sorted(path.name for path in (tmp_path / "out").glob("[!.]*"))
        assert json.loads((tmp_path / "out/summary.json").read_text(encoding="utf-8")) == json.loads(
            json.dumps(summary)
        )
    assert all(path.name.startswith("watershed-input") for path in scratch.iterdir())


def test_later_files_are_those_of_out_with_grids_on_disk_and_whatever_was_edited(tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_CACHE", str(tmp_path / "cache"))
    watershed.plan(site("en"), tmp_path / "out")
    monkeypatch.setattr(resources, "_PROCESS_BYTES", 1e9)  # so that no DEM fits
    monkeypatch.setattr(resources, "has_dask", lambda: False)
    stages = []
    plan = watershed.plan(site("en"), memory_gb=1, progress=lambda stage, _: stages.append(stage))
    assert any("on disk" in stage for stage in stages)
    plan.reaches["bed_width_m"], plan.summary["totals"]["cost"] = 99.0, 0
    plan.write(tmp_path / "first")
    copy.deepcopy(plan).write(tmp_path / "second")
    for folder in ("first", "second"):
        for name in ("summary.json", "report.html", "profiles.html", "plan.inp"):
            assert (tmp_path / folder / name).read_bytes() == (tmp_path / "out" / name).read_bytes(), name


def test_a_report_is_not_written_from_a_file_that_has_changed(tmp_path):
    folder = shutil.copytree(SITE, tmp_path / "site")
    plan = watershed.plan(folder / "project.toml")
    (folder / "land_use.geojson").unlink()
    with pytest.raises(InputError, match=r"land_use.geojson has changed"):
        plan.write(tmp_path / "out")


def test_a_result_is_still_a_plain_dataclass():
    sizing = size(None, "en")
    fields = {field.name: getattr(sizing, field.name) for field in dataclasses.fields(sizing)}
    assert list(fields) == list(dataclasses.asdict(sizing)) == ["reaches", "junctions", "findings", "summary"]
    for built in (watershed.Sizing(**fields), dataclasses.replace(sizing), copy.copy(sizing)):
        assert built.reaches is sizing.reaches
        assert (repr(built), built._repr_html_()) == (repr(sizing), sizing._repr_html_())


def test_a_name_is_shown_as_text(tmp_path):
    assert "<script>x" not in small_plan(tmp_path, name="<script>x")._repr_html_()


def test_scenarios_may_be_projects(valley_dem, tmp_path):
    usual = project(valley_dem, name="Usual")
    with pytest.raises(InputError, match="a name of its own"):
        watershed.plan_scenarios([usual, usual], tmp_path)
    with rasterio.open(valley_dem) as dem:
        deeper = usual.with_changes(name="Más/1", terrain={"dem": dem}, design={"freeboard_m": 1})
    compared = watershed.plan_scenarios([usual, deeper], tmp_path, scheduler="local")
    first, second = compared["plans"]
    assert (Path(first["folder"]), Path(second["folder"])) == (tmp_path / "usual", tmp_path / "mas_1")
    assert second["excavation_m3"] > first["excavation_m3"]
