"""Culverts and fords, with their input checked and their findings worded."""

from dataclasses import dataclass

from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.findings import Finding
from watershed.hydraulics.barrels import Barrel, InletName
from watershed.hydraulics.culverts import Control, Culvert, Overflow
from watershed.locale import Message
from watershed.methods.findings import TranslatableFindings
from watershed.works.roads.catalogue import BRIDGE_SPAN_M, options_of, usual_items

_THIS_CULVERT = Message("this culvert")


@dataclass(frozen=True)
class CulvertHeadwater:
    inlet_headwater_m: float
    outlet_headwater_m: float
    headwater_m: float
    control: Control
    headwater_ratio: float
    flow_number: float
    critical_depth_m: float
    total_loss_m: float
    outlet_velocity_ms: float
    findings: tuple[Finding, ...]


def _checked(barrel: Barrel, barrels: int, length_m: float, grade: float, flow_m3s: float, tail_m: float) -> Culvert:
    require_positive(flow_m3s=flow_m3s, length_m=length_m)
    require_not_negative(tailwater_m=tail_m)
    require_within(1, 20, barrels=barrels)
    if not -0.1 <= grade < 1:
        raise InputError("grade is {grade:g}. Give it in m/m, from -0.1 to under 1: a percentage over 100.").format(
            grade=grade
        )
    return Culvert(barrel, barrels, length_m, grade)


def _headwater(culvert: Culvert, flow_m3s: float, tailwater_m: float) -> CulvertHeadwater:
    values, findings = dict(vars(culvert.carrying(flow_m3s, tailwater_m))), TranslatableFindings()
    findings.add_cautions([(_THIS_CULVERT, values.pop("cautions"))])
    if culvert.span_m > BRIDGE_SPAN_M:
        findings.add("warning", "culvert_is_bridge", span_m=culvert.span_m)
    return CulvertHeadwater(**values, findings=findings.worst_first())


def culvert_headwater(
    flow_m3s: float,
    inlet: InletName,
    rise_m: float,
    grade: float,
    length_m: float,
    tailwater_m: float,
    span_m: float | None = None,
    barrels: int = 1,
    manning_n: float | None = None,
    entrance_loss: float | None = None,
) -> CulvertHeadwater:
    """Headwater of a pipe or box culvert, under inlet and outlet control.

    The flow is shared among the barrels. The rise of a pipe is its diameter; a box needs its span too. Headwater is
    above the inlet's invert, and tailwater above the outlet's. Manning's n is 0.024 for the cmp (corrugated metal)
    inlets and 0.012 for the others, unless given. Outlet control is exact only for a full barrel.
    Source: FHWA HDS-5 (2001), chapter III and tables 9 and 12.

    >>> found = culvert_headwater(5.663, "concrete_groove_headwall", 1.3716, 0.01, length_m=61, tailwater_m=1.07)
    >>> round(found.headwater_m, 1), found.control
    (2.4, 'inlet')
    """
    barrel = Barrel.of(inlet, rise_m, span_m, manning_n, entrance_loss)
    return _headwater(_checked(barrel, barrels, length_m, grade, flow_m3s, tailwater_m), flow_m3s, tailwater_m)


@dataclass(frozen=True)
class CulvertSize:
    inlet: str
    barrels: int
    rise_m: float
    span_m: float
    headwater_m: float
    control: Control
    outlet_velocity_ms: float
    findings: tuple[Finding, ...]


def culvert_size(
    flow_m3s: float, max_headwater_m: float, grade: float, length_m: float, tailwater_m: float, max_barrels: int = 3
) -> CulvertSize:
    """The least culvert of the built-in catalogue that keeps within a headwater.

    Concrete pipes and boxes, least by area of wall, with at most 6 m of span in all. Source: FHWA HDS-5 (2001),
    chapter III; the limit on span is from Luna (1985), chapter II.

    >>> culvert_size(flow_m3s=1.2, max_headwater_m=1.2, grade=0.01, length_m=15, tailwater_m=0.3).rise_m
    0.91
    """
    require_positive(max_headwater_m=max_headwater_m)
    require_within(1, 20, max_barrels=max_barrels)
    for option in options_of(usual_items(), max_barrels):
        culvert = _checked(barrel := option.item.barrel, option.count, length_m, grade, flow_m3s, tailwater_m)
        if culvert.headwater_m(flow_m3s, tailwater_m) <= max_headwater_m:
            found = _headwater(culvert, flow_m3s, tailwater_m)
            results = found.headwater_m, found.control, found.outlet_velocity_ms, found.findings
            return CulvertSize(barrel.inlet.name, option.count, barrel.rise_m, barrel.span_m, *results)
    if tailwater_m - grade * length_m >= max_headwater_m:
        raise InputError(
            "The tailwater alone stands {tailwater_m:.2f} m above the inlet, so no culvert keeps within "
            "{max_headwater_m:g} m. Raise max_headwater_m, or lower the water downstream."
        ).format(tailwater_m=tailwater_m - grade * length_m, max_headwater_m=max_headwater_m)
    raise InputError(
        "No culvert of up to 6 m of span passes {flow_m3s:g} m3/s within {max_headwater_m:g} m of headwater. Allow "
        "more headwater, or build a bridge."
    ).format(flow_m3s=flow_m3s, max_headwater_m=max_headwater_m)


@dataclass(frozen=True)
class Overtopping:
    headwater_m: float
    culvert_flow_m3s: float
    road_flow_m3s: float
    road_depth_m: float
    findings: tuple[Finding, ...]


def culvert_overtopping(
    flow_m3s: float,
    inlet: InletName,
    rise_m: float,
    grade: float,
    length_m: float,
    tailwater_m: float,
    road_height_m: float,
    crest_length_m: float,
    weir_coefficient: float,
    span_m: float | None = None,
    barrels: int = 1,
    manning_n: float | None = None,
    entrance_loss: float | None = None,
) -> Overtopping:
    """How a flood divides between a culvert and the road above it.

    The road's height is above the inlet's invert. It spills as a level weir, ``Q = Cd L h^1.5``, where an ideal broad
    crest has a Cd of 1.705. Source: FHWA HDS-5 (2001), chapter III.

    >>> found = culvert_overtopping(5, "cmp_headwall", 0.9, 0.01, 20, 0.3, 2, crest_length_m=30, weir_coefficient=1.6)
    >>> round(found.road_depth_m, 2)
    0.16
    """
    barrel, findings = Barrel.of(inlet, rise_m, span_m, manning_n, entrance_loss), TranslatableFindings()
    culvert = _checked(barrel, barrels, length_m, grade, flow_m3s, tailwater_m)
    require_positive(crest_length_m=crest_length_m)
    require_within(rise_m, 100, road_height_m=road_height_m)
    require_within(1, 2.2, weir_coefficient=weir_coefficient)
    road = Overflow(road_height_m, crest_length_m, weir_coefficient)
    headwater_m, over_m3s = road.shared(culvert, flow_m3s, tailwater_m)
    if tailwater_m - grade * length_m > road_height_m:
        findings.add("warning", "road_drowned", names=_THIS_CULVERT)
    depth_m = max(0.0, headwater_m - road_height_m)
    return Overtopping(headwater_m, flow_m3s - over_m3s, over_m3s, depth_m, findings.worst_first())


def ford_length_m(flow_m3s: float, depth_m: float, weir_coefficient: float) -> float:
    """Length of a level ford that passes a flow within a depth: ``Q / (Cd h^1.5)``.

    The depth is that of the water just upstream, above the paving, with a free fall below. An ideal broad crest has a
    Cd of 1.705. Source: FHWA HDS-5 (2001), chapter III; Luna (1985), chapter II.

    >>> round(ford_length_m(flow_m3s=4, depth_m=0.25, weir_coefficient=1.6), 6)
    20.0
    """
    require_positive(flow_m3s=flow_m3s, depth_m=depth_m)
    require_within(1, 2.2, weir_coefficient=weir_coefficient)
    return float(flow_m3s / (weir_coefficient * depth_m**1.5))
