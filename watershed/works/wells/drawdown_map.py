"""A well field as a raster and as contours."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS
from skimage.measure import find_contours

from watershed.core.arrays import Floats
from watershed.core.grid import Grid
from watershed.core.progress import Progress
from watershed.errors import InputError
from watershed.locale import Message
from watershed.subsurface.well_field import WellField

Box = tuple[float, float, float, float]
_USUAL_CELLS_ACROSS, _MOST_CELLS = 600, 25_000_000
_USUAL_LEVELS, _MOST_LEVELS = 30, 200
_CONTOUR_NODES = 400  # along each axis
_BLOCK_CELLS = 50_000
_WIDEST_MARGIN_M = 50_000


@dataclass(frozen=True)
class DrawdownMap:
    grid: Grid
    drawdowns_m: Floats
    contour_m: float
    contours: list[tuple[float, shapely.LineString]]


def round_step(least: float) -> float:
    """Round up to 1, 2 or 5 times a power of ten.

    >>> [round_step(each) for each in (0.013, 2, 3.7, 51)]
    [0.02, 2.0, 5.0, 100.0]
    """
    power = math.floor(math.log10(least))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{power}")) >= least)


def drawdown_map(
    field: WellField,
    crs: CRS,
    margin_m: float | None,
    cell_m: float | None,
    contour_m: float | None,
    progress: Progress,
) -> DrawdownMap:
    grid = _grid(field, crs, margin_m or min(field.reach_m, _WIDEST_MARGIN_M), cell_m)
    in_wells_m = field.drawdown_m(*field.points.T)
    low_m, high_m = min(float(in_wells_m.min()), 0), max(float(in_wells_m.max()), 0)
    step_m = contour_m or round_step((high_m - low_m) / _USUAL_LEVELS)
    if high_m - low_m > _MOST_LEVELS * step_m:
        least_m = round_step((high_m - low_m) / _MOST_LEVELS)
        raise InputError("--contour-m {step_m:g} gives over {most_levels} levels. Give {least_m:g} or more.").format(
            step_m=step_m, most_levels=_MOST_LEVELS, least_m=least_m
        )
    steps = range(math.ceil(low_m / step_m), math.floor(high_m / step_m) + 1)
    levels_m = [round(step * step_m, 9) for step in steps if step]
    count = grid.rows * grid.columns
    drawdowns_m = np.empty(count, dtype="float32")
    for start in range(0, count, _BLOCK_CELLS):
        progress(Message("Working out the raster"), start / count)
        block = np.arange(start, min(start + _BLOCK_CELLS, count))
        drawdowns_m[block] = field.drawdown_m(*np.ascontiguousarray(grid.centres(block).T))
    progress(Message("Tracing the contours"), 0)
    return DrawdownMap(grid, drawdowns_m.reshape(grid.shape), step_m, _contours(field, grid.bounds_m, levels_m))


def _grid(field: WellField, crs: CRS, margin_m: float, cell_m: float | None) -> Grid:
    area = shapely.box(*(field.points.min(axis=0) - margin_m), *(field.points.max(axis=0) + margin_m))
    if boundary := field.boundary:
        size_m = (
            area.length + abs(float(boundary.distance_m(*field.points[0]))) + math.dist(boundary.point, field.points[0])
        )
        ends = [boundary.point + side * size_m * boundary.along for side in (-1, 1)]
        area = area.intersection(shapely.Polygon([*ends, *(end + size_m * boundary.normal for end in ends[::-1])]))
    west_m, south_m, east_m, north_m = area.bounds
    across_m = max(east_m - west_m, north_m - south_m)
    cell_m = cell_m or round_step(across_m / _USUAL_CELLS_ACROSS / 1.5)
    west, north = math.floor(west_m / cell_m), math.ceil(north_m / cell_m)
    columns, rows = math.ceil(east_m / cell_m) - west, north - math.floor(south_m / cell_m)
    if rows * columns > _MOST_CELLS or max(rows, columns) < 10:
        raise InputError(
            "The map is {across_m:.0f} m across, which --cell-m {cell_m:g} cuts into {columns} by {rows} cells. Give a "
            "cell from {round_step:g} to {other_across_m:.3g} m, or change --margin-m."
        ).format(
            across_m=across_m,
            cell_m=cell_m,
            columns=columns,
            rows=rows,
            round_step=round_step(across_m / 4900),
            other_across_m=across_m / 10,
        )
    return Grid(crs, west * cell_m, north * cell_m, cell_m, cell_m, rows, columns)


def _contours(field: WellField, box_m: Box, levels_m: list[float]) -> list[tuple[float, shapely.LineString]]:
    """Trace the contours on a mesh that is fine at the wells and follows the boundary, whatever the raster's cell."""
    origin, axes = field.points[0], np.eye(2)
    if boundary := field.boundary:
        origin, axes = boundary.point, np.array([boundary.along, boundary.normal])
    corners = (shapely.get_coordinates(shapely.box(*box_m)) - origin) @ axes.T
    starts_m, ends_m = corners.min(axis=0), corners.max(axis=0)
    if boundary:
        starts_m[1] = max(starts_m[1], 0)
    wells, radius_m = (field.points - origin) @ axes.T, min(well.radius_m for well in field.wells)
    nodes_m = [_graded_m(starts_m[axis], ends_m[axis], wells[:, axis], radius_m, _CONTOUR_NODES) for axis in (0, 1)]
    mesh = np.stack(np.meshgrid(*nodes_m, indexing="ij"), axis=-1) @ axes + origin
    values_m, contours = field.drawdown_m(mesh[..., 0], mesh[..., 1]), []
    for level_m in levels_m:
        for indices in find_contours(values_m, level_m):
            local = [np.interp(indices[:, axis], np.arange(len(nodes_m[axis])), nodes_m[axis]) for axis in (0, 1)]
            line = shapely.clip_by_rect(shapely.LineString(np.column_stack(local) @ axes + origin), *box_m)
            contours += [(level_m, part) for part in shapely.get_parts(line) if part.length]
    return contours


def _graded_m(start_m: float, end_m: float, wells_m: Floats, radius_m: float, count: int) -> Floats:
    """Stations that crowd towards each well and include it. Half are spread evenly."""
    offsets_m = np.geomspace(radius_m / 2, end_m - start_m, 60)
    fine_m = np.unique(np.clip(np.add.outer(wells_m, [*-offsets_m, 0, *offsets_m]), start_m, end_m))
    crowding = sum(np.arcsinh((fine_m - well_m) / radius_m) for well_m in wells_m)
    progress = (crowding - np.min(crowding)) / np.ptp(crowding) + (fine_m - start_m) / (end_m - start_m)
    stations_m = np.interp(np.linspace(0, 2, count), progress, fine_m)
    return np.unique(np.concatenate([stations_m, wells_m[(wells_m > start_m) & (wells_m < end_m)]]))
