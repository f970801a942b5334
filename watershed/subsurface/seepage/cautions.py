"""What the engineer should know about a solved section."""

import numpy as np
import shapely

from watershed.findings import Findings, Severity
from watershed.subsurface.seepage.exits import Exit
from watershed.subsurface.seepage.field import HeadField
from watershed.subsurface.seepage.outline import NONE
from watershed.subsurface.seepage.study import SeepageStudy

_LEVEL_DEG = 5  # ground steeper than this can slide before it heaves
_SHARPENING = 1.25  # a gradient that grows so much over a quarter of the depth has no bound
_GENTLE_GRADIENT = 0.1
_TRANSIENT_ERROR_PCT = 5
_IDLE_SHARE = 0.001  # of the flow


def add_findings(study: SeepageStudy, findings: Findings) -> None:
    _check_exits(study, findings)
    _check_boundaries(study, findings)
    _check_accuracy(study, findings)
    if study.history:
        _check_history(study, findings)
    file = study.file
    if file.dike and "anisotropy" not in file.dike.model_fields_set:
        findings.add("info", "seepage_fill_isotropic")
    if file.dike and not file.dike.foundation:
        findings.add("info", "seepage_base_impervious")
    if file.canal and file.canal.water_table_m is None:
        findings.add("info", "seepage_canal_free_draining", depth_m=file.canal.thickness_m)
    if file.road_cut and file.road_cut.influence_length_m is None:
        findings.add("info", "seepage_influence_assumed", length_m=file.road_cut.reach_m)


def _severity(found: Exit, study: SeepageStudy) -> Severity | None:
    if found.safety_factor >= study.file.analysis.min_safety_factor:
        return None
    return "error" if found.safety_factor <= 1 else "warning"


def _check_exits(study: SeepageStudy, findings: Findings) -> None:
    analysis, exits = study.file.analysis, study.steady.measures.exits
    for each in exits:
        at, name = (each.x_m, each.y_m), study.file.term(each.boundary)
        if severity := _severity(each, study):
            code = "seepage_heaves" if severity == "error" else "seepage_little_safety"
            findings.add(severity, code, at=at, name=name, exit=each, least=analysis.min_safety_factor)
        if each.shallow_gradient > max(_SHARPENING * each.exit_gradient, _GENTLE_GRADIENT):
            findings.add("warning", "seepage_exit_sharp", at=at, exit=each)
    if exits and "critical_gradient" not in analysis.model_fields_set:
        findings.add("info", "seepage_critical_assumed")


def _check_boundaries(study: SeepageStudy, findings: Findings) -> None:
    field, measures = study.steady.field, study.steady.measures
    for each in measures.boundaries:
        name = study.file.term(each.name)
        if each.kind == "drain" and not study.file.canal and each.outflow_m2s > _IDLE_SHARE * measures.inflow_m2s:
            findings.add("info", "seepage_drain_ideal", name=name)
        if each.kind == "drain" and each.inflow_m2s > _IDLE_SHARE * measures.inflow_m2s:
            findings.add("warning", "seepage_drain_feeds", name=name)
    for number, boundary in enumerate(study.outline.section.boundaries):
        if boundary.kind in ("water", "seepage") and (top := _top_of_wet_slope(field, number)):
            findings.add("warning", "seepage_on_slope", at=top, name=study.file.term(boundary.name), level_m=top[1])
    if pressed := _pressed_top(field):
        findings.add("warning", "seepage_under_road" if study.file.road_cut else "seepage_top_sealed", at=pressed)


def _top_of_wet_slope(field: HeadField, boundary: int) -> tuple[float, float] | None:
    """The highest point at which water comes out of sloping ground into the air."""
    mesh = field.mesh
    runs_m = mesh.points[mesh.rim[:, 0], 0] - mesh.points[mesh.rim[:, 1], 0]
    is_sloping = (mesh.boundary_of == boundary) & (runs_m < np.cos(np.radians(_LEVEL_DEG)) * mesh.rim_lengths_m)
    nodes = mesh.rim[is_sloping].ravel()
    points = mesh.points[nodes[field.conditions.may_seep[nodes] & (field.inflows_m2s[nodes] < 0)]]
    return tuple(points[points[:, 1].argmax()]) if len(points) else None


def _pressed_top(field: HeadField) -> tuple[float, float] | None:
    """Where water presses hardest on ground that faces up and is impervious only because no boundary names it."""
    mesh, outline = field.mesh, field.mesh.outline
    starts, ends = mesh.points[mesh.rim[:, 0]], mesh.points[mesh.rim[:, 1]]
    faces_up = (mesh.boundary_of == NONE) & (starts[:, 0] - ends[:, 0] > 0.1 * mesh.rim_lengths_m)
    middles, pressures_m = (starts + ends)[faces_up] / 2, field.flow.pressures_m[mesh.rim[faces_up]].min(axis=1)
    for cutoff in outline.section.cutoffs:
        pressures_m[shapely.dwithin(shapely.LineString(cutoff.line), shapely.points(middles), outline.snap_m)] = 0
    return tuple(middles[pressures_m.argmax()]) if (pressures_m > outline.snap_m).any() else None


def _check_accuracy(study: SeepageStudy, findings: Findings) -> None:
    steady, wanted_pct = study.steady, study.file.analysis.mesh_error_pct
    if not steady.is_within(wanted_pct):
        flow_pct, exit_pct = steady.mesh_error_pct, steady.exit_error_pct or 0
        findings.add("warning", "seepage_mesh_coarse", wanted_pct=wanted_pct, flow_pct=flow_pct, exit_pct=exit_pct)


def _check_history(study: SeepageStudy, findings: Findings) -> None:
    assert study.history
    analysis = study.file.analysis
    findings.add("info", "seepage_incompressible")
    if study.history.error_pct > _TRANSIENT_ERROR_PCT:
        findings.add("warning", "seepage_steps_coarse", error_pct=study.history.error_pct)
    for time_h, each in study.history.worst_exits():
        if severity := _severity(each, study):
            at, name, least = (each.x_m, each.y_m), study.file.term(each.boundary), analysis.min_safety_factor
            findings.add(severity, "seepage_unsafe_in_time", at=at, name=name, time_h=time_h, exit=each, least=least)
