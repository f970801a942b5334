"""check.inp: a network as an EPA SWMM model that carries one flood, steadily. Node N12 is node 12 of the model."""

from collections import defaultdict
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from watershed.hydraulics.openings import PUMP_RANGE_M, Gate, Weir
from watershed.hydraulics.section import roughness_n
from watershed.network.existing.building import floor_m
from watershed.network.existing.links import Barrels, Outfall, Run, Structure
from watershed.network.existing.model import OUTSIDE, Point
from watershed.network.existing.steady_flow import SteadyFlow
from watershed.outputs.folder import Writer
from watershed.outputs.plan.swmm import Model

_ORDER = "JUNCTIONS OUTFALLS CONDUITS PUMPS ORIFICES WEIRS XSECTIONS TRANSECTS LOSSES CURVES INFLOWS COORDINATES"
_HEADROOM_M, _JUNCTION_HEIGHT_M, _LEAST_OVER_BANK_M = 0.5, 50.0, 0.3
# Short conduits are lengthened and nodes are given some surface. Both calm the run, and change no steady level.
_OPTIONS = """FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
LINK_OFFSETS ELEVATION
START_DATE 01/01/2000
END_DATE 01/02/2000
REPORT_STEP 01:00:00
ROUTING_STEP 2
LENGTHENING_STEP 20
MIN_SURFAREA 100
NORMAL_FLOW_LIMITED FROUDE
HEAD_TOLERANCE 0.0005
MAX_TRIALS 8"""


def network_swmm_writer(flow: SteadyFlow) -> Writer:
    def write(path: Path) -> None:
        model: Model = defaultdict(list)
        floors_m: dict[int, float] = defaultdict(lambda: np.inf)
        for link in flow.links:
            for node in {link.start, link.end} - {OUTSIDE}:
                floors_m[node] = min(floors_m[node], floor_m(link, node))
        for node, place in enumerate(flow.network.nodes):
            _add_junction(model, f"N{node}", floors_m[node], flow.levels_m[node], place.at)
        for number, link in enumerate(flow.links):
            if isinstance(link.conduit, Run):
                _add_run(model, flow, number, link.conduit)
            elif isinstance(link.conduit, Structure):
                _add_structure(model, flow, number, link.conduit, floors_m[link.start])
            elif isinstance(link.conduit, Outfall):
                _add_outfall(model, flow, number, floors_m[link.start])
        model["INFLOWS"] = [f'N{node} FLOW "" FLOW 1 1 {m3s:.7f}' for node, m3s in flow.inflows_m3s.items()]
        sections = "".join(f"\n[{name}]\n" + "\n".join(model[name]) + "\n" for name in _ORDER.split() if model[name])
        path.write_text(
            f"[TITLE]\nAn existing network, from watershed\n\n[OPTIONS]\n{_OPTIONS}\n{sections}", encoding="ascii"
        )

    return write


def _add_junction(model: Model, name: str, bed_m: float, water_m: float, at: Point) -> None:
    model["JUNCTIONS"].append(f"{name} {bed_m:.4f} {_JUNCTION_HEIGHT_M:g} {max(water_m - bed_m, 0):.4f} 0 0")
    model["COORDINATES"].append(f"{name} {at[0]:.2f} {at[1]:.2f}")


def _add_outfall(model: Model, flow: SteadyFlow, number: int, bed_m: float) -> None:
    """An outfall takes one link only, so a wide and short conduit leads to it, and it holds the level of this flood."""
    node, (x, y) = flow.links[number].start, flow.network.nodes[flow.links[number].start].at
    level_m = flow.conduits[number].headwater_m(flow.flows_m3s[number], 0, False)
    model["OUTFALLS"].append(f"O{number} {bed_m - 1:.4f} FIXED {level_m:.4f} YES")
    model["CONDUITS"].append(
        f"L{number} N{node} O{number} 10 0.01 {bed_m:.4f} {bed_m - 1:.4f} {flow.flows_m3s[number]:.5f} 0"
    )
    model["XSECTIONS"].append(
        f"L{number} RECT_OPEN {max(level_m - bed_m, 0) + 5:.2f} {max(20, 5 * flow.flows_m3s[number]):.0f} 0 0 1"
    )
    model["COORDINATES"].append(f"O{number} {x + 1:.2f} {y:.2f}")


def _add_run(model: Model, flow: SteadyFlow, number: int, run: Run) -> None:
    link, levels_m = flow.links[number], flow.levels_along_m(number)
    assert link.channel
    nodes = [f"N{link.start}", *(f"N{link.start}_{number}_{n}" for n in range(1, len(levels_m) - 1)), f"N{link.end}"]
    for n in range(1, len(nodes) - 1):
        _add_junction(model, nodes[n], run.bed_m[n], levels_m[n], link.channel.point(run.chainages_m[n]))
    model["CONDUITS"].append(f";{link.name[:80]!a}")
    for n, (one, other) in enumerate(pairwise(run.sections)):
        name, section, depths_m = f"L{number}_{n}", one.toward(other, 0.5), (levels_m - run.bed_m)[n : n + 2]
        shape, land_n = section.with_land(run.overbank.width_m), run.overbank.manning_n
        radius_m = shape.hydraulic_radius_m(min(max(depths_m.mean(), 0.01), section.low.height_m))
        manning_n, top_m = (
            roughness_n(radius_m, run.manning_n),
            max(depths_m.max() + _HEADROOM_M, section.high.height_m + _LEAST_OVER_BANK_M),
        )
        offsets_m, heights_m = shape.offsets_m - shape.offsets_m[0], shape.levels_m
        points = [
            f"{y:.4f} {x:.4f}" for y, x in [(top_m, 0), *zip(heights_m, offsets_m, strict=True), (top_m, offsets_m[-1])]
        ]
        points = [point for point, _ in groupby(points)]
        model["TRANSECTS"] += [
            f"NC {land_n:g} {land_n:g} {manning_n:.5f}",
            f"X1 {name} {len(points)} {offsets_m[1]:.4f} {offsets_m[-2]:.4f} 0 0 0 0 0 0",
            *("GR " + " ".join(points[at : at + 10]) for at in range(0, len(points), 10)),
        ]
        sizes = f"{run.chainages_m[n + 1] - run.chainages_m[n]:.3f} {manning_n:.5f} {one.bed_m:.4f} {other.bed_m:.4f}"
        model["CONDUITS"].append(f"{name} {nodes[n]} {nodes[n + 1]} {sizes} {flow.flows_m3s[number]:.5f} 0")
        model["XSECTIONS"].append(f"{name} IRREGULAR {name} 0 0 0 1")


def _add_structure(model: Model, flow: SteadyFlow, number: int, structure: Structure, bed_m: float) -> None:
    link, opening, name = flow.links[number], structure.opening, f"L{number}"
    ends, flap = f"N{link.start} N{link.end}", "YES" if structure.is_one_way else "NO"

    def add_weir(name: str, weir: Weir) -> None:
        model["WEIRS"].append(f"{name} {ends} TRANSVERSE {weir.sill_m:.4f} {weir.coefficient:g} {flap} 0 0 NO")
        model["XSECTIONS"].append(f"{name} RECT_OPEN 20 {weir.width_m:.3f} 0 0")

    add_weir(f"{name}_spill", structure.spill)
    if isinstance(opening, Barrels):
        culvert, barrel = opening.culvert, opening.culvert.barrel
        sizes = f"{culvert.length_m:.3f} {barrel.manning_n:g} {opening.inverts_m[0]:.4f} {opening.inverts_m[1]:.4f}"
        shape = f"{'CIRCULAR' if barrel.is_round else 'RECT_CLOSED'} {barrel.rise_m:g} {barrel.span_m:g} 0 0"
        model["CONDUITS"] += [f";{link.name[:80]!a}", f"{name} {ends} {sizes} 0 0"]
        model["XSECTIONS"].append(f"{name} {shape} {culvert.count} {barrel.inlet.swmm_code:g}")
        model["LOSSES"].append(f"{name} {barrel.entrance_loss:g} 1 0 {flap} 0")
    elif isinstance(opening, Weir):
        add_weir(name, opening)
    elif isinstance(opening, Gate):
        model["ORIFICES"].append(f"{name} {ends} SIDE {opening.sill_m:.4f} {opening.coefficient:g} {flap} 0")
        model["XSECTIONS"].append(f"{name} RECT_CLOSED {opening.opening_m:g} {opening.width_m:g} 0 0")
    else:
        start_m = opening.sill_m - bed_m
        model["PUMPS"].append(f"{name} {ends} {name} ON 0 0")
        model["CURVES"].append(f"{name} PUMP4 {start_m:.4f} 0 {start_m + PUMP_RANGE_M:.4f} {opening.rated_m3s:g}")
