"""Wells and other points from a layer or a table, and the line of a boundary."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS, Transformer

from watershed.core.grid import Grid, crs_label
from watershed.core.units import unit_in
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.attributes import layer_rows
from watershed.inputs.crs import file_crs, horizontal, in_metres, is_true_to_scale, longitude_latitude, utm_crs
from watershed.inputs.headings import Columns
from watershed.inputs.point_tables import GRID_COLUMNS
from watershed.inputs.rows import Row
from watershed.inputs.tables import SUFFIXES, read_table
from watershed.inputs.vector_files import read_features
from watershed.inputs.vectors import Kind, read_layer
from watershed.locale import Message
from watershed.project.section import Source
from watershed.project.wells import M3S_OF_UNIT, MOST_FLOW_M3S, MOST_RADIUS_M, WellFieldSettings
from watershed.subsurface.well_field import Point, Well
from watershed.works.wells.well_study import WellSite

_USUAL_RADIUS_M = 0.15
_MOST_WELLS, _WIDEST_FIELD_M = 500, 200_000
_NAMES = {"name": ("well_id", "point_id", "nombre", "well", "pozo", "id")}
_COORDINATES = {
    "x": (*GRID_COLUMNS["x"], "lon", "longitude", "longitud"),
    "y": (*GRID_COLUMNS["y"], "lat", "latitude", "latitud"),
}
_OF_WELLS = {"radius_m": ("radio_m",), "flow_m3s": ("flow", "q", "gasto", "caudal")}


@dataclass(frozen=True)
class Place:
    name: str
    x: float
    y: float
    row: Row


def read_site(settings: WellFieldSettings, findings: Findings) -> WellSite:
    """Read the wells, points and boundary, in the wells' CRS if that is true to scale, and else in UTM."""
    wells, crs = _read_wells(settings, findings)
    line, points = None, []
    if source := settings.river or settings.barrier:
        lines = _layer(_placed(source, settings.crs), "lines", crs, findings)
        line = shapely.union_all(lines.geometry.array)
        _require_near(source, [line], wells[0])
    if settings.points:
        places, _ = _read_places(_placed(settings.points, settings.crs), crs, {}, {}, findings)
        _require_near(settings.points, [shapely.Point(at.x, at.y) for at in places], wells[0])
        points = [Point(at.name, at.x, at.y) for at in places]
    return WellSite(wells, points, line, crs)


def _placed(source: Source, fallback: str | None) -> Source:
    """State the CRS of a source. That of --crs is only for a file that has none."""
    own = None if source.path.suffix.lower() in SUFFIXES else read_features(source).crs
    is_on_earth = own is not None and (own.is_projected or own.is_geographic)
    setting = source.crs or (None if is_on_earth else fallback)
    crs = file_crs(source.path.name, own, setting, Message("give --crs, as EPSG:32615"))
    return source.model_copy(update={"crs": crs.to_wkt()})


def _require_near(source: Source, shapes: Sequence[shapely.Geometry], well: Well) -> None:
    if not (shapely.distance(shapes, shapely.Point(well.x, well.y)) < _WIDEST_FIELD_M).all():
        raise InputError("{file} is not of the same site as the wells. Check its coordinates and its CRS.").format(
            file=source.path.name
        )


def _read_wells(settings: WellFieldSettings, findings: Findings) -> tuple[list[Well], CRS]:
    file, named = settings.wells.path.name, {"flow_m3s": settings.flow_field} if settings.flow_field else {}
    places, crs = _read_places(_placed(settings.wells, settings.crs), None, _OF_WELLS, named, findings)
    if len(places) > _MOST_WELLS:
        raise InputError("{file} has {count} wells, and the most is {most_wells}. Merge neighbours into one.").format(
            file=file, count=len(places), most_wells=_MOST_WELLS
        )
    if not np.ptp([(place.x, place.y) for place in places], axis=0).max() <= _WIDEST_FIELD_M:
        raise InputError("{file}: the wells lie over 200 km apart. Check their coordinates.").format(file=file)
    if repeated := [name for name, count in Counter(place.name for place in places).items() if count > 1]:
        raise InputError("{file}: several wells are named {repeated}. Give each a name of its own.").format(
            file=file, repeated=name_some(repeated)
        )
    radii_m = [place.row.optional_number("radius_m", 0.01, MOST_RADIUS_M) or settings.well_radius_m for place in places]
    if unknown := [place.name for place, radius_m in zip(places, radii_m, strict=True) if not radius_m]:
        findings.add("info", "wells_radius_assumed", radius_m=_USUAL_RADIUS_M, names=name_some(unknown))
    rows = zip(places, _flows_m3s(places, settings, findings), radii_m, strict=True)
    return [Well(at.name, at.x, at.y, flow_m3s, radius_m or _USUAL_RADIUS_M) for at, flow_m3s, radius_m in rows], crs


def _flows_m3s(places: Sequence[Place], settings: WellFieldSettings, findings: Findings) -> list[float]:
    file = settings.wells.path.name
    heading = places[0].row.headings.get("flow_m3s")
    if settings.flow is not None and settings.flow_field is None:
        if heading:
            findings.add("info", "wells_field_unused", field=heading.text)
        heading = None
    elif heading is None:
        raise InputError(
            "{file} needs one field of flows, such as flow_lps or flow_m3s. Name yours with --flow-field, or give "
            "every well the same --flow."
        ).format(file=file)
    unit = unit_in(settings.flow_unit, "flow") if settings.flow_unit else None
    if heading and heading.unit and unit and heading.unit != unit:
        raise InputError(
            "The field {field} has another unit in its name than --flow-unit, {unit}. Correct one."
        ).format(field=heading.text, unit=settings.flow_unit)
    in_cells = heading and all(place.row.text("flow_m3s")[-1:].isalpha() for place in places)
    if not (unit or in_cells or (heading and heading.unit)):
        raise InputError("The unit of the flows is not known. Give --flow-unit: {m3s_of_unit}.").format(
            m3s_of_unit=", ".join(M3S_OF_UNIT)
        )
    same_m3s = (settings.flow or 0) * (unit.size if unit else 1)
    flows_m3s = [place.row.number("flow_m3s", -1e9, 1e9, unit) if heading else same_m3s for place in places]
    if (largest_m3s := max(map(abs, flows_m3s))) > MOST_FLOW_M3S:
        raise InputError("No well yields {flow_m3s:g} m3/s. Check the flows and --flow-unit.").format(
            flow_m3s=largest_m3s
        )
    if largest_m3s < 1e-9:
        raise InputError("Every flow is 0. Give at least one well a flow.")
    return flows_m3s


def _read_places(
    source: Source, crs: CRS | None, columns: Columns, named: Mapping[str, str], findings: Findings
) -> tuple[list[Place], CRS]:
    """Read named points in `crs`, or else in a metric one that suits them."""
    file, own_crs, stated = source.path.name, horizontal(CRS(source.crs)), ["flow_m3s"]
    if source.path.suffix.lower() in SUFFIXES:
        rows = read_table(source.path, {**_NAMES, **_COORDINATES, **columns}, ["x", "y"], findings, named, stated)
        points = np.array([[row.number(axis, -1e8, 1e8) for axis in "xy"] for row in rows])
    else:
        frame = _layer(source, "points", own_crs, findings)
        rows = layer_rows(file, frame, {**_NAMES, **columns}, findings, named, stated=stated)
        points = shapely.get_coordinates(frame.geometry)
    degrees = [longitude_latitude(file, own_crs, *corner) for corner in (points.min(axis=0), points.max(axis=0))]
    if crs is None:
        crs = in_metres(own_crs) if is_true_to_scale(own_crs, *points[0]) else utm_crs(*degrees[0])
        if crs != own_crs:
            findings.add("info", "wells_crs", file=file, crs=crs_label(crs))
    xs, ys = Transformer.from_crs(own_crs, crs, always_xy=True).transform(*points.T)
    places = zip(rows, xs, ys, strict=True)
    return [Place(row.text("name") or str(n), float(x), float(y), row) for n, (row, x, y) in enumerate(places, 1)], crs


def _layer(source: Source, kind: Kind, crs: CRS, findings: Findings) -> pd.DataFrame:
    """Read a layer with no DEM: the grid only carries the CRS."""
    return read_layer(source, kind, Grid(crs, 0, 0, 1, 1, 1, 1), findings, keep_all=True)
