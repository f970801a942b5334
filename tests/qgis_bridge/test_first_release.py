"""The requests that the first release's plugin sends, and the keys and layers that it reads in the answers."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pyogrio
import pytest
import shapely

import watershed
from tests.support.qgis_site import write_gauge
from tests.support.terrains import at, block, valley, write_layer, write_raster

pytestmark = pytest.mark.slow

COVER = {"land_use": {"curve_number": 80.0}}
STORM = {"rain": {"depth_48h_mm": 180.0, "depth_24h_mm": 100.0}}
NETWORK = {"network": {"drain_threshold_ha": 10.0}}


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("engine")
    dem, maps = write_raster(folder / "dem.tif", valley()), folder / "maps.gpkg"
    write_layer(maps, [shapely.LineString([at(55, 3), at(60, 57)])], layer="road")
    write_layer(maps, [shapely.LineString([at(75, 38), at(95, 40)])], layer="dike")
    write_layer(maps, [block(70, 5, 90, 15)], layer="apron", c=[0.8], soil=["C"])
    command = [sys.executable, "-m", "watershed.qgis_bridge"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def ask(job, **arguments):
            request = {"job": job, "arguments": arguments, "cancel_file": str(folder / "cancel"), "language": "es"}
            print(json.dumps(request, default=str), file=child.stdin, flush=True)
            while "stage" in (answer := json.loads(child.stdout.readline())):
                assert 0 <= answer["share"] <= 1
            assert "failure" not in answer, answer["failure"]
            return answer

        layers = {name: {"path": maps, "layer": name} for name in ("road", "dike", "apron")}
        site = {"language": "es", "terrain": {"dem": dem}}
        yield SimpleNamespace(hello=child.stdout.readline(), ask=ask, site=site, **layers)


def run(engine, job, out, sections, file="", layers="", **arguments):
    answer = engine.ask(job, project=engine.site | sections, out=out, **arguments)
    assert "result" in answer, answer
    summary = answer["result"]["summary"]
    assert all(each.keys() >= {"code", "severity", "message", "reach_id", "x", "y"} for each in summary["findings"])
    if file:
        words, roles = answer["result"]["words"], set(layers.split())
        assert words.keys() >= {"aliases", "layers", "values", "keyword_fields"}
        assert roles <= set(pyogrio.list_layers(out / file)[:, 0]) & words["layers"].keys()
        assert file in json.loads((out / "summary.json").read_text(encoding="utf-8"))["files"]
    return summary


def test_the_engine_greets_it_and_has_the_modules_that_it_tries(engine):
    assert engine.hello == f'{{"version": "{watershed.__version__}", "protocol": 1}}\n'
    subprocess.run([sys.executable, "-c", "import watershed.planner, watershed.qgis_bridge.jobs"], check=True)


def test_streams_basins_and_layout(engine, tmp_path):
    run(engine, "streams", tmp_path / "a", {}, "streams.gpkg", "streams")
    traced = run(engine, "basins", tmp_path / "b", COVER, "basins.gpkg", "basins outlets flow_paths", all_files=False)
    assert traced["basins"][0].keys() >= {"basin_id", "area_ha", "slope_pct", "tc_min", "curve_number"}
    proposed = run(engine, "layout", tmp_path / "c", NETWORK, "collectors.gpkg", "collectors findings")
    assert proposed["totals"]["drain_length_m"] > 0


def test_curve_numbers(engine, tmp_path):
    summary = run(engine, "curve_numbers", tmp_path, COVER, "areas.gpkg", "areas", areas=engine.apron)
    assert summary["curve_number"] == pytest.approx(80)
    assert str(engine.site["terrain"]["dem"]) in {each["path"] for each in summary["inputs"]}
    assert (tmp_path / "curve_numbers.tif").exists()


def test_the_docks_plan(engine, tmp_path):
    layers = "reaches basins junctions structures stations flow_paths wet_land findings"
    sections = COVER | STORM | NETWORK
    summary = run(engine, "plan", tmp_path, sections, "plan.gpkg", layers, all_files=False, for_dock=True)
    totals = "area_ha drain_length_m feasible_share unblocked_share excavation_m3 cost currency unpriced_length_m"
    assert summary["totals"].keys() >= set(totals.split())
    assert "infeasible" in summary["totals"]["status_counts"]
    assert "excavation_per_m3" in summary["settings"]["prices"]
    assert summary["rain"].keys() >= {*STORM["rain"], "return_period_years", "upland_return_period_years"}
    views = json.loads((tmp_path / "reaches.json").read_text(encoding="utf-8"))
    assert views["colours"].keys() >= {"ground", "water", "bed", "levee", "frame", "grid", "note"}
    view = views["reaches"][summary["outlets"][0]["reach_id"]]
    assert view.keys() >= {"status", "section", "collector", "profile_m", "arithmetic"}


def test_a_project_file_is_written_read_and_run(engine, tmp_path):
    path = tmp_path / "project.toml"
    engine.ask("write_project", project=engine.site | COVER | STORM | NETWORK, path=path)
    assert engine.ask("read_project", path=path)["result"]["project"]["rain"] == STORM["rain"]
    assert engine.ask("plan", project=path, out=tmp_path / "plan")["result"]["summary"]["totals"]["excavation_m3"] > 0
    assert (tmp_path / "plan/report.html").exists()


def test_rain_and_peaks(engine, tmp_path):
    gauge = {"rain": {"station": {"path": write_gauge(tmp_path / "gauge.txt")}, "unit": "mm"}}
    assert run(engine, "rain", tmp_path / "a", gauge).keys() >= {"depth_24h_mm", "depth_48h_mm", "years_used"}
    run(engine, "peaks", tmp_path / "b", COVER | STORM)
    assert all((tmp_path / name).exists() for name in ("a/rain.html", "b/peaks.html", "b/peaks.csv"))


def test_roads_dikes_and_airfields(engine, tmp_path):
    roads = {"roads": {"lines": engine.road}} | COVER | STORM
    dikes = {"dikes": {"lines": engine.dike, "water_level_m": 22.0, "protects": "farmland"}}
    airfield = {"airfield": {"areas": engine.apron, "rain_1h_mm": 50.0}}
    run(engine, "roads", tmp_path / "a", roads, "roads.gpkg", "crossings crossing_basins")
    run(engine, "dikes", tmp_path / "b", dikes, "dikes.gpkg", "dikes dike_footprints dike_stations")
    run(engine, "airfield", tmp_path / "c", airfield, "airfield.gpkg", "airfield_areas airfield_paths")
    assert all((tmp_path / name / "report.html").exists() for name in "abc")


def test_the_classes_of_a_legend(engine):
    project = engine.site | {"soils": {"path": engine.apron, "field": "soil"}}
    table = engine.ask("classes", project=project, section="soils")["result"]
    assert [(row["class"], row[table["column"]]) for row in table["rows"]] == [("C", "C")]
    assert "C" in table["choices"]


def test_a_refusal_comes_in_the_requests_language(engine, tmp_path):
    answer = engine.ask("read_project", path=tmp_path / "none.toml")
    assert answer["place"] is None
    assert "no existe" in answer["refusal"].lower()
