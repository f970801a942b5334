"""Which CRS a file is in, and which metric one to work in."""

import math
import re

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import CRSError

from watershed.core.arrays import Floats
from watershed.core.grid import crs_label
from watershed.errors import InputError
from watershed.locale import Message

_MAX_AREA_ERROR, _MAX_LENGTH_ERROR = 0.01, 0.015
_MARGIN_DEG = 2  # a zone is often used a little beyond its bounds


def parse_crs(text: str) -> CRS:
    try:
        crs = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text)
    except CRSError:
        raise InputError('crs "{text}" is not known. Give an EPSG code, as "EPSG:32615".').format(text=text) from None
    if not (crs.is_projected or crs.is_geographic):
        raise InputError('crs "{text}" is not a map projection or latitude and longitude. Give one that is.').format(
            text=text
        )
    return crs


def file_crs(name: str, declared: object, setting: str | None, cure: str) -> CRS:
    """The CRS that the user set, or else the file's own. `cure` says where to set one."""
    if setting:
        return parse_crs(setting)
    if not declared:
        raise InputError("{name} has no CRS. Say which it is in: {cure}.").format(name=name, cure=cure)
    crs = CRS.from_user_input(declared)
    if not (crs.is_projected or crs.is_geographic):
        code = re.search(r'ID\["EPSG",(\d+)\]\]$', crs.to_wkt())
        hint = Message(" The file mentions EPSG:{code}.").format(code=code[1]) if code else ""
        raise InputError(
            '{name} has a local CRS, "{crs}", that cannot be placed on the earth.{hint} Say which it is in: {cure}.'
        ).format(name=name, crs=crs.name, hint=hint, cure=cure)
    return crs


def horizontal(crs: CRS) -> CRS:
    return crs.sub_crs_list[0] if crs.is_compound else crs.to_2d()


def unit_m(crs: CRS) -> float:
    return float(crs.axis_info[0].unit_conversion_factor)


def longitude_latitude(name: str, crs: CRS, x: float, y: float) -> tuple[float, float]:
    longitude, latitude = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    if not (abs(longitude) <= 360 and abs(latitude) <= 90):
        raise InputError(
            "{name}: its coordinates ({x:.0f}, {y:.0f}) do not fit {crs_label}. Set the right crs."
        ).format(name=name, x=x, y=y, crs_label=crs_label(crs))
    return (longitude + 180) % 360 - 180, latitude


def near_longitude(xs: Floats, crs: CRS, middle: float) -> Floats:
    """Write longitudes as a raster with this middle does, which may count from 0 to 360. Eastings stay as they are."""
    if not crs.is_geographic:
        return xs
    turn = round(math.tau / crs.axis_info[0].unit_conversion_factor)
    return np.asarray(xs + turn * np.round((middle - xs) / turn))


def looks_exchanged(crs: CRS, x: float, y: float) -> bool:
    """Whether a point is far outside the land that a CRS is for, and within it once x and y are exchanged."""
    if not (area := crs.area_of_use) or area.west > area.east:
        return False
    longitudes, latitudes = Transformer.from_crs(crs, 4326, always_xy=True).transform([x, y], [y, x])
    as_given, exchanged = (
        (area.west - _MARGIN_DEG <= longitude <= area.east + _MARGIN_DEG or crs.is_geographic)
        and area.south - _MARGIN_DEG <= latitude <= area.north + _MARGIN_DEG
        for longitude, latitude in zip(longitudes, latitudes, strict=True)
    )
    return bool(exchanged and not as_given)


def utm_crs(longitude: float, latitude: float) -> CRS:
    return CRS.from_epsg((32600 if latitude >= 0 else 32700) + int((longitude + 180) // 6) + 1)


def is_true_to_scale(crs: CRS, x: float, y: float) -> bool:
    """Whether lengths and areas on the map near a point are those on the ground. Web Mercator's are not."""
    if not crs.is_projected:
        return False
    step = 100 / unit_m(crs)
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    longitudes, latitudes = to_degrees.transform([x, x + step, x], [y, y, y + step])
    bearings, _, lengths_m = Geod(ellps="WGS84").inv(
        [longitudes[0]] * 2, [latitudes[0]] * 2, longitudes[1:], latitudes[1:]
    )
    area_m2 = lengths_m[0] * lengths_m[1] * abs(math.sin(math.radians(bearings[0] - bearings[1])))
    true_lengths = all(abs(length_m / 100 - 1) <= _MAX_LENGTH_ERROR for length_m in lengths_m)
    return true_lengths and abs(area_m2 / 1e4 - 1) <= _MAX_AREA_ERROR


def in_metres(crs: CRS) -> CRS:
    """The same projection with its axes in metres, so that a grid in feet needs no resampling."""
    if unit_m(crs) == 1:
        return crs
    definition = (crs.source_crs if crs.is_bound and crs.source_crs else crs).to_json_dict()
    for key in ("id", "ids", "usages", "scope", "area", "bbox"):
        definition.pop(key, None)
    definition["coordinate_system"].pop("id", None)
    definition["name"] += " in metres"
    for axis in definition["coordinate_system"]["axis"]:
        axis["unit"] = "metre"
    return CRS.from_json_dict(definition)
