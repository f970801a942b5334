"""A gauge's record and curves as blocks, for rain.html and the report alike."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import get_args

from watershed.core.terms import Distribution
from watershed.hydrology import distributions as fitted
from watershed.hydrology.annual_maxima import Year
from watershed.hydrology.rain_durations import DurationTable
from watershed.locale import number
from watershed.outputs.documents.model import Block, Paragraph, Table
from watershed.outputs.documents.plots import plotted
from watershed.outputs.documents.words import Words
from watershed.outputs.rain.plots import days_text, draw_probability
from watershed.outputs.rain.records import largest_year
from watershed.rain.gauge_study import GaugeStudy, Hours, year_spans

_EQUATIONS = {
    "linear": "y = a + b x",
    "exponential": "y = a e^(b x)",
    "logarithmic": "y = a + b ln x",
    "power": "y = a x^b",
}
TIMES = "\N{MULTIPLICATION SIGN}"


def folded_table(caption: str, heads: Sequence[str], rows: Sequence[Sequence[str]], most_columns: int = 12) -> Block:
    """Set a long, narrow table in blocks side by side."""
    blocks = max(1, min(most_columns // len(heads), len(rows) // 4))
    height = math.ceil(len(rows) / blocks)
    padded = [*rows, *[[""] * len(heads)] * (blocks * height - len(rows))]
    lines = [[cell for row in padded[start::height] for cell in row] for start in range(height)]
    kinds = ("|" + "n" * (len(heads) - 1)) * blocks
    return Table("folded", [*heads] * blocks, lines, "n" + kinds[1:], caption=caption)


def duration_text(duration_h: float) -> str:
    return f"{number(duration_h, ',.4g')} h" if duration_h >= 1 else f"{number(60 * duration_h, ',.3g')} min"


def _value(study: GaugeStudy, value: float | None) -> str:
    if value is None:
        return ""
    return number(value, 3 if study.gauge.record.is_flow and max(study.maxima(1)) < 100 else 1)


def record_blocks(study: GaugeStudy, words: Words) -> list[Block]:
    record, largest = study.gauge.record, largest_year(study)
    sentences = [
        words(
            "file_line",
            file=record.file_name,
            column=record.heading or words("first_column"),
            unit=words(f"unit_{study.gauge.file_unit}"),
            first=study.years[0].year,
            last=study.years[-1].year,
            count=len(study.used),
        ),
        words("largest", value=largest.maxima[1], unit=study.unit, when=largest.largest_day or largest.year),
    ]
    if record.longitude is not None and record.latitude is not None:
        sentences.append(words("position", longitude=record.longitude, latitude=record.latitude))
    if study.settings.season:
        sentences.append(words("season", season=study.settings.season))
    return [Paragraph(" ".join(sentences)), *[words.note("record_rules")] * bool(record.daily)]


def _years_blocks(
    study: GaugeStudy, caption: str, years: Sequence[Year], durations_days: Sequence[int], words: Words
) -> list[Block]:
    headings = [words("year"), *(days_text(study, days, words) for days in durations_days)]
    rows = [
        [
            f"{'*' * (year.status == 'filled')}{year.year}",
            *(_value(study, year.maxima[days]) for days in durations_days),
        ]
        for year in years
    ]
    notes = [words.note("filled_note")] * any(year.status == "filled" for year in years)
    return [folded_table(caption, headings, rows), *notes]


def maxima_blocks(study: GaugeStudy, durations_days: Sequence[int], words: Words) -> list[Block]:
    return _years_blocks(study, words("maxima", unit=study.unit), study.used, durations_days, words)


def doubts_blocks(study: GaugeStudy, words: Words) -> Iterator[Block]:
    """Tabulate the years left out, the suspect values and the regressions, where there are any."""
    reasons = words.sections["suspect"]
    incomplete = "incomplete" if study.gauge.record.has_days else "lacks_duration"
    rows = [
        [
            str(year.year),
            words(incomplete if year.status == "incomplete" else year.status),
            "" if year.missing_days is None else str(year.missing_days),
            _value(study, year.maxima.get(1)),
        ]
        for year in study.years
        if year.status in ("incomplete", "excluded")
    ]
    if absent := [year.year for year in study.years if year.status == "absent"]:
        rows.append([year_spans(absent), words("absent"), "", ""])
    if rows:
        headings = [words("year"), words("why"), words("missing_days"), words("largest_seen", unit=study.unit)]
        yield Table("left-out", headings, rows, "kknn", caption=words("left_out"))
    if study.suspects:
        rows = [[str(each.day or each.year), reasons[each.reason], number(each.value, ",g")] for each in study.suspects]
        yield Table("suspects", [words("date"), words("why"), study.unit], rows, "kkn", caption=words("suspects"))
    if study.fillings:
        headings = [
            words("neighbour"),
            words("duration"),
            words("curve"),
            "a",
            "b",
            "r²",
            words("pairs"),
            words("years_filled"),
        ]
        rows = [
            [
                *(filling.neighbour, days_text(study, days, words), _EQUATIONS[each.form]),
                *(number(each.a, ".5g"), number(each.b, ".5g"), number(each.r_squared, 2)),
                *(number(each.pair_count), number(len(filling.sources))),
            ]
            for filling in study.fillings
            for days, each in filling.regressions.items()
        ]
        yield Table("regressions", headings, rows, "kkknnnnn", caption=words("regressions"))
        yield words.note("regression_note", least=study.settings.fill_min_r_squared)
    for filling in (each for each in study.fillings if each.sources):
        title = words("neighbour_maxima", neighbour=filling.neighbour, unit=study.unit)
        yield from _years_blocks(study, title, filling.sources, study.durations_days, words)


def _worked(fit: fitted.Fit, years: float) -> tuple[str, str]:
    """Write the values that the formula needs, and the formula with them put in."""

    def texts(style: str, *values: float) -> list[str]:
        return [number(value, style) for value in values]

    variate = float(fitted.reduced_variate(years))
    match fit:
        case fitted.GumbelFit(count, mean, deviation, reduced_mean, reduced_deviation):
            m, s, yn, sn, y = texts(",.5g", mean, deviation) + texts(".4f", reduced_mean, reduced_deviation, variate)
            given = f"n = {count}; m = {m}; s = {s}; yn = {yn}; \N{GREEK SMALL LETTER SIGMA}n = {sn}; y = {y}"
            return given, f"{m} + ({s} / {sn}) {TIMES} ({y} - {yn})"
        case fitted.NashFit(count, intercept, slope):
            a, c, x = texts(",.5g", intercept, slope) + texts(".4f", math.log10(math.log10(years / (years - 1))))
            return f"n = {count}; a = {a}; c = {c}; X = {x}", f"{a} + ({c}) {TIMES} ({x})"
        case fitted.LebedievFit(count, mean, variation, _, skew):
            factor = float(fitted.pearson3_factor(skew, 1 / years))
            m, cv, cs, k = texts(",.5g", mean) + texts(".4f", variation, skew, factor)
            return f"n = {count}; m = {m}; Cv = {cv}; Cs = {cs}; K = {k}", f"{m} {TIMES} (1 + ({k}) {TIMES} {cv})"
        case fitted.GevFit(location, scale, shape):
            xi, alpha, k, w = texts(",.5g", location, scale, shape, math.exp(-variate))
            given = f"ξ = {xi}; \N{GREEK SMALL LETTER ALPHA} = {alpha}; k = {k}; w = {w}"
            return given, f"{xi} + ({alpha} / ({k})) {TIMES} (1 - {w}^({k}))"
    assert isinstance(fit, fitted.LogPearson3Fit)
    factor = float(fitted.pearson3_factor(fit.log_skew, 1 / years))
    m, s, cs, k = texts(".5f", fit.log_mean, fit.log_deviation) + texts(".4f", fit.log_skew, factor)
    return f"m = {m}; s = {s}; Cs = {cs}; K = {k}", f"10^({m} + ({k}) {TIMES} {s})"


def working_blocks(study: GaugeStudy, wanted: Sequence[tuple[Hours, float]], words: Words) -> list[Block]:
    """Work from the maxima to the value of each duration and return period, with the numbers put in."""
    rain, rows = study.settings, []
    for hours, years in wanted:
        depth = study.depth(hours, years)
        given, worked = _worked(study.fit(depth.days), years)
        name = words("adjusted", days=days_text(study, depth.days, words), years=years)
        as_read = number(depth.as_read_mm, 2)
        rows.append([name, f"{given}\nx = {worked} = {as_read} {study.unit}", ""])
        if not study.gauge.record.is_flow:
            scaled = f" {TIMES} 2^(1/4)" if hours == 48 and 2 not in study.durations_days else ""
            factor = number(rain.factor_24h if depth.days == 1 else rain.factor_48h, "g")
            rows[-1][2] = f"P{hours} = {as_read} {TIMES} {factor}{scaled}\n= {number(depth.depth_mm, 1)} mm"
    formula = words.paragraph(f"{rain.distribution}_formula")
    heads = [words("fitted"), words("working"), words("as_used")]
    if study.gauge.record.is_flow:
        return [formula, Table("fits", heads[:2], [row[:2] for row in rows], "kk")]
    note = words.note("adjustment", factor_24h=rain.factor_24h, factor_48h=rain.factor_48h)
    return [formula, Table("fits", heads, rows, "kkn"), note]


def comparison_blocks(study: GaugeStudy, design_years: Mapping[int, Sequence[float]], words: Words) -> list[Block]:
    """Tabulate and plot every distribution at the design return periods, which are given by days."""
    names, order = words.sections["distributions"], get_args(Distribution)
    headings, rows = [words("distribution")], [[names[name]] for name in order]
    for days, periods in sorted(design_years.items()):
        fits = study.fits(days)
        headings += [words("value_at", days=days_text(study, days, words), years=years) for years in periods]
        headings.append(words("standard_error"))
        for name, row in zip(order, rows, strict=True):
            if (fit := fits.get(name)) is None:
                row += [words("not_fitted"), *[""] * len(periods)]
                continue
            for years in periods:
                values = (float(fit.quantiles(years)), fit.half_width(years))
                row.append(" ± ".join(_value(study, value) for value in values if value is not None))
            row.append(_value(study, fit.standard_error(study.maxima(days))))
    kinds, chosen = "k" + "n" * (len(headings) - 1), order.index(study.settings.distribution)
    draw = partial(draw_probability, study, design_years, words)
    return [
        Table("fits", headings, rows, kinds, caption=words("distributions", unit=study.unit), chosen_row=chosen),
        words.note("distributions_note"),
        plotted(f"probability {study.label}", draw, words("probability_caption")),
    ]


def periods_table(
    caption: str, heads: Iterable[str], rows: Mapping[float, Sequence[str]], words: Words, chosen_years: float = 0
) -> Block:
    """Tabulate values by return period."""
    cells, heads = [[number(years, "g"), *row] for years, row in rows.items()], [words("period"), *heads]
    chosen = [*rows].index(chosen_years) if chosen_years else None
    return Table("periods", heads, cells, "n" * len(heads), caption=caption, chosen_row=chosen)


def as_read_table(study: GaugeStudy, periods_years: Sequence[float], words: Words) -> Block:
    fits = {days_text(study, days, words): study.fit(days) for days in study.durations_days}
    rows = {years: [_value(study, fit.quantile(years)) for fit in fits.values()] for years in periods_years}
    caption = words(
        "as_read", distribution=words.sections["distributions"][study.settings.distribution], unit=study.unit
    )
    return periods_table(caption, fits, rows, words, study.settings.return_period_years)


def durations_rule_blocks(table: DurationTable | None, words: Words) -> list[Block]:
    if table is None:
        return [words.paragraph("by_hargreaves")]
    curves = zip(table.return_periods_years, table.curves, strict=True)
    rows = {years: [number(mm, 1) for mm in curve.depths_mm] for years, curve in curves}
    caption, heads = words("user_table", file=table.name), map(duration_text, table.curves[0].durations_h)
    return [words.paragraph("by_table", file=table.name), periods_table(caption, heads, rows, words)]
