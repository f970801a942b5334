"""A map of classes, polygons or raster, sampled on a grid."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd
from rasterio.features import rasterize

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid
from watershed.errors import InputError, name_some, suggest
from watershed.findings import Findings
from watershed.inputs.attributes import cell_text
from watershed.inputs.rasters import distinct_values, is_raster, open_raster, raster_crs, sample_raster
from watershed.inputs.vectors import crs_cure, no_overlap, read_layer
from watershed.project import Source
from watershed.runtime.memory import remembered

_MOST_SAMPLES = 4_000_000
_MOST_CLASSES = 5000


@dataclass(frozen=True)
class Samples:
    """Points spread evenly over the marked cells of a grid, several to a cell, so that narrow strips count."""

    grid: Grid
    mask: Mask
    per_side: int
    covering: str  # what the marked cells are, for messages

    @classmethod
    def over(cls, grid: Grid, mask: Mask, covering: str) -> "Samples":
        per_side = int(np.clip(np.sqrt(_MOST_SAMPLES / mask.size), 1, 10))
        return cls(grid.refined(per_side), mask, per_side, covering)

    def pick(self, fine: np.ndarray) -> np.ndarray:
        """Take one row of samples for each marked cell from an array on the fine grid."""
        rows, columns = self.mask.shape
        by_cell = fine.reshape(rows, self.per_side, columns, self.per_side).swapaxes(1, 2)
        return np.asarray(by_cell[self.mask]).reshape(-1, self.per_side**2)

    def area_ha(self, chosen: Mask) -> float:
        return int(np.count_nonzero(chosen)) * self.grid.cell_area_ha


@dataclass(frozen=True)
class Classes:
    """The class at each sample, as an index into `names`, or -1 where the map is blank."""

    indices: Ints
    names: list[str]
    areas_ha: list[float]


@remembered(most=2)
def _raster_on(source: Source, grid: Grid) -> Floats:
    with open_raster(source.path) as dataset:
        return sample_raster(dataset, raster_crs(source.path, dataset, source.crs, crs_cure(source)), grid)


def sample_values(source: Source, samples: Samples) -> Floats:
    values = samples.pick(_raster_on(source, samples.grid))
    if np.isnan(values).all():
        raise no_overlap(source, samples.covering)
    return values


def sample_classes(source: Source, field: str | None, samples: Samples, dem_grid: Grid, findings: Findings) -> Classes:
    if is_raster(source.path) and field is None:
        indices, values = pd.factorize(sample_values(source, samples).ravel(), sort=True)
        if len(values) > _MOST_CLASSES:
            raise InputError(
                "{file} has {count:,} different values, so it is not a map of classes. If it was resampled, do that "
                "again by nearest neighbour."
            ).format(file=source.path.name, count=len(values))
        indices, names = indices.reshape(-1, samples.per_side**2), [cell_text(value) for value in values]
    elif is_raster(source.path) and source.path.suffix.lower() != ".gpkg":
        raise InputError('{file} is a raster, whose classes are its values. Remove field = "{field}".').format(
            file=source.path.name, field=field
        )
    else:
        *burnt, names = _polygons_on(source, field, samples.grid, dem_grid, findings)
        indices, largest_wins = map(samples.pick, burnt)
        if overlap_ha := samples.area_ha(indices != largest_wins):
            findings.add("warning", "polygons_overlap", file=source.path.name, area_ha=overlap_ha)
    counts = np.bincount(indices[indices >= 0], minlength=len(names))
    if not counts.any():
        raise no_overlap(source, samples.covering)
    found = np.flatnonzero(counts)
    renumbered = np.full(len(names) + 1, -1, np.int32)
    renumbered[found] = np.arange(len(found))
    return Classes(renumbered[indices], [names[i] for i in found], list(counts[found] * samples.grid.cell_area_ha))


def every_class(source: Source, field: str | None, grid: Grid) -> list[str]:
    """The classes within the grid's bounds, also those too small for any sample to hit."""
    if field is not None:
        values = read_layer(source, "polygons", grid, Findings())[field].unique()
    else:
        with open_raster(source.path) as dataset:
            crs = raster_crs(source.path, dataset, source.crs, crs_cure(source))
            values = distinct_values(dataset, crs, grid)
    return [name for name in dict.fromkeys(map(cell_text, values)) if name]


def attribute_names(polygons: gpd.GeoDataFrame) -> list[str]:
    return [str(column) for column in polygons.columns if column != polygons.geometry.name]


def _field(source: Source, polygons: gpd.GeoDataFrame, field: str | None) -> str:
    fields = attribute_names(polygons)
    if field is None and len(fields) == 1:
        return fields[0]
    if field is None:
        raise InputError("{file}: set field to the one that holds the classes: {fields}.").format(
            file=source.path.name, fields=name_some(fields, 20)
        )
    if field not in fields:
        raise InputError('{file} has no field "{field}". {cure}').format(
            file=source.path.name, field=field, cure=suggest(field, fields)
        )
    return field


@remembered(most=2)
def _polygons_on(
    source: Source, field: str | None, grid: Grid, dem_grid: Grid, findings: Findings
) -> tuple[Ints, Ints, list[str]]:
    """Rasterise the classes with the smallest polygon winning any overlap, and with the largest; and name them."""
    polygons = read_layer(source, "polygons", dem_grid, findings)
    field = _field(source, polygons, field)
    labels = [cell_text(value) or None for value in polygons[field]]
    codes, names = pd.factorize(np.array(labels, dtype=object), sort=True)
    if not len(names):
        raise InputError('{file}: field "{field}" is empty. Set field to the one that holds the classes.').format(
            file=source.path.name, field=field
        )
    order = np.lexsort((codes, -polygons.area.to_numpy()))
    shapes = [(polygons.geometry.iloc[i].__geo_interface__, int(codes[i])) for i in order if codes[i] >= 0]
    # Shifted a hair, so that no sample lies exactly on a boundary that two polygons share.
    grid = replace(grid, west_m=grid.west_m + 1.3e-5, north_m=grid.north_m + 1.7e-5)
    smallest_wins, largest_wins = (
        rasterize(burnt, grid.shape, fill=-1, transform=grid.transform, dtype="int32")
        for burnt in (shapes, shapes[::-1])
    )
    return smallest_wins, largest_wins, list(names)
