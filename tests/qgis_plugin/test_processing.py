"""The zip, unpacked in a clean profile, under qgis_process."""

import json
import sys

import pytest

from tests.support.qgis_site import SameAsTheCommandLine, Site, write_gauge
from tests.support.real_qgis import Qgis
from watershed import Project
from watershed.workflows.demo.writing import write_example

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    qgis = Qgis(tmp_path_factory.mktemp("qgis")).unpack()
    qgis.run("setup", ENGINE_PYTHON=sys.executable)
    demo = qgis.folder / "año 1"
    keys = Project.load(write_example("plain", demo, "en")[0]).model_dump(exclude_unset=True)
    x, y = keys["terrain"]["outlets"][0]
    return Site(
        qgis,
        keys,
        terrain={"DEM": demo / "dem.tif", "HEIGHT_UNIT": "m", "OUTLET": f"{x},{y} [EPSG:32615]"},
        cover={
            "LAND_USE": demo / "land_use.gpkg",
            "LAND_USE_FIELD": "cover",
            "LEGEND_FILE": "año 1/legend.csv",
            "SOILS": demo / "soils.gpkg",
            "SOILS_FIELD": "group",
        },
        layout={"AREA": demo / "district.gpkg"},
        design={"DEPTH_48H_MM": 180, "DEPTH_24H_MM": 100, "STORM_TYPE": "II", "MAX_VELOCITY_MS": 1.25},
        gauge=write_gauge(demo / "lluvia.txt"),
    )


class TestTheDemo(SameAsTheCommandLine):
    pass


def test_a_refusal_names_the_cause_and_the_parameter(site):
    said = site.qgis.refusal("basins", DEM=site.terrain["DEM"], SNAP_RADIUS_M=-1, FOLDER="x")
    assert "snap_radius_m is -1" in said
    assert "Farthest move to a stream" in said
    assert "Traceback" not in said


@pytest.mark.parametrize(
    ("choice", "problem"),
    [
        (None, "is not set up yet"),
        ({"python": "/gone/python"}, "/gone/python, cannot be run"),
        ({"python": sys.executable, "wheel": "0"}, "was built for another release"),
    ],
)
def test_a_missing_engine_is_named_with_its_cure(site, choice, problem):
    file = site.qgis.profile / "watershed/engine.json"
    before = file.read_text()
    file.write_text(json.dumps(choice))
    try:
        said = site.qgis.refusal("basins", DEM=site.terrain["DEM"], FOLDER="x")
    finally:
        file.write_text(before)
    assert problem in said
    assert "watershed:setup" in said


def test_install_switches_the_plugin_on_and_another_version_is_refused(tmp_path, valley_dem):
    qgis = Qgis(tmp_path)
    settings = qgis.profile / "QGIS/QGIS3.ini"
    before = settings.read_text()
    for _ in range(2):
        assert json.loads(qgis.watershed("qgis", "install", "--json")) == {"profiles": [str(qgis.profile)]}
    assert settings.read_text() == before + "\n[PythonPlugins]\nwatershed_planner=true\n"
    assert (
        qgis.run("curvenumbers", DEM=valley_dem, CURVE_NUMBER=77, RASTER=tmp_path / "cn.tif")["MEAN_CURVE_NUMBER"] == 77
    )

    metadata = qgis.profile / "python/plugins/watershed_planner/metadata.txt"
    metadata.write_text(metadata.read_text().replace("\nversion=", "\nversion=9"))
    assert "but this plugin needs 9" in qgis.refusal("basins", DEM=valley_dem, FOLDER="x")
