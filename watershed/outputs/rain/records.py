"""A gauge's study as plain values, for summary.json and maxima.csv."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from watershed.hydrology.annual_maxima import Year
from watershed.outputs.folder import Writer
from watershed.rain.design_rain import DesignRain
from watershed.rain.gauge_study import GaugeStudy

DURATIONS_H = (5 / 60, 10 / 60, 0.25, 0.5, 1, 2, 3, 6, 12, 24)
DepthRows = Mapping[float, Mapping[float, float]]  # by return period and duration


def usual_periods_years(study: GaugeStudy) -> list[float]:
    return sorted({2, 5, 10, 25, 50, 100, study.settings.return_period_years})


def _suffix(study: GaugeStudy) -> str:
    return "m3s" if study.gauge.record.is_flow else "mm"


def largest_year(study: GaugeStudy) -> Year:
    """Find the year of the largest day measured, be it used or not."""
    daily = study.gauge.record.daily
    if daily:
        value, day = daily.largest
        return Year(day.year, "used", {1: value}, day)
    return max((year for year in study.years if year.status != "filled"), key=lambda year: year.maxima.get(1, 0))


def station_summary(study: GaugeStudy) -> dict[str, Any]:
    record, suffix, largest = study.gauge.record, _suffix(study), largest_year(study)
    return {
        "file": record.file_name,
        "layout": record.layout,
        "id": record.id or None,
        "name": record.name or None,
        "column": record.heading or None,
        "file_unit": study.gauge.file_unit,
        "longitude": record.longitude,
        "latitude": record.latitude,
        "first_year": study.years[0].year,
        "last_year": study.years[-1].year,
        f"largest_{suffix}": largest.maxima[1],
        "largest_date": str(largest.largest_day or largest.year),
        "years_used": len(study.used),
        "years_filled": [year.year for year in study.years if year.status == "filled"],
        "years_left_out": [
            {"year": year.year, "reason": year.status, "missing_days": year.missing_days}
            for year in study.years
            if not year.counts
        ],
        "suspect_values": [
            {"date": str(each.day or each.year), f"value_{suffix}": each.value, "reason": each.reason}
            for each in study.suspects
        ],
        "regressions": [
            {"neighbour": filling.neighbour, "days": days, "a": each.a, "b": each.b, "r_squared": each.r_squared}
            for filling in study.fillings
            for days, each in filling.regressions.items()
        ],
    }


def maxima_rows(study: GaugeStudy) -> list[dict[str, Any]]:
    """List the years. One left out has no maxima, so that the table can be read back as a record."""
    names = {days: f"max_{days}day_mm" for days in study.durations_days}
    return [
        {
            "year": year.year,
            "status": year.status,
            **{
                "max_m3s" if study.gauge.record.is_flow else name: year.maxima[days] if year.counts else None
                for days, name in names.items()
            },
            "largest_date": year.largest_day and str(year.largest_day),
            "missing_days": year.missing_days,
            "wet_missing_days": year.wet_missing_days,
        }
        for year in study.years
    ]


def maxima_writer(study: GaugeStudy) -> Writer:
    def write(path: Path) -> None:
        rows = maxima_rows(study)
        with path.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, rows[0])
            writer.writeheader()
            writer.writerows({k: round(v, 3) if isinstance(v, float) else v for k, v in row.items()} for row in rows)

    return write


def rain_summary(design: DesignRain) -> dict[str, Any]:
    """Summarise the design rain. A depth is null where there is none, or where it differs from basin to basin."""
    rain = design.settings
    stations = [station_summary(study) for study in design.stations]
    for depth in (each for each in design.depths if each.source == "stations"):
        for station, depth_mm in zip(stations, depth.known_mm, strict=True):
            station[f"depth_{depth.hours}h_mm"] = depth_mm
    return {
        "return_period_years": rain.return_period_years,
        "upland_return_period_years": rain.upland_return_period_years,
        "depth_48h_mm": design.uniform_mm(design.flat),
        "depth_24h_mm": design.uniform_mm(design.upland),
        "source_48h": design.flat and design.flat.source,
        "source_24h": design.upland and design.upland.source,
        "area_factor": rain.area_factor,
        "stations": stations,
    }
