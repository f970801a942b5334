"""The unit of a DEM's heights: as set, as the file declares it, or as its CRS suggests."""

import re

from pyproj import CRS, get_units_map

from watershed.core.units import unit_in, words_of
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.inputs.crs import unit_m

_SETTINGS_M = {"m": 1.0, "ft": 0.3048}
_NO_UNIT = ("", "unknown", "none", "unspecified", "undefined", "na", "elevation", "height")


def height_unit_m(name: str, declared: str, crs: CRS, setting: str | None, findings: Findings) -> float:
    """Give the size of the unit of a file's heights. One that is declared but unknown is refused, unless set."""
    if "".join(words_of(declared)) in _NO_UNIT:
        unit = setting or ("ft" if crs.is_projected and abs(unit_m(crs) - _SETTINGS_M["ft"]) < 1e-3 else "m")
        if not setting:
            findings.add("warning" if unit == "ft" else "info", "height_unit_assumed", file=name, unit=unit)
        return _SETTINGS_M[unit]
    declared_m = _size_m(declared)
    if setting and not (declared_m and abs(declared_m / _SETTINGS_M[setting] - 1) < 1e-4):  # any foot is "ft"
        findings.add("warning", "height_unit_overridden", file=name, declared=declared, setting=setting)
        return _SETTINGS_M[setting]
    if declared_m is None:
        raise InputError(
            '{file} says that its values are in "{unit}", which is no known unit of height. If they are metres or '
            "feet, set height_unit (--height-unit); if not, convert them in a GIS."
        ).format(file=name, unit=declared)
    return declared_m


def _size_m(text: str) -> float | None:
    """Read a unit of length, which a datum may follow.

    >>> [_size_m(text) for text in ("cm", "metres above sea level", "m.s.n.m.", "m/s", "m x 10")]
    [0.01, 1, 1, None, None]
    """
    if unit := unit_in(text, "length"):
        return unit.size
    if of_epsg := get_units_map(category="linear").get(text):
        return float(of_epsg.conv_factor)
    words = words_of(text)
    if re.search(r"[/*^]|\b(x ?)?10*\b", text.lower()):  # a rate or a multiple
        return None
    units = (unit_in(" ".join(words[:end]), "length") for end in range(len(words), 0, -1) if words[:end] != ["in"])
    return next((unit.size for unit in units if unit), None)
