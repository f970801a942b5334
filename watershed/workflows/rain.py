"""`watershed rain`: from a gauge's file to design depths or flows."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any, get_args

from watershed.core.progress import Progress
from watershed.core.terms import Distribution
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.frequency import frequency_cautions
from watershed.hydrology.rain_durations import DurationTable, share_of_24h
from watershed.inputs.rain import read_rain
from watershed.locale import phrase, worded
from watershed.outputs.rain.records import (
    DURATIONS_H,
    DepthRows,
    maxima_rows,
    maxima_writer,
    station_summary,
    usual_periods_years,
)
from watershed.project import Rain
from watershed.project.section import KnownLanguage, Section
from watershed.rain.design_rain import tell_of_proportions
from watershed.rain.gauge_study import GaugeStudy, check_excluded_years, study_gauge
from watershed.rain.plausibility import check_depths
from watershed.workflows.command import Command, Computed, Outcome, Writers

_NOTABLY_HIGHER = 1.1
_OF_A_PLAN = {
    "upland_return_period_years",
    "depth_48h_mm",
    "depth_24h_mm",
    "storm_type",
    "station_weights",
    "isohyets_48h",
    "isohyets_24h",
    "isohyet_unit",
    "area_factor",
}


class GaugeSettings(Section):
    language: KnownLanguage
    rain: Rain


def _compute(settings: GaugeSettings, findings: Findings, _: Progress) -> Computed:
    rain, records = settings.rain, read_rain(settings.rain, findings)
    study, table = study_gauge(records.gauges[0], records.neighbours, rain, findings), records.table
    check_excluded_years([study], rain)
    depths_mm = {} if study.gauge.record.is_flow else _depths_mm(study, table)
    results = {
        "settings": {"rain": rain.model_dump(mode="json", exclude=_OF_A_PLAN)},
        "return_period_years": rain.return_period_years,
        "distribution": rain.distribution,
        "years_used": len(study.used),
        **(_rain(study, depths_mm, findings) if depths_mm else _flows(study, findings)),
        "station": station_summary(study),
        "fits": _fits(study),
        "maxima": maxima_rows(study),
    }
    if table:
        tell_of_proportions(table, rain.return_period_years, findings)
    _tell_of_better_fit(study, findings)

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.documents.html import page_writer
        from watershed.outputs.rain.report import gauge_report

        page = page_writer(lambda: gauge_report(study, depths_mm, table, outcome.findings, settings.language))
        return {"rain.html": page, "maxima.csv": maxima_writer(study)}

    return Computed(results, writers)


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
    check_depths(study.label, {(hours, years): [depths_mm[years][hours]] for hours in (24, 48)}, findings)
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


RAIN = Command("rain", ("rain.html", "maxima.csv"), _compute)
