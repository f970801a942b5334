"""A cross-section cut from a DEM."""

import math

import numpy as np
from pyproj import Transformer

from watershed.core.arrays import Floats
from watershed.core.grid import Dem, crs_label
from watershed.errors import InputError
from watershed.locale import phrase

Point = tuple[float, float]


def cut_section(dem: Dem, left: Point, right: Point) -> tuple[Floats, Floats]:
    """Offsets and levels, twice in each cell, between two points in the CRS of the DEM's file."""
    to_grid = Transformer.from_crs(dem.file_crs, dem.grid.crs, always_xy=True)
    ends = np.array([to_grid.transform(*point) for point in (left, right)])
    for side, point, end in zip(("left", "right"), (left, right), ends, strict=True):
        if not (np.isfinite(end).all() and dem.covers(end[None])[0]):
            raise InputError(
                "The {side} end ({x:.10g}, {y:.10g}) is off the heights of {file}. Give x, then y, in "
                "its CRS, {crs_label}."
            ).format(
                side=phrase("map", side),
                x=point[0],
                y=point[1],
                file=dem.name,
                crs_label=crs_label(dem.file_crs),
            )
    length_m = math.dist(*ends)
    if length_m < 2 * dem.grid.cell_size_m:
        raise InputError(
            "The section is only {length_m:.1f} m long, under two cells. Put its ends on the two banks."
        ).format(length_m=length_m)
    shares = np.linspace(0, 1, math.ceil(2 * length_m / dem.grid.cell_size_m) + 1)
    levels_m = dem.ground_m(ends[0] + shares[:, None] * (ends[1] - ends[0]))
    if np.isnan(levels_m).any():
        raise InputError(
            "{file} has no heights {length_m:.0f} m along the section. Move the section, or survey it."
        ).format(file=dem.name, length_m=length_m * shares[np.isnan(levels_m)][0])
    return length_m * shares, levels_m
