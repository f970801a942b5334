"""A map of curve numbers on the DEM's grid, and their mean in each of the user's polygons."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from rasterio.features import geometry_mask

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Dem, Grid
from watershed.core.progress import Progress
from watershed.errors import name_some
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.land_cover import read_runoff
from watershed.inputs.vectors import no_overlap, read_layer
from watershed.locale import Message
from watershed.outputs import folder
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.project import LandUse, Source
from watershed.terrain.slope import land_slope_pct
from watershed.workflows.command import Command, Computed
from watershed.workflows.site import LandStudy

_STAGE = Message("Measuring the basins")
_NOTABLY_OFF = 0.02


class CoverStudy(LandStudy):
    land_use: LandUse
    areas: Source | None = None


def _compute(study: CoverStudy, findings: Findings, progress: Progress) -> Computed:
    """Map the curve numbers for antecedent moisture II, and only within the areas if there are any."""
    progress("Reading the DEM", 0)
    dem = read_dem(study.terrain, findings)
    mask, grid = np.isfinite(dem.heights_m), dem.grid
    progress(_STAGE, 0)
    if areas := study.areas:
        polygons, cells = _polygons_and_cells(areas, dem, findings)
        mask = np.zeros_like(mask)
        mask.flat[np.concatenate(cells)] = True
    slope_pct = land_slope_pct(dem, study.terrain.slope_baseline_m)
    runoff = read_runoff(study.land_use, study.soils, grid, mask, slope_pct, findings)
    curve_numbers, coefficients = np.full((2, *grid.shape), np.nan)
    curve_numbers[mask], coefficients[mask] = runoff.curve_numbers, runoff.runoff_coefficients

    files = {"curve_numbers.tif": _raster_writer(curve_numbers, grid)}
    if areas:
        polygons["area_ha"] = [len(each) * grid.cell_area_ha for each in cells]
        for name, values in (("curve_number", curve_numbers), ("runoff_coefficient", coefficients)):
            polygons[name] = [values.flat[each].mean() if len(each) else np.nan for each in cells]
        files["areas.gpkg"] = geopackage_writer({"areas": polygons}, findings.worst_first())
    return Computed({"curve_number": float(runoff.curve_numbers.mean())}, lambda *_: files, grid=grid)


def _polygons_and_cells(areas: Source, dem: Dem, findings: Findings) -> tuple[gpd.GeoDataFrame, list[Ints]]:
    """Each feature whole, with the cells that have their centres in it. Features may overlap, as nested basins do."""
    parts = read_layer(areas, "polygons", dem.grid, findings, keep_all=True)
    polygons = parts[~parts.index.duplicated()].copy()
    numbers = np.unique(parts.index, return_inverse=True)[1]
    polygons = polygons.set_geometry(list(shapely.multipolygons(parts.geometry.array, indices=numbers)), crs=parts.crs)
    cells = [_cells_in(outline, dem) for outline in polygons.geometry]
    if not any(map(len, cells)):
        raise no_overlap(areas, Message("the DEM"))
    covered_ha = np.array([len(each) for each in cells]) * dem.grid.cell_area_ha
    # A polygon's edge cuts cells, so the count may be out by a strip along it.
    allowed_ha = _NOTABLY_OFF * polygons.area / 1e4 + polygons.length * dem.grid.cell_size_m / 8e4
    if (short := (polygons.area / 1e4 - covered_ha > allowed_ha) | (covered_ha == 0)).any():
        findings.add(
            "warning", "areas_not_covered", file=areas.path.name, features=name_some(polygons.index[short] + 1)
        )
    return polygons, cells


def _cells_in(outline: shapely.MultiPolygon, dem: Dem) -> Ints:
    grid = dem.grid
    (bottom, top), (left, right) = grid.rows_columns(np.reshape(outline.bounds, (2, 2)))
    window = slice(max(top, 0), min(bottom + 1, grid.rows)), slice(max(left, 0), min(right + 1, grid.columns))
    part = grid.cropped(window)
    if min(part.shape) <= 0:
        return np.empty(0, int)
    inside = geometry_mask([outline], part.shape, part.transform, invert=True) & np.isfinite(dem.heights_m[window])
    rows, columns = np.nonzero(inside)
    return np.asarray((rows + window[0].start) * grid.columns + columns + window[1].start)


def _raster_writer(values: Floats, grid: Grid) -> folder.Writer:
    def write(path: Path) -> None:
        place = {"height": grid.rows, "width": grid.columns, "crs": grid.crs.to_wkt(), "transform": grid.transform}
        with rasterio.open(path, "w", "GTiff", count=1, dtype="float32", nodata=-1, compress="deflate", **place) as tif:
            tif.write(np.nan_to_num(values, nan=-1).astype(np.float32), 1)

    return write


CURVE_NUMBERS = Command("curve-numbers", ("curve_numbers.tif", "areas.gpkg"), _compute)
