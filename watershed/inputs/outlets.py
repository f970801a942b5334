"""Outlets and sinks, from coordinates or a layer, in the working CRS."""

import math

from pyproj import CRS, Transformer

from watershed.core.grid import Dem, crs_label
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.inputs.crs import parse_crs
from watershed.inputs.vectors import read_layer
from watershed.locale import Message
from watershed.project import Source, Terrain

Point = tuple[float, float]


def read_outlets(settings: Terrain, dem: Dem, margin_m: float, findings: Findings) -> list[Point]:
    """Read the outlets. One more than the margin off the DEM is refused, with what would put it on."""
    return _read(settings.outlets, Message("Outlet {number}"), settings, dem, margin_m, findings)


def read_sinks(settings: Terrain, dem: Dem, margin_m: float, findings: Findings) -> list[Point]:
    """Read the sinks, which are given as the outlets are."""
    return _read(settings.sinks, Message("Sink {number}"), settings, dem, margin_m, findings)


def written_point(point: Point, settings: Terrain, dem: Dem) -> str:
    """Write a point of the grid as an outlet is given."""
    crs = _crs_of_points(settings, dem)
    x, y = Transformer.from_crs(dem.grid.crs, crs, always_xy=True).transform(*point)
    return f"{x:.7f},{y:.7f}" if crs.is_geographic else f"{x:.1f},{y:.1f}"


def _crs_of_points(settings: Terrain, dem: Dem) -> CRS:
    return parse_crs(settings.outlets_crs) if settings.outlets_crs else dem.file_crs


def _read(
    source: list[Point] | Source | None, name: Message, settings: Terrain, dem: Dem, margin_m: float, findings: Findings
) -> list[Point]:
    if source is None:
        return []
    if isinstance(source, Source):
        layer = read_layer(source, "points", dem.grid, findings)
        given, crs = [(point.x, point.y) for point in layer.geometry], dem.grid.crs
    else:
        given, crs = source, _crs_of_points(settings, dem)
    west_m, south_m, east_m, north_m = dem.grid.bounds_m
    to_grid = {each: Transformer.from_crs(each, dem.grid.crs, always_xy=True) for each in (crs, CRS(4326))}

    def on_dem(x: float, y: float, point_crs: CRS) -> Point | None:
        x_m, y_m = to_grid[point_crs].transform(x, y)
        off_m = math.hypot(max(west_m - x_m, 0, x_m - east_m), max(south_m - y_m, 0, y_m - north_m))
        return (x_m, y_m) if off_m <= margin_m else None

    points = []
    for number, (x, y) in enumerate(given, 1):
        if point := on_dem(x, y, crs):
            points.append(point)
            continue
        in_degrees = Message('Set outlets_crs = "EPSG:4326" under [terrain], or --outlets-crs EPSG:4326')
        if on_dem(y, x, crs):
            order = Message("longitude, then latitude") if crs.is_geographic else Message("easting, then northing")
            cure = Message("Its coordinates are exchanged: give {order}, as {y:.10g}, {x:.10g}.").format(
                order=order, y=y, x=x
            )
        elif on_dem(x, y, CRS(4326)):
            cure = Message("It looks like longitude and latitude. {in_degrees}.").format(in_degrees=in_degrees)
        elif on_dem(y, x, CRS(4326)):
            cure = Message(
                "It looks like longitude and latitude, exchanged. {in_degrees}, and give {y:.10g}, {x:.10g}."
            ).format(in_degrees=in_degrees, y=y, x=x)
        else:
            west, south, east, north = Transformer.from_crs(dem.grid.crs, crs, always_xy=True).transform_bounds(
                *dem.grid.bounds_m
            )
            cure = Message(
                "In {crs_label} the DEM spans x {west:.8g} to {east:.8g} and y {south:.8g} to {north:.8g}. Move "
                "the point inside, or name its CRS with outlets_crs (--outlets-crs)."
            ).format(crs_label=crs_label(crs), west=west, east=east, south=south, north=north)
        raise InputError("{name} ({x:.10g}, {y:.10g}) is off the DEM {file}. {cure}").format(
            name=name.format(number=number), x=x, y=y, file=dem.name, cure=cure
        )
    return points
