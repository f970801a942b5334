"""The valley is 100 rows of 0.61 ha, all under 1 %. Expected values are from SARH/IMTA (1986), tables 15 and 18."""

import numpy as np
import pytest
import shapely

import watershed
from tests.support.terrains import at, block, codes, message, project, write_layer, write_raster
from watershed.hydrology.covers import standard_covers
from watershed.tables import design_table

NORTH_40, SOUTH_60 = block(0, 0, 40, 61), block(40, 0, 100, 61)


@pytest.fixture
def measure(valley_dem, tmp_path):
    def measure(shapes, classes, soils=None, crs=32615, **land_use):
        path = write_layer(tmp_path / "cover.gpkg", shapes, crs, cover=classes)
        return watershed.delineate(valley_dem, land_use={"path": path, **land_use}, soils=soils or {"group": "C"})

    return measure


def test_polygons_in_another_crs_are_weighted_by_area(measure):
    basin = measure([NORTH_40, SOUTH_60], ["fallow", "meadow"], crs=4326).basins.iloc[0]
    assert basin.curve_number == pytest.approx(0.4 * 91 + 0.6 * 71)
    assert basin.runoff_coefficient == pytest.approx(0.4 * 0.5 + 0.6 * 0.3)


def test_soils_cross_land_use_and_dual_groups_depend_on_underdrainage(measure, tmp_path):
    soils = {"path": write_layer(tmp_path / "soil.gpkg", [block(0, 0, 20, 61), block(20, 0, 100, 61)], g=["A", "B/D"])}
    wet = measure([NORTH_40, SOUTH_60], ["fallow", "meadow"], soils)
    drained = measure([NORTH_40, SOUTH_60], ["fallow", "meadow"], soils | {"underdrained": True})
    assert wet.basins.curve_number[0] == pytest.approx(0.2 * 77 + 0.2 * 94 + 0.6 * 78)
    assert drained.basins.curve_number[0] == pytest.approx(0.2 * 77 + 0.2 * 86 + 0.6 * 58)
    assert "B/D (48.8 ha) was taken as D" in message(wet, "dual_soil_group")


def test_a_raster_on_another_grid_with_float_codes_and_the_users_legend(valley_dem, tmp_path):
    classes = np.where(np.arange(40)[:, None] < 16, 1, 2) * np.ones((40, 30), "float32")
    legend = tmp_path / "legend.csv"
    legend.write_text("Clase;CN\n1;60,5\n2;90\n", encoding="utf-16")
    land_use = {"path": write_raster(tmp_path / "cover.tif", classes, 25), "legend": legend}
    assert watershed.delineate(valley_dem, land_use=land_use).basins.curve_number[0] == pytest.approx(78.2)


def test_codes_that_differ_by_case_are_kept_apart(measure, tmp_path):
    (tmp_path / "legend.csv").write_text("class,curve_number\nVSA,50\nVSa,100\n")
    result = measure([NORTH_40, SOUTH_60], ["VSA", "VSa"], legend=tmp_path / "legend.csv")
    assert result.basins.curve_number[0] == pytest.approx(80)


@pytest.mark.parametrize("legend", ["inegi", "worldcover", "nlcd"])
def test_built_in_legends_name_only_known_covers(legend):
    assert {row["cover"] for row in design_table(f"legend_{legend}")} <= set(standard_covers())


def test_an_unknown_class_is_refused_with_its_area(measure):
    with pytest.raises(watershed.InputError, match=r'cover\.gpkg: class "Manglar" \(24 ha\) is not in the legend'):
        measure([NORTH_40, SOUTH_60], ["Manglar", "meadow"])


def test_gaps_overlaps_and_broken_polygons_are_each_named(measure):
    bow_tie = shapely.Polygon([at(20, 5), at(30, 15), at(20, 15), at(30, 5)])
    result = measure([block(10, 0, 100, 61), bow_tie, None], ["meadow", "fallow", "fallow"])
    assert "6.10 ha" in message(result, "land_use_gaps")
    assert "0.50 ha" in message(result, "polygons_overlap")
    assert {"polygons_mended", "features_left_out"} <= codes(result)
    assert result.basins.curve_number[0] == pytest.approx(71 + 20 * 0.5 / 54.9, abs=0.01)


def test_a_blank_soil_is_named_with_its_area(measure, tmp_path):
    soils = {"path": write_layer(tmp_path / "soil.gpkg", [NORTH_40, SOUTH_60], g=[None, "B"]), "group": "D"}
    result = measure([NORTH_40, SOUTH_60], ["meadow"] * 2, soils)
    assert "24.40 ha" in message(result, "soil_gaps")
    assert result.basins.curve_number[0] == pytest.approx(0.4 * 78 + 0.6 * 58)


def test_a_map_of_less_than_half_the_basin_is_refused(measure):
    with pytest.raises(watershed.InputError, match="covers only 40 %"):
        measure([NORTH_40], ["meadow"])


def test_several_layers_are_listed(valley_dem, tmp_path):
    for name in ("old", "new"):
        path = write_layer(tmp_path / "maps.gpkg", [shapely.force_3d(NORTH_40 | SOUTH_60)], layer=name, c=["meadow"])
    with pytest.raises(watershed.InputError, match="several layers: old, new"):
        watershed.delineate(valley_dem, land_use={"path": path}, soils={"group": "A"})
    result = watershed.delineate(valley_dem, land_use={"path": path, "layer": "new"}, soils={"group": "A"})
    assert result.basins.curve_number[0] == 30


def test_antecedent_moisture_changes_the_curve_number(valley_dem):
    plan = watershed.plan(project(valley_dem, hydrology={"antecedent_moisture": "III"}))
    assert plan.basins.curve_number[0] == pytest.approx(91)
