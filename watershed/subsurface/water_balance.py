"""The monthly balance of a soil's water, and what percolates from it. Every list starts in January."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from watershed.core.checks import Cautions, cautions_of, plain, require_one_of
from watershed.core.terms import CAPACITY_MM
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.pavements import SECONDS_IN_A_DAY
from watershed.tables import design_table

HOT_MONTH_C, MOST_MONTHLY_RAIN_MM = 26.5, 9300

DAYS_IN_MONTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MID_MONTH_DAYS = tuple(sum(DAYS_IN_MONTHS[:month]) + 15 for month in range(12))
Months = tuple[float, ...]
Surface = Literal["asphalt", "concrete", "poor-grass", "fair-grass", "good-grass", "pasture", "cropland", "forest"]


def _twelve(lowest: float, highest: float, **lists: Sequence[float]) -> Months:
    ((name, values),) = lists.items()
    if len(values) != 12:
        raise InputError("{name} has {count} values. Give 12, from January to December.").format(
            name=name, count=len(values)
        )
    for value in values:
        require_within(lowest, highest, **{name: value})
    return plain(values)


@dataclass(frozen=True)
class MonthlyMeans:
    rain_mm: Months
    annual_rain_mm: float


def monthly_means(rain_total_mm: Sequence[float], years: Sequence[float]) -> MonthlyMeans:
    """Mean rain of each month, from its total over a record.

    Give one number of years, or twelve if some months have gaps: a missing month is not a dry one.
    Source: EDEC (2014), §2.1.1.

    >>> monthly_means([700] * 12, years=[14]).annual_rain_mm
    600.0
    """
    totals_mm = _twelve(0, 1e7, rain_total_mm=rain_total_mm)
    counts = _twelve(1, 1000, years=[*years] * 12 if len(years) == 1 else years)
    means_mm = tuple(total_mm / count for total_mm, count in zip(totals_mm, counts, strict=True))
    return MonthlyMeans(means_mm, sum(means_mm))


@dataclass(frozen=True)
class Thornthwaite:
    heat_index: float
    exponent: float
    daylight_h: Months
    unadjusted_pet_mm: Months
    pet_mm: Months
    annual_pet_mm: float
    cautions: Cautions


def month_heat_index(temperature_c: float) -> float:
    return float((max(temperature_c, 0) / 5) ** 1.514)


def thornthwaite(temperature_c: Sequence[float], latitude_deg: float) -> Thornthwaite:
    """Potential evapotranspiration of each month by Thornthwaite: ``16 (10 T / I)^a (days / 30) (daylight / 12)``.

    T is the month's mean temperature, and ``I = sum (T / 5)^1.514``. South is negative. A month at or below 0 °C has
    none; above 26.5 °C, ``-415.85 + 32.24 T - 0.43 T^2`` replaces the first term. Source: EDEC (2014), §2.1.2, with its
    four misprints corrected.

    >>> temperatures = [12.7, 12.7, 13.4, 13.1, 12.8, 12.0, 12.3, 11.3, 12.3, 12.1, 11.1, 10.4]
    >>> round(thornthwaite(temperatures, latitude_deg=-3.035).annual_pet_mm)
    636
    """
    temperatures_c = _twelve(-60, 38, temperature_c=temperature_c)
    require_within(-90, 90, latitude_deg=latitude_deg)
    index = sum(map(month_heat_index, temperatures_c))
    exponent = 6.75e-7 * index**3 - 7.71e-5 * index**2 + 1.792e-2 * index + 0.49239

    def unadjusted_mm(mean_c: float) -> float:
        if mean_c > HOT_MONTH_C:
            return -415.85 + 32.24 * mean_c - 0.43 * mean_c**2
        return float(16 * (10 * mean_c / index) ** exponent) if mean_c > 0 else 0.0

    def daylight_h(day: int) -> float:
        declination = 0.4093 * math.sin(2 * math.pi * day / 365 - 1.405)
        cosine = -math.tan(math.radians(latitude_deg)) * math.tan(declination)
        return 24 / math.pi * math.acos(min(max(cosine, -1), 1))  # beyond 1, a polar day or night

    bases_mm, hours = tuple(map(unadjusted_mm, temperatures_c)), tuple(map(daylight_h, MID_MONTH_DAYS))
    pet_mm = tuple(mm * days / 30 * h / 12 for mm, days, h in zip(bases_mm, DAYS_IN_MONTHS, hours, strict=True))
    cautions = cautions_of(
        thornthwaite_hot_unconfirmed=max(temperatures_c) > HOT_MONTH_C, thornthwaite_frost=min(temperatures_c) <= 0
    )
    return Thornthwaite(index, exponent, hours, bases_mm, pet_mm, sum(pet_mm), cautions)


@dataclass(frozen=True)
class WaterBalance:
    storage_mm: Months  # at the end of each month
    aet_mm: Months
    deficit_mm: Months
    surplus_mm: Months
    annual_aet_mm: float
    annual_deficit_mm: float
    annual_surplus_mm: float


def balance_month(before_mm: float, rain_mm: float, pet_mm: float, capacity_mm: float) -> tuple[float, float, float]:
    """The store at its end, the actual evapotranspiration and the surplus."""
    water_mm = before_mm + rain_mm - pet_mm
    return min(max(water_mm, 0.0), capacity_mm), min(pet_mm, rain_mm + before_mm), max(water_mm - capacity_mm, 0.0)


def water_balance(rain_mm: Sequence[float], pet_mm: Sequence[float], capacity_mm: float = CAPACITY_MM) -> WaterBalance:
    """Monthly balance of a soil's water, in a year that repeats itself.

    Rain less potential evapotranspiration (PET) fills or empties a store. What overflows is the surplus; what the
    empty store cannot give is the deficit. AET is the actual evapotranspiration. Source: EDEC (2014), §2.1.3 to §2.1.8.

    >>> water_balance([100] * 6 + [0] * 6, pet_mm=[50] * 12).annual_surplus_mm
    200.0
    """
    rains_mm = _twelve(0, MOST_MONTHLY_RAIN_MM, rain_mm=rain_mm)
    pets_mm = _twelve(0, 1000, pet_mm=pet_mm)
    require_not_negative(capacity_mm=capacity_mm)
    # A wet climate's cycle fills the store and a dry one's empties it. From that end, one year reaches the cycle.
    store_mm, months = float(capacity_mm) if sum(rains_mm) >= sum(pets_mm) else 0.0, []
    for rain, pet in zip(rains_mm * 2, pets_mm * 2, strict=True):
        months.append(balance_month(store_mm, rain, pet, float(capacity_mm)))
        store_mm = months[-1][0]
    stores_mm, aets_mm, surpluses_mm = zip(*months[12:], strict=True)
    deficits_mm = tuple(pet - aet for pet, aet in zip(pets_mm, aets_mm, strict=True))
    return WaterBalance(
        stores_mm, aets_mm, deficits_mm, surpluses_mm, sum(aets_mm), sum(deficits_mm), sum(surpluses_mm)
    )


@dataclass(frozen=True)
class Percolation:
    percolation_mm: Months
    flows_m3s: Months
    annual_percolation_mm: float
    peak_flow_m3s: float
    cautions: Cautions


def _percolation_of(depths_mm: Sequence[float], area_ha: float, *cautions: str) -> Percolation:
    require_positive(area_ha=area_ha)
    flows_m3s = [
        10 * mm * area_ha / (SECONDS_IN_A_DAY * days) for mm, days in zip(depths_mm, DAYS_IN_MONTHS, strict=True)
    ]
    cautions += cautions_of(no_surplus=not any(depths_mm))
    return Percolation(tuple(depths_mm), tuple(flows_m3s), sum(depths_mm), max(flows_m3s), cautions)


def percolation(surplus_mm: Sequence[float], runoff_coefficient: float, area_ha: float = 1.0) -> Percolation:
    """Percolation from a monthly surplus: ``(1 - C) Ex``, where C is the share that runs off.

    The peak is the mean flow of the wettest month. Monthly means hide storms and wet years, so apply a safety factor.
    Source: EDEC (2014), §2.1.9, corrected so that it conserves water.

    >>> round(percolation([0, 13.45, 55.51, 60.32, 36.4, 11.52, 0, 0, 0, 0, 0, 22.56], 0.4).annual_percolation_mm)
    120
    """
    surpluses_mm = _twelve(0, MOST_MONTHLY_RAIN_MM, surplus_mm=surplus_mm)
    require_within(0, 1, runoff_coefficient=runoff_coefficient)
    return _percolation_of([(1 - runoff_coefficient) * mm for mm in surpluses_mm], area_ha)


def percolation_edec(surplus_mm: Sequence[float], runoff_coefficient: float, area_ha: float = 1.0) -> Percolation:
    """Percolation as EDEC prints it, only to compare with that report: ``D = (1 - C) (D of the month before + Ex)``.

    It counts the same water again each month, so a year gives ``(1 - C) / C`` times its surplus.
    Source: EDEC (2014), §2.1.9.

    >>> round(percolation_edec([0, 13.45, 55.51, 60.32, 36.4, 11.52, 0, 0, 0, 0, 0, 22.56], 0.4).annual_percolation_mm)
    300
    """
    surpluses_mm = _twelve(0, MOST_MONTHLY_RAIN_MM, surplus_mm=surplus_mm)
    require_within(0.01, 1, runoff_coefficient=runoff_coefficient)
    kept = 1 - runoff_coefficient
    depths_mm = [
        sum(kept ** (age + 1) * surpluses_mm[month - age] for age in range(12)) / (1 - kept**12) for month in range(12)
    ]
    return _percolation_of(depths_mm, area_ha, "percolation_creates_water")


@dataclass(frozen=True)
class SurfaceRunoff:
    runoff_coefficient: float
    cautions: Cautions


def surface_runoff_coefficient(surface: Surface, slope_pct: float, return_period_years: float = 2) -> SurfaceRunoff:
    """Chow's runoff coefficient of a surface, for the share of a surplus that does not percolate.

    Grass is poor under 50 % of cover, and good over 75 %. The return period is 2, 5, 10, 25, 50, 100 or 500 years.
    These are coefficients of storms: a longer period leaves less to percolate, and so is less safe for a drain.
    Source: EDEC (2014), table 4.

    >>> surface_runoff_coefficient("poor-grass", slope_pct=1, return_period_years=25).runoff_coefficient
    0.4
    """
    require_one_of(get_args(Surface), surface=surface)
    require_not_negative(slope_pct=slope_pct)
    rows = (row for row in design_table("surface_runoff") if surface in row["surfaces"].split())
    row = next(row for row in rows if slope_pct <= float(row["to_slope_pct"]))
    if (period := f"{return_period_years:g}") not in row:
        raise InputError("return_period_years is {period}. The table has 2, 5, 10, 25, 50, 100 and 500.").format(
            period=period
        )
    is_doubtful = surface == "good-grass" or (surface == "forest" and slope_pct <= 2)
    return SurfaceRunoff(float(row[period]), cautions_of(surface_runoff_unconfirmed=is_doubtful))
