"""The stages of `watershed rain`: from a gauge's file to design depths or flows."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, get_args

from watershed.core.checks import check_language
from watershed.core.progress import silent
from watershed.core.terms import CurveForm, Distribution, FloodOrigin, GaugeUnit
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.frequency import frequency_cautions
from watershed.hydrology.rain_durations import DurationTable, share_of_24h
from watershed.inputs.duration_table import read_duration_table
from watershed.locale import Language, phrase, worded
from watershed.outputs import folder
from watershed.outputs.rain.records import maxima_rows, maxima_writer, station_summary
from watershed.outputs.rain.report import DURATIONS_H, DepthRows, gauge_page_writer, usual_periods_years
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Rain, validated
from watershed.rain.design_rain import tell_of_proportions
from watershed.rain.gauge_study import GaugeStudy, check_excluded_years, study_gauge

PathLike = str | os.PathLike[str]
_NOTABLY_HIGHER = 1.1
_OF_A_PLAN = {
    "upland_return_period_years",
    "depth_48h_mm",
    "depth_24h_mm",
    "storm_type",
    "station_weights",
    "isohyets_48h",
    "isohyets_24h",
    "area_factor",
}


def analyse_rain(
    station: PathLike,
    out: PathLike | None = None,
    *,
    return_period_years: float = 5,
    unit: GaugeUnit | None = None,
    station_id: str | None = None,
    season: str | None = None,
    exclude_years: Sequence[int] | None = None,
    allow_short_record: bool = False,
    distribution: Distribution | None = None,
    flood_origin: FloodOrigin | None = None,
    factor_24h: float | None = None,
    factor_48h: float | None = None,
    fill_from: PathLike | None = None,
    fill_id: str | None = None,
    fill_curve: CurveForm | None = None,
    fill_min_r_squared: float | None = None,
    duration_table: PathLike | None = None,
    language: Language = "en",
) -> dict[str, Any]:
    """The design rain, or flow, of a return period from a gauge's file. Returns what summary.json holds.

    The keywords are the keys of docs/rain.md, and None is a key's default. `station_id` and `fill_id` choose a series
    in a file that has several. With `out`, writes rain.html, maxima.csv and summary.json in that folder.
    """
    keys = {
        "station": {"path": station, "id": station_id},
        "return_period_years": return_period_years,
        "unit": unit,
        "season": season,
        "exclude_years": exclude_years,
        "allow_short_record": allow_short_record,
        "distribution": distribution,
        "flood_origin": flood_origin,
        "factor_24h": factor_24h,
        "factor_48h": factor_48h,
        "fill_from": {"path": fill_from or station, "id": fill_id} if fill_from or fill_id else None,
        "fill_curve": fill_curve,
        "fill_min_r_squared": fill_min_r_squared,
        "duration_table": duration_table,
    }
    rain, findings = validated(Rain, keys), Findings(check_language(language))
    inputs, years = input_files(rain), rain.return_period_years
    folder.check(out, ["rain.html", "maxima.csv"], inputs)
    study = study_gauge(rain.station[0], rain, findings)
    check_excluded_years([study], rain)
    table = read_duration_table(rain.duration_table) if rain.duration_table else None
    depths_mm = {} if study.gauge.record.is_flow else _depths_mm(study, table)
    results = _rain(study, depths_mm, findings) if depths_mm else _flows(study, findings)
    if table:
        tell_of_proportions(table, years, findings)
    _tell_of_better_fit(study, findings)
    found = findings.worst_first()
    summary = summary_of(
        "rain",
        {"rain": rain.model_dump(mode="json", exclude=_OF_A_PLAN)},
        inputs,
        found,
        None,
        return_period_years=years,
        distribution=rain.distribution,
        years_used=len(study.used),
        **results,
        station=station_summary(study),
        fits=_fits(study),
        maxima=maxima_rows(study),
    )
    writers = {
        "rain.html": gauge_page_writer(study, depths_mm, table, found, language),
        "maxima.csv": maxima_writer(study),
    }
    folder.publish(out, writers, summary_writer(summary), silent)
    return summary


def _depths_mm(study: GaugeStudy, table: DurationTable | None) -> DepthRows:
    depths_mm = {}
    for years in usual_periods_years(study):
        day_mm, curve = study.depth(24, years).depth_mm, table.nearest_curve(years) if table else None
        depths_mm[years] = {hours: day_mm * share_of_24h(hours, curve) for hours in DURATIONS_H}
        depths_mm[years][48] = study.depth(48, years).depth_mm
    return depths_mm


def _rain(study: GaugeStudy, depths_mm: DepthRows, findings: Findings) -> dict[str, Any]:
    years = study.settings.return_period_years
    study.tell_of(48, years, findings)
    as_read_mm = {days: study.fit(days).quantile(years) for days in study.durations_days}
    return {
        **{f"depth_{days}day_mm": as_read_mm.get(days) for days in range(1, 6)},
        "depth_24h_mm": depths_mm[years][24],
        "depth_48h_mm": depths_mm[years][48],
        "durations": [
            {"return_period_years": period, "duration_h": hours, "depth_mm": mm, "intensity_mm_h": mm / hours}
            for period, row in depths_mm.items()
            for hours, mm in row.items()
        ],
    }


def _flows(study: GaugeStudy, findings: Findings) -> dict[str, Any]:
    rain = study.settings
    if idle := sorted(rain.model_fields_set & {"factor_24h", "factor_48h", "duration_table"}):
        raise InputError("{label} holds flows, and {idle} applies only to rain. Leave it out.").format(
            label=study.label, idle=idle[0]
        )
    fit, years = study.fit(1), rain.return_period_years
    flow_m3s, half_width_m3s = fit.quantile(years), fit.half_width(years)
    study.tell_of(24, years, findings)
    for code in frequency_cautions(rain.distribution, len(study.used), years):
        if "interval" in code:
            findings.add("warning", code)
    return {"flow_m3s": flow_m3s, "design_flow_m3s": None if half_width_m3s is None else flow_m3s + half_width_m3s}


def _fits(study: GaugeStudy) -> list[dict[str, Any]]:
    years, rows = study.settings.return_period_years, []
    suffix, value = ("m3s", "flow_m3s") if study.gauge.record.is_flow else ("mm", "depth_mm")
    for days in study.durations_days:
        fits = study.fits(days)
        for distribution in get_args(Distribution):
            fit = fits.get(distribution)
            rows.append(
                {
                    "distribution": distribution,
                    "days": days,
                    value: fit and float(fit.quantiles(years)),
                    f"half_width_{suffix}": fit and fit.half_width(years),
                    f"standard_error_{suffix}": fit and fit.standard_error(study.maxima(days)),
                    "parameters": fit and asdict(fit),
                }
            )
    return rows


def _tell_of_better_fit(study: GaugeStudy, findings: Findings) -> None:
    chosen, years = study.settings.distribution, study.settings.return_period_years
    for days in study.durations_days[:2]:
        fits, maxima = study.fits(days), study.maxima(days)
        errors = {name: fit.standard_error(maxima) for name, fit in fits.items()}
        best = min(errors, key=errors.__getitem__)
        if (ratio := float(fits[best].quantiles(years)) / fits[chosen].quantile(years)) > _NOTABLY_HIGHER:
            other, own = (worded(phrase("distributions", name), findings.language) for name in (best, chosen))
            findings.add(
                "warning",
                "better_fit_is_higher",
                station=study.label,
                other=other,
                chosen=own,
                share=ratio - 1,
                years=years,
            )
            return
