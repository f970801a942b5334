"""Filling and drawdown. Soil and water are incompressible: all storage is in the pores that fill or drain."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.progress import Progress, silent
from watershed.errors import InputError, suggest
from watershed.locale import Message
from watershed.subsurface.seepage.conductance import conditions_of, network_of
from watershed.subsurface.seepage.exits import Exit
from watershed.subsurface.seepage.field import HeadField
from watershed.subsurface.seepage.flow import StepStorage, settle
from watershed.subsurface.seepage.measures import SeepageGauges, SeepageMeasures
from watershed.subsurface.seepage.meshing import Mesh, mesh_of
from watershed.subsurface.seepage.parts import Boundary
from watershed.subsurface.seepage.section_file import SectionFile
from watershed.subsurface.seepage.sizes import MeshFocus, corner_foci, largest_size_m, transformed_area_m2
from watershed.subsurface.seepage.steady import SteadySeepage, steady_field

_STAGE = Message("Following the level through time")
_MOST_ITERATIONS, _MOST_STEPS = 40, 1500
_CELLS_IN_THE_BAND = 400  # at a fineness of 1
_STEP_SHARE = 0.04  # of the run, of the change in level and of the pores in the band, likewise


@dataclass(frozen=True)
class TransientStep:
    time_h: float
    level_m: float
    stored_m2: float  # since the start; negative if drained
    measures: SeepageMeasures


@dataclass(frozen=True)
class TransientSeepage:
    boundary: str
    moments: list[TransientStep]
    free_surfaces: dict[float, list[Floats]]  # at each of the given times
    nodes: int
    imbalance_pct: float  # net inflow against the change in storage, as a share of all that crossed the boundaries
    error_pct: float = math.nan  # the change in stored water from a run with elements and steps twice as large

    def worst_exits(self) -> list[tuple[float, Exit]]:
        """For each boundary, the time of its steepest exit and that exit."""
        timed = [(moment.time_h, each) for moment in self.moments for each in moment.measures.exits]
        worst: dict[str, tuple[float, Exit]] = {}
        for time_h, each in sorted(timed, key=lambda pair: round(pair[1].safety_factor, 3)):
            worst.setdefault(each.boundary, (time_h, each))
        return list(worst.values())


def moving_boundary(file: SectionFile) -> Boundary:
    """Find the boundary that moves: the one named, or else the highest water. Refuse what the run cannot use."""
    section, series = file.cross_section(), file.transient
    assert series
    for zone in section.zones:
        if zone.drainable_porosity is None:
            raise InputError(
                'A transient run needs drainable_porosity for every soil, and "{name}" has none. Add it: 0.1 to 0.2 is '
                "usual in sands."
            ).format(name=section.term(zone.name))
    movable = {each.name: each for each in section.boundaries if each.level_m is not None}
    if series.boundary is None:
        return max(movable.values(), key=lambda each: each.level_m or 0)
    if series.boundary not in movable:
        raise InputError('transient.boundary is "{boundary}", and no boundary of that name has a level. {cure}').format(
            boundary=series.boundary, cure=suggest(series.boundary, movable)
        )
    return movable[series.boundary]


def solve_transient(file: SectionFile, steady: SteadySeepage, progress: Progress = silent) -> TransientSeepage:
    """Follow the seepage through time, from the steady state at the first level."""
    assert file.transient
    fineness = file.transient.refinement
    rough, fine = _run(file, steady, fineness, silent), _run(file, steady, 2 * fineness, progress)
    stored_m2 = [[m.stored_m2 for m in each.moments if m.time_h in each.free_surfaces] for each in (rough, fine)]
    most_m2 = max(abs(moment.stored_m2) for moment in fine.moments)
    error_pct = float(100 * abs(np.diff(stored_m2, axis=0)).max() / most_m2) if most_m2 else 0
    return replace(fine, error_pct=error_pct)


def _banded_mesh(steady: SteadySeepage, moving: Boundary, levels_m: list[float], fineness: float) -> tuple[Mesh, float]:
    """Mesh evenly the band of heights in which the free surface can move, and return its area too."""
    outline, field = steady.field.mesh.outline, steady.field
    heads_m = [*levels_m, field.heads_m[field.inflows_m2s < 0].min(), field.head_range_m[1]]
    left_m, _, right_m, _ = outline.soil.bounds
    band = outline.soil.intersection(shapely.box(left_m, min(heads_m), right_m, max(heads_m)))
    if not band.area:
        raise InputError(
            "The soil is full at every level of [transient], so it follows the water at once and nothing depends on "
            "time. Remove [transient], and solve each level that matters on its own."
        )
    areas_m2 = shapely.area(shapely.intersection(outline.faces, band))
    size_m = math.sqrt(transformed_area_m2(outline, areas_m2) / _CELLS_IN_THE_BAND) / fineness
    west_m, south_m, east_m, north_m = band.bounds
    x_m, y_m = np.meshgrid(np.arange(west_m, east_m, size_m), np.arange(south_m, north_m, size_m))
    inside = shapely.intersects_xy(band, x_m, y_m)
    face = shapely.LineString(moving.line).intersection(shapely.box(left_m, min(levels_m), right_m, max(levels_m)))
    foci = [
        MeshFocus(np.column_stack([x_m[inside], y_m[inside]]), size_m, 0.4),
        MeshFocus(shapely.get_coordinates(face.segmentize(size_m / 2)), size_m / 2, 0.4),
        *corner_foci(outline, fineness),
    ]
    return mesh_of(outline, largest_size_m(outline, fineness), foci), float(band.area)


def _run(file: SectionFile, steady: SteadySeepage, fineness: float, progress: Progress) -> TransientSeepage:
    """Step through time implicitly, each step short enough that little water moves and the level changes little."""
    assert file.transient
    times_h, levels_m, section = file.transient.times_h, file.transient.levels_m, steady.field.mesh.outline.section
    moving, share = moving_boundary(file), _STEP_SHARE / fineness
    mesh, band_m2 = _banded_mesh(steady, moving, levels_m, fineness)
    network, gauges = network_of(mesh), SeepageGauges(mesh, file, steady.exit_depth_m)
    porosities = np.array([zone.drainable_porosity for zone in section.zones])[mesh.zone_of]
    areas_m2, pores_m2 = (
        np.bincount(mesh.triangles.ravel(), np.repeat(network.areas_m2 * each / 3, 3)) for each in (1, porosities)
    )
    field = steady_field(network, conditions_of(mesh, {moving.name: levels_m[0]}))
    moments, surfaces = [TransientStep(0, levels_m[0], 0, gauges.read(field))], {0.0: field.free_surface}
    time_h, step_h, first_wetness, net_m2, crossed_m2, tries = 0.0, math.inf, field.flow.wetness, 0.0, 0.0, 0
    for start_h, end_h, rise_m in zip(times_h, times_h[1:], np.diff(levels_m), strict=False):
        span_h = end_h - start_h
        longest_h = min(span_h * share * np.ptp(levels_m) / abs(rise_m) if rise_m else span_h, share * times_h[-1])
        while time_h < end_h:
            if (tries := tries + 1) > _MOST_STEPS * fineness:
                raise InputError(
                    "The free surface did not converge at {time_h:.4g} h of the transient run, so there is no result. "
                    "Change the level more slowly, or bring the permeabilities closer together."
                ).format(time_h=time_h)
            step_h = min(step_h, longest_h, 5 * share * max(time_h, times_h[1]))
            next_h = end_h if time_h + 1.05 * step_h >= end_h else time_h + step_h
            level_m, step_s = float(np.interp(next_h, times_h, levels_m)), 3600 * (next_h - time_h)
            conditions = conditions_of(mesh, {moving.name: level_m})
            storage = StepStorage(pores_m2 / step_s, field.flow.wetness)
            flow = settle(network, conditions, field.flow, _MOST_ITERATIONS, storage)
            if flow is None:
                step_h /= 4
                continue
            # The nodes that the water covers fill at once, however short the step.
            moved = areas_m2 @ (abs(flow.wetness - storage.wetness) * ~conditions.is_fixed) / (band_m2 * share / 2)
            step_h *= min(1.5, 1 / max(float(moved), 1e-9))
            if moved > 2:
                continue
            field, time_h = HeadField(network, conditions, flow), next_h
            net_m2 += step_s * flow.inflows_m2s.sum()
            crossed_m2 += step_s * abs(flow.inflows_m2s).sum()
            stored_m2 = float(pores_m2 @ (flow.wetness - first_wetness))
            moments.append(TransientStep(time_h, level_m, stored_m2, gauges.read(field)))
            progress(_STAGE, time_h / times_h[-1])
        surfaces[end_h] = field.free_surface
    imbalance_pct = float(100 * abs(net_m2 - moments[-1].stored_m2) / crossed_m2) if crossed_m2 else 0
    return TransientSeepage(moving.name, moments, surfaces, len(mesh.points), imbalance_pct)
