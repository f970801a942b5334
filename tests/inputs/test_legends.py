"""The legends of the maps that users download. Curve numbers are those of TR-55, table 2-2b, for straight row crops."""

import csv
import json

import numpy as np
import pytest
import shapely

import watershed
from tests.support.terrains import at, valley, write_layer, write_raster
from watershed.inputs.legends import built_in_entry
from watershed.tables import design_table

CROPS = {"A": 67, "B": 78, "C": 85, "D": 89}


@pytest.mark.parametrize(
    ("codes", "cover"),
    [
        ("VSa/PT VSA/VHH VSh/VM VSa/VT", "wetland"),
        ("VSa/MK VSA/MK VSa/MKE VSa/BP", "woods-poor"),
        ("VSa/VH VSa/VD VSa/VU VSh/MDM VSa/MKX", "desert-shrub"),
        ("VSa/ML VSa/MET", "brush"),
        ("VSA/BP VSA/SAP VSA/VPN", "woods-fair"),
    ],
)
def test_secondary_vegetation_follows_its_primary_class(codes, cover):
    assert {built_in_entry("inegi", code)["cover"] for code in codes.split()} == {cover}


def test_every_natural_class_has_its_secondary_stages_and_an_unknown_one_has_none():
    natural = [
        row["class"] for row in design_table("legend_inegi") if row["class"][0] in "BSMVP" and "/" not in row["class"]
    ]
    assert all(built_in_entry("inegi", f"{stage}/{code}") for stage in ("VSA", "VSa", "VSh") for code in natural)
    assert built_in_entry("inegi", "VSa/XYZ") is None


def bands(path, **fields):
    """Four bands across the valley, of equal area."""
    west, east = at(0, -1)[0], at(0, 61)[0]
    boxes = [shapely.box(west, at(top + 24.5, 0)[1], east, at(top - 0.5, 0)[1]) for top in range(0, 100, 25)]
    return write_layer(path, boxes, **fields)


def basin(dem, **soils):
    crops = write_raster(dem.with_name("crops.tif"), np.full(valley().shape, 40))
    result = watershed.delineate(dem, land_use={"path": crops, "legend": "worldcover"}, soils=soils)
    return result.basins.curve_number[0], {each.code for each in result.findings if each.severity == "warning"}


def coded(path, *codes):
    return write_raster(path, np.repeat(codes, 25)[:, None] * np.ones(valley().shape))


def test_hysogs_is_known_by_its_dual_groups(valley_dem, tmp_path):
    curve_number, warnings = basin(valley_dem, path=coded(tmp_path / "s.tif", 2, 14, 11, 1))
    assert curve_number == pytest.approx(np.mean([CROPS[group] for group in "BDDA"]))
    assert "soils_taken_as_hysogs" in warnings


def test_soils_numbered_from_one_to_four_are_hysogs_only_if_the_user_says_so(valley_dem, tmp_path):
    path = coded(tmp_path / "s.tif", 1, 2, 3, 4)
    with pytest.raises(watershed.InputError, match='"hysogs"'):
        basin(valley_dem, path=path)
    assert basin(valley_dem, path=path, legend="hysogs")[0] == pytest.approx(np.mean([*CROPS.values()]))


def test_inegis_soils_get_groups_that_are_marked_as_ours(valley_dem, tmp_path):
    path = bands(tmp_path / "s.gpkg", CLAVE_WRB=["VRmz+GLmo/3", "FLeu/1", "LVcr+PHha/2R", "RGeulep/1"])
    curve_number, warnings = basin(valley_dem, path=path, field="CLAVE_WRB")
    assert curve_number == pytest.approx(np.mean([CROPS[group] for group in "DACC"]))
    assert "soil_groups_proposed" in warnings


def test_init_fills_the_rows_that_it_knows_and_asks_for_the_rest(run, valley_dem, tmp_path):
    cover = bands(tmp_path / "usv.gpkg", CODIGO=list("wxyz"), CVE_UNION=["VP", "TA", "VSa/PT", "P/E"])
    soils = bands(tmp_path / "s.gpkg", GRUPO1=["VR"] * 4, CLAVE_WRB=["VRpe/3", "ARha/1", "PHha/2", "ZU"])
    steps = json.loads(run("init", valley_dem, "--land-use", cover, "--soils", soils, "--json")[1])["next_steps"]

    def column(file, name):
        return {
            row["class"]: row[name] for row in csv.DictReader((tmp_path / file).read_text("utf-8-sig").splitlines())
        }

    assert column("legend.csv", "cover") == {
        "VP": "orchard",
        "TA": "row-crops-straight-good",
        "VSa/PT": "wetland",
        "P/E": "",
    }
    assert column("soil_legend.csv", "group") == {"VRpe/3": "D", "ARha/1": "A", "PHha/2": "B", "ZU": "D"}
    assert any("not known: P/E" in step for step in steps)


@pytest.mark.parametrize(("options", "years"), [([], None), (["--rain-24h-years", 100], 100)])
def test_init_writes_no_return_period_that_the_user_did_not_give(run, valley_dem, tmp_path, options, years):
    cover = bands(tmp_path / "usv.gpkg", CLAVE=["TA"] * 4)
    _, printed, _ = run("init", valley_dem, "--land-use", cover, "--rain-24h-mm", 100, *options)
    rain = watershed.Project.load(tmp_path / "project.toml").rain
    assert rain.model_dump(exclude_unset=True).get("upland_return_period_years") == years
    assert ("upland_return_period_years" in printed) == (years is None)
