"""Opening a raster, and reading it onto a grid."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import reduce
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine, rowcol
from rasterio.vrt import WarpedVRT

from watershed.core.arrays import Floats
from watershed.core.grid import Grid, crs_label
from watershed.core.text_files import require_file
from watershed.errors import InputError, library_words
from watershed.inputs.crs import file_crs, looks_exchanged, near_longitude, unit_m
from watershed.inputs.xyz_grids import AXIS_UNIT_TAG, open_xyz, xyz_header
from watershed.runtime.offline import network_allowed, offline, refuse_if_blocked

_STRIP_ROWS = 512


def _open_with_gdal(source: Path | str) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        return rasterio.open(source)


def _open(path: Path) -> Any:
    if header := xyz_header(path):
        with suppress(RasterioError):
            if header.suits_gdal:  # which needs less memory
                return _open_with_gdal(path)
        return open_xyz(path, header)
    return _open_with_gdal(path)


def is_raster(path: Path) -> bool:
    require_file(path)
    try:
        with offline(), _open(path) as dataset:
            return bool(dataset.count)
    except (RasterioError, InputError):
        return False


def _require_tiles(name: str, mosaic: Any, seen: set[str]) -> None:
    """Refuse a mosaic with a tile that will not open. After one failed read, GDAL 3.10 may give zeros for it."""
    if mosaic.driver != "VRT":
        return
    for tile in mosaic.files[1:]:
        is_remote = network_allowed() and re.search("://|^/vsi", tile)  # too slow to try each
        if is_remote or tile.startswith(f"{mosaic.name}.") or os.path.normpath(tile) in seen:
            continue
        seen.add(os.path.normpath(tile))
        try:
            with _open_with_gdal(tile) as dataset:
                _require_tiles(name, dataset, seen)
        except RasterioError as error:
            refuse_if_blocked(name, f"{tile} {error}")
            if mosaic.tags(1, ns="vrt_sources"):  # else it describes a file of bare numbers
                raise InputError(
                    "{file} is a mosaic, and its tile {tile} cannot be read ({cause}). Restore the tile, or build "
                    "the mosaic again."
                ).format(file=name, tile=tile, cause=library_words(error)) from None


@contextmanager
def open_raster(path: Path) -> Iterator[Any]:
    require_file(path)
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
            with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN=True):
                _require_tiles(path.name, dataset, set())
            yield dataset
    except RasterioError as error:
        refuse_if_blocked(path.name, f"{error} {error.__cause__}")
        if "Ungridded" in str(error) and not xyz_header(path):
            raise InputError(
                '{file} is no grid when read as x, y and height. Name its columns in its first line, as "Y,X,Z" or '
                '"X,Y,Z".'
            ).format(file=path.name) from None
        raise InputError("{file} cannot be read as a raster ({cause}). Export it again as a GeoTIFF.").format(
            file=path.name, cause=library_words(error.__cause__ or error)
        ) from None


def raster_crs(path: Path, dataset: Any, setting: str | None, cure: str) -> CRS:
    """Give a raster's CRS, as `file_crs` does, and refuse a text grid whose coordinates contradict it."""
    crs = file_crs(path.name, dataset.crs, setting, cure)
    if abs(float(dataset.tags().get(AXIS_UNIT_TAG, unit_m(crs))) / unit_m(crs) - 1) > 1e-4:
        raise InputError(
            "The headings of {file} give its coordinates in another unit than that of {crs}. Set the right crs."
        ).format(file=path.name, crs=crs_label(crs))
    x, y = dataset.xy(dataset.height // 2, dataset.width // 2)
    if dataset.driver == "XYZ" and not xyz_header(path) and looks_exchanged(crs, x, y):
        raise InputError(
            "{file} seems to give the northing or latitude first: ({x:.10g}, {y:.10g}) is far outside {crs}. Name "
            'its columns in its first line, as "Y,X,Z" or "X,Y,Z".'
        ).format(file=path.name, x=x, y=y, crs=crs_label(crs))
    return crs


def _bounds_and_shifts(dataset: Any, crs: CRS, grid: Grid) -> tuple[Floats, list[float]]:
    """Give the grid's bounds in the raster's CRS, and the whole turns that bring their longitudes onto the raster.

    There are two where the grid lies across the meridian at which the raster's count begins or passes 180°.
    """
    bounds = np.array(Transformer.from_crs(grid.crs, crs, always_xy=True).transform_bounds(*grid.bounds_m))
    placed = near_longitude(bounds[::2], crs, (dataset.bounds.left + dataset.bounds.right) / 2)
    return bounds, sorted(set((placed - bounds[::2]).round().tolist()))


def sample_raster(dataset: Any, crs: CRS, grid: Grid) -> Floats:
    """The value under the centre of each cell of the grid, NaN where there is none."""
    parts, (a, b, c, d, e, f) = [], dataset.transform[:6]
    for shift in _bounds_and_shifts(dataset, crs, grid)[1]:
        with WarpedVRT(
            dataset,
            src_crs=crs.to_wkt(),
            src_transform=Affine(a, b, c - shift, d, e, f),
            crs=grid.crs.to_wkt(),
            transform=grid.transform,
            height=grid.rows,
            width=grid.columns,
            resampling=Resampling.nearest,
            dtype="float64",
            nodata=np.nan,
        ) as warped:
            parts.append(warped.read(1) * dataset.scales[0] + dataset.offsets[0])
    return np.asarray(reduce(np.fmax, parts))


def distinct_values(dataset: Any, crs: CRS, grid: Grid) -> Floats:
    """Every value within the grid's bounds, however few cells have it."""
    (west, south, east, north), shifts = _bounds_and_shifts(dataset, crs, grid)
    spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
    values = np.empty(0)
    for span, shift in product(spans, shifts):
        rows, columns = rowcol(dataset.transform, np.repeat(span, 2) + shift, [south, north, south, north])
        top, bottom = np.clip([min(rows), max(rows) + 1], 0, dataset.height)
        left, right = np.clip([min(columns), max(columns) + 1], 0, dataset.width)
        for start in range(top, bottom, _STRIP_ROWS):
            strip = dataset.read(1, window=((start, min(start + _STRIP_ROWS, bottom)), (left, right)), masked=True)
            values = np.union1d(values, np.unique(strip.compressed()))
    return np.asarray(values[np.isfinite(values)] * dataset.scales[0] + dataset.offsets[0])
