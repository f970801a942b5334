"""From wells and a mapped line to a well field, and what speaks against its result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS
from scipy.spatial import KDTree

from watershed.core.arrays import Floats
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.project.wells import WellFieldSettings
from watershed.subsurface.transient_wells import LEAST_UNCONFINED_STORAGE
from watershed.subsurface.well_field import ON_THE_LINE_M, AquiferBoundary, BoundaryKind, Point, Well, WellField

_SAMPLES = 400
_DEEPEST_LIKELY_M = 100


@dataclass(frozen=True)
class WellSite:
    wells: Sequence[Well]
    points: Sequence[Point]
    line: shapely.Geometry | None  # of the boundary, as drawn
    crs: CRS


def field_of(site: WellSite, settings: WellFieldSettings, findings: Findings) -> WellField:
    kind: BoundaryKind = "river" if settings.river else "barrier"
    field = WellField(
        wells=site.wells,
        aquifer=settings.aquifer,
        permeability_ms=settings.permeability_ms,
        thickness_m=settings.thickness_m,
        boundary=None if site.line is None else _straight_boundary(kind, site.line, site.wells, findings),
        influence_radius_m=settings.influence_radius_m,
        storage=settings.storage,
        time_s=settings.time_days and settings.time_days * 86_400,
    )
    _check_field(field, findings)
    return field


def check_points(field: WellField, points: Sequence[Point], findings: Findings) -> None:
    beyond, near, tree = [], [], KDTree(field.points)
    for point in points:
        if field.boundary and field.boundary.distance_m(point.x, point.y) < -ON_THE_LINE_M:
            beyond.append(point.name)
        elif field.aquifer == "unconfined" and tree.query((point.x, point.y))[0] < 1.5 * field.thickness_m:
            near.append(point.name)
    if beyond:
        findings.add("warning", "wells_points_beyond", names=name_some(beyond))
    if near:
        findings.add("warning", "wells_points_near", names=name_some(near))


def _straight_boundary(
    kind: BoundaryKind, lines: shapely.Geometry, wells: Sequence[Well], findings: Findings
) -> AquiferBoundary:
    """The line that best fits the stretch near the wells: out to twice the distance of each from it."""
    points = np.array([(well.x, well.y) for well in wells])
    gaps_m = shapely.distance(shapely.points(points), lines)
    reaches_m = 2 * np.maximum(gaps_m, [well.radius_m for well in wells])
    stretch = lines.intersection(shapely.union_all(shapely.buffer(shapely.points(points), reaches_m)))
    parts = [part for part in shapely.get_parts(stretch) if part.length]
    step_m = stretch.length / _SAMPLES
    samples = np.vstack(
        [
            shapely.get_coordinates(part.interpolate(np.linspace(0, part.length, 2 + int(part.length / step_m))))
            for part in parts
        ]
    )
    middle = samples.mean(axis=0)
    normal = np.linalg.svd(samples - middle, full_matrices=False)[2][1]
    boundary = AquiferBoundary(kind, middle, normal if np.median((points - middle) @ normal) > 0 else -normal)
    distances_m = boundary.distance_m(*points.T)
    clear_m = np.minimum(distances_m, gaps_m)
    if beyond := [well.name for well, each_m in zip(wells, clear_m, strict=True) if each_m <= 2 * well.radius_m]:
        raise InputError(
            "These wells are on the line of --{kind} or beyond it: {beyond}. Take the wells of one side at a time; if "
            "the line winds, draw a straight one in its place."
        ).format(kind=kind, beyond=name_some(beyond))
    stray_m, nearest_m = float(abs(boundary.distance_m(*samples.T)).max()), float(distances_m.min())
    if stray_m > nearest_m:
        raise InputError(
            "The line of --{kind} strays {stray_m:.0f} m from straight near the wells, more than the {nearest_m:.0f} m "
            "to the nearest one. Draw one straight line that stands for it."
        ).format(kind=kind, stray_m=stray_m, nearest_m=nearest_m)
    if stray_m > 0.1 * nearest_m:
        findings.add("warning", "wells_line_winds", stray_m=stray_m, nearest_m=nearest_m)
    findings.add("info", f"wells_{kind}")
    return boundary


def _check_field(field: WellField, findings: Findings) -> None:
    """Refuse wells that overlap or run dry."""
    wells, points = field.wells, field.points
    for first, second in sorted(KDTree(points).query_pairs(2 * max(well.radius_m for well in wells))):
        if math.dist(points[first], points[second]) < wells[first].radius_m + wells[second].radius_m:
            raise InputError('Wells "{name}" and "{other_name}" overlap. Move or remove one.').format(
                name=wells[first].name, other_name=wells[second].name
            )
    if field.reach_m < 10 * max(well.radius_m for well in wells) and (field.spread_m2 or field.influence_radius_m):
        raise InputError(
            "The cone reaches only {reach_m:.3g} m, hardly beyond the wells themselves. Check the units of the "
            "permeability, the time and the radii."
        ).format(reach_m=field.reach_m)
    if field.aquifer == "unconfined":
        loads = 2 * field.confined_drawdown_m(*points.T) / field.thickness_m
        if dry := [well.name for well, load in zip(wells, loads, strict=True) if load > 1]:
            raise InputError(
                "These wells run dry: {dry}. The aquifer yields at most {factor} % of the flows. Pump less, spread the "
                "wells, or check the permeability and the units."
            ).format(dry=name_some(dry), factor=math.floor(100 / loads.max()))
    _judge(field, field.drawdown_m(*points.T), findings)


def _judge(field: WellField, drawdowns_m: Floats, findings: Findings) -> None:
    wells, is_unconfined = field.wells, field.aquifer == "unconfined"
    for well, drawdown_m in zip(wells, drawdowns_m, strict=True):
        if abs(drawdown_m) > _DEEPEST_LIKELY_M:
            findings.add("warning", "wells_too_deep", at=(well.x, well.y), name=well.name, drawdown_m=drawdown_m)
    shares = drawdowns_m / field.thickness_m * is_unconfined
    if deep := [well.name for well, share in zip(wells, shares, strict=True) if share > 0.5]:
        findings.add("warning", "wells_half_empty", names=name_some(deep))
    if abs(shares).max() > 0.1 and field.time_s:
        findings.add("warning", "wells_thinning", pct=100 * abs(shares).max())
    if recharging := [well.name for well in wells if well.flow_m3s < 0]:
        are_all = len(recharging) == len(wells)
        findings.add("warning" if are_all else "info", "wells_recharge", names=name_some(recharging))
    if field.storage and (field.storage >= LEAST_UNCONFINED_STORAGE) != is_unconfined:
        findings.add("warning", f"wells_storage_not_{field.aquifer}", storage=field.storage)
    if field.influence_radius_m:
        if (span_m := math.hypot(*np.ptp(field.points, axis=0))) > field.influence_radius_m:
            findings.add("warning", "wells_small_radius", span_m=span_m)
        if field.boundary and field.boundary.distance_m(*field.points.T).min() >= field.influence_radius_m:
            findings.add("info", "wells_boundary_out_of_reach")
    findings.add("info", f"wells_{field.aquifer}")
