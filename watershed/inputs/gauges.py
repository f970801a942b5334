"""A gauge's record in millimetres or cubic metres a second, with codes and impossible values made missing."""

import math
from dataclasses import replace

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.terms import GaugeUnit
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.hydrology.annual_maxima import DailySeries
from watershed.hydrology.suspect_values import Suspect
from watershed.inputs.gauge_files import find_record
from watershed.inputs.gauge_records import is_code
from watershed.inputs.gauge_units import FLOW_UNITS, TO_METRIC, require_known_unit
from watershed.locale import Message
from watershed.project.rain import Station
from watershed.rain.records import FileUnit, Gauge, GaugeRecord

_UNIT_NAMES = {"tenths": Message("tenths of a millimetre"), "in": Message("inches"), "m3s": "m3/s", "ls": "l/s"}
_WORLD_RECORD_DAY_MM = 1825
_LIGHTEST_USUAL_MM, _HEAVIEST_USUAL_MM = 15, 450  # of the median annual maximum


def read_gauge(station: Station, unit: GaugeUnit | None, findings: Findings) -> Gauge:
    """Read a station's record into millimetres or m³/s. `unit` serves where the station has none of its own."""
    record, unit = find_record(station.path, station.id), station.unit or unit
    if record.maxima and record.not_of_a_day:
        raise InputError(
            '{file} has one value a year, and "{title}" says that it is not the maximum of one day. Give daily values, '
            "or the wettest day of each year. Design depths of other durations go in a duration_table."
        ).format(file=record.file_name, title=record.not_of_a_day)
    if station.longitude is not None:
        record = replace(record, longitude=station.longitude, latitude=station.latitude)
    file_unit = _unit_of(record, unit, findings)
    totals = tuple(each._replace(value=round(each.value * TO_METRIC[file_unit], 6)) for each in record.totals)
    record = replace(record, is_flow=file_unit in FLOW_UNITS, totals=totals)
    cells = [(year, days) for year, each in (record.maxima or {}).items() for days in each]
    if record.daily:
        raw = record.daily.values
        years = (np.datetime64(record.daily.first_day) + np.arange(len(raw))).astype("datetime64[Y]").astype(int) + 1970
    else:
        assert record.maxima
        raw, years = (
            np.array([record.maxima[year][days] for year, days in cells]),
            np.array([year for year, _ in cells]),
        )

    coded = is_code(raw, file_unit, record.is_flow)
    values = np.where(coded, np.nan, np.round(raw * TO_METRIC[file_unit], 6))
    if not (values >= 0).any():
        raise InputError("{file}: every value of {label} is missing. Give another station.").format(
            file=record.file_name, label=record.label
        )
    one_day = np.array([days == 1 for _, days in cells]) if cells else np.full(len(raw), True)
    if not record.is_flow:
        _check_size(record, unit, file_unit, _median_maximum(values[one_day], years[one_day]), findings)
    impossible = (values < 0) | (one_day & (values > (math.inf if record.is_flow else _WORLD_RECORD_DAY_MM)))
    days = {place: record.daily.day(place) if record.daily else None for place in np.flatnonzero(impossible)}
    suspects = [Suspect(int(years[place]), day, float(values[place]), "impossible") for place, day in days.items()]
    values[impossible] = np.nan

    if record.daily:
        record = replace(record, daily=DailySeries(record.daily.first_day, values))
        suspects += _flagged(record)
    else:
        record = replace(record, maxima=_maxima(record, cells, values))
    _tell(record, raw[coded], findings)
    return Gauge(record, file_unit, tuple(suspects))


def _unit_of(record: GaugeRecord, given: GaugeUnit | None, findings: Findings) -> FileUnit:
    name = record.file_name
    require_known_unit(record)
    if record.unit:
        if given not in (None, record.unit) and (record.unit, given) != ("tenths", "mm"):
            stated = _UNIT_NAMES.get(record.unit, record.unit)
            raise InputError('{name} is in {stated}, but the unit given is "{given}". Leave the unit out.').format(
                name=name, stated=stated, given=given
            )
        if record.unit == "tenths":
            findings.add("info", "gauge_in_tenths", file=name)
        return record.unit
    if given:
        if record.is_flow and given != "m3s":
            raise InputError('{name}: "{heading}" is a flow, but the unit given is "{given}". Give m3s.').format(
                name=name, heading=record.heading, given=given
            )
        return given
    if record.layout == "ghcn":
        raise InputError(
            "{name} does not say whether PRCP is in inches or millimetres: Climate Data Online writes either. Give "
            '--unit in or --unit mm, or unit = "in" or "mm" under [rain]. Its "standard" units are inches.'
        ).format(name=name)
    assumed: FileUnit = "m3s" if record.is_flow else "mm"
    findings.add("warning", "gauge_unit_assumed", file=name, unit=_UNIT_NAMES.get(assumed, assumed))
    return assumed


def _median_maximum(values: Floats, years: Floats) -> float:
    known = values >= 0
    maxima = [values[known & (years == year)].max() for year in np.unique(years[known])]
    return float(np.median(maxima)) if maxima else math.nan


def _check_size(record: GaugeRecord, given: GaugeUnit | None, unit: FileUnit, usual_mm: float, found: Findings) -> None:
    name = record.file_name
    if usual_mm > _HEAVIEST_USUAL_MM:
        raise InputError(
            "{name}: read in {unit_names}, the wettest day of an ordinary year has {usual_mm:,.0f} mm, which is not "
            "credible. Check the unit, and that the values are not totals of months or years. For flows, give --unit "
            "m3s."
        ).format(name=name, unit_names=_UNIT_NAMES.get(unit, unit), usual_mm=usual_mm)
    if usual_mm < _LIGHTEST_USUAL_MM:
        if not (given or record.unit):
            raise InputError(
                "{name} does not give its unit, and the wettest day of an ordinary year has only {usual_mm:g}, which "
                'may be inches. Give --unit in or --unit mm, or unit = "in" or "mm" under [rain].'
            ).format(name=name, usual_mm=usual_mm)
        found.add("warning", "gauge_very_light", station=record.label, depth_mm=usual_mm)


def _flagged(record: GaugeRecord) -> list[Suspect]:
    assert record.daily
    places = {day: (day - record.daily.first_day).days for day in record.flagged_days}
    values = {day: float(record.daily.values[n]) for day, n in places.items() if 0 <= n < len(record.daily.values)}
    return [Suspect(day.year, day, value, "flagged") for day, value in values.items() if value > 0]


def _maxima(record: GaugeRecord, cells: list[tuple[int, int]], values: Floats) -> dict[int, dict[int, float]]:
    maxima: dict[int, dict[int, float]] = {year: {} for year in record.maxima or ()}
    for (year, days), value in sorted(zip(cells, values.tolist(), strict=True)):
        if value < max(maxima[year].values(), default=0):
            raise InputError(
                "{file}: in {year} the maximum of {days} days is less than that of fewer days. Give totals, not daily "
                "means, and check the row."
            ).format(file=record.file_name, year=year, days=days)
        if not math.isnan(value):
            maxima[year][days] = value
    if not any(1 in each for each in maxima.values()):
        raise InputError("{file} has no maxima of one day. Fill in their column.").format(file=record.file_name)
    return maxima


def _tell(record: GaugeRecord, codes: Floats, findings: Findings) -> None:
    name = record.file_name
    if len(codes):
        listed = name_some(f"{code:g}" for code in np.unique(codes))
        findings.add("info", "gauge_codes", file=name, count=len(codes), codes=listed)
    for remark in record.remarks:
        findings.add(remark.severity, remark.code, file=name, **remark.values)  # type: ignore[arg-type]
    if record.maxima and not record.are_maxima_declared:
        findings.add("warning", "gauge_maxima_assumed", file=name, heading=record.heading)
