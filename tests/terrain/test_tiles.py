"""No result may depend on the size of the tiles. Expected values are those of other libraries on the whole grid."""

import numpy as np
import pyflwdir
import pytest
import shapely
from pyproj import CRS
from rasterio.features import shapes
from scipy import ndimage
from skimage.morphology import reconstruction

from tests.support.terrains import fractal, write_raster
from watershed.core.grid import Dem, Grid
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.runtime.workspace import Workspace
from watershed.terrain.flood import flooded_surface_m
from watershed.terrain.kernels import joined_to
from watershed.terrain.outlines import polygons_by_label
from watershed.terrain.rim import rim_of
from watershed.terrain.slope import land_slope_pct
from watershed.terrain.zones import walk_up
from watershed.workflows.site import route_site

SINGLE_PASS, TILE_SIDES = 1000, (16, 37, 75)  # 151 rows and 113 columns leave tiles one and two cells wide


def grid_of(values):
    return Grid(CRS(32615), 0, 0, 10.0, 7.0, *values.shape)


def land(kind):
    heights = fractal(151, seed=4, relief_m=2)[:, :113].copy()
    if kind == "lakes":
        heights[20:90, 10:70] = heights[20:90, 10:70].min() - 1
        heights[100:140, 30:] = np.median(heights[100:140, 30:])
    if kind == "coast":
        heights = np.maximum(heights - 50.5, -1).round(1)
        heights[np.hypot(*(np.indices(heights.shape) - 60)) > 85] = np.nan
    if kind == "embankments":
        heights[36::38] += 2
    return heights.round() if kind == "whole metres" else heights


KINDS = ["plain", "lakes", "coast", "embankments", "whole metres"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_filled_surface_is_exactly_that_of_scikit_image(kind):
    heights_m = land(kind)
    exits = rim_of(heights_m)
    exits[40:110, 50] = True
    ground_m = np.nan_to_num(heights_m, nan=99)
    expected_m = reconstruction(np.where(exits, ground_m, 99), ground_m, "erosion")
    assert (expected_m > heights_m).mean() > 0.03
    for side in (SINGLE_PASS, *TILE_SIDES):
        with Workspace(side).in_use():
            np.testing.assert_array_equal(flooded_surface_m(heights_m, exits), expected_m + 0 * heights_m)


@pytest.mark.slow
@pytest.mark.parametrize("rim", ["open", "closed"])
@pytest.mark.parametrize("kind", KINDS)
def test_tiles_on_disk_route_every_cell_as_a_single_pass_does(tmp_path, kind, rim):
    settings = Terrain(dem=write_raster(tmp_path / "dem.tif", land(kind)), rim=rim)

    def routed(space):
        with space.in_use():
            drainage = route_site(settings, Findings(), silent)[0]
            routing, pours = drainage.routing, np.argsort(drainage.routing.cells_above)[::-97][:30]
            return routing.downstream, routing.cells_above, *walk_up(routing, pours, drainage.dem.grid)

    whole = routed(Workspace(SINGLE_PASS))
    for side in TILE_SIDES:
        for tiled, expected in zip(routed(Workspace(side, tmp_path)), whole, strict=True):
            np.testing.assert_array_equal(tiled, expected)


def test_accumulation_zones_and_distances_across_tiles_are_those_of_pyflwdir(tmp_path):
    with Workspace(37).in_use():
        drainage, _ = route_site(Terrain(dem=write_raster(tmp_path / "dem.tif", land("lakes"))), Findings(), silent)
        routing, grid = drainage.routing, drainage.dem.grid
        pours = np.argsort(routing.cells_above)[[-1, -40, -400]]
        labels, distances_m = walk_up(routing, pours, grid)
    nexts = np.where(routing.downstream < 0, np.arange(labels.size), routing.downstream).astype(np.int32)
    theirs = pyflwdir.FlwdirRaster(nexts, grid.shape, "d8", transform=grid.transform)
    assert (theirs.upstream_area("cell").ravel() == routing.cells_above).all()
    assert (theirs.basins(idxs=pours).astype(int) - 1 == labels).all()
    expected_m = theirs.stream_distance(np.isin(np.arange(labels.size), pours).reshape(grid.shape), unit="m")
    assert distances_m[labels >= 0] == pytest.approx(expected_m[labels >= 0], rel=1e-5)


@pytest.mark.parametrize("weights", [(1, 1), (1, 6), (1, 1, 1, 1), (1, 12, 2)])
def test_outlines_are_valid_and_those_of_gdal(weights):
    labels = np.random.RandomState(0).choice(len(weights), (45, 60), p=np.divide(weights, sum(weights))) - 1
    labels[5:20, 5:20], labels[7:18, 7:18], labels[9:16, 9:16], labels[12, 12] = 0, -1, 0, -1  # an island with a pond
    grid, parts = grid_of(labels), {}
    for shape, label in shapes(labels.astype("int32"), labels >= 0, transform=grid.transform):
        parts.setdefault(label, []).append(shapely.make_valid(shapely.geometry.shape(shape)))
    ours = polygons_by_label(labels, grid)
    assert list(ours) == sorted(parts)
    for label, outline in ours.items():
        assert outline.is_valid
        assert len(outline.geoms) == len(parts[label])
        assert outline.equals(shapely.union_all(parts[label]))


def test_joined_pieces_are_those_of_scipy():
    mask, cells = np.random.RandomState(1).rand(80, 90) < 0.4, np.arange(0, 7200, 301)
    pieces, _ = ndimage.label(mask, np.ones((3, 3)))
    assert (joined_to(mask, cells) == mask & np.isin(pieces, pieces.flat[cells])).all()


def test_slopes_are_the_mean_gradients_of_numpy_and_scipy():
    heights_m = np.tile(land("coast"), (8, 1))
    means = []
    for gradient in np.gradient(heights_m.astype(float), 7, 10):
        total, known = (
            ndimage.uniform_filter(each, (15, 9), mode="constant")
            for each in (np.nan_to_num(gradient), 1.0 * np.isfinite(gradient))
        )
        means.append(total / np.maximum(known, 1e-3))
    ours = land_slope_pct(Dem("", heights_m, grid_of(heights_m), CRS(32615)), 100)
    np.testing.assert_allclose(ours, 100 * np.hypot(*means), atol=1e-4)
