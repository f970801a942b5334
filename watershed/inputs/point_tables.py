"""Points given as the rows of a table, with columns of coordinates."""

from collections.abc import Mapping

import geopandas as gpd
import shapely

from watershed.core.grid import Dem, crs_label
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.inputs.crs import parse_crs
from watershed.inputs.headings import Columns
from watershed.inputs.rows import Row
from watershed.inputs.tables import SUFFIXES, columns_in, rows_of, table_lines
from watershed.inputs.vectors import crs_cure
from watershed.project import Source

GRID_COLUMNS = {
    "x": ("x_m", "easting", "easting_m", "east", "este", "este_m", "x_utm", "utm_x", "coord_x", "coordenada_x"),
    "y": ("y_m", "northing", "northing_m", "north", "norte", "norte_m", "y_utm", "utm_y", "coord_y", "coordenada_y"),
}
_DEGREE_COLUMNS = {"longitude": ("lon", "long", "lng", "longitud"), "latitude": ("lat", "latitud")}
_WKT = {"wkt": ()}


def is_point_table(source: Source) -> bool:
    """Whether a source is a table. GDAL takes one with a column of WKT as a layer."""
    return source.path.suffix.lower() in SUFFIXES and not columns_in(table_lines(source.path, _WKT)[0], _WKT)


def read_points_on(
    source: Source, columns: Columns, named: Mapping[str, str], dem: Dem, findings: Findings
) -> tuple[list[Row], list[shapely.Point]]:
    """Read a table of points on the DEM. Its x and y are in the DEM's CRS, and its degrees in WGS 84, unless set."""
    file, (lines, notation) = source.path.name, table_lines(source.path, {**columns, **GRID_COLUMNS, **_DEGREE_COLUMNS})
    in_degrees = "latitude" in columns_in(lines, _DEGREE_COLUMNS) and len(columns_in(lines, GRID_COLUMNS)) < 2
    axes: Columns = _DEGREE_COLUMNS if in_degrees else GRID_COLUMNS
    if in_degrees:  # "longitud" is then no length
        columns = {column: [name for name in others if name != "longitud"] for column, others in columns.items()}
    rows = rows_of(file, lines, {**axes, **columns}, list(axes), notation, findings, named)
    limits = dict(zip(axes, (360, 90) if in_degrees else (1e8, 1e8), strict=True))
    points = [shapely.Point(*(row.number(axis, -most, most) for axis, most in limits.items())) for row in rows]
    crs = parse_crs(source.crs or "EPSG:4326") if source.crs or in_degrees else dem.file_crs
    if not (source.crs or in_degrees):
        findings.add("info", "drawing_crs_assumed", file=file, crs=crs_label(crs))
    placed = gpd.GeoSeries(points, crs=crs).to_crs(dem.grid.crs)
    if not placed.intersects(shapely.box(*dem.grid.bounds_m)).any():
        raise InputError(
            "No point of {file} is on the DEM, when read in {crs}. Check that the two coordinates are not exchanged, "
            "and that west and south are negative. To name another CRS, {crs_cure}."
        ).format(file=file, crs=crs_label(crs), crs_cure=crs_cure(source))
    return rows, list(placed)
