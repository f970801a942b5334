"""pumping-test.html."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from watershed.core.worksheet import Worksheet
from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.documents.formulas import steps_table
from watershed.outputs.documents.model import Block, Document, Marked, Table
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.report import short_report
from watershed.outputs.documents.words import Words
from watershed.outputs.labels import litres
from watershed.outputs.wells.fit_plot import draw_fit, thinned
from watershed.outputs.wells.records import reading_rows
from watershed.outputs.wells.report import options_table
from watershed.project.wells import PumpingTestSettings
from watershed.subsurface.transient_wells import well_function
from watershed.works.wells.aquifer_study import AquiferStudy

_DAY_S = 86_400
_MOST_LISTED = 60  # readings of one well


def fit_report(
    study: AquiferStudy, settings: PumpingTestSettings, summary: Mapping[str, Any], words: Words
) -> Document:
    def interval(low: str, high: str) -> str:
        return words("interval", low=_small(summary[low]), high=_small(summary[high])) if summary[low] else NOTHING

    results = [
        ("result_permeability", _small(summary["permeability_ms"])),
        ("result_interval", interval("permeability_low_ms", "permeability_high_ms")),
        ("result_storage", _small(summary["storage"])),
        ("result_interval", interval("storage_low", "storage_high")),
        ("result_permeability_day", _daily(summary["permeability_ms"])),
        ("result_transmissivity", _daily(summary["transmissivity_m2s"])),
        ("result_test_flow", litres(settings.flow_m3s)),
        ("result_error", number(summary["rms_error_m"], 3)),
    ]
    chapters = [
        words.chapter("fit", _fit(study, settings, words)),
        words.chapter("each_well", _each_well(study, summary, words)),
        words.chapter("readings", _readings(study, settings, words)),
    ]
    return short_report("test", summary, results, [options_table(settings, words)], chapters, words)


def _small(value: float | None) -> str:
    """Write a small number as the options of `watershed wells` take it."""
    if value is None:
        return NOTHING
    return Marked("code", number(value, "#.3g" if value >= 0.01 else ".2e").replace("e-0", "e-"))


def _daily(per_second: float | None) -> str:
    return number(per_second and per_second * _DAY_S, figures=3)


def _fit(study: AquiferStudy, settings: PumpingTestSettings, words: Words) -> list[Block]:
    fit = study.fit
    parts = [
        words.paragraph("fit_intro", count=fit.readings),
        *([words.paragraph("fit_recovery")] if settings.pumping_min else []),
        *([words.paragraph("fit_unconfined")] if settings.aquifer == "unconfined" else []),
        plotted("fit", lambda: draw_fit(study, settings.aquifer, words), words("fit_caption")),
        words.paragraph("fit_interval", count=fit.readings, independent=number(fit.independent_readings)),
    ]
    return [*parts, *_one_reading(study, settings, words)]


def _one_reading(study: AquiferStudy, settings: PumpingTestSettings, words: Words) -> list[Block]:
    """Work the deepest reading in the fit from the results."""
    sheet, transmissivity_m2s = Worksheet(), study.fit.transmissivity_m2s.value
    sheet.note("T", transmissivity_m2s * _DAY_S, "m²/day")
    sheet.note("H", settings.thickness_m, "m")
    sheet.note("k", transmissivity_m2s * _DAY_S / settings.thickness_m, "m/day", "{T} / {H}")
    if not (study.tells_storage and study.fit.storage):
        return [steps_table(sheet, words)]
    used = [
        (well, np.where(well.in_window, well.record.drawdowns_m, -np.inf)) for well in study.wells if well.in_joint_fit
    ]
    well, drawdowns_m = max(used, key=lambda each: each[1].max())
    reading = well.readings.where(np.arange(len(drawdowns_m)) == drawdowns_m.argmax())
    started, stopped = reading.u(study.fit.lag_s_m2)
    sheet.note("S", study.fit.storage.value)
    sheet.note("Q", settings.flow_m3s * _DAY_S, "m³/day")
    sheet.note("r", well.record.distance_m, "m")
    sheet.note("t", reading.times_s[0] / _DAY_S, "day")
    sheet.note("u", started[0], "", "{r}^2 * {S} / (4 * {T} * {t})")
    sheet.note("W", well_function(started)[0], "", "W({u})")
    shape = "{W}"
    if math.isfinite(stopped[0]):
        sheet.note("t_p", reading.pumping_s / _DAY_S, "day")
        sheet.note("W_p", well_function(stopped)[0], "", "W({u} * {t} / ({t} - {t_p}))")
        shape = "({W} - {W_p})"
    sheet.note("s_f", study.fit.drawdowns_m(reading)[0], "m", "{Q} * " + shape + " / (4 * π * {T})")
    sheet.note("s_o", drawdowns_m.max(), "m")
    if settings.aquifer == "unconfined":
        sheet.note("s_c", reading.drawdowns_m[0], "m", "{s_o} - {s_o}^2 / (2 * {H})")
    return [words.paragraph("fit_check", name=well.record.name), steps_table(sheet, words)]


def _each_well(study: AquiferStudy, summary: Mapping[str, Any], words: Words) -> list[Block]:
    rows = [
        (
            row["well_id"],
            number(row["distance_m"], ",g"),
            str(row["readings_used"]),
            _daily(row["transmissivity_m2s"]),
            _small(row["storage"]),
            *(
                cell
                for line in (well.jacob, well.recovery)
                for cell in (
                    number(line.metres_per_cycle if line else None, figures=3),
                    _daily(line.transmissivity_m2s if line else None),
                )
            ),
        )
        for well, row in zip(study.wells, summary["wells"], strict=True)
    ]
    heads = words.columns("well distance count theis_t theis_s jacob_slope jacob_t recovery_slope recovery_t")
    return [words.paragraph("each_well_intro"), Table("each-well", heads, rows, "knnnnnnnn")]


def _readings(study: AquiferStudy, settings: PumpingTestSettings, words: Words) -> list[Block]:
    every, listed, start = list(reading_rows(study)), [], 0
    for well in study.wells:
        listed += [every[start + index] for index in thinned(well.readings, _MOST_LISTED)]
        start += len(well.in_window)
    levels = ["drawdown_m", *["corrected_drawdown_m"] * (settings.aquifer == "unconfined"), "fitted_drawdown_m"]
    rows = [
        (
            row["well_id"],
            number(row["time_min"], ",.6g"),
            *(number(row[key], 3) for key in levels),
            words("yes" if row["in_fit"] else "no"),
        )
        for row in listed
    ]
    heads = words.columns(f"well minutes {' '.join(levels)} in_fit")
    intro = words.paragraph("readings_intro", listed=len(listed), count=len(every))
    return [intro, Table("readings", heads, rows, "k" + "n" * (len(heads) - 1))]
