"""Combining the labels of the reaches that meet at a node into labels for the head of the reach below."""

import numpy as np

from watershed.core.arrays import Floats, Ints
from watershed.design.reach_search import BED, COST, CREST_WATER, DROP_PRICE, FREE_WATER, WATER
from watershed.runtime.compiled import kernel

PUMPED = -1


@kernel
def search_junction(
    labels: Floats,
    endings: Floats,
    starts: Ints,
    pumped_costs: Floats,
    lowest_m: float,
    highest_m: float,
    bucket_m: float,
    max_depth_m: float,
    height_per_m: float,
) -> tuple[Floats, Floats, Ints]:
    """For each bed and water level at the node, the cheapest label of each inflow that can discharge there.

    The labels of inflow n are the rows from starts[n] to starts[n + 1]. Returns the distinct combinations as labels,
    how each inflow ends in them, and which of its labels it takes. A last round takes, for each bed, the labels that
    stand highest, with a metre of height worth `height_per_m`.
    """
    count, beds = len(pumped_costs), int((highest_m - lowest_m) / bucket_m) + 1
    depths = int(max_depth_m / bucket_m) + 2 if count else 1
    room, levels = beds * (depths + 1), beds + depths - 1
    heads, inflows = np.empty((room, 8)), np.empty((room, count, 3))
    chosen, size = np.empty((room, count), np.int64), 0
    costs, best = np.empty((count, beds)), np.empty((count, beds), np.int64)
    last = np.full((count + 1, beds), -2)
    for level in range(levels + 1):
        water_m = lowest_m + level * bucket_m if level < levels else -np.inf
        for inflow in range(count):
            for i in range(beds):
                costs[inflow, i], best[inflow, i] = pumped_costs[inflow], PUMPED
            for n in range(starts[inflow], starts[inflow + 1]):
                if labels[n, WATER] >= water_m and labels[n, BED] >= lowest_m:
                    cost, i = labels[n, COST], min(int((labels[n, BED] - lowest_m) / bucket_m), beds - 1)
                    if level == levels:
                        cost -= height_per_m * (labels[n, WATER] - lowest_m)
                    elif water_m < endings[n, FREE_WATER]:
                        cost += endings[n, DROP_PRICE] * (1 + endings[n, CREST_WATER] - water_m)
                    if cost < costs[inflow, i]:
                        costs[inflow, i], best[inflow, i] = cost, n
            for i in range(beds - 2, -1, -1):
                if costs[inflow, i + 1] < costs[inflow, i]:
                    costs[inflow, i], best[inflow, i] = costs[inflow, i + 1], best[inflow, i + 1]
        for i in range(max(0, level - depths + 1) if level < levels else 0, min(level + 1, beds)):
            is_new = last[count, i] == -2
            for inflow in range(count):
                is_new |= last[inflow, i] != best[inflow, i]
                last[inflow, i] = best[inflow, i]
            last[count, i] = 0
            if not is_new:
                continue
            bed_m, highest_water_m, cost = lowest_m + (i + 1) * bucket_m, np.inf, 0.0
            for inflow in range(count):
                n = best[inflow, i]
                if n == PUMPED:
                    cost += pumped_costs[inflow]
                    chosen[size, inflow], inflows[size, inflow, FREE_WATER] = PUMPED, -np.inf
                    continue
                bed_m, highest_water_m = min(bed_m, labels[n, BED]), min(highest_water_m, labels[n, WATER])
                cost += labels[n, COST]
                chosen[size, inflow] = n - starts[inflow]
                for column in range(3):
                    inflows[size, inflow, column] = endings[n, column]
            heads[size, BED], heads[size, WATER], heads[size, COST] = bed_m, highest_water_m, cost
            size += 1
    return heads[:size], inflows[:size], chosen[:size]
