"""The structure at a stream's crossing: the cheapest culvert that will do, or a bridge, and how it behaves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from watershed.design.drain import Remark
from watershed.hydraulics.barrels import Barrel
from watershed.hydraulics.culverts import Culvert, CulvertFlow, Overflow
from watershed.project.roads import Roads
from watershed.works.roads.catalogue import BRIDGE_SPAN_M, CatalogueItem, CulvertOption
from watershed.works.roads.model import MOST_SKEW_DEG, CrossingSite

LevelSource = Literal["given", "dem", "needed"]
LEAST_EMBANKMENT_M = 0.5
_FLOW_SHARES = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)
_MOST_RIPRAP_MS, _STEEP_GRADE = 4.5, 0.1
_LONGEST_FORD_M, _UNDER_DECK_M = 30.0, 1.0
# Whether a 6 m box would do tells a poor catalogue from the need of a bridge.
_WIDEST = tuple(
    CulvertOption(CatalogueItem(Barrel.of("box_wingwall_30_75", rise_m, BRIDGE_SPAN_M)), 1)
    for rise_m in (1, 1.5, 2, 3, 4)
)


@dataclass(frozen=True)
class CurvePoint:
    flow_share: float
    flow_m3s: float
    tailwater_m: float
    inlet_headwater_m: float  # these two as if the road were too high to spill
    outlet_headwater_m: float
    headwater_m: float
    road_flow_m3s: float


@dataclass(frozen=True)
class LaidCulvert:
    """A culvert in its place, at the design flow. Heights are above its inlet's invert."""

    option: CulvertOption
    culvert: Culvert
    inlet_invert_m: float
    road_height_m: float
    level_source: LevelSource
    allowed_m: float
    flow: CulvertFlow
    curve: tuple[CurvePoint, ...] = ()
    overtopping_m3s: float | None = None


@dataclass(frozen=True)
class SizedCrossing:
    structure: Literal["culvert", "bridge"] | None
    tailwater_m: float | None = None
    laid: LaidCulvert | None = None
    remarks: tuple[Remark, ...] = ()


def barrel_length_m(width_m: float, skew_deg: float, over_crown_m: float, settings: Roads) -> float:
    """The length of a barrel between headwalls that hold the fill from the crown up, to the next half metre."""
    square_m = width_m + 2 * settings.fill_slope * max(over_crown_m, 0)
    return math.ceil(2 * square_m / math.cos(math.radians(skew_deg)) - 1e-6) / 2


def size_crossing(
    site: CrossingSite,
    flow_m3s: float,
    grade: float,
    tailwater_at: Callable[[float], float],
    bed_m: float,
    surface_m: float,
    options: Sequence[CulvertOption],
    settings: Roads,
) -> SizedCrossing:
    """Choose the cheapest culvert, or a bridge. `bed_m` is the natural bed under the road, `surface_m` the DEM."""
    tailwater_m, skew_deg, road = tailwater_at(flow_m3s), site.barrel_skew_deg, site.road
    most_m = math.inf if road.max_headwater_m is None else road.max_headwater_m

    def cheapest(
        among: Sequence[CulvertOption], fill_m: float | None, source: LevelSource, most_m: float
    ) -> LaidCulvert | None:
        for option in among:
            rise_m = option.item.barrel.rise_m
            allowed_m = min(settings.max_headwater_ratio * rise_m, most_m)
            height_m = max(allowed_m + settings.freeboard_m, rise_m + settings.min_cover_m)
            centre_m = height_m + grade * site.width_m / 2 if fill_m is None else fill_m
            culvert = option.laid(barrel_length_m(site.width_m, skew_deg, centre_m - rise_m, settings), grade)
            if fill_m is not None:
                height_m = fill_m - grade * culvert.length_m / 2
                allowed_m = min(allowed_m, height_m - settings.freeboard_m)
                if fill_m - grade * site.width_m / 2 < rise_m + settings.min_cover_m - 1e-9:
                    continue
            if culvert.inlet_headwater_m(flow_m3s) <= allowed_m >= culvert.outlet_headwater_m(flow_m3s, tailwater_m):
                invert_m, flow = bed_m + grade * culvert.length_m / 2, culvert.in_place(flow_m3s, tailwater_m)
                return LaidCulvert(option, culvert, invert_m, height_m, source, allowed_m, flow)
        return None

    fill_m, remarks = road.fill_height_m, list[Remark]()
    laid = cheapest(options, fill_m, "needed" if fill_m is None else "given", most_m)
    if laid and fill_m is None and surface_m - bed_m >= LEAST_EMBANKMENT_M:
        if under := cheapest(options, surface_m - bed_m, "dem", most_m):
            laid = under
        elif (by_m := laid.inlet_invert_m + laid.road_height_m - surface_m) > 0:
            remarks.append(Remark("warning", "road_to_raise", {"height_m": by_m}))
    if laid:
        return SizedCrossing("culvert", tailwater_m, rated(laid, flow_m3s, tailwater_at, settings), tuple(remarks))

    room_m = min(most_m, math.inf if fill_m is None else fill_m - settings.freeboard_m)
    smallest_m = min(option.item.barrel.rise_m for option in options)
    values = {"allowed_m": max(room_m, 0), "tailwater_m": tailwater_m, "flow_m3s": flow_m3s}
    if room_m <= tailwater_m or (math.isfinite(room_m) and room_m < smallest_m / 2):
        return SizedCrossing(None, tailwater_m, None, (Remark("error", "headwater_impossible", values),))
    if fill_m is not None and fill_m < smallest_m + settings.min_cover_m + grade * site.width_m / 2:
        values = {"height_m": fill_m, "needed_m": smallest_m + settings.min_cover_m + grade * site.width_m / 2}
        return SizedCrossing(None, tailwater_m, None, (Remark("error", "fill_too_low", values),))
    if cheapest(_WIDEST, fill_m, "needed", most_m):
        return SizedCrossing(None, tailwater_m, None, (Remark("error", "catalogue_too_small", values),))
    code = "bridge_or_headwater" if cheapest(options, None, "needed", math.inf) else "bridge_needed"
    return SizedCrossing("bridge", tailwater_m, None, (Remark("warning", code, values),))


def rated(laid: LaidCulvert, flow_m3s: float, tailwater_at: Callable[[float], float], settings: Roads) -> LaidCulvert:
    """Add a culvert's performance curve, and the flow at which the water reaches the road."""
    culvert, road = laid.culvert, Overflow(laid.road_height_m, settings.crest_length_m, settings.weir_coefficient)
    curve = []
    for share in _FLOW_SHARES:
        tail_m = tailwater_at(each_m3s := share * flow_m3s)
        alone_m = culvert.inlet_headwater_m(each_m3s), culvert.outlet_headwater_m(each_m3s, tail_m)
        curve.append(CurvePoint(share, each_m3s, tail_m, *alone_m, *road.shared(culvert, each_m3s, tail_m)))
    return replace(laid, curve=tuple(curve), overtopping_m3s=culvert.capacity_m3s(laid.road_height_m, tailwater_at))


def protection(velocity_ms: float, settings: Roads) -> str:
    """Choose the outlet's protection, by a rule of ours: rock up to 4.5 m/s, and beyond that a stilling structure."""
    if velocity_ms <= settings.max_outlet_velocity_ms:
        return "none"
    return "riprap" if velocity_ms <= _MOST_RIPRAP_MS else "dissipator"


def layout_remarks(site: CrossingSite, laid: LaidCulvert | None) -> list[Remark]:
    remarks = []
    if laid and site.reach_id is None and site.skew_deg > MOST_SKEW_DEG:
        remarks.append(Remark("warning", "skew_too_sharp", {"skew_deg": site.skew_deg}))
    if laid and laid.culvert.grade > _STEEP_GRADE:
        remarks.append(Remark("warning", "culvert_steep", {"slope_pct": 100 * laid.culvert.grade}))
    return remarks


def low_crossing(flow_m3s: float, ordinary_m3s: float, settings: Roads) -> tuple[str, float]:
    """Size a ford for the design flood or, if too long, a deck with the ordinary flood 1 m deep under it."""
    ford_m: float = flow_m3s / (settings.weir_coefficient * settings.ford_depth_m**1.5)
    if ford_m <= _LONGEST_FORD_M:
        return "ford", ford_m
    return "low-water-bridge", ordinary_m3s / (settings.weir_coefficient * _UNDER_DECK_M**1.5)
