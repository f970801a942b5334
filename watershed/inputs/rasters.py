"""Opening a raster, and reading it onto a grid."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.transform import rowcol
from rasterio.vrt import WarpedVRT

from watershed.core.arrays import Floats
from watershed.core.grid import Grid
from watershed.core.text_files import require_file
from watershed.errors import InputError, library_words
from watershed.runtime.offline import offline, refuse_if_blocked

_STRIP_ROWS = 512


def _open(path: Path) -> Any:
    require_file(path)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(path)


def is_raster(path: Path) -> bool:
    try:
        with offline(), _open(path) as dataset:
            return bool(dataset.count)
    except RasterioError:
        return False


@contextmanager
def open_raster(path: Path) -> Iterator[Any]:
    try:
        with offline(), _open(path) as dataset:
            if dataset.count == 0 or (dataset.count >= 3 and dataset.dtypes[0] == "uint8"):
                raise InputError("{file} is a picture or holds several rasters. Give one band of values.").format(
                    file=path.name
                )
            if dataset.transform.is_identity:
                raise InputError("{file} has no position, cell size or CRS. Georeference it in a GIS first.").format(
                    file=path.name
                )
            yield dataset
    except RasterioError as error:
        refuse_if_blocked(path.name, f"{error} {error.__cause__}")
        raise InputError("{file} cannot be read as a raster ({cause}). Export it again as a GeoTIFF.").format(
            file=path.name, cause=library_words(error.__cause__ or error)
        ) from None


def sample_raster(dataset: Any, crs: CRS, grid: Grid) -> Floats:
    """The value under the centre of each cell of the grid, NaN where there is none."""
    with WarpedVRT(
        dataset,
        src_crs=crs.to_wkt(),
        crs=grid.crs.to_wkt(),
        transform=grid.transform,
        height=grid.rows,
        width=grid.columns,
        resampling=Resampling.nearest,
        dtype="float64",
        nodata=np.nan,
    ) as warped:
        values: Floats = warped.read(1) * dataset.scales[0] + dataset.offsets[0]
    return values


def distinct_values(dataset: Any, crs: CRS, grid: Grid) -> Floats:
    """Every value within the grid's bounds, however few cells have it."""
    west, south, east, north = Transformer.from_crs(grid.crs, crs, always_xy=True).transform_bounds(*grid.bounds_m)
    rows, columns = rowcol(dataset.transform, [west, west, east, east], [south, north, south, north])
    top, bottom = np.clip([min(rows), max(rows) + 1], 0, dataset.height)
    left, right = np.clip([min(columns), max(columns) + 1], 0, dataset.width)
    values = np.empty(0)
    for start in range(top, bottom, _STRIP_ROWS):
        strip = dataset.read(1, window=((start, min(start + _STRIP_ROWS, bottom)), (left, right)), masked=True)
        values = np.union1d(values, np.unique(strip.compressed()))
    return np.asarray(values[np.isfinite(values)] * dataset.scales[0] + dataset.offsets[0])
