"""Each algorithm, run by qgis_process on one site, against the command line on the same site."""

import json
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import tomli_w
from geopandas.testing import assert_geodataframe_equal


def write_gauge(path):
    days_mm = np.random.RandomState(1).gamma(0.25, 22, 20 * 365 + 5).round(1)
    path.write_text("\n".join(["19900101", *map(str, days_mm)]))
    return path


def assert_same_layer(path, expected_path, layer):
    found, expected = gpd.read_file(path), gpd.read_file(expected_path, layer=layer)
    assert len(expected) > 0
    assert_geodataframe_equal(found, expected, check_dtype=False, check_geom_type=True)


class Site:
    """`keys` are those of the project file, and the others the same settings as parameters."""

    def __init__(self, qgis, keys, terrain, cover, layout, design, gauge):
        self.qgis, self.folder, self.gauge = qgis, qgis.folder, gauge
        self.terrain, self.cover, self.layout, self.design = terrain, cover, layout, design
        self.project = self.folder / "proyecto.toml"
        self.keys = json.loads(json.dumps(keys, default=str))
        self.project.write_text(tomli_w.dumps(self.keys), encoding="utf-8")

    def command(self, *arguments):
        return json.loads(self.qgis.watershed(*arguments, "--json"))

    @cached_property
    def plan(self):
        return self.command(
            "plan", self.project, "--out", "línea de órdenes"
        ), self.folder / "línea de órdenes/plan.gpkg"

    @cached_property
    def basins(self):
        import watershed

        terrain = dict(self.keys["terrain"])
        sections = {name: self.keys[name] for name in ("land_use", "soils")}
        watershed.delineate(terrain.pop("dem"), out=self.folder / "cuencas", **terrain, **sections)
        return self.folder / "cuencas/basins.gpkg"

    @cached_property
    def proposal(self):
        return self.qgis.run("layout", **self.terrain, **self.layout, LAYOUT=self.folder / "trazo.gpkg")["LAYOUT"]


class SameAsTheCommandLine:
    """A test class takes this as its base, and gives the fixture `site`."""

    def test_delineate_basins(self, site):
        out = site.qgis.run(
            "basins", **site.terrain, **site.cover, FOLDER="qgis cuencas", BASINS=site.folder / "c.gpkg"
        )
        assert_same_layer(out["BASINS"], site.basins, "basins")

    def test_curve_numbers(self, site):
        areas, places = (
            f"{site.basins}|layername=basins",
            {"RASTER": site.folder / "cn.tif", "AREA_CURVE_NUMBERS": site.folder / "cn.gpkg"},
        )
        out = site.qgis.run("curvenumbers", DEM=site.terrain["DEM"], **site.cover, AREAS=areas, **places)
        measures = ["area_ha", "curve_number", "runoff_coefficient"]
        expected = gpd.read_file(site.basins, layer="basins")[measures].iloc[0]
        assert list(gpd.read_file(out["AREA_CURVE_NUMBERS"])[measures].iloc[0]) == pytest.approx(
            list(expected), rel=1e-9
        )
        with rasterio.open(out["RASTER"]) as raster:
            values = raster.read(1, masked=True).compressed().astype(float)
            assert len(values) * np.prod(raster.res) / 1e4 == pytest.approx(expected.area_ha)
        assert (values.mean(), out["MEAN_CURVE_NUMBER"]) == pytest.approx((expected.curve_number,) * 2, rel=1e-6)

    def test_propose_collector_layout(self, site):
        columns = ["reach_id", "to_reach", "geometry"]
        assert_geodataframe_equal(
            gpd.read_file(site.proposal)[columns], gpd.read_file(site.plan[1], layer="reaches")[columns]
        )

    def test_size_drains_on_the_proposal(self, site):
        given = site.terrain | site.cover | site.layout | site.design
        out = site.qgis.run(
            "size", **given, COLLECTORS=site.proposal, FOLDER="qgis drenes", REACHES=site.folder / "d.gpkg"
        )
        assert_same_layer(out["REACHES"], site.plan[1], "reaches")
        assert out["TOTAL_EXCAVATION_M3"] == pytest.approx(site.plan[0]["totals"]["excavation_m3"], rel=1e-9)

    def test_run_project_file(self, site):
        layers = {role: site.folder / f"{role}.gpkg" for role in ("reaches", "basins", "stations", "junctions")}
        out = site.qgis.run(
            "project",
            PROJECT_FILE=site.project.name,
            FOLDER="qgis proyecto",
            **{k.upper(): v for k, v in layers.items()},
        )
        for role, path in layers.items():
            assert_same_layer(path, site.plan[1], role)
        assert out["REPORT"] == str(site.folder / "qgis proyecto/report.html")
        assert sorted(path.name for path in (site.folder / "qgis proyecto").glob("[!.]*")) == site.plan[0]["files"]

    def test_design_rain(self, site):
        out = site.qgis.run(
            "rain", STATION=site.gauge, UNIT="mm", RETURN_PERIOD_YEARS=10, EXCLUDE_YEARS="1995, 1996", FOLDER="lluvia"
        )
        flags = "--unit mm --return-period 10 --exclude-year 1995 --exclude-year 1996"
        expected = site.command("rain", site.gauge, *flags.split())
        for key in ("depth_24h_mm", "depth_48h_mm", "years_used"):
            assert out[key.upper()] == pytest.approx(expected[key], rel=1e-12)

    def test_compare_peak_flows(self, site):
        storm = {name: value for name, value in site.design.items() if name.startswith(("DEPTH", "STORM"))}
        out = site.qgis.run("peaks", **site.terrain, **site.cover, **storm, FOLDER="qgis picos")
        site.command("peaks", site.project, "--out", "picos")
        expected = pd.read_csv(site.folder / "picos/peaks.csv")
        assert expected.peak_flow_m3s.count() > 5
        pd.testing.assert_frame_equal(pd.read_csv(out["TABLE"]), expected)
