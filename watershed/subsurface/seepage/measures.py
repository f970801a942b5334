"""Flows, uplift and pressures of a solved section. All are for one metre of its length."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats, Mask
from watershed.errors import InputError
from watershed.subsurface.seepage.exits import Exit, ExitGauge
from watershed.subsurface.seepage.field import HeadField, probes_at
from watershed.subsurface.seepage.meshing import Mesh
from watershed.subsurface.seepage.outline import Outline
from watershed.subsurface.seepage.parts import Piezometer
from watershed.subsurface.seepage.section_file import SectionFile

WATER_KN_M3 = 9.81


@dataclass(frozen=True)
class BoundaryFlow:
    name: str
    kind: str
    inflow_m2s: float
    outflow_m2s: float
    seepage_top_m: float | None  # the highest point at which water comes out into the air


@dataclass(frozen=True)
class Uplift:
    name: str
    uplift_kn_m: float
    x_m: float | None  # of the resultant
    max_pressure_kpa: float


@dataclass(frozen=True)
class PointReading:
    name: str
    x_m: float
    y_m: float
    head_m: float | None  # none above the free surface
    pressure_kpa: float | None


@dataclass(frozen=True)
class SeepageMeasures:
    boundaries: list[BoundaryFlow]
    exits: list[Exit]  # the least safe first
    uplifts: list[Uplift]
    piezometers: list[PointReading]

    @property
    def inflow_m2s(self) -> float:
        return sum(each.inflow_m2s for each in self.boundaries)

    @property
    def outflow_m2s(self) -> float:
        return sum(each.outflow_m2s for each in self.boundaries)

    @property
    def exit_gradient(self) -> float | None:
        return self.exits[0].exit_gradient if self.exits else None


def check_piezometers(outline: Outline, piezometers: tuple[Piezometer, ...]) -> None:
    slits = shapely.multilinestrings(shapely.linestrings(outline.vertices[outline.segments[outline.is_slit]]))
    for each in piezometers:
        at = shapely.Point(each.at)
        if not outline.soil.dwithin(at, outline.snap_m / 2):
            raise InputError('Piezometer "{name}" at ({x:g}, {y:g}) is outside the soil. Move it inside.').format(
                name=each.name, x=at.x, y=at.y
            )
        if slits.dwithin(at, outline.snap_m / 100):
            raise InputError('Piezometer "{name}" is on a cutoff or a drain. Move it a little to one side.').format(
                name=each.name
            )


class SeepageGauges:
    """Measures any number of fields on one mesh."""

    def __init__(self, mesh: Mesh, file: SectionFile, exit_depth_m: float) -> None:
        self.mesh, self.piezometers = mesh, file.piezometers
        self.exits = ExitGauge(mesh, exit_depth_m, file.analysis.critical_gradient)
        self.probes = probes_at(mesh, np.reshape([each.at for each in file.piezometers], (-1, 2)))

    def read(self, field: HeadField) -> SeepageMeasures:
        readings = [
            PointReading(each.name, *each.at, each.at[1] + depth_m, WATER_KN_M3 * depth_m)
            if depth_m > 0
            else PointReading(each.name, *each.at, None, None)
            for each, depth_m in zip(self.piezometers, self.probes(field.depths_m).tolist(), strict=True)
        ]
        boundaries = self.mesh.outline.section.boundaries
        uplifts = [
            _uplift(each.name, base_pressures(field, number))
            for number, each in enumerate(boundaries)
            if each.kind == "structure"
        ]
        return SeepageMeasures(_boundary_flows(field), self.exits.read(field), uplifts, readings)


def base_pressures(field: HeadField, boundary: int) -> Floats:
    """For each edge of a boundary, x, y and the pressure in kPa at both its ends."""
    edges = field.mesh.rim[field.mesh.boundary_of == boundary]
    return np.dstack([field.mesh.points[edges], WATER_KN_M3 * field.flow.pressures_m[edges]])


def _uplift(name: str, edges: Floats) -> Uplift:
    (x1, _, p1), (x2, _, p2) = edges.transpose(1, 2, 0)
    force_kn_m = float((x1 - x2) @ (p1 + p2) / 2)
    moment_kn = float((x1 - x2) @ (p1 * (2 * x1 + x2) + p2 * (x1 + 2 * x2)) / 6)
    return Uplift(name, force_kn_m, moment_kn / force_kn_m if force_kn_m else None, float(edges[..., 2].max()))


def _boundary_flows(field: HeadField) -> list[BoundaryFlow]:
    """Sum the flow through each boundary. A node that two share is split by the length of their wet edges."""
    mesh, inflows_m2s, count = field.mesh, field.flow.inflows_m2s, len(field.mesh.points)
    weights = mesh.rim_lengths_m * np.where((inflows_m2s[mesh.rim] != 0).all(axis=1), 1, 1e-6)
    shares = {
        each: np.bincount(mesh.rim.ravel(), np.repeat(weights * (mesh.boundary_of == each), 2), count)
        for each, boundary in enumerate(mesh.outline.section.boundaries)
        if boundary.kind != "structure"
    }
    totals, found = np.maximum(np.sum(list(shares.values()), axis=0), 1e-300), []
    for number, share in shares.items():
        boundary, flows_m2s = mesh.outline.section.boundaries[number], inflows_m2s * (share / totals)
        seeps: Mask = field.conditions.may_seep & (field.inflows_m2s < 0) & (share > 1e-3 * totals)
        top_m = float(mesh.points[seeps, 1].max()) if seeps.any() else None
        in_m2s, out_m2s = float(flows_m2s.clip(0).sum()), float((-flows_m2s).clip(0).sum())
        found.append(BoundaryFlow(boundary.name, boundary.kind, in_m2s, out_m2s + 0.0, top_m))
    return found
