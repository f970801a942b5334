"""The plots of a gauge's record."""

from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from watershed.hydrology.distributions import plotting_periods_years, reduced_variate
from watershed.locale import number
from watershed.outputs.documents.plots import blank_figure
from watershed.outputs.documents.words import Words
from watershed.rain.gauge_study import GaugeStudy

_CURVES = {
    "gumbel": ("#0072b2", "-"),
    "nash": ("#56b4e9", "--"),
    "lebediev": ("#e69f00", "-."),
    "gev": ("#009e73", ":"),
    "log-pearson3": ("#cc79a7", (0, (5, 1, 1, 1, 1, 1))),
}
_BARS = {"used": ("#0072b2", None), "filled": ("#e69f00", "////"), "not_used": ("#c4c4c4", None)}
_PERIOD_TICKS = (1.1, 2, 5, 10, 25, 100, 500, 2000, 10_000)


def days_text(study: GaugeStudy, days: int, words: Words) -> str:
    if study.gauge.record.is_flow:
        return words("maximum")
    return words("days_1") if days == 1 else words("days", days=days)


def _panels(height_mm: float, count: int) -> tuple[Figure, list[Axes]]:
    panels = list((figure := blank_figure(height_mm)).subplots(1, count, squeeze=False)[0])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e3e3e3", linewidth=0.5)
        axes.set_axisbelow(True)
    return figure, panels


def draw_probability(study: GaugeStudy, design_years: Mapping[int, Sequence[float]], words: Words) -> Figure:
    """Plot the maxima of one day and, where there are any, of two. `design_years` are marked, by days."""
    figure, panels = _panels(74, min(2, len(study.durations_days)))
    for days, axes in zip(study.durations_days, panels, strict=False):
        _draw_probability(axes, study, days, design_years.get(days, ()), words)
    panels[0].legend(loc="upper left", handlelength=3, labelspacing=0.3)
    return figure


def _draw_probability(axes: Axes, study: GaugeStudy, days: int, marks: Sequence[float], words: Words) -> None:
    names, chosen = words.sections["distributions"], study.fit(days)
    ranked = sorted(study.used, key=lambda year: -year.maxima[days])
    places = reduced_variate(plotting_periods_years(len(ranked)))
    along = np.linspace(min([places[-1], *reduced_variate(marks)]) - 0.1, max(reduced_variate([120, *marks])), 80)
    along[-1] = max(along[-1], places[0]) + 0.1
    periods = -1 / np.expm1(-np.exp(-along))
    for name, fit in study.fits(days).items():
        (colour, dashes), width = _CURVES[name], 1.7 if name == study.settings.distribution else 1
        axes.plot(along, fit.quantiles(periods), color=colour, linestyle=dashes, linewidth=width, label=names[name])
    curve = chosen.quantiles(periods)
    if chosen.half_width(2) is not None:
        band = np.array([chosen.half_width(years) if years >= 1.25 else np.nan for years in periods])
        axes.fill_between(
            along, curve - band, curve + band, color=_CURVES[study.settings.distribution][0], alpha=0.13, lw=0
        )
    values, is_filled = np.array([y.maxima[days] for y in ranked]), np.array([y.status == "filled" for y in ranked])
    axes.plot(places[~is_filled], values[~is_filled], "o", color="#222", markersize=2.2)
    axes.plot(places[is_filled], values[is_filled], "o", color="#222", markersize=3, mfc="white", mew=0.6)
    axes.plot(reduced_variate(marks), chosen.quantiles(marks), "+", color="#d7191c", markersize=11, mew=1.5)
    axes.set_xticks(reduced_variate(_PERIOD_TICKS), [number(years, "g") for years in _PERIOD_TICKS])
    axes.set(xlim=(along[0], along[-1]), ylim=(0, 1.25 * max(curve[-1], values[0])), xlabel=words("period_axis"))
    axes.set_ylabel(f"{days_text(study, days, words)}, {study.unit}")


def draw_years(study: GaugeStudy, words: Words) -> Figure:
    figure, (axes,) = _panels(50, 1)
    for kind, (colour, hatch) in _BARS.items():
        years = [y for y in study.years if 1 in y.maxima and (y.status if y.counts else "not_used") == kind]
        if years:
            places, heights = [year.year for year in years], [year.maxima[1] for year in years]
            axes.bar(places, heights, color=colour, hatch=hatch, edgecolor="white", linewidth=0, label=words(kind))
    axes.set_ylabel(f"{days_text(study, 1, words)}, {study.unit}")
    axes.locator_params(axis="x", integer=True)
    axes.ticklabel_format(useOffset=False)
    axes.margins(x=0.01)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)
    return figure


def draw_durations(depths_mm: Mapping[float, Mapping[float, float]], words: Words) -> Figure:
    figure, (depths, intensities) = _panels(70, 2)
    colours = mpl.colormaps["viridis"](np.linspace(0, 0.88, len(depths_mm)))
    for (years, row), colour in zip(reversed(list(depths_mm.items())), colours, strict=True):
        hours, mm = np.array(list(row)), np.array(list(row.values()))
        depths.semilogx(hours, mm, color=colour, linewidth=1.1, label=f"T = {number(years, 'g')}")
        intensities.loglog(hours, mm / hours, color=colour, linewidth=1.1)
    for axes, label in ((depths, "depth_axis"), (intensities, "intensity_axis")):
        axes.set(xlabel=words("duration_axis"), ylabel=words(label))
        axes.set_xticks(ticks := (0.1, 0.25, 0.5, 1, 2, 6, 12, 24, 48), [number(tick, "g") for tick in ticks])
        axes.minorticks_off()
    intensities.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    intensities.yaxis.set_major_formatter("{x:g}")
    depths.set_ylim(bottom=0)
    depths.legend(loc="upper left", labelspacing=0.3)
    return figure
