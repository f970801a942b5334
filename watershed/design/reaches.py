"""The design of each reach of a plan: its works and the verdict on it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import networkx as nx
import shapely

from watershed.core.progress import Progress, silent
from watershed.design.drain import Remark, Status, verdict
from watershed.design.least_cost import least_cost_profiles
from watershed.design.profile import Ground, NetworkProfiles, ReachDemand
from watershed.design.remarks import remarks_on
from watershed.design.uniform_profile import uniform_profiles
from watershed.design.works import ReachSurroundings, ReachWorks, works_of
from watershed.findings import Findings, Severity
from watershed.locale import phrase, worded
from watershed.network.graph import below, entering, heads_first


@dataclass(frozen=True)
class ReachDesign:
    drain_class: str
    status: Status
    reason: str | None
    ground: Ground
    works: ReachWorks | None = None
    blocked: bool = False  # it drains through an infeasible reach


def best_works(
    graph: nx.DiGraph, tasks: Mapping[str, ReachDemand], settings: Mapping[str, ReachSurroundings], progress: Progress
) -> tuple[dict[str, ReachWorks], dict[str, Remark]]:
    """The works of each reach that can be dug, and why each of the others cannot.

    Under least cost, each separate system takes the better of the search's answer and the uniform one, so it is never
    worse than that.
    """
    solutions = [uniform_profiles(graph, tasks, progress)]
    if next(iter(tasks.values())).criteria.settings.profile == "least-cost":
        solutions.append(least_cost_profiles(graph, tasks, solutions[0], progress))
    candidates = [(solution, works_of(graph, tasks, settings, solution)) for solution in solutions]
    lengths_above_m: dict[str, float] = {}
    for reach in (name for name in heads_first(graph) if name in tasks):
        above_m = sum(lengths_above_m.get(name, 0) for name in entering(graph, reach))
        lengths_above_m[reach] = tasks[reach].ground.length_m + above_m

    def merit(system: list[str], works: dict[str, ReachWorks]) -> tuple[float, float]:
        cut_off_m = sum(lengths_above_m[reach] for reach in system if reach not in works or works[reach].water.lift_m)
        return round(cut_off_m), sum(works[reach].cost for reach in system if reach in works)

    chosen: dict[str, ReachWorks] = {}
    sources: dict[str, NetworkProfiles] = {}
    diggable = {reach for solution in solutions for reach in solution.profiles}
    for system in map(sorted, nx.weakly_connected_components(graph.subgraph(diggable))):
        solution, works = min(candidates, key=lambda candidate: merit(system, candidate[1]))
        chosen |= {reach: works[reach] for reach in system if reach in works}
        sources |= dict.fromkeys(system, solution)
    return chosen, {r: sources.get(r, solutions[0]).failures[r] for r in tasks if r not in chosen}


def works_under_roads(
    graph: nx.DiGraph, tasks: Mapping[str, ReachDemand], settings: Mapping[str, ReachSurroundings], progress: Progress
) -> tuple[dict[str, ReachWorks], dict[str, Remark]]:
    """As `best_works`, with the allowances that its culverts need. The first are had from a quick, uniform design."""
    crossed, tasks = {reach: each.roadways for reach, each in settings.items() if each.roadways}, dict(tasks)
    for reach, roadways in crossed.items():
        tasks[reach] = replace(tasks[reach], passages=roadways.passages(tasks[reach].ground))

    def allow_more(works: Mapping[str, ReachWorks], rounds: int) -> bool:
        before = {reach: tasks[reach] for reach in crossed if reach in works}
        for reach, task in before.items():
            tasks[reach] = replace(task, passages=crossed[reach].allowing_more(task, works[reach].crossings, rounds))
        return any(tasks[reach].passages != task.passages for reach, task in before.items())

    if crossed:
        allow_more(works_of(graph, tasks, settings, uniform_profiles(graph, tasks, silent)), 0)
    rounds = 1
    while allow_more((best := best_works(graph, tasks, settings, progress))[0], rounds):
        rounds += 1
    return best


def design_reaches(
    graph: nx.DiGraph,
    lines: Mapping[str, shapely.LineString],
    tasks: Mapping[str, ReachDemand],
    settings: Mapping[str, ReachSurroundings],
    findings: Findings,
    progress: Progress,
) -> dict[str, ReachDesign]:
    """Reaches with no setting stay natural."""
    to_dig = {reach: task for reach, task in tasks.items() if reach in settings}
    works, failures = works_under_roads(graph, to_dig, settings, progress)
    blockers: dict[str | None, str | None] = {}  # the first infeasible reach from each one down
    for reach in reversed(heads_first(graph)):
        if reach in to_dig:
            infeasible = reach in failures or works[reach].water.lift_m
            blockers[reach] = reach if infeasible else blockers.get(below(graph, reach))

    designs = {}
    for reach, task in tasks.items():
        line, lower = lines[reach], below(graph, reach)
        middle = line.interpolate(0.5, normalized=True).coords[0]
        if reach not in to_dig:
            designs[reach] = ReachDesign(
                "", "natural", worded(phrase("reasons", "natural"), findings.language), task.ground
            )
        elif reach in failures:
            status, reason = verdict(reach, [failures[reach]], findings, middle)
            designs[reach] = ReachDesign(task.classes[-1].name, status, reason, task.ground)
        else:
            built, blocked = works[reach], blockers[reach] not in (None, reach)
            remarks = remarks_on(built, task, line, lower)
            if blocked:
                remarks.append(Remark("warning", "blocked_below", {"blocker": blockers[reach]}))
            status, reason = verdict(reach, remarks, findings, line.coords[-1] if built.water.lift_m else middle)
            name = built.profile.template.drain_class.name
            designs[reach] = ReachDesign(name, status, reason, task.ground, built, blocked)
            if lower not in to_dig and not built.water.lift_m:
                water_m, bed_m = built.water.levels_m[-1], built.profile.line.bed_m[-1]
                values = {"water_m": water_m, "bed_m": bed_m, "below_m": task.ground.levels_m[-1] - water_m}
                severity: Severity = "info" if built.water.tail_m > bed_m else "warning"
                findings.add(severity, "outfall_level", at=line.coords[-1], reach_id=reach, **values)
    return designs
