"""Roads, dikes and airfields in a Spanish desktop, against the engine. in_qgis/works.py does the driving."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
import shapely

import watershed
from tests.support.real_qgis import Qgis
from tests.support.terrains import at, block, valley, write_layer, write_raster
from watershed.workflows.airfields import AIRFIELD, AirfieldStudy
from watershed.workflows.dikes import DIKES, DikeStudy

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    qgis = Qgis(tmp_path_factory.mktemp("works"))
    qgis.watershed("qgis", "install")
    dem, maps = write_raster(qgis.folder / "mde.tif", valley()), qgis.folder / "obras.gpkg"
    write_layer(maps, [shapely.LineString([at(55, 3), at(60, 57)])], layer="camino")
    write_layer(maps, [shapely.LineString([at(30, 30), at(31, 30)])], layer="tubos", D=[0.6], shape=["round"])
    write_layer(maps, [shapely.LineString([at(75, 38), at(95, 40)])], layer="bordo")
    write_layer(maps, [block(70, 5, 90, 15)], layer="pista", c=[0.8])
    script, pictures = Path(__file__).with_name("in_qgis") / "works.py", os.environ.get("WATERSHED_PICTURES", "")
    return SimpleNamespace(
        saw=qgis.drive(script, "es", dem=dem, maps=maps, pictures=pictures),
        terrain={"dem": dem},
        storm={"land_use": {"curve_number": 80}, "rain": {"depth_48h_mm": 180, "depth_24h_mm": 100}},
        **{name: {"path": maps, "layer": name} for name in ("camino", "tubos", "bordo", "pista")},
    )


def assert_same(seen, expected):
    assert all(value > 0 for value in expected.values())
    assert seen == pytest.approx(expected) != {}


def test_roads(site):
    roads = {"lines": site.camino, "road_class": "local", "culverts": site.tubos, "culvert_fields": {"rise_m": "D"}}
    result = watershed.design_roads({"terrain": site.terrain, "roads": roads, **site.storm})
    assert_same(site.saw["headwaters_m"], result.crossings.set_index("crossing_id").headwater_m.to_dict())
    assert_same(site.saw["capacities_m3s"], result.existing_culverts.set_index("culvert_id").capacity_m3s.to_dict())
    assert site.saw["structures"] == [{"Alcantarilla": "culvert"}]


def test_dikes(site):
    study = DikeStudy(terrain=site.terrain, dikes={"lines": site.bordo, "water_level_m": 22, "protects": "farmland"})
    assert_same(site.saw["fills_m3"], {row["dike_id"]: row["fill_m3"] for row in DIKES.run(study).summary["dikes"]})


def test_an_airfield(site):
    study = AirfieldStudy(terrain=site.terrain, airfield={"areas": site.pista, "rain_1h_mm": 50})
    assert_same(
        site.saw["faa_m3s"], {row["area_id"]: row["faa_flow_m3s"] for row in AIRFIELD.run(study).summary["areas"]}
    )


def test_the_docks_plan_shows_roads_and_dikes_only_while_it_has_them(site):
    network, roads = {"drain_threshold_ha": 10}, {"lines": site.camino}
    plan = watershed.plan(watershed.Project(terrain=site.terrain, network=network, roads=roads, **site.storm))
    assert_same(site.saw["losses_m"], plan.crossings.set_index("crossing_id").head_loss_m.to_dict())
    assert {"Cruces", "Bordos"} <= set(site.saw["with_roads"])
    assert {"Cruces", "Bordos"} & set(site.saw["without_roads"]) == {"Bordos"}
