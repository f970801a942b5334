"""Point, line and polygon layers, in the working CRS."""

from typing import Literal

import geopandas as gpd
import numpy as np
import shapely

from watershed.core.grid import Dem, Grid, crs_label
from watershed.core.snapshot import Snapshot
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.crs import file_crs
from watershed.inputs.vector_files import read_features
from watershed.locale import Message
from watershed.project import Source

Kind = Literal["points", "lines", "polygons"]
_KIND_NAMES = {"points": Message("points"), "lines": Message("lines"), "polygons": Message("polygons")}
_DIMENSIONS = {"points": 0, "lines": 1, "polygons": 2}


def crs_cure(source: Source) -> str:
    if isinstance(source.path, Snapshot):
        return Message('give it as {{"path": ..., "crs": "EPSG:..."}}').format()
    return Message('in the project file, write it as {{ path = "{file}", crs = "EPSG:..." }}').format(
        file=source.path.name
    )


def no_overlap(source: Source, what: str) -> InputError:
    return InputError(
        "{file} does not overlap {what}. Check that it is of this site and that both CRS are right; to correct its "
        "own, {crs_cure}."
    ).format(file=source.path.name, what=what, crs_cure=crs_cure(source))


def read_layer(
    source: Source, kind: Kind, grid: Grid, findings: Findings, keep_all: bool = False, keep_z: bool = False
) -> gpd.GeoDataFrame:
    """Read a layer, with a row for each 2-D part. Lines and polygons off the grid are left out, unless `keep_all`."""
    name = source.path.name
    frame = read_features(source)
    crs = file_crs(name, frame.crs, source.crs, crs_cure(source))
    frame = frame.set_crs(crs, allow_override=True).reset_index(drop=True)
    empty = frame.geometry.isna() | frame.geometry.is_empty
    frame = frame[~empty].to_crs(grid.crs)
    frame = frame if keep_z else frame.set_geometry(frame.force_2d())
    if not np.isfinite(frame.bounds.to_numpy()).all(axis=1).any() and len(frame):
        raise InputError("{name}: its coordinates do not fit {crs_label}. To correct it, {crs_cure}.").format(
            name=name, crs_label=crs_label(crs), crs_cure=crs_cure(source)
        )
    if kind != "points" and not keep_all and len(frame):
        frame = frame.iloc[np.sort(frame.sindex.query(shapely.box(*grid.bounds_m)))]
        if frame.empty:
            raise no_overlap(source, Message("the DEM"))
    if kind == "polygons" and (invalid := ~frame.is_valid).any():
        mended = frame[invalid].make_valid(method="structure", keep_collapsed=False)
        frame = frame.copy()
        frame.loc[invalid, frame.geometry.name] = mended
        features = name_some(mended.index + 1)
        findings.add("warning", "polygons_mended", file=name, features=features, area_ha=mended.area.sum() / 1e4)
    parts = frame.explode().explode()
    usable = (shapely.get_dimensions(parts.geometry.array) == _DIMENSIONS[kind]) & ~parts.is_empty
    if not usable.any():
        raise InputError("{name} has no {kind}. Give a layer of {kind}.").format(name=name, kind=_KIND_NAMES[kind])
    if left_out := sorted({*np.flatnonzero(empty), *parts.index[~usable]}):
        findings.add("warning", "features_left_out", file=name, features=name_some(i + 1 for i in left_out))
    return parts[usable]


def read_drawn(source: Source, kind: Kind | None, dem: Dem, findings: Findings) -> gpd.GeoDataFrame:
    """Read every feature of a layer drawn on the DEM. With no `kind`, its lines or its points, whichever are more."""
    if source.path.suffix.lower() == ".dxf" and source.crs is None:
        source = source.model_copy(update={"crs": dem.file_crs.to_wkt()})
        findings.add("info", "drawing_crs_assumed", file=source.path.name, crs=crs_label(dem.file_crs))
    if kind is None:
        dimensions = shapely.get_dimensions(read_features(source).geometry.to_numpy())
        kind = "lines" if np.count_nonzero(dimensions == 1) > np.count_nonzero(dimensions == 0) else "points"
    frame = read_layer(source, kind, dem.grid, findings, keep_all=True)
    if len(lost := frame.index[~np.isfinite(frame.bounds.to_numpy()).all(axis=1)].unique()):
        findings.add("warning", "features_left_out", file=source.path.name, features=name_some(lost + 1))
        frame = frame.drop(index=lost)
    if not frame.intersects(shapely.box(*dem.grid.bounds_m)).any():
        raise no_overlap(source, Message("the DEM"))
    return frame
