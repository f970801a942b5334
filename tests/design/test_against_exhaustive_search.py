"""The optimiser against a search of every design of a Y, which shares no code with it.

Each reach is 400 m long, in two runs. A design is a bed width, a grade for each run and a bed level at the head, to the
centimetre. Only excavation and drops have a price.
"""

from itertools import product

import numpy as np
import pytest
from numba import njit
from scipy.optimize import brentq

from watershed.core.progress import silent
from watershed.design.criteria import DRAIN_CLASSES, GRADES, criteria_from
from watershed.design.prices import UnitPrices
from watershed.design.profile import Ground, ReachDemand
from watershed.design.reaches import best_works
from watershed.design.works import ReachSurroundings
from watershed.findings import Findings
from watershed.network.graph import reach_graph
from watershed.project import Design

X_M = np.linspace(0, 400, 17)
WIDTHS_M = (1, 3, 5, 7, 9, 11, 13, 15)


@njit
def area_m2(width_m, depth_m):
    return (width_m + 2 * depth_m) * depth_m


@njit
def friction(flow_m3s, width_m, depth_m):
    radius_m = area_m2(width_m, depth_m) / (width_m + 2 * 5**0.5 * depth_m)
    n = 0.0352 - 0.0071 * np.log(min(max(radius_m, 0.1), 4))
    return (n * flow_m3s / area_m2(width_m, depth_m)) ** 2 / radius_m ** (4 / 3)


@njit
def head_level_m(flow_m3s, ground_m, width_m, bed_m, end_m):
    """By the midpoint rule on the equation of gradually varied flow; infinite where a limit is broken."""

    def rise(depth_m, grade):
        froude_2 = flow_m3s**2 * (width_m + 4 * depth_m) / (9.81 * area_m2(width_m, depth_m) ** 3)
        return (friction(flow_m3s, width_m, depth_m) - grade) / (1 - froude_2)

    depth_m = end_m - bed_m[16]
    for station in range(16, -1, -1):
        if depth_m > 2 or bed_m[station] + depth_m > ground_m[station] - 0.2:
            return np.inf
        grade = (bed_m[station - 1] - bed_m[station]) / 25
        for _ in range(3 if station else 0):
            depth_m += 25 / 3 * rise(depth_m + 25 / 6 * rise(depth_m, grade), grade)
    return bed_m[0] + depth_m


def designs(flow_m3s, ground_m):
    """Every design of one reach that keeps the limits on cut, cheapest first."""
    rows = []
    for width_m in WIDTHS_M:
        normals_m = {g: brentq(lambda y: friction(flow_m3s, width_m, y) - g, 0.01, 20) for g in GRADES[20:]}  # noqa: B023
        usable = {
            grade: depth_m
            for grade, depth_m in normals_m.items()
            if depth_m <= 2 and flow_m3s / area_m2(width_m, depth_m) <= 1.25 and width_m <= max(1, 12 * depth_m)
        }
        rows += [(width_m, upper, lower, usable[lower]) for upper, lower in product(usable, repeat=2)]
    width_m, upper, lower, normal_m = np.array(rows).T
    falls_m = upper[:, None] * np.minimum(X_M, 200) + lower[:, None] * np.maximum(X_M - 200, 0)
    heads_m = np.arange(ground_m[0] - 3.5, ground_m[0] - 0.99, 0.01)
    highest_m = np.minimum((ground_m + falls_m).min(axis=1) - 1, ground_m[-1] - 0.2 - normal_m + falls_m[:, -1])
    which, head = np.nonzero(heads_m <= highest_m[:, None])
    beds_m = heads_m[head, None] - falls_m[which]
    costs = np.trapezoid(area_m2(width_m[which, None], ground_m - beds_m), X_M, axis=1)
    order = np.argsort(costs)
    fails_from_m = np.full(len(order), np.inf)  # learnt as the search goes: higher water only makes things worse
    return flow_m3s, ground_m, costs[order], width_m[which[order]], beds_m[order], normal_m[which[order]], fails_from_m


@njit
def cheapest_into(branch, bed_m, water_m, best, priced=True):
    """Unpriced, it is a lower bound: the water ends as low as the limit on velocity allows, with no drop."""
    flow_m3s, ground_m, costs, widths_m, beds_m, normals_m, fails_from_m = branch
    for n in range(len(costs)):
        if costs[n] >= best:
            break
        if beds_m[n, 16] >= bed_m:
            cost, end_m = costs[n], water_m
            if not priced:
                end_m = beds_m[n, 16] + ((widths_m[n] ** 2 + 8 * flow_m3s / 1.25) ** 0.5 - widths_m[n]) / 4
            elif flow_m3s > 1.25 * area_m2(widths_m[n], max(water_m - beds_m[n, 16], 0.0)):
                end_m = beds_m[n, 16] + normals_m[n]
                cost += 400 * flow_m3s**0.5 * (1 + end_m - water_m)
            if cost < best and end_m < fails_from_m[n]:
                if head_level_m(flow_m3s, ground_m, widths_m[n], beds_m[n], end_m) < np.inf:
                    best = cost
                else:
                    fails_from_m[n] = end_m
    return best


def least_cost_of_all(flows_m3s, grounds_m, best):
    """Given the head of the main, its branches are independent. Bounds skip only what cannot beat `best`."""
    main, left, right = (designs(flows_m3s[name], grounds_m[name]) for name in flows_m3s)
    least_left, least_right = (cheapest_into(each, -np.inf, 0.0, np.inf, False) for each in (left, right))
    for cost, width_m, bed_m, normal_m in zip(*main[2:6], strict=True):
        if cost + least_left + least_right >= best:
            break
        level_m = head_level_m(*main[:2], width_m, bed_m, bed_m[-1] + normal_m)
        if level_m <= min(left[1].min(), right[1].min()) - 0.2:
            cost += cheapest_into(left, bed_m[0], level_m, best - cost - least_right)
            best = min(best, cost + cheapest_into(right, bed_m[0], level_m, best - cost))
    return best


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 7))
def test_the_optimiser_is_within_1_percent(seed):
    random = np.random.RandomState(seed)
    flows_m3s = dict(zip(("main", "left", "right"), random.uniform((4, 2, 0.8), (7, 3, 1.8)), strict=True))
    grounds_m = {}
    for name in flows_m3s:
        walk_m = np.cumsum(random.normal(-25 * random.uniform(0.0002, 0.0012), 0.04, 17))
        grounds_m[name] = 10 + walk_m - walk_m[0 if name == "main" else -1]
    prices = UnitPrices(spoil_per_m3=0, land_per_ha=0, grassing_per_m2=0, transition_each=0, junction_each=0)
    criteria = criteria_from(Design(max_velocity_ms=1.25, bed_width_step_m=2), Findings(), prices)
    classes = [DRAIN_CLASSES["secondary"]]
    tasks = {
        name: ReachDemand(flows_m3s[name], classes, Ground(X_M, grounds_m[name], 2), criteria) for name in flows_m3s
    }
    graph = reach_graph({"main": None, "left": "main", "right": "main"})
    works, _ = best_works(graph, tasks, dict.fromkeys(tasks, ReachSurroundings(False, [])), silent)
    cost = sum(each.cost for each in works.values())
    ratio = cost / least_cost_of_all(flows_m3s, grounds_m, best=1.02 * cost)  # if it finds none, the test fails
    print(f"cost over that of exhaustive search: {ratio:.4f}")
    assert ratio == pytest.approx(1, abs=0.01)
