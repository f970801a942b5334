"""The class, height, crest and slopes of a dike."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.core.terms import FillSoil, Placement, Protected
from watershed.errors import require_not_negative, require_positive, require_within
from watershed.hydraulics.section import GRAVITY_MS2

DikeClass = Literal["I", "II", "III"]

LEAST_FREEBOARD_M, WAVE_FACTOR = 0.6, 1.5
DEEPEST_WATER_M = 15.0  # ours: more is a dam, or a level in feet
_WINDS_KM_H = {"I": 150.0, "II": 120.0, "III": 75.0}
_BREAKING_SHARE = 0.78  # of the depth


@dataclass(frozen=True)
class ClassOfDike:
    dike_class: DikeClass
    return_period_years: float | None
    wind_km_h: float


def dike_class(head_m: float, protects: Protected, soil: FillSoil = "mineral") -> ClassOfDike:
    """Class of a dike, with its design flood and wind.

    Class I guards lives or high value, or holds over 3.6 m of water. Class III guards low-value land from under
    1.8 m, or 1.2 m if of organic soil. The rest is class II. The manual sets no flood for class III, nor for class II
    up to 1.2 m.
    Source: SARH/IMTA (1986), §9.1 and §9.7.

    >>> dike_class(head_m=2, protects="farmland")
    ClassOfDike(dike_class='II', return_period_years=25, wind_km_h=120.0)
    """
    require_within(0, DEEPEST_WATER_M, head_m=head_m)
    require_one_of(get_args(Protected), protects=protects)
    require_one_of(get_args(FillSoil), soil=soil)
    if protects in ("lives", "high-value") or head_m > 3.6:
        return ClassOfDike("I", 100, _WINDS_KM_H["I"])
    if protects == "low-value" and head_m < (1.2 if soil == "organic" else 1.8):
        return ClassOfDike("III", None, _WINDS_KM_H["III"])
    return ClassOfDike("II", 25 if head_m > 1.2 else None, _WINDS_KM_H["II"])


def wave_height_m(wind_km_h: float, fetch_m: float, depth_m: float) -> float:
    """Significant height of the waves that a wind raises on shallow water.

    The wind is that 10 m above the water, and blows long enough to fill the fetch. The depth is the mean along the
    fetch. We hold the wave to 0.78 of it, where it breaks. The wind's set-up of the water is not included.
    Source: US Army Corps of Engineers, Shore Protection Manual (1984), eq. 3-39.

    >>> round(wave_height_m(wind_km_h=120, fetch_m=500, depth_m=2), 2)
    0.54
    """
    require_within(1, 400, wind_km_h=wind_km_h)
    require_not_negative(fetch_m=fetch_m)
    require_positive(depth_m=depth_m)
    scale_m = (0.71 * (wind_km_h / 3.6) ** 1.23) ** 2 / GRAVITY_MS2
    by_depth = math.tanh(0.530 * (depth_m / scale_m) ** 0.75)
    by_fetch = math.tanh(0.00565 * math.sqrt(fetch_m / scale_m) / by_depth)
    return float(min(0.283 * scale_m * by_depth * by_fetch, _BREAKING_SHARE * depth_m))


@dataclass(frozen=True)
class DikeHeight:
    freeboard_m: float
    settled_height_m: float
    settlement_pct: float
    built_height_m: float


def dike_height(head_m: float, wave_height_m: float, placement: Placement, soil: FillSoil = "mineral") -> DikeHeight:
    """Height of a dike, with freeboard, waves and settlement.

    The freeboard is 0.6 m, or 1.5 wave heights if that is more. Fill packed by the traffic of the works is built 5 %
    higher, and dumped fill 40 %. We give rolled fill 5 % too, and organic soil 40 % however it is placed.
    Source: SARH/IMTA (1986), §9.7.

    >>> round(dike_height(head_m=2, wave_height_m=0.6, placement="traffic").built_height_m, 3)
    3.045
    """
    require_within(0, DEEPEST_WATER_M, head_m=head_m, wave_height_m=wave_height_m)
    require_one_of(get_args(Placement), placement=placement)
    require_one_of(get_args(FillSoil), soil=soil)
    freeboard_m = max(LEAST_FREEBOARD_M, WAVE_FACTOR * wave_height_m)
    settlement_pct = 40.0 if placement == "dumped" or soil == "organic" else 5.0
    settled_m = head_m + freeboard_m
    return DikeHeight(freeboard_m, settled_m, settlement_pct, settled_m * (1 + settlement_pct / 100))


@dataclass(frozen=True)
class DikeSection:
    crest_width_m: float
    water_slope: float
    land_slope: float
    cautions: Cautions = ()


def dike_section(
    dike_class: DikeClass,
    head_m: float,
    placement: Placement,
    wave_height_m: float = 0.0,
    soil: FillSoil = "mineral",
    road: bool = False,
) -> DikeSection:
    """Least crest and slopes of a dike.

    Slopes are horizontal to 1 vertical. We call waves severe when they set the freeboard, over 0.4 m. Class I needs a
    stability analysis; its 3:1 is ours, for a first estimate of the fill. Low plasticity means ML and SM soils.
    Source: SARH/IMTA (1986), §9.8 and §9.9.

    >>> dike_section(dike_class="II", head_m=2, placement="traffic")
    DikeSection(crest_width_m=2.4, water_slope=2.5, land_slope=2.5, cautions=())
    """
    require_one_of(get_args(DikeClass), dike_class=dike_class)
    height = dike_height(head_m, wave_height_m, placement, soil)
    is_first, is_deep, is_organic = dike_class == "I", head_m >= 1.8, soil == "organic"
    is_rolled = placement == "compacted" and dike_class != "III"
    water_slope = land_slope = 1.5 + 0.5 * is_deep + 0.5 * (not is_rolled)
    if is_first or soil == "low-plasticity":
        water_slope = land_slope = 3.0
    if height.freeboard_m > LEAST_FREEBOARD_M + 1e-9:
        water_slope = 4.0 if is_first else 3.0
    return DikeSection(
        crest_width_m=3.0 if is_first or road else 2.4 if is_deep or is_organic else 1.8,
        water_slope=water_slope,
        land_slope=land_slope,
        cautions=cautions_of(
            dike_needs_stability=is_first or head_m > 3.6,
            dike_special_design=height.settled_height_m > 4.5,
            dike_organic_unfit=is_organic and (dike_class != "III" or height.settled_height_m > 1.2 + 1e-9),
        ),
    )


@dataclass(frozen=True)
class DikeFill:
    fill_m3: float
    footprint_m2: float


def dike_fill(
    length_m: float,
    start_height_m: float,
    end_height_m: float,
    crest_width_m: float,
    water_slope: float,
    land_slope: float,
) -> DikeFill:
    """Fill of a straight dike whose height changes evenly, on ground that is level across.

    ``V = L (A1 + 4 Am + A2) / 6``, which is exact for a prismoid. Give the heights as built.
    Source: the prismoidal formula.

    >>> dike_fill(length_m=100, start_height_m=0, end_height_m=3, crest_width_m=2, water_slope=3, land_slope=2)
    DikeFill(fill_m3=1050.0, footprint_m2=950.0)
    """
    require_positive(length_m=length_m, crest_width_m=crest_width_m)
    require_not_negative(
        start_height_m=start_height_m, end_height_m=end_height_m, water_slope=water_slope, land_slope=land_slope
    )
    middle_m, spread = (start_height_m + end_height_m) / 2, water_slope + land_slope
    start_m2, middle_m2, end_m2 = (
        (crest_width_m + spread * height_m / 2) * height_m for height_m in (start_height_m, middle_m, end_height_m)
    )
    return DikeFill(length_m * (start_m2 + 4 * middle_m2 + end_m2) / 6, length_m * (crest_width_m + spread * middle_m))
