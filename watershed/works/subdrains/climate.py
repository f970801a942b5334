"""From a fill's climate to its percolation: in the mean year, and in the wettest month of the record."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyproj import Geod

from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.project.subdrains import Balance, Climate
from watershed.subsurface import water_balance as formulas
from watershed.subsurface.water_balance import DAYS_IN_MONTHS, Months
from watershed.works.subdrains.site import MonthlyRecord

_LEAST_YEARS, _FAR_GAUGE_KM, _LATITUDE_SLIP_DEG = 10, 50, 1
_SURELY_WET_MM = 60  # a month whose median is above this is hardly ever wholly dry


@dataclass(frozen=True)
class RecordMonth:
    year: int
    month: int  # from 1
    days: int
    storage_before_mm: float
    rain_mm: float
    pet_mm: float
    surplus_mm: float
    percolation_mm_day: float


@dataclass(frozen=True)
class FillClimate:
    record: MonthlyRecord | None
    years: tuple[int, ...]  # that each calendar month rests on
    rain_mm: Months
    temperature_c: Months
    latitude_deg: float
    pet: formulas.Thornthwaite
    balance: formulas.WaterBalance
    percolation: formulas.Percolation
    record_months: tuple[RecordMonth, ...]

    @property
    def rates_mm_day(self) -> list[float]:
        return [mm / days for mm, days in zip(self.percolation.percolation_mm, DAYS_IN_MONTHS, strict=True)]

    @property
    def wettest(self) -> RecordMonth | None:
        return max(self.record_months, key=lambda month: month.percolation_mm_day, default=None)


def work_out_climate(
    climate: Climate,
    record: MonthlyRecord | None,
    temperature_c: Sequence[float],
    settings: Balance,
    position: tuple[float, float] | None,
    findings: Findings,
) -> FillClimate:
    years, rain_mm = tuple[int, ...](), tuple(climate.rain_mm or ())
    if record:
        years = tuple(np.isfinite(record.rain_mm).sum(axis=0).tolist())
        _judge(record, years, position, findings)
        rain_mm = formulas.monthly_means(np.nansum(record.rain_mm, axis=0).tolist(), years).rain_mm
    latitude_deg = _latitude_deg(climate.latitude_deg, position or (record.position if record else None), findings)
    pet = formulas.thornthwaite(temperature_c, latitude_deg)
    balance = formulas.water_balance(rain_mm, pet.pet_mm, settings.capacity_mm)
    percolate = formulas.percolation_edec if settings.percolation == "edec" else formulas.percolation
    percolation = percolate(balance.surplus_mm, settings.runoff_coefficient)
    for code in pet.cautions + percolation.cautions:
        if (code, settings.design_month) != ("no_surplus", "record"):
            findings.add("warning", code)
    months = _through(record, pet.pet_mm, balance.storage_mm, settings) if record else ()
    return FillClimate(record, years, rain_mm, tuple(temperature_c), latitude_deg, pet, balance, percolation, months)


def _judge(record: MonthlyRecord, years: tuple[int, ...], site: tuple[float, float] | None, findings: Findings) -> None:
    if not min(years):
        months = name_some((month for month, count in enumerate(years, 1) if not count), 12)
        raise InputError(
            "{label} has no usable record of these months of the year: {months}. Give another station, or rain_mm."
        ).format(label=record.label, months=months)
    if min(years) < _LEAST_YEARS:
        findings.add("warning", "balance_short_record", station=record.label, years=min(years))
    known = np.flatnonzero(np.isfinite(record.rain_mm))
    if missing := int(known[-1] - known[0] + 1 - len(known)):
        findings.add("info", "months_missing", count=missing, used=len(known))
    is_odd = (record.rain_mm == 0) & (np.nanmedian(record.rain_mm, axis=0) > _SURELY_WET_MM)
    if odd := [f"{record.first_year + year}-{month + 1:02}" for year, month in np.argwhere(is_odd)]:
        findings.add("warning", "months_oddly_dry", months=name_some(odd))
    if site and record.position and (km := Geod(ellps="WGS84").inv(*site, *record.position)[2] / 1000) > _FAR_GAUGE_KM:
        findings.add("warning", "balance_gauge_far", station=record.label, km=km)


def _latitude_deg(stated_deg: float | None, position: tuple[float, float] | None, findings: Findings) -> float:
    if stated_deg is None:
        if position is None:
            raise InputError("latitude_deg is missing. Give it under [climate], with a minus sign if south.")
        return position[1]
    if position and abs(stated_deg - position[1]) > _LATITUDE_SLIP_DEG:
        findings.add("warning", "latitude_differs", given=stated_deg, found=position[1])
    return stated_deg


def _through(
    record: MonthlyRecord, pet_mm: Months, mean_stores_mm: Months, settings: Balance
) -> tuple[RecordMonth, ...]:
    """Run the balance through the record, month by month. After a gap it starts again from the mean year's store."""
    months, store_mm = [], mean_stores_mm[-1]
    for (row, month), rain_mm in np.ndenumerate(record.rain_mm):
        if np.isnan(rain_mm):
            store_mm = mean_stores_mm[month]
            continue
        after_mm, _, surplus_mm = formulas.balance_month(store_mm, float(rain_mm), pet_mm[month], settings.capacity_mm)
        year = record.first_year + row
        days = calendar.monthrange(year, month + 1)[1]
        rate_mm_day = (1 - settings.runoff_coefficient) * surplus_mm / days
        months.append(
            RecordMonth(year, month + 1, days, store_mm, float(rain_mm), pet_mm[month], surplus_mm, rate_mm_day)
        )
        store_mm = after_mm
    return tuple(months)
