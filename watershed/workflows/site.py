"""The stages that `plan` and `delineate` share: from files to routed terrain, and from pour points to measured land."""

from dataclasses import replace
from functools import partial

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.land_cover import read_runoff
from watershed.inputs.outlets import read_outlets, read_sinks, written_point
from watershed.inputs.vectors import read_layer
from watershed.locale import Message
from watershed.project import LandUse, Soils, Terrain
from watershed.project.section import KnownLanguage, Section
from watershed.runtime.cache import cached
from watershed.runtime.compiled import announcing_compilation
from watershed.runtime.memory import remembered
from watershed.terrain.conditioning import Drainage, Surface, drain_naturally, drain_to_sinks, prepare_surface
from watershed.terrain.embankments import report_embankments
from watershed.terrain.land import accumulate, measure
from watershed.terrain.outlines import polygons_by_label
from watershed.terrain.sinks import closed_outlets, place_sinks, report_sinks
from watershed.terrain.slope import land_slope_pct
from watershed.terrain.snap import Outlet, Point, choose_outlets, report_confluences, snap_radius_m
from watershed.terrain.survey import MeasuredBasins, report_cuts, report_edges
from watershed.terrain.zones import Zones, divide


class LandStudy(Section):
    """The sections of a project that describe the land."""

    language: KnownLanguage = "en"
    terrain: Terrain
    land_use: LandUse | None = None
    soils: Soils = Soils()


def read_site(settings: Terrain, findings: Findings, progress: Progress) -> tuple[Surface, list[Point]]:
    """Read the DEM, outlets and streams. Return the surface to route, and the outlet points as given."""
    progress("Reading the DEM", 0)
    dem = read_dem(settings, findings)
    points = read_outlets(settings, dem, snap_radius_m(settings, dem.grid), findings)
    streams = list(read_layer(settings.streams, "lines", dem.grid, findings).geometry) if settings.streams else []
    progress("Reading the DEM", 1)
    return prepare_surface(dem, settings, streams, points, findings, progress), points


def route_naturally(
    surface: Surface,
    terrain: Terrain,
    outlets: list[Point],
    findings: Findings,
    progress: Progress,
    again: bool = False,
) -> tuple[Surface, Drainage]:
    """Route the ground with no drains. Return it with its sinks: those given, and the outlets that end a hollow.

    If it will be routed `again`, the findings of routing are left to that time.
    """
    radius_m, first = snap_radius_m(terrain, surface.dem.grid), Findings(findings.language)
    points = read_sinks(terrain, surface.dem, radius_m, findings)
    drainage = drain_naturally(surface, first, progress)
    given = place_sinks(points, radius_m, surface, drainage)
    if sinks := given + closed_outlets(outlets, radius_m, surface, drainage, given, findings):
        del drainage  # to make room
        surface, first = replace(surface, sinks=tuple(dict.fromkeys(sinks))), Findings(findings.language)
        drainage = drain_to_sinks(surface, first, progress)
        report_sinks(drainage, given, findings)
    findings.found += [] if again else first.found
    return surface, drainage


def snap_outlets(points: list[Point], drainage: Drainage, terrain: Terrain, findings: Findings) -> list[Outlet]:
    routing, grid = drainage.routing, drainage.dem.grid
    outlets = choose_outlets(points, snap_radius_m(terrain, grid), routing, grid, findings, drainage.sinks)
    if points:
        report_confluences(outlets, routing, grid, partial(written_point, settings=terrain, dem=drainage.dem), findings)
    return outlets


@cached(lambda routed: routed[0].dem)
def route_site(terrain: Terrain, findings: Findings, progress: Progress) -> tuple[Drainage, list[Outlet]]:
    surface, points = read_site(terrain, findings, progress)
    drainage = route_naturally(surface, terrain, points, findings, progress)[1]
    return drainage, snap_outlets(points, drainage, terrain, findings)


@remembered()
def survey(
    drainage: Drainage,
    zones: Zones,
    slope_pct: Floats,
    land_use: LandUse | None,
    soils: Soils,
    findings: Findings,
    progress: Progress,
    finer: Zones | None = None,
) -> MeasuredBasins:
    stage, dem = Message("Measuring the basins"), drainage.dem
    progress(stage, 0)
    runoff = read_runoff(land_use, soils, dem.grid, zones.mask, slope_pct, findings) if land_use else None
    progress(stage, 0.6)
    covers = (runoff.curve_numbers, runoff.runoff_coefficients) if runoff else (None, None)
    own = measure(zones, dem, slope_pct, *covers)
    finer_totals = accumulate(finer, measure(finer, dem, slope_pct, *covers)) if finer else []
    report_edges(drainage, zones, sum(land.whole.area_ha for land in own), findings)
    report_cuts(drainage, zones, findings)
    outlines = list(polygons_by_label(zones.labels, dem.grid).values())
    result = MeasuredBasins(zones, outlines, own, accumulate(zones, own), finer_totals)
    progress(stage, 1)
    return result


def survey_basins(
    study: LandStudy, findings: Findings, progress: Progress
) -> tuple[Drainage, list[Outlet], MeasuredBasins]:
    """Route the terrain as it is, and measure the land above each outlet."""
    with announcing_compilation(progress):
        drainage, outlets = route_site(study.terrain, findings, progress)
        zones = divide(drainage.routing, np.unique([outlet.cell for outlet in outlets]), drainage.dem.grid)
        report_embankments(
            drainage.embankments,
            zones,
            range(len(zones.pours)),
            drainage.routing,
            drainage.dem.grid,
            study.terrain,
            findings,
        )
        slope_pct = land_slope_pct(drainage.dem, study.terrain.slope_baseline_m)
        return drainage, outlets, survey(drainage, zones, slope_pct, study.land_use, study.soils, findings, progress)
