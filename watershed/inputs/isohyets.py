"""The mean of a raster of rain over each piece of land."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from rasterio.features import rasterize

from watershed.core.grid import Grid
from watershed.core.units import unit_in
from watershed.errors import InputError
from watershed.inputs.rasters import open_raster, raster_crs, sample_raster
from watershed.inputs.vectors import crs_cure
from watershed.project import Source

_MOST_SAMPLES, _MOST_SPREAD = 1_000_000, 8
_MM_OF_UNIT = {"mm": 1, "cm": 10, "in": 25.4, "tenths-of-mm": 0.1, "thousandths-of-inch": 0.0254}


def mean_depths_mm(
    source: Source, unit: str | None, outlines: Sequence[shapely.MultiPolygon], grid: Grid
) -> list[float]:
    """Average the raster over each outline, at up to a million of the DEM's cells. NaN for an empty outline."""
    name, (west_m, south_m, east_m, north_m) = source.path.name, shapely.total_bounds(outlines)
    coarser = math.ceil(math.sqrt((east_m - west_m) * (north_m - south_m) / (1e4 * grid.cell_area_ha) / _MOST_SAMPLES))
    width_m, height_m = coarser * grid.cell_width_m, coarser * grid.cell_height_m
    shape = math.ceil((north_m - south_m) / height_m), math.ceil((east_m - west_m) / width_m)
    samples = Grid(grid.crs, west_m, north_m, width_m, height_m, *shape)
    with open_raster(source.path) as dataset:
        depths_mm = sample_raster(dataset, raster_crs(source.path, dataset, source.crs, crs_cure(source)), samples)
        depths_mm = depths_mm * _unit_mm(name, dataset.units[0], unit)
    shapes = [(outline, number) for number, outline in enumerate(outlines, 1) if not outline.is_empty]
    labels = rasterize(shapes, shape, transform=samples.transform, dtype="int32")
    on_land_mm, labels = depths_mm[labels > 0], labels[labels > 0] - 1
    for number in np.setdiff1d([n - 1 for _, n in shapes], labels):  # a sliver between the samples
        row, column = samples.row_column(*outlines[number].representative_point().coords[0])
        on_land_mm, labels = np.append(on_land_mm, depths_mm[row, column]), np.append(labels, number)
    if (blank := np.isnan(on_land_mm)).any():
        raise InputError(
            "{name} has no rain over {most:.1%} of the land. Extend it over the whole basin; if its CRS is wrong, "
            "{crs_cure}."
        ).format(name=name, most=max(blank.mean(), 0.001), crs_cure=crs_cure(source))
    if on_land_mm.min() <= 0:
        raise InputError("{name} holds {least:g} over the land. Mark its blank cells as nodata, and fill them.").format(
            name=name, least=on_land_mm.min()
        )
    if on_land_mm.max() > _MOST_SPREAD * np.median(on_land_mm):
        raise InputError("{name} holds {most:g} over the land. If that marks no data, declare it in the file.").format(
            name=name, most=on_land_mm.max()
        )
    totals_mm, counts = (np.bincount(labels, each, len(outlines)) for each in (on_land_mm, None))
    return [float(total / count) if count else math.nan for total, count in zip(totals_mm, counts, strict=True)]


def _unit_mm(name: str, declared: str | None, setting: str | None) -> float:
    """Find the size of the raster's unit, from the setting or else from its band."""
    if setting or not declared:
        return _MM_OF_UNIT[setting or "mm"]
    if declared.replace(" ", "") in ("kgm-2", "kg/m2"):
        return 1.0
    if unit := unit_in(declared, "length"):
        return 1000 * unit.size
    raise InputError('{name} says that it is in "{unit}". Give depths, and set isohyet_unit under [rain].').format(
        name=name, unit=declared
    )
