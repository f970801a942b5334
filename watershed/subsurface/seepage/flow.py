"""The heads and the free surface on one mesh.

A node is either full, with a pressure of zero or more, or open to the air and wet in a share from 0 to 1. An edge
carries its conductance, times its drop in head, times the wetness of its upper end in head. This is Alt's formulation
of the dam problem (Numerische Mathematik 35, 1980), upwinded so that still water stays still. It needs no soil-water
curve, conserves mass, and lets water fall freely from a core or a lining. Where all is full it is Galerkin's method.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from watershed.core.arrays import Floats, Ints, Mask
from watershed.subsurface.seepage.conductance import ConductanceNetwork, NodeConditions

_IMBALANCE = 1e-7  # summed over the nodes, as a share of the flow
_STILL = 50  # a flow within so many rounding errors is none


@dataclass(frozen=True)
class PoreWater:
    pressures_m: Floats  # of water
    wetness: Floats


@dataclass(frozen=True)
class StepStorage:
    """A step in time: what each node can take up in each second of it, and how wet it was."""

    capacities_m2s: Floats
    wetness: Floats


@dataclass(frozen=True)
class SettledFlow(PoreWater):
    inflows_m2s: Floats  # into the soil at each node; zero off the boundaries
    iterations: int


def settle(
    network: ConductanceNetwork,
    conditions: NodeConditions,
    start: PoreWater,
    most_iterations: int,
    storage: StepStorage | None = None,
) -> SettledFlow | None:
    """Solve the flow by Newton's method, for each node's pressure if it is full or else its wetness; or give None."""
    count, y_m, is_fixed = len(start.wetness), network.mesh.points[:, 1], conditions.is_fixed
    first, second, conductances = network.first, network.second, network.conductances_ms
    falls_m = y_m[first] - y_m[second]
    falls_m[abs(falls_m) < 1e-9] = 0  # level edges, but for rounding
    capacities = storage.capacities_m2s if storage else np.zeros(count)
    wetness_before = storage.wetness if storage else 0
    totals = np.bincount(first, conductances, count) + np.bincount(second, conductances, count)
    pressures = np.where(is_fixed, conditions.heads_m - y_m, start.pressures_m * ~conditions.may_seep).clip(0)
    wetness = np.where(is_fixed | (pressures > 0), 1, start.wetness)
    highest_m = np.max(y_m + pressures, where=wetness > 0, initial=-np.inf)
    for iteration in range(most_iterations + 1):
        drops_m = falls_m + (pressures[first] - pressures[second])
        is_forward = (drops_m > 0) | ((drops_m == 0) & (wetness[first] >= wetness[second]))
        upper, lower = np.where(is_forward, first, second), np.where(is_forward, second, first)
        full_flows = conductances * abs(drops_m)
        outlets = np.bincount(upper, full_flows, count) + capacities
        wetness[outlets == 0] = 1  # on the floor: as full, such nodes pass water along all in one iteration
        flows = full_flows * wetness[upper]
        stored = capacities * (wetness - wetness_before)
        net: Floats = stored + np.bincount(upper, flows, count) - np.bincount(lower, flows, count)
        is_full = wetness == 1
        is_held = is_fixed | (conditions.may_seep & is_full & (net <= 0))
        rounding = 2e-16 * (totals @ pressures + conductances @ abs(falls_m))
        through = abs(net[is_held]).sum() + abs(stored).sum()
        if abs(net[~is_held]).sum() <= (allowed := _IMBALANCE * through + rounding):
            if not storage:  # a floor with no water on it is dry after all
                has_fall = np.bincount(np.where(falls_m > 0, first, second), abs(falls_m), count) > 0
                wetness[~has_fall & (pressures < 1e-12) & ~is_fixed & (abs(net) <= allowed)] = 0
            return SettledFlow(pressures, wetness, net * is_held * (through > _STILL * rounding), iteration)
        # At zero pressure a node that loses more than it gets must dry; otherwise its pressure rises.
        by_pressure = is_full & ~conditions.may_seep & ((pressures > 0) | (net <= 0) | (outlets == 0))
        carried = conductances * wetness[upper]
        slopes_upper, slopes_lower = np.where(by_pressure[upper], carried, full_flows), carried * by_pressure[lower]
        rows, columns = np.concatenate([upper, lower, upper, lower]), np.concatenate([upper, upper, lower, lower])
        slopes = np.concatenate([slopes_upper, -slopes_upper, -slopes_lower, slopes_lower])
        diagonal = np.where(by_pressure, 1e-14 * totals, capacities)  # a dry hollow has no outlet at all
        steps = _solved(rows, columns, slopes, diagonal, -net, ~is_held)
        pressures = np.where(by_pressure & ~is_held, np.minimum(pressures + steps, highest_m - y_m), pressures).clip(0)
        wetness = np.where(by_pressure, 1, wetness + steps).clip(0, 1)
    return None


def _solved(rows: Ints, columns: Ints, slopes: Floats, diagonal: Floats, wanted: Floats, is_free: Mask) -> Floats:
    number, size = np.cumsum(is_free) - 1, int(is_free.sum())
    kept, own = is_free[rows] & is_free[columns] & (slopes != 0), np.arange(size)
    places = np.append(number[rows[kept]], own), np.append(number[columns[kept]], own)
    matrix = coo_array((np.append(slopes[kept], diagonal[is_free]), places), shape=(size, size)).tocsc()
    steps = np.zeros(len(wanted))
    # Each column's diagonal dominates it, so no pivoting is needed. Small panels suit so sparse a matrix.
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True})
    steps[is_free] = factors.solve(wanted[is_free])
    return steps
