"""The algorithms in a Spanish desktop, on layers as QGIS has them. in_qgis/toolbox.py does the driving."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
import shapely

import watershed
from tests.support.real_qgis import Qgis
from tests.support.terrains import at, block, valley, write_layer, write_raster

pytestmark = pytest.mark.slow

LINES = {
    "principal": shapely.LineString([at(5, 30), at(99, 30)]),
    "lateral": shapely.LineString([at(50, 30), at(30, 5)]),
    "suelta": shapely.LineString([at(10, 50), at(20, 55)]),
}
PLOTS = [block(0, 0, 30, 61), block(30, 0, 100, 61)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    qgis = Qgis(tmp_path_factory.mktemp("toolbox"))
    qgis.watershed("qgis", "install")
    dem, maps = write_raster(qgis.folder / "mde.tif", valley()), qgis.folder / "mapas.gpkg"
    write_layer(maps, [block(0, 0, 100, 61)], layer="otra", cover=["water"])
    write_layer(maps, PLOTS, layer="uso", cover=["woods-good", "pasture-fair"])
    rasters = write_raster(qgis.folder / "rasters.gpkg", valley()[:50], driver="GPKG", RASTER_TABLE="mitad")
    write_raster(rasters, valley(), driver="GPKG", RASTER_TABLE="mde", APPEND_SUBDATASET="YES")
    saw = qgis.drive(
        Path(__file__).with_name("in_qgis") / "toolbox.py",
        "es",
        dem=dem,
        dem_in_gpkg=f"GPKG:{rasters}:mde",
        maps=maps,
        outlet=at(99, 30),
        lines={name: line.wkt for name, line in LINES.items()},
        pictures=os.environ.get("WATERSHED_PICTURES", ""),
    )
    return SimpleNamespace(saw=saw, folder=qgis.folder, dem=dem)


def flows_from_files(site, upper_cover):
    names = ["principal", "lateral"]
    project = watershed.Project(
        terrain={"dem": site.dem, "outlets": [at(99, 30)]},
        land_use={"path": write_layer(site.folder / f"{upper_cover}.gpkg", PLOTS, cover=[upper_cover, "pasture-fair"])},
        soils={"group": "C"},
        rain={"depth_48h_mm": 180},
        network={"collectors": write_layer(site.folder / "lines.gpkg", [LINES[name] for name in names], name=names)},
    )
    return watershed.plan(project).reaches.set_index("reach_id").design_flow_m3s.to_dict()


def test_a_selection_of_a_scratch_layer_and_unsaved_edits_within_a_geopackage(site):
    edited, saved = flows_from_files(site, "fallow"), flows_from_files(site, "woods-good")
    assert edited != pytest.approx(saved, rel=0.01)
    assert site.saw["first"]["flows"] == pytest.approx(edited)
    assert site.saw["again"]["flows"] == pytest.approx(saved)
    assert set(site.saw["first"]["limits"].values()) == {0.83}  # firm loam, in the manual's table 28


def test_results_arrive_grouped_styled_and_in_spanish_and_replace_the_last(site):
    first = site.saw["first"]
    (group,) = (node["Dimensionar drenes"] for node in first["tree"] if isinstance(node, dict))
    assert group == [
        "Observaciones",
        "Estructuras",
        "Uniones",
        "Drenes",
        "Recorridos más largos",
        "Terreno sin drenar",
        "Cuencas",
    ]
    assert (first["alias"], first["renderer"]) == ("Gasto de diseño, m³/s", "categorizedSymbol")
    assert any("línea" in message for message in first["messages"])
    assert site.saw["again"]["tree"] == first["tree"]
    assert ("Delimitar cuencas" in site.saw["names"], site.saw["button"]) == (True, "Dimensionar")


def test_rasters_as_qgis_has_them(site):
    assert site.saw["from_a_geopackage_ha"] == pytest.approx(61)
    assert site.saw["without_the_highest_cells_ha"] == pytest.approx(61 - 0.02)


def test_a_filter_counts(site):
    """Fair pasture on soil C has a curve number of 79 (TR-55, table 2-2c)."""
    assert site.saw["filtered"] == [pytest.approx(0.3 * 50 + 0.7 * 79), "singlebandpseudocolor"]


def test_a_model_chains_layout_and_size(site):
    project = watershed.Project(
        terrain={"dem": site.dem},
        land_use={"curve_number": 80},
        rain={"depth_48h_mm": 180},
        network={"drain_threshold_ha": 10},
    )
    assert site.saw["model_excavation_m3"] == pytest.approx(watershed.plan(project).summary["totals"]["excavation_m3"])


def test_cancel_ends_the_engine(site):
    assert site.saw["cancelled"] == {"ran": 1, "left": 0, "files": 0}
