"""Dikes on real ground, against calculations that share no code with those of the dikes."""

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from scipy.ndimage import map_coordinates

from watershed.workflows.dikes import DIKES, DikeStudy

FOOT_M = 0.3048


def ground_m(path, x, y, unit_m):
    with rasterio.open(path) as dem:
        columns, rows = (x - dem.bounds.left) / dem.res[0], (dem.bounds.top - y) / dem.res[1]
        return unit_m * map_coordinates(dem.read(1).astype(float), [rows - 0.5, columns - 0.5], order=1)


@pytest.mark.parametrize(
    ("dem", "unit", "radius_m"), [("oostrum/AHN25.tif", "m", 250), ("mississippi_delta/meras_100m_dem.tif", "ft", 400)]
)
def test_the_fill_of_a_ring_agrees_with_a_sum_over_the_plan(data, tmp_path, dem, unit, radius_m):
    with rasterio.open(data / dem) as raster:
        centre, crs = shapely.box(*raster.bounds).centroid, raster.crs.to_epsg() or 28992
    ring, unit_m = centre.buffer(radius_m, quad_segs=3).exterior, FOOT_M if unit == "ft" else 1
    gpd.GeoSeries([shapely.LineString(ring)], crs=crs).to_file(tmp_path / "ring.gpkg")
    x, y = np.meshgrid(*(np.arange(-radius_m - 30, radius_m + 30, 0.7) + middle for middle in centre.coords[0]))
    away_m = shapely.distance(ring, shapely.points(x, y))
    under_m, away_m = ground_m(data / dem, x[away_m < 30], y[away_m < 30], unit_m), away_m[away_m < 30]
    water_m = round(under_m.max() + 0.3, 2)
    sizes = {"wave_height_m": 0, "settlement_pct": 0, "crest_width_m": 3, "water_slope": 2.5, "land_slope": 2.5}
    study = DikeStudy(
        terrain={"dem": data / dem, "height_unit": unit},
        dikes={"lines": tmp_path / "ring.gpkg", "water_level_m": water_m, **sizes},
    )
    summary = DIKES.run(study, tmp_path / "out").summary
    summed_m3 = 0.7**2 * (water_m + 0.6 - (away_m - 1.5).clip(0) / 2.5 - under_m).clip(0).sum()
    print(f"\n{dem}: {summary['totals']['fill_m3']:.0f} m3 against {summed_m3:.0f}")
    assert summary["totals"]["fill_m3"] == pytest.approx(summed_m3, rel=0.003)
    assert set(DIKES.files) < set(summary["files"])


def test_dikes_along_a_real_river_raise_its_flood_and_stand_over_it(data, tmp_path):
    channels = gpd.read_file(data / "oostrum/Example_model.gpkg", layer="hydroobject")
    parts = channels[channels.naam == "Oostrumsche Beek"].explode().force_2d().to_numpy()
    river = max(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts))), key=shapely.length).simplify(15)
    middle = shapely.LineString(river.interpolate(np.linspace(0.3, 0.65, 12), normalized=True))
    for name, lines in (("river", [river]), ("dikes", [middle.offset_curve(side_m) for side_m in (110, -110)])):
        gpd.GeoSeries(lines, crs=channels.crs).to_file(tmp_path / f"{name}.gpkg")
    water = {"river": tmp_path / "river.gpkg", "flow_m3s": 60, "manning_n": 0.035}
    study = DikeStudy(terrain={"dem": data / "oostrum/AHN25.tif"}, dikes={"lines": tmp_path / "dikes.gpkg", **water})
    summary = DIKES.run(study, tmp_path / "out", names=DIKES.files[:1]).summary
    flood, stations = (
        gpd.read_file(tmp_path / "out/dikes.gpkg", layer=name) for name in ("dike_flood_sections", "dike_stations")
    )
    assert [dike["water_side"] for dike in summary["dikes"]] == ["right", "left"]
    assert {"dike_flood_raised", "dike_flood_crossed", "dike_coarse_dem"} <= {f["code"] for f in summary["findings"]}
    assert (flood.water_m.diff().dropna() <= 0).all()
    assert (stations.settled_crest_m - stations.water_m >= 0.6 - 1e-9).all()
    for section in flood.iloc[::10].itertuples():
        across = shapely.get_coordinates(section.geometry.segmentize(1))
        depths_m = section.energy_level_m - ground_m(data / "oostrum/AHN25.tif", *across.T, 1)
        assert section.wetted_area_m2 <= 1.02 * depths_m.clip(0).mean() * section.geometry.length
