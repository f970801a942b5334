import numpy as np
import pytest
from rasterio.transform import Affine

from tests.support.terrains import NORTH, WEST, write_raster
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.project import Terrain


def gentle(east_m, south_m):
    return 40 + 0.002 * east_m + 0.004 * abs(south_m - 300) + 0.3 * np.sin(east_m / 70) * np.cos(south_m / 50)


@pytest.fixture
def tile(tmp_path):
    def tile(name, west_m, north_m=0, ground=gentle, cell_m=10, times=1, plus_m=0):
        centres_m = np.arange(cell_m / 2, 600, cell_m)
        heights_m = ground(*np.meshgrid(west_m + centres_m, north_m + centres_m)) * times + plus_m
        transform = Affine(cell_m, 0, WEST + west_m, 0, -cell_m, NORTH - north_m)
        return write_raster(tmp_path / f"{name}.tif", heights_m.astype("float32"), transform=transform)

    return tile


def steps_of(*tiles):
    read_dem(Terrain(dem=list(tiles)), findings := Findings())
    return [finding for finding in findings.found if finding.code == "tiles_stepped"]


@pytest.mark.parametrize(
    ("west_m", "cell_m"), [(600, 10), (500, 10), (630, 10), (604, 30)], ids=["abutting", "overlap", "seam", "coarser"]
)
@pytest.mark.parametrize(("plus_m", "said"), [(-3, "a.tif is 3.0 m above b.tif"), (0.5, "b.tif is 0.5 m above a.tif")])
def test_a_tile_on_another_datum_is_named_with_its_step_and_place(tile, west_m, cell_m, plus_m, said):
    def plane(east_m, south_m):
        return 40 + 0.01 * east_m + 0.004 * south_m

    (step,) = steps_of(tile("a", 0, ground=plane), tile("b", west_m, ground=plane, cell_m=cell_m, plus_m=plus_m))
    assert step.severity == "warning"
    assert said in step.message
    assert (step.x, step.y) == pytest.approx((WEST + 600, NORTH - 300), abs=10)


def test_one_tile_in_feet_among_four_is_one_finding(tile):
    (step,) = steps_of(tile("a", 0), tile("b", 600), tile("c", 0, 600, times=1 / 0.3048), tile("d", 600, 600))
    assert sorted((text.split()[0], text.split()[-1]) for text in step.features) == [
        ("c.tif", "a.tif"),
        ("c.tif", "d.tif"),
    ]


@pytest.mark.parametrize(("west_m", "cell_m"), [(600, 10), (596, 10), (630, 10), (590, 30)])
@pytest.mark.parametrize(
    "ground",
    [
        gentle,
        lambda east_m, south_m: 100 + 0.6 * east_m,
        lambda east_m, south_m: 100 + 0.2 * abs(east_m - 600),
        lambda east_m, south_m: np.floor(40 + east_m / 600 + 0 * south_m),
        lambda east_m, south_m: 40 + np.random.default_rng(1).normal(0, 2, east_m.shape),
    ],
    ids=["gentle", "steep", "valley on the joint", "contour on the joint", "noisy"],
)
def test_sound_tiles_have_no_step(tile, ground, west_m, cell_m):
    assert not steps_of(tile("a", 0, ground=ground), tile("b", west_m, ground=ground, cell_m=cell_m))
