"""Grids written as text, a point to a line, read by their headings. GDAL knows few, and otherwise goes by order."""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from watershed.core.arrays import Floats, Ints
from watershed.core.units import unit_in, words_of
from watershed.errors import InputError, library_words
from watershed.inputs.headings import Heading, known_headings
from watershed.locale import Message

AXIS_UNIT_TAG = "AXIS_UNIT_M"
_SUFFIXES = (".xyz", ".csv", ".txt", ".dat", ".tsv", ".asc", ".nez", ".enz", ".yxz", ".pts")
_COLUMNS = {
    "x_m": "e east easting este x_utm utm_x utm_e utm_este este_x coord_x coordenada_x coordenada_este point_x "
    "lon long lng longitude longitud",
    "y_m": "n north northing norte y_utm utm_y utm_n utm_norte norte_y coord_y coordenada_y coordenada_norte point_y "
    "lat latitude latitud",
    "z_m": "h elevation elev height altitude alt level rl elevacion cota altura altitud nivel cota_z point_z",
}
_MOST_CELLS_A_POINT = 20
_MOST_OFF_CENTRE_CELLS = 0.1  # coordinates are rounded


@dataclass(frozen=True)
class XyzHeader:
    """How a text grid is laid out. Columns and headings are in the order x, y, z."""

    columns: tuple[int, int, int]
    headings: tuple[Heading, Heading, Heading]
    encoding: str
    separator: str
    decimal_mark: str
    suits_gdal: bool


def xyz_header(path: Path) -> XyzHeader | None:
    """Read the first line of a text file, if it names the two coordinates and a height."""
    if path.suffix.lower() not in _SUFFIXES or not path.is_file():
        return None
    with path.open("rb") as file:
        head = file.read(4096)
    encoding = "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    if "\ufffd" in head.decode(encoding, "replace")[:-1]:
        encoding = "cp1252"
    line, _, body = head.decode(encoding, "replace").replace("\r", "\n").partition("\n")
    separator = next((mark for mark in ";\t," if mark in line), " ")
    names = re.sub(r"\s+(?=[(\[])", "", line.lstrip("#/ ").strip())
    names = " ".join(names.split()) if separator == " " else names
    cells = next(csv.reader([names], delimiter=separator, skipinitialspace=True), [])
    known = known_headings(cells, {column: others.split() for column, others in _COLUMNS.items()})
    # "N" may number the points, beside "Norte".
    places = {
        known[at].column: at for at in sorted(known, key=lambda at: (len(cells[at]) > 1 or cells[at] not in "Nn", -at))
    }
    if "x_m" not in places or "y_m" not in places or len(cells) < 3:
        return None
    if "z_m" not in places:
        if len(cells) > 3:
            raise InputError('{file} has no column of heights among {names}. Head it "Z".').format(
                file=path.name, names=", ".join(cells)
            )
        at = places["z_m"] = 3 - places["x_m"] - places["y_m"]
        unit = re.search(r"[(\[](.+)[)\]]", cells[at])
        known[at] = Heading(cells[at], "z_m", 0, strange_unit=unit[1] if unit else "")
    x, y, z = (places[column] for column in _COLUMNS)
    is_plain = (x, y, z) == (0, 1, 2) and bool(re.fullmatch(rb'[A-Za-z ,;\t"]+', head.splitlines()[0]))
    decimal_mark = "," if separator != "," and "," in body and "." not in body else "."
    return XyzHeader((x, y, z), (known[x], known[y], known[z]), encoding, separator, decimal_mark, is_plain)


@contextmanager
def open_xyz(path: Path, header: XyzHeader) -> Iterator[Any]:
    """Open a text grid as a raster in memory. Its points may come in any order, and some may be missing."""
    xs, ys, values = _read_points(path, header)
    (columns, west, width), (rows, top, height) = _axis(xs), _axis(-ys)
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    if not (width and height) or shape[0] * shape[1] > _MOST_CELLS_A_POINT * len(values):
        raise InputError(
            "The points of {file} do not lie on a regular grid. Interpolate them to a raster in a GIS first."
        ).format(file=path.name)
    cells = np.full(shape, np.nan, np.float32)
    cells[rows, columns] = values
    if (differs := (cells[rows, columns] != values) & ~np.isnan(values)).any():
        raise InputError("{file} has two values at ({x:.10g}, {y:.10g}). Keep one.").format(
            file=path.name, x=xs[differs][0], y=ys[differs][0]
        )
    del xs, ys, values, rows, columns
    transform = Affine(width, 0, west, 0, -height, -top)
    with MemoryFile() as memory:
        with memory.open("GTiff", shape[1], shape[0], 1, None, transform, "float32", np.nan) as dataset:
            dataset.write(cells, 1)
            x, y, z = header.headings
            dataset.units = [_unit_as_written(z)]
            if unit := x.unit or y.unit:
                dataset.update_tags(**{AXIS_UNIT_TAG: unit.size})
        with memory.open() as dataset:
            yield dataset


def _unit_as_written(heading: Heading) -> str:
    words = words_of(heading.text)
    endings = (" ".join(words[start:]) for start in range(1, len(words)))
    return next(
        (end for end in endings if heading.unit and unit_in(end, "length") == heading.unit), heading.strange_unit
    )


def _read_points(path: Path, header: XyzHeader) -> tuple[Floats, Floats, Floats]:
    import pandas as pd

    x, y, z = header.columns
    try:
        points = pd.read_csv(
            path,
            sep=r"\s+" if header.separator == " " else header.separator,
            decimal=header.decimal_mark,
            encoding=header.encoding,
            header=None,
            skiprows=1,
            skipinitialspace=True,
            usecols=header.columns,
            dtype={x: "float64", y: "float64", z: "float32"},
        ).dropna(subset=[x, y])
        if points.empty or not np.isfinite(points[x] + points[y]).all():
            raise ValueError(Message("no coordinates"))
    except ValueError as error:
        raise InputError(
            "{file} cannot be read as a grid of points ({cause}). Leave only numbers under its headings."
        ).format(file=path.name, cause=library_words(error)) from None
    return points[x].to_numpy(), points[y].to_numpy(), points[z].to_numpy()


def _axis(places: Floats) -> tuple[Ints, float, float]:
    """Give each place's cell, the outer side of the first cell, and the cells' size: 0 if they are irregular."""
    distinct = np.unique(places)
    gaps = np.diff(distinct, prepend=distinct[0])
    steps = np.round(gaps / gaps[1:].min(initial=np.inf)).cumsum()
    size = np.ptp(distinct) / max(steps[-1], 1)
    is_regular = abs(distinct - distinct[0] - steps * size).max() <= _MOST_OFF_CENTRE_CELLS * size
    return steps.astype(np.int64)[np.searchsorted(distinct, places)], distinct[0] - size / 2, size * is_regular
