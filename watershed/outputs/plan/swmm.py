"""plan.inp: the designed drains as an EPA SWMM model that carries the design flows, steadily.

Node N12 is row 12 of the stations layer. Each reach's head takes an inflow that makes up its design flow; where the
20-40 rule gives less than the sum of what enters, that inflow is negative.
"""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from watershed.design.templates import Template
from watershed.design.works import ReachWorks
from watershed.hydraulics.culverts import Culvert
from watershed.hydraulics.section import Compound, Parabola, Trapezoid, roughness_n
from watershed.outputs.folder import Writer
from watershed.works.drains.design import PlannedNetwork

_LONGEST_CONDUIT_M = 60.0  # longer ones misstate a drawdown
_MOST_DEPTH_CHANGE_M = 0.04
_DROWNED_M = 0.02
_SHORTEST_BY_A_ROAD_M = 5.0  # a culvert may stand a hair from the next node
_HEADROOM_M = 2.0  # over the banks, so that too high a level shows and is not spilt
_OPTIONS = """FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
LINK_OFFSETS ELEVATION
START_DATE 01/01/2000
START_TIME 00:00:00
END_DATE 01/04/2000
END_TIME 00:00:00
REPORT_STEP 01:00:00
ROUTING_STEP 10
VARIABLE_STEP 0.5
INERTIAL_DAMPING PARTIAL
NORMAL_FLOW_LIMITED FROUDE
HEAD_TOLERANCE 0.0001
MAX_TRIALS 20
IGNORE_RAINFALL YES"""
_ORDER = ("JUNCTIONS", "OUTFALLS", "CONDUITS", "OUTLETS", "XSECTIONS", "TRANSECTS", "LOSSES", "INFLOWS", "COORDINATES")
Model = dict[str, list[str]]


def swmm_writer(network: PlannedNetwork) -> Writer:
    def write(path: Path) -> None:
        model: Model = defaultdict(list)
        heads: dict[str | None, str] = {}
        inflows_m3s: dict[str, float] = {}
        first_row = 1
        for reach in network.reaches:
            course, works, flow_m3s = reach.course, reach.design.works, reach.flow.flow_m3s
            if works:
                receiver = None if works.water.lift_m else heads.get(course.to_reach)
                heads[course.reach_id] = head = f"N{first_row}"
                inflows_m3s[head] = flow_m3s
                if receiver:
                    inflows_m3s[receiver] -= flow_m3s
                model["CONDUITS"].append(f";{course.reach_id[:80]!a}")
                _add_reach(model, works, course.line, flow_m3s, first_row, receiver)
            first_row += len(works.profile.line.bed_m if works else reach.design.ground.levels_m)
        model["INFLOWS"] = [f'{node} FLOW "" FLOW 1 1 {flow_m3s:.6f}' for node, flow_m3s in inflows_m3s.items()]
        sections = "".join(f"\n[{name}]\n" + "\n".join(model[name]) + "\n" for name in _ORDER if model[name])
        path.write_text(
            f"[TITLE]\nDrains at their design flows, from watershed\n\n[OPTIONS]\n{_OPTIONS}\n{sections}"
            "\n[REPORT]\nNODES ALL\nLINKS ALL\n",
            encoding="ascii",
        )

    return write


def _stations_to_model(works: ReachWorks) -> list[int]:
    """Keep both ends, every grade break and drop, and enough between them to follow the water."""
    line = works.profile.line
    x_m, depths_m, kept = line.chainages_m, works.water.levels_m - line.bed_m, [0]
    for n in range(1, len(x_m) - 1):
        is_break = line.grades[n] != line.grades[n + 1] or x_m[n] in (x_m[n - 1], x_m[n + 1])
        too_far = x_m[n + 1] - x_m[kept[-1]] > _LONGEST_CONDUIT_M
        if is_break or too_far or abs(depths_m[n + 1] - depths_m[kept[-1]]) > _MOST_DEPTH_CHANGE_M:
            kept.append(n)
    return [*kept, len(x_m) - 1]


def _add_reach(
    model: Model, works: ReachWorks, course: shapely.LineString, flow_m3s: float, first_row: int, receiver: str | None
) -> None:
    line, levels_m = works.profile.line, works.water.levels_m
    inverts_m = line.bed_m + _silt_m(works.profile.template)
    stations, depths_m, last = _stations_to_model(works), levels_m - inverts_m, len(levels_m) - 1
    height_m = float((line.cuts_m + works.levees_m).max()) + _HEADROOM_M
    own = {n: f"N{first_row + n}" for n in stations}
    # A step that needs no crest is no node: the conduit above ends high on the node below.
    nodes = own | {n: own[n + 1] for n in line.crests if levels_m[n] - levels_m[n + 1] < _DROWNED_M}
    sized = dict(zip(line.culverts, works.crossings, strict=True))
    culverts = {n: each.culvert for n, each in sized.items() if each.culvert}
    nodes |= {n: own[n + 1] for n in sized if n not in culverts}  # a bridge
    by_a_road = {*sized, *(n + 1 for n in sized)}
    if receiver and not (works.water.has_crest and levels_m[last] - works.water.tail_m >= _DROWNED_M):
        nodes[last] = receiver

    def add_crest(upper: int, lower_node: str) -> None:
        rating = f"FUNCTIONAL/DEPTH {flow_m3s / depths_m[upper] ** 1.5:.6f} 1.5 NO"
        model["OUTLETS"].append(f"D{first_row + upper} {own[upper]} {lower_node} {inverts_m[upper]:.4f} {rating}")

    places = shapely.get_coordinates(course.interpolate(line.chainages_m[stations]))
    for n, (x, y) in zip(stations, places, strict=True):
        if nodes[n] == own[n]:
            model["COORDINATES"].append(f"{own[n]} {x:.2f} {y:.2f}")
            if n == last and not receiver:
                model["OUTFALLS"].append(f"{own[n]} {inverts_m[n]:.4f} FIXED {levels_m[n]:.4f} NO")
            else:
                floor_m = line.bed_m[n] if n in by_a_road else inverts_m[n]  # a barrel lies under any silt
                model["JUNCTIONS"].append(f"{own[n]} {floor_m:.4f} {height_m:.3f} {levels_m[n] - floor_m:.4f} 0 0")
    if receiver and nodes[last] != receiver:
        add_crest(last, receiver)
    for upper, lower in pairwise(stations):
        name, length_m = f"C{first_row + upper}", line.chainages_m[lower] - line.chainages_m[upper]
        if upper in culverts:
            _add_culvert(model, f"K{first_row + upper}", own[upper], own[lower], culverts[upper], line.bed_m[upper])
        elif length_m:
            length_m = max(length_m, _SHORTEST_BY_A_ROAD_M) if {upper, lower} & by_a_road else length_m
            manning_n = _add_section(
                model, name, works.profile.template, (depths_m[upper] + depths_m[lower]) / 2, height_m
            )
            ends = f"{inverts_m[upper]:.4f} {inverts_m[lower]:.4f}"
            model["CONDUITS"].append(f"{name} {nodes[upper]} {nodes[lower]} {length_m:.3f} {manning_n:.5f} {ends} 0 0")
        elif nodes[upper] != nodes[lower]:
            add_crest(upper, nodes[lower])


def _add_culvert(model: Model, name: str, upper: str, lower: str, culvert: Culvert, bed_m: float) -> None:
    """Add a level culvert between two nodes at one place, so that the drain keeps its own length and fall."""
    barrel, ends = culvert.barrel, f"{bed_m:.4f} {bed_m:.4f}"
    shape = f"{'CIRCULAR' if barrel.is_round else 'RECT_CLOSED'} {barrel.rise_m:g} {barrel.span_m:g} 0 0"
    model["CONDUITS"].append(f"{name} {upper} {lower} {culvert.length_m:g} {barrel.manning_n:g} {ends} 0 0")
    model["XSECTIONS"].append(f"{name} {shape} {culvert.count} {barrel.inlet.swmm_code:g}")
    model["LOSSES"].append(f"{name} {barrel.entrance_loss:g} 1 0 NO 0")


def _silt_m(template: Template) -> float:
    """Find the silt that raises the invert, which is only in a trapezoid. For another shape it is counted in n."""
    return template.criteria.settings.silt_depth_m if isinstance(template.section, Trapezoid) else 0


def _add_section(model: Model, name: str, template: Template, depth_m: float, height_m: float) -> float:
    """Add a section, and return Manning's n at the design depth, raised for the rest of any silting allowance."""
    section, fixed_n, silt_m = template.section, template.fixed_n, _silt_m(template)
    if silt_m:
        section = Trapezoid(float(section.top_width_m(silt_m)), template.side_slope)
    silted_m3s = template.rating.section.conveyance_m3s(depth_m + silt_m, fixed_n)
    silting = section.conveyance_m3s(depth_m, fixed_n) / silted_m3s
    n = float(silting * roughness_n(section.hydraulic_radius_m(depth_m), fixed_n))
    if isinstance(section, Compound):
        over_m = max(depth_m - section.bank_height_m, 0.0)
        berms = Trapezoid(2 * section.berm_width_m, section.side_slope)
        between_m = (section.area_m2(depth_m) - berms.area_m2(over_m)) / section.channel.perimeter_m(depth_m - over_m)
        n, berm_n = (
            float(silting * roughness_n(np.asarray(r), fixed_n)) for r in (between_m, berms.hydraulic_radius_m(over_m))
        )
        heights_m = np.array([0, section.bank_height_m, section.bank_height_m + 1e-6, height_m])
        halves_m = section.top_width_m(heights_m) / 2
        points = zip([*heights_m[::-1], *heights_m], halves_m[-1] + np.append(-halves_m[::-1], halves_m), strict=True)
        model["TRANSECTS"] += [
            f"NC {berm_n:.5f} {berm_n:.5f} {n:.5f}",
            f"X1 T{name} 8 {halves_m[-1] - halves_m[1]:.3f} {halves_m[-1] + halves_m[1]:.3f} 0 0 0 0 0 0",
            "GR " + " ".join(f"{level_m:.3f} {across_m:.3f}" for level_m, across_m in points),
        ]
        shape = f"IRREGULAR T{name} 0 0 0"
    elif isinstance(section, Parabola):
        shape = f"PARABOLIC {height_m:.3f} {section.top_width_m(height_m):.3f} 0 0"
    else:
        shape = f"TRAPEZOIDAL {height_m:.3f} {section.top_width_m(0):g} {template.side_slope:g} {template.side_slope:g}"
    model["XSECTIONS"].append(f"{name} {shape} 1")
    return n
