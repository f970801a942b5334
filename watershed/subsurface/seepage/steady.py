"""Steady seepage, on finer and finer meshes until the answer holds still."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from watershed.core.arrays import Floats
from watershed.core.progress import Progress, silent
from watershed.errors import InputError
from watershed.locale import Message
from watershed.subsurface.seepage.conductance import (
    ConductanceNetwork,
    NodeConditions,
    check_joined,
    conditions_of,
    network_of,
)
from watershed.subsurface.seepage.field import HeadField
from watershed.subsurface.seepage.flow import PoreWater, settle
from watershed.subsurface.seepage.measures import SeepageGauges, SeepageMeasures, check_piezometers
from watershed.subsurface.seepage.meshing import mesh_of
from watershed.subsurface.seepage.outline import outline_of
from watershed.subsurface.seepage.pinches import check_pinches
from watershed.subsurface.seepage.section_file import SectionFile
from watershed.subsurface.seepage.sizes import MeshFocus, corner_foci, largest_size_m

MOST_ITERATIONS = 150
_STAGE = Message("Solving the seepage")
_EXIT_ERROR_IN_FLOW_ERRORS = 3
_FINENESSES = (1, 1, 2, 4, 8, 16, 32, 64)  # the first mesh only finds where the water is
_FEWEST_MESHES = 3
_IDLE_GRADIENT = 0.02  # an exit so gentle is not worth a finer mesh
_MOST_NODES_TO_REFINE = {"confined": 120_000, "free": 25_000}
_WORST_IMBALANCE_PCT = 0.1
_SURFACE_GROWTH = 0.4
_DEEPEST_EXIT_M, _EXIT_DEPTH_IN_HEADS = 0.5, 0.1


@dataclass(frozen=True)
class MeshTrial:
    """The answer on one mesh."""

    nodes: int
    iterations: int
    measures: SeepageMeasures


@dataclass(frozen=True)
class SteadySeepage:
    field: HeadField
    trials: list[MeshTrial]  # the finest last
    exit_depth_m: float

    @property
    def measures(self) -> SeepageMeasures:
        return self.trials[-1].measures

    @property
    def imbalance_pct(self) -> float:
        return 100 * abs(1 - self.measures.outflow_m2s / self.measures.inflow_m2s)

    @property
    def mesh_error_pct(self) -> float:
        """The last change in any boundary's flow, as a share of the whole flow.

        Two meshes can agree by chance, so it is at least a quarter of the change before.
        """
        flows_m2s = [[(b.inflow_m2s, b.outflow_m2s) for b in each.measures.boundaries] for each in self.trials[-3:]]
        before_m2s, last_m2s = abs(np.diff(flows_m2s, axis=0)).max(axis=(1, 2))
        return float(100 * max(last_m2s, before_m2s / 4) / self.measures.inflow_m2s)

    @property
    def exit_error_pct(self) -> float | None:
        """The last change in the steepest exit gradient."""
        before, last = (each.measures.exit_gradient or 0 for each in self.trials[-2:])
        return 100 * abs(1 - before / last) if last else None

    def is_within(self, error_pct: float) -> bool:
        is_idle = all(each.exit_gradient < _IDLE_GRADIENT for each in self.measures.exits)
        exit_pct = 0 if is_idle else (self.exit_error_pct or 0) / _EXIT_ERROR_IN_FLOW_ERRORS
        return max(self.mesh_error_pct, exit_pct) <= error_pct


def solve_steady(file: SectionFile, progress: Progress = silent) -> SteadySeepage:
    outline = outline_of(file.cross_section())
    check_piezometers(outline, file.piezometers)
    steady: SteadySeepage | None = None
    for done, fineness in enumerate(_FINENESSES):
        progress(_STAGE, done / (done + 1))
        foci = corner_foci(outline, fineness) + (_water_foci(steady, fineness) if steady else [])
        network = network_of(mesh_of(outline, largest_size_m(outline, fineness), foci))
        conditions = conditions_of(network.mesh)
        check_joined(network, conditions)
        field = steady_field(network, conditions, steady.field if steady else None)
        _check_flow(field)
        check_pinches(field)
        lowest_m, highest_m = field.head_range_m
        depth_m = file.analysis.exit_depth_m or min(_DEEPEST_EXIT_M, _EXIT_DEPTH_IN_HEADS * (highest_m - lowest_m))
        nodes, measures = len(network.mesh.points), SeepageGauges(network.mesh, file, depth_m).read(field)
        trials = [*(steady.trials if steady and done > 1 else []), MeshTrial(nodes, field.flow.iterations, measures)]
        steady = SteadySeepage(field, trials, depth_m)
        is_large = nodes > _MOST_NODES_TO_REFINE["free" if field.free_surface else "confined"]
        if len(trials) >= _FEWEST_MESHES and (is_large or steady.is_within(file.analysis.mesh_error_pct)):
            break
    assert steady
    if steady.imbalance_pct > _WORST_IMBALANCE_PCT:
        raise InputError(
            "Inflow and outflow differ by {imbalance_pct:.2g} %, because the permeabilities are too far apart. Leave "
            "the tightest zone out as impervious, or the most open one as water."
        ).format(imbalance_pct=steady.imbalance_pct)
    progress(_STAGE, 1)
    return steady


def steady_field(
    network: ConductanceNetwork, conditions: NodeConditions, earlier: HeadField | None = None
) -> HeadField:
    """Solve one mesh, starting from a coarser one's answer and, failing that, from soil full to the highest level."""
    points = network.mesh.points
    depths_m = conditions.highest_level_m - points[:, 1]
    starts = [PoreWater(depths_m.clip(0), (depths_m > -1e-9).astype(float))]
    if earlier:
        nearest = KDTree(earlier.mesh.points).query(points)[1]
        wetness = earlier.flow.wetness[nearest]
        starts.insert(0, PoreWater((earlier.heads_m[nearest] - points[:, 1]).clip(0) * (wetness == 1), wetness))
    for start in starts:
        if flow := settle(network, conditions, start, MOST_ITERATIONS):
            return HeadField(network, conditions, flow)
    raise InputError(
        "The free surface did not converge in {most_iterations} iterations, so there is no result. Simplify the "
        "section: merge thin zones, or bring the permeabilities closer together."
    ).format(most_iterations=MOST_ITERATIONS)


def _check_flow(field: HeadField) -> None:
    if not ((field.inflows_m2s > 0).any() and (field.inflows_m2s < 0).any()):
        raise InputError(
            "No water flows: there is no way from a higher head to a lower one, or only through soil too tight to "
            "measure. Check the levels and the cutoffs, and give the water a boundary by which to leave."
        )


def _water_foci(steady: SteadySeepage, fineness: float) -> list[MeshFocus]:
    """Focus the mesh on the free surface, its ends and the steepest exits, as the last mesh found them."""
    lowest_m, highest_m = steady.field.head_range_m
    exits = np.reshape([(each.x_m, each.y_m) for each in steady.measures.exits], (-1, 2))
    growth = 0.7 / fineness**0.7
    foci = [MeshFocus(exits, steady.exit_depth_m / 2 / fineness, growth)]
    if lines := [shapely.LineString(line) for line in steady.field.free_surface]:
        size_m = max(0.05 * (highest_m - lowest_m), float(shapely.length(lines).sum()) / 120) / fineness
        ends: Floats = np.vstack([line[[0, -1]] for line in steady.field.free_surface])
        foci.append(MeshFocus(shapely.get_coordinates(shapely.segmentize(lines, size_m)), size_m, _SURFACE_GROWTH))
        foci.append(MeshFocus(ends, size_m / 3, growth))
    return foci
