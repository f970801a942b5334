"""Python objects in place of files. Each is copied to the file that it stands for, and is then read as any other."""

import re
import warnings
from collections.abc import Callable, Collection
from contextlib import closing
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, Literal

from watershed.core.snapshot import Snapshot, snapshot
from watershed.errors import SettingError, library_words, name_some
from watershed.locale import Message, listed

Kind = Literal["raster", "layer", "geometry", "table", "gauge"]
_FORMS: dict[Kind, Message] = {
    "raster": Message("an open rasterio dataset, (array, transform, crs)"),
    "layer": Message("a GeoDataFrame"),
    "geometry": Message("a GeoSeries, shapely geometries"),
    "table": Message("a DataFrame"),
    "gauge": Message("a Series by date or by year"),
}
_FIRST_YEAR, _LAST_YEAR = 1700, 2200


def as_files(value: Any, name: str, kinds: Collection[Kind]) -> Any:
    """Replace an object, a list of them or the "path" of a dictionary with snapshots called after the key `name`."""
    if isinstance(value, dict):
        return value | {"path": as_files(value["path"], name, kinds)} if "path" in value else value
    if _is_plain(value):
        return value
    if kind := _kind_of(value):
        return _copied(value, name, "gauge" if kind == "table" and "gauge" in kinds else kind, kinds)
    if isinstance(value, list | tuple) and {"geometry", "layer"}.isdisjoint(kinds):  # tiles, or several gauges
        return [as_files(item, f"{name} {number}", kinds) for number, item in enumerate(value, 1)]
    if "geometry" in kinds and hasattr(value, "__array__") and value.dtype.kind in "iuf":
        return value.tolist()  # coordinates
    raise _wrong_object(value, kinds)


def _is_plain(value: object) -> bool:
    """Tell what a project file could hold, or a checked section, without importing any heavy library."""
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    if isinstance(value, dict):
        return _is_plain(value.get("path"))
    is_number = getattr(value, "shape", None) == () and hasattr(value, "dtype")
    is_path = isinstance(value, str) or hasattr(type(value), "__fspath__")
    is_section = hasattr(type(value), "model_fields")
    return value is None or is_number or is_path or is_section or isinstance(value, int | float | date)


def _kind_of(value: Any) -> Kind | None:
    import geopandas as gpd
    import numpy as np
    import pandas as pd
    import shapely
    from rasterio.io import DatasetReaderBase

    is_array = isinstance(value, tuple) and len(value) in (2, 3) and isinstance(value[0], np.ndarray)
    if isinstance(value, DatasetReaderBase) or (is_array and not isinstance(value[1], np.ndarray)):
        return "raster"
    if isinstance(value, gpd.GeoDataFrame):
        return "layer"
    items = value if isinstance(value, list | tuple | np.ndarray | gpd.array.GeometryArray) else [value]
    if isinstance(value, gpd.GeoSeries) or (len(items) and all(isinstance(each, shapely.Geometry) for each in items)):
        return "geometry"
    return "table" if isinstance(value, pd.DataFrame) else "gauge" if isinstance(value, pd.Series) else None


def _wrong_object(value: object, kinds: Collection[Kind]) -> SettingError:
    return SettingError("this {type} cannot be used here. Give one of: a path, {forms}.").format(
        type=type(value).__name__, forms=listed(_FORMS[kind] for kind in kinds)
    )


def _copied(value: Any, name: str, kind: Kind, kinds: Collection[Kind]) -> Snapshot:
    if kind not in kinds:
        raise _wrong_object(value, kinds)
    is_array = kind == "raster" and isinstance(value, tuple)
    writers: dict[Kind, tuple[str, Callable[[Any, Path], None]]] = {
        "raster": ("tif", _write_array if is_array else _write_dataset),
        "layer": ("gpkg", _write_layer),
        "geometry": ("gpkg", _write_layer),
        "table": ("csv", _write_table),
        "gauge": ("csv", _write_gauge),
    }
    suffix, write = writers[kind]
    is_bare = kind == "geometry" and not hasattr(value, "crs")
    what = "array" if is_array else "shapely" if is_bare else type(value).__name__
    try:
        return snapshot(f"{name} ({what}).{suffix}", partial(write, value), is_bare)
    except SettingError:
        raise
    except Exception as error:  # GDAL's errors have no common class
        reason = re.sub(r"\S*watershed-input-[^/\\]*[/\\]", "", library_words(error.__cause__ or error))
        raise SettingError("this {type} cannot be copied ({reason}). Save it as a file, and give its path.").format(
            type=what, reason=reason
        ) from None


def _write_dataset(dataset: Any, path: Path) -> None:
    import rasterio.shutil

    if dataset.closed or getattr(getattr(dataset, "src_dataset", None), "closed", False):
        raise SettingError('the dataset is closed. Give it inside its "with" block, or give the path of its file.')
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True):
        rasterio.shutil.copy(dataset, path, driver="GTiff", BIGTIFF="IF_SAFER")


def _write_array(raster: tuple[Any, ...], path: Path) -> None:
    """Write (array, transform, crs). Masked cells and NaN have no data."""
    import numpy as np
    import rasterio
    from rasterio.errors import CRSError

    values, transform, crs = raster[0], raster[1], raster[2] if len(raster) == 3 else None
    values = values[0] if values.ndim == 3 and len(values) == 1 else values
    if values.ndim != 2 or not values.size or values.dtype.kind not in "iuf":
        raise SettingError(
            "the array has shape {shape} and type {dtype}. Give one band of numbers, as rows by columns."
        ).format(shape=values.shape, dtype=values.dtype)
    if not isinstance(transform, rasterio.Affine) or transform.is_identity or transform.is_degenerate:
        raise SettingError(
            "the array has no usable transform. Give (array, transform, crs), with the Affine that places it, as "
            "from rasterio.transform.from_origin."
        )
    try:
        crs = None if crs is None else rasterio.CRS.from_user_input(crs)
    except (CRSError, ValueError):
        raise SettingError('crs "{text}" is not known. Give an EPSG code, as "EPSG:32615".').format(text=crs) from None
    is_real = values.dtype.kind == "f"
    cells = np.ma.filled(values, np.nan if is_real else 0)
    cells = cells.astype(np.promote_types(cells.dtype, "float32" if is_real else cells.dtype), copy=False)
    profile = {"crs": crs, "transform": transform, "dtype": cells.dtype, "nodata": np.nan if is_real else None}
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
        rasterio.open(path, "w", "GTiff", *cells.shape[::-1], 1, BIGTIFF="IF_SAFER", **profile) as dataset,
    ):
        dataset.write(cells, 1)
        if not is_real and np.ma.is_masked(values):
            dataset.write_mask(~values.mask)


def _flat(frame: Any) -> Any:
    """Make columns of the named levels of an index, such as a reach's name or a year."""
    if frame.columns.nlevels > 1 or frame.columns.has_duplicates:
        raise SettingError("its columns are nested or repeated. Give each column one name of its own.")
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(levels) if levels else frame).reset_index(drop=True)


def _write_layer(shapes: Any, path: Path) -> None:
    import sqlite3

    import geopandas as gpd

    if not isinstance(shapes, gpd.GeoDataFrame):
        shapes = gpd.GeoDataFrame(geometry=gpd.GeoSeries(shapes).rename("geometry"))
    if shapes.active_geometry_name not in shapes.columns:
        raise SettingError("the GeoDataFrame has no geometry column in use. Choose one with set_geometry.")
    if not len(shapes):
        raise SettingError("the layer has no rows. Check how it was selected.")
    frame = _flat(shapes)
    frame = frame.drop(columns=frame.select_dtypes("geometry").columns.drop(frame.active_geometry_name))
    # GDAL would take a column "fid" for the order of the rows.
    options = {"FID": "_row", "GEOMETRY_NAME": "_shape", "SPATIAL_INDEX": "NO"}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # the reader refuses that, unless crs is set
        frame.to_file(path, layer="layer", index=False, engine="pyogrio", layer_options=options)
    with closing(sqlite3.connect(path)) as file:  # so that the same layer has the same checksum
        file.executescript("UPDATE gpkg_contents SET last_change = '2000-01-01T00:00:00.000Z'; VACUUM")
    with path.open("r+b") as written:
        for offset in (24, 92):  # SQLite's two counts of changes
            written.seek(offset)
            written.write(bytes([0, 0, 0, 1]))


def _write_table(table: Any, path: Path) -> None:
    def cell(value: Any) -> str:
        return str(value).removesuffix(".0")  # pandas makes reals of the codes in a column with blanks

    frame = _flat(table)
    for name in frame.columns[frame.dtypes == "object"]:
        frame[name] = frame[name].map(lambda x: cell(x) if isinstance(x, float) else x, na_action="ignore")
    frame.to_csv(path, index=False, lineterminator="\n", float_format=cell)


def _write_gauge(record: Any, path: Path) -> None:
    """Write values by day, or maxima by year. The name of a Series is its heading, which may state the unit."""
    import pandas as pd

    index = record.index
    if isinstance(index, pd.PeriodIndex):
        index = index.year if index.freqstr.startswith("Y") else index.to_timestamp()
    is_dated = index.inferred_type in ("datetime64", "datetime", "date")
    if isinstance(record, pd.Series):
        record = record.to_frame("value" if record.name is None else str(record.name))
    elif not is_dated and not isinstance(record.index, pd.PeriodIndex):
        return _write_table(record, path)  # its columns say when
    if index.hasnans or not (is_dated or index.isin(range(_FIRST_YEAR, _LAST_YEAR)).all()):
        raise SettingError(
            "the Series must have a date or a year for every value. Set its index, as with pandas.to_datetime."
        )
    when = pd.Index([f"{day:%Y-%m-%d}" for day in index], name="date") if is_dated else index.rename("year")
    if when.has_duplicates:
        raise SettingError(
            "the index repeats {times}. Keep one value for each day or year; add up hourly rain first, with "
            'resample("D").sum(min_count=24).'
        ).format(times=name_some(when[when.duplicated()].unique(), 3))
    if not when.is_monotonic_increasing:
        raise SettingError("the index is out of order. Check that no day and month are exchanged, then sort_index().")
    return _write_table(record.set_axis(when), path)
