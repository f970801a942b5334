"""A gauge's record and curves as pieces of HTML, for rain.html and the report alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import get_args

from watershed.core.terms import Distribution
from watershed.hydrology import distributions as fitted
from watershed.hydrology.annual_maxima import Year
from watershed.hydrology.rain_durations import DurationTable
from watershed.locale import Language, catalogue
from watershed.outputs.rain.records import largest_year
from watershed.rain.gauge_study import GaugeStudy, Hours, year_spans

_EQUATIONS = {
    "linear": "y = a + b x",
    "exponential": "y = a e^(b x)",
    "logarithmic": "y = a + b ln x",
    "power": "y = a x^b",
}
TIMES = "\N{MULTIPLICATION SIGN}"


def paragraph(text: str, small: bool = False) -> str:
    return f"<p><small>{escape(text)}</small></p>" if small else f"<p>{escape(text)}</p>"


def table_html(caption: str, headings: Sequence[str], rows: Iterable[Sequence[str]], sides: str, bold: int = -1) -> str:
    """All text is escaped here. `sides` has a letter for each column: l or r to align it, or | for r after a rule."""
    styles = {
        "l": "text-align:left;white-space:pre-line",
        "r": "text-align:right;white-space:pre",
        "|": "text-align:right;border-left:1px solid #999",
    }

    def line(cells: Sequence[str], tag: str, style: str = "") -> str:
        pairs = zip(cells, sides, strict=True)
        return (
            "<tr>" + "".join(f'<{tag} style="{styles[s]}{style}">{escape(text)}</{tag}>' for text, s in pairs) + "</tr>"
        )

    body = "\n".join(line(cells, "td", ";font-weight:bold" * (number == bold)) for number, cells in enumerate(rows))
    title = f"<caption>{escape(caption)}</caption>" if caption else ""
    return f"<table>{title}<thead>{line(headings, 'th')}</thead><tbody>\n{body}</tbody></table>"


def folded_table_html(caption: str, headings: Sequence[str], rows: Sequence[Sequence[str]], most_columns: int) -> str:
    """A long, narrow table, set in blocks side by side."""
    blocks = max(1, min(most_columns // len(headings), len(rows) // 4))
    height = math.ceil(len(rows) / blocks)
    padded = [*rows, *[[""] * len(headings)] * (blocks * height - len(rows))]
    lines = ([cell for row in padded[start::height] for cell in row] for start in range(height))
    sides = ("|" + "r" * (len(headings) - 1)) * blocks
    return table_html(caption, [*headings] * blocks, lines, "r" + sides[1:])


def figure_html(svg: str, caption: str) -> str:
    return f"<figure>{svg}<figcaption>{escape(caption)}</figcaption></figure>"


def duration_text(duration_h: float) -> str:
    return f"{duration_h:.4g} h" if duration_h >= 1 else f"{60 * duration_h:.3g} min"


def days_text(study: GaugeStudy, days: int, language: Language) -> str:
    words = catalogue(language)["rain"]
    if study.gauge.record.is_flow:
        return words["maximum"]
    return words["days_1"] if days == 1 else words["days"].format(days=days)


def _value(study: GaugeStudy, value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.3f}" if study.gauge.record.is_flow and max(study.maxima(1)) < 100 else f"{value:.1f}"


def record_html(study: GaugeStudy, language: Language) -> str:
    words, record, largest = catalogue(language)["rain"], study.gauge.record, largest_year(study)
    sentences = [
        words["file_line"].format(
            file=record.file_name,
            column=record.heading or words["first_column"],
            unit=words[f"unit_{study.gauge.file_unit}"],
            first=study.years[0].year,
            last=study.years[-1].year,
            count=len(study.used),
        ),
        words["largest"].format(value=largest.maxima[1], unit=study.unit, when=largest.largest_day or largest.year),
    ]
    if record.longitude is not None and record.latitude is not None:
        sentences.append(words["position"].format(longitude=record.longitude, latitude=record.latitude))
    if study.settings.season:
        sentences.append(words["season"].format(season=study.settings.season))
    return paragraph(" ".join(sentences)) + (paragraph(words["record_rules"], small=True) if record.daily else "")


def _years_html(
    study: GaugeStudy, caption: str, years: Sequence[Year], durations_days: Sequence[int], language: Language
) -> str:
    words = catalogue(language)["rain"]
    headings = [words["year"], *(days_text(study, days, language) for days in durations_days)]
    rows = [
        [
            f"{'*' * (year.status == 'filled')}{year.year}",
            *(_value(study, year.maxima[days]) for days in durations_days),
        ]
        for year in years
    ]
    note = paragraph(words["filled_note"], small=True) if any(year.status == "filled" for year in years) else ""
    return folded_table_html(caption, headings, rows, 12) + note


def maxima_html(study: GaugeStudy, durations_days: Sequence[int], language: Language) -> str:
    caption = catalogue(language)["rain"]["maxima"].format(unit=study.unit)
    return _years_html(study, caption, study.used, durations_days, language)


def doubts_html(study: GaugeStudy, language: Language) -> str:
    """The years left out, the suspect values and the regressions: a table for each that there is."""
    words, reasons, parts = catalogue(language)["rain"], catalogue(language)["suspect"], []
    incomplete = "incomplete" if study.gauge.record.daily else "lacks_duration"
    rows = [
        [
            str(year.year),
            words[incomplete if year.status == "incomplete" else year.status],
            "" if year.missing_days is None else str(year.missing_days),
            _value(study, year.maxima.get(1)),
        ]
        for year in study.years
        if year.status in ("incomplete", "excluded")
    ]
    if absent := [year.year for year in study.years if year.status == "absent"]:
        rows.append([year_spans(absent), words["absent"], "", ""])
    if rows:
        headings = [words["year"], words["why"], words["missing_days"], words["largest_seen"].format(unit=study.unit)]
        parts.append(table_html(words["left_out"], headings, rows, "llrr"))
    if study.suspects:
        rows = [[str(each.day or each.year), reasons[each.reason], f"{each.value:g}"] for each in study.suspects]
        parts.append(table_html(words["suspects"], [words["date"], words["why"], study.unit], rows, "llr"))
    if study.fillings:
        headings = [words["neighbour"], words["duration"], words["curve"], "a", "b", "r²"]
        rows = [
            [
                *(filling.neighbour, days_text(study, days, language), _EQUATIONS[each.form]),
                *(
                    f"{each.a:.5g}",
                    f"{each.b:.5g}",
                    f"{each.r_squared:.2f}",
                    str(each.pair_count),
                    str(len(filling.sources)),
                ),
            ]
            for filling in study.fillings
            for days, each in filling.regressions.items()
        ]
        parts.append(
            table_html(words["regressions"], [*headings, words["pairs"], words["years_filled"]], rows, "lllrrrrr")
        )
        parts.append(paragraph(words["regression_note"].format(least=study.settings.fill_min_r_squared), small=True))
    for filling in (each for each in study.fillings if each.sources):
        title = words["neighbour_maxima"].format(neighbour=filling.neighbour, unit=study.unit)
        parts.append(_years_html(study, title, filling.sources, study.durations_days, language))
    return "\n".join(parts)


def _worked(fit: fitted.Fit, years: float) -> tuple[str, str]:
    """The values that the formula needs, and the formula with them put in."""
    y = float(fitted.reduced_variate(years))
    match fit:
        case fitted.GumbelFit(count, mean, deviation, reduced_mean, reduced_deviation):
            sigma = "\N{GREEK SMALL LETTER SIGMA}n"
            return (
                f"n = {count}; m = {mean:.5g}; s = {deviation:.5g}; yn = {reduced_mean:.4f}; "
                f"{sigma} = {reduced_deviation:.4f}; y = {y:.4f}",
                f"{mean:.5g} + ({deviation:.5g} / {reduced_deviation:.4f}) {TIMES} ({y:.4f} - {reduced_mean:.4f})",
            )
        case fitted.NashFit(count, a, c):
            x = math.log10(math.log10(years / (years - 1)))
            return f"n = {count}; a = {a:.5g}; c = {c:.5g}; X = {x:.4f}", f"{a:.5g} + ({c:.5g}) {TIMES} ({x:.4f})"
        case fitted.LebedievFit(count, mean, variation, _, skew):
            k = float(fitted.pearson3_factor(skew, 1 / years))
            given = f"n = {count}; m = {mean:.5g}; Cv = {variation:.4f}; Cs = {skew:.4f}; K = {k:.4f}"
            return given, f"{mean:.5g} {TIMES} (1 + ({k:.4f}) {TIMES} {variation:.4f})"
        case fitted.GevFit(location, scale, k):
            given = (
                f"ξ = {location:.5g}; \N{GREEK SMALL LETTER ALPHA} = {scale:.5g}; k = {k:.5g}; w = {math.exp(-y):.5g}"
            )
            return given, f"{location:.5g} + ({scale:.5g} / ({k:.5g})) {TIMES} (1 - {math.exp(-y):.5g}^({k:.5g}))"
    assert isinstance(fit, fitted.LogPearson3Fit)
    k = float(fitted.pearson3_factor(fit.log_skew, 1 / years))
    given = f"m = {fit.log_mean:.5f}; s = {fit.log_deviation:.5f}; Cs = {fit.log_skew:.4f}; K = {k:.4f}"
    return given, f"10^({fit.log_mean:.5f} + ({k:.4f}) {TIMES} {fit.log_deviation:.5f})"


def working_html(study: GaugeStudy, wanted: Sequence[tuple[Hours, float]], language: Language) -> str:
    """From the maxima to the value of each duration and return period, with the numbers put in."""
    words, rain, rows = catalogue(language)["rain"], study.settings, []
    for hours, years in wanted:
        depth = study.depth(hours, years)
        given, worked = _worked(study.fit(depth.days), years)
        name = words["adjusted"].format(days=days_text(study, depth.days, language), years=years)
        rows.append([name, f"{given}\nx = {worked} = {depth.as_read_mm:.2f} {study.unit}", ""])
        if not study.gauge.record.is_flow:
            scaled = f" {TIMES} 2^(1/4)" if hours == 48 and 2 not in study.durations_days else ""
            factor = rain.factor_24h if depth.days == 1 else rain.factor_48h
            rows[-1][2] = f"P{hours} = {depth.as_read_mm:.2f} {TIMES} {factor:g}{scaled}\n= {depth.depth_mm:.1f} mm"
    formula = paragraph(words[f"{rain.distribution}_formula"])
    if study.gauge.record.is_flow:
        return formula + table_html("", [words["fitted"], words["working"]], [row[:2] for row in rows], "ll")
    note = paragraph(words["adjustment"].format(factor_24h=rain.factor_24h, factor_48h=rain.factor_48h), small=True)
    return formula + table_html("", [words["fitted"], words["working"], words["as_used"]], rows, "llr") + note


def comparison_html(study: GaugeStudy, design_years: Mapping[int, Sequence[float]], language: Language) -> str:
    """Every distribution at the design return periods, which are given by days, and the probability plot."""
    from watershed.outputs.rain.plots import probability_svg

    words, names, order = catalogue(language)["rain"], catalogue(language)["distributions"], get_args(Distribution)
    headings, rows = [words["distribution"]], [[names[name]] for name in order]
    for days, periods in sorted(design_years.items()):
        fits = study.fits(days)
        headings += [words["value_at"].format(days=days_text(study, days, language), years=years) for years in periods]
        headings.append(words["standard_error"])
        for name, row in zip(order, rows, strict=True):
            if (fit := fits.get(name)) is None:
                row += [words["not_fitted"], *[""] * len(periods)]
                continue
            for years in periods:
                values = (float(fit.quantiles(years)), fit.half_width(years))
                row.append(" ± ".join(_value(study, value) for value in values if value is not None))
            row.append(_value(study, fit.standard_error(study.maxima(days))))
    caption, sides = words["distributions"].format(unit=study.unit), "l" + "r" * (len(headings) - 1)
    return (
        table_html(caption, headings, rows, sides, bold=order.index(study.settings.distribution))
        + paragraph(words["distributions_note"], small=True)
        + figure_html(probability_svg(study, design_years, language), words["probability_caption"])
    )


def as_read_html(study: GaugeStudy, periods_years: Sequence[float], language: Language) -> str:
    words, name = catalogue(language)["rain"], catalogue(language)["distributions"][study.settings.distribution]
    fits = {days_text(study, days, language): study.fit(days) for days in study.durations_days}
    rows = [[f"{years:g}", *(_value(study, fit.quantile(years)) for fit in fits.values())] for years in periods_years]
    caption, chosen = words["as_read"].format(distribution=name, unit=study.unit), study.settings.return_period_years
    return table_html(caption, [words["period"], *fits], rows, "r" * (len(fits) + 1), periods_years.index(chosen))


def durations_rule_html(table: DurationTable | None, language: Language) -> str:
    words = catalogue(language)["rain"]
    if table is None:
        return paragraph(words["by_hargreaves"])
    headings = [words["period"], *map(duration_text, table.curves[0].durations_h)]
    curves = zip(table.return_periods_years, table.curves, strict=True)
    rows = [[f"{years:g}", *(f"{mm:.1f}" for mm in curve.depths_mm)] for years, curve in curves]
    given = table_html(words["user_table"].format(file=table.name), headings, rows, "r" * len(headings))
    return paragraph(words["by_table"].format(file=table.name)) + given
