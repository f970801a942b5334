"""The polygons of an airfield's areas, and the lines of its drains."""

from dataclasses import replace

import pyogrio
import shapely
from pyproj import CRS, Transformer

from watershed.core.grid import Grid
from watershed.core.unusable import UnusableError
from watershed.findings import Findings
from watershed.inputs import crs as crs_tools
from watershed.inputs.named_features import NamedFeature, named_features
from watershed.inputs.vectors import Kind, read_layer
from watershed.project.section import Source
from watershed.tables import design_table
from watershed.works.airfields.drawn import DrawnArea, DrawnDrain

# The names cut to ten letters are a Shapefile's.
_OF_AREAS = {
    "name": ("nombre",),
    "surface": ("superficie",),
    "runoff_coefficient": ("runoff_coe", "c", "coeficiente", "coeficient"),
    "slope_pct": ("pendiente_pct", "pendiente_"),
    "length_m": ("longitud_m",),
    "conduit_time_min": ("conduit_ti", "conducto_min", "conducto_m"),
    "inlet": ("coladera", "entrada"),
    "drain": ("dren",),
}
_OF_DRAINS = {
    "name": ("nombre",),
    "drains_to": ("descarga_a",),
    "velocity_ms": ("velocity_m", "velocidad_ms", "velocidad_"),
}


def grid_of_areas(source: Source, kind: Kind = "polygons") -> Grid:
    """Make a grid over the areas, for want of a DEM: in their own CRS if it is true to scale, and else in UTM."""
    earth = Grid(CRS.from_epsg(4326), -180, 90, 360, 180, 1, 1)
    frame = read_layer(source, kind, earth, Findings(), keep_all=True)
    point = frame.geometry.iloc[0].representative_point()
    crs = crs_tools.utm_crs(point.x, point.y)
    if source.crs or source.path.suffix.lower() not in (".kml", ".kmz"):
        declared = source.crs or pyogrio.read_info(source.path, layer=source.layer)["crs"]
        own = crs_tools.horizontal(crs_tools.parse_crs(declared))
        if crs_tools.is_true_to_scale(
            own, *Transformer.from_crs(4326, own, always_xy=True).transform(point.x, point.y)
        ):
            crs = crs_tools.in_metres(own)
    west_m, south_m, east_m, north_m = frame.to_crs(crs).total_bounds
    cell_m = max(east_m - west_m, north_m - south_m) / 500
    return Grid(crs, west_m, north_m, cell_m, cell_m, 501, 501)


def read_areas(source: Source, grid: Grid, findings: Findings) -> list[DrawnArea]:
    frame = read_layer(source, "polygons", grid, findings, keep_all=True)
    return [_area(feature) for feature in named_features(source.path.name, frame, _OF_AREAS, "A", findings)]


def _area(feature: NamedFeature) -> DrawnArea:
    inlet, drain = (" ".join(feature.row.text(field).split()) or None for field in ("inlet", "drain"))
    area = DrawnArea(feature.name, shapely.MultiPolygon(feature.parts), inlet, drain)
    surfaces = [row["surface"] for row in design_table("airfield_surfaces")]
    try:
        coefficient = feature.number("runoff_coefficient", 0, 1)
        return replace(
            area,
            surface=feature.keyword("surface", surfaces) if coefficient is None else None,
            runoff_coefficient=coefficient,
            slope_pct=feature.number("slope_pct", 0.001, 100),
            length_m=feature.number("length_m", 0.1, 5000),
            conduit_time_min=feature.number("conduit_time_min", 0, 600) or 0.0,
        )
    except UnusableError as fault:
        return replace(area, fault=fault)


def read_drains(source: Source, velocity_ms: float | None, grid: Grid, findings: Findings) -> list[DrawnDrain]:
    frame, drains = read_layer(source, "lines", grid, findings, keep_all=True), []
    for feature in named_features(source.path.name, frame, _OF_DRAINS, "L", findings):
        line = shapely.MultiLineString(feature.parts)
        try:
            own_ms = feature.number("velocity_ms", 0.1, 10) or velocity_ms
        except UnusableError as fault:
            own_ms = None
            fault.report(feature.name, line, findings)
        below = " ".join(feature.row.text("drains_to").split()) or None
        drains.append(DrawnDrain(feature.name, line, below, own_ms and line.length / own_ms / 60))
    return drains
