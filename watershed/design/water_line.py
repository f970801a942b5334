"""The backwater profile of a designed network, from each outlet up."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import networkx as nx
import numpy as np

from watershed.core.arrays import Floats
from watershed.design.profile import BedLine, NetworkProfiles, Profile, ReachDemand
from watershed.hydraulics.backwater import water_levels_m
from watershed.network.graph import below, heads_first

Loss = Callable[[int, float], float]  # of a reach's nth culvert, with the water below it at this level


@dataclass(frozen=True)
class WaterLine:
    levels_m: Floats  # with the silting allowance used up
    velocities_ms: Floats  # the greater of silted and clean
    clean_head_m: float
    tail_m: float  # the water that takes it; minus infinity if that is not known
    has_crest: bool  # at its end, to keep the water from drawing down too fast
    lift_m: float  # by how much it ends too low for gravity; else 0


def water_lines(
    graph: nx.DiGraph,
    tasks: Mapping[str, ReachDemand],
    solution: NetworkProfiles,
    loss_m: Callable[[str, int, float], float] | None = None,
) -> dict[str, WaterLine]:
    lines: dict[str, WaterLine] = {}
    for reach in reversed(heads_first(graph)):
        if profile := solution.profiles.get(reach):
            lower = below(graph, reach) or ""
            receiver = (solution.profiles[lower], lines[lower]) if lower in lines else None
            own_m = partial(loss_m, reach) if loss_m else None
            lines[reach] = water_line(profile, tasks[reach], receiver, reach in solution.pumped, own_m)
    return lines


def water_line(
    profile: Profile,
    task: ReachDemand,
    receiver: tuple[Profile, WaterLine] | None,
    pumped: bool,
    loss_m: Loss | None = None,
) -> WaterLine:
    """An outlet, a crest and a pump's sump each hold at least normal depth.

    Without `loss_m`, each culvert loses all its allowance. A clean drain is worked only for its velocity, so with none.
    """
    template, line, flow_m3s = profile.template, profile.line, task.flow_m3s
    tails_m = (receiver[1].levels_m[0], receiver[1].clean_head_m) if receiver else (task.outlet_water_m,) * 2
    lift_m = 0.0
    if pumped:
        normal_m = template.rating.normal_depths_m(flow_m3s, line.grades[-1])
        sill_m = receiver[0].line.bed_m[0] if receiver else -math.inf
        lift_m = float(max(0, tails_m[0] - line.bed_m[-1] - normal_m, sill_m - line.bed_m[-1]))
        pumped = lift_m > 0
    states = [(template.rating, tails_m[0])]
    if template.clean is not template.rating:
        states.append((template.clean, tails_m[1]))
    too_low = any(tail_m < line.bed_m[-1] + rating.least_depth_m(flow_m3s) for rating, tail_m in states)
    levels_m, velocities_ms = list[Floats](), []
    for rating, tail_m in states:
        normals_m = rating.normal_depths_m(flow_m3s, line.grades)
        held_m = line.bed_m[-1] + normals_m[-1] if too_low or pumped or not receiver else -math.inf
        end_m = held_m if pumped else max(held_m, tail_m)
        own_m = (lambda *_: 0.0) if levels_m else loss_m or (lambda number, _: task.passages[number].allowance_m)
        levels_m.append(_levels_m(rating.curves(flow_m3s), line, normals_m, end_m, own_m))
        velocities_ms.append(rating.section.velocity_ms(levels_m[-1] - line.bed_m, flow_m3s, rating.fixed_n))
    has_crest = too_low and not pumped and math.isfinite(tails_m[0])
    return WaterLine(
        levels_m[0], np.max(velocities_ms, axis=0), float(levels_m[-1][0]), float(tails_m[0]), has_crest, lift_m
    )


def _levels_m(curves: Floats, line: BedLine, normals_m: Floats, end_m: float, loss_m: Loss) -> Floats:
    """One stretch between culverts after another, from the last up."""
    levels_m, cuts = np.empty(len(line.bed_m)), [0, *(station + 1 for station in line.culverts), len(line.bed_m)]
    for number in reversed(range(len(cuts) - 1)):
        part = slice(cuts[number], cuts[number + 1])
        levels_m[part] = water_levels_m(curves, line.chainages_m[part], line.bed_m[part], normals_m[part], end_m)
        if number:
            tail_m = float(levels_m[part.start])
            end_m = tail_m + loss_m(number - 1, tail_m)
    return levels_m
