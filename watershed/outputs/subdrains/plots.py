"""The grading curves and the monthly balance."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from watershed.locale import number
from watershed.outputs.documents.plots import blank_figure
from watershed.outputs.subdrains.report import SubdrainWords
from watershed.subsurface.filters import GranularFilter
from watershed.subsurface.grading import Grading
from watershed.works.subdrains.climate import FillClimate

_CURVES = {"whole_soil": ("#8a5300", ":", "o"), "soil": ("#8a5300", "-", "o"), "filter": ("#0072b2", "--", "s")}


def draw_grading(curves: Mapping[str, Grading], band: GranularFilter, words: SubdrainWords) -> Figure:
    axes = (figure := blank_figure(88)).add_subplot(xscale="log")
    for name, curve in curves.items():
        colour, dashes, marker = _CURVES[name]
        label = words.phrases[f"curve_{name}"]
        axes.plot(*zip(*curve.points, strict=True), dashes + marker, color=colour, ms=3, label=label, clip_on=False)
    ends_mm = [size_mm for size_mm in (band.filter_d15_min_mm, band.filter_d15_max_mm) if size_mm]
    label = words.phrases["band" if band.filter_d15_min_mm else "band_top"]
    axes.plot(ends_mm, [15] * len(ends_mm), "-|", color="#009e73", lw=3, ms=12, mew=1.5, label=label, zorder=1.8)
    for share in (15, 85):
        axes.axhline(share, color="#777", linewidth=0.5, linestyle="-.", zorder=1)
    sizes = np.log10([*ends_mm, *(size_mm for curve in curves.values() for size_mm, _ in curve.points)])
    axes.set(xlim=(10 ** np.floor(sizes.min() - 0.01), 10 ** np.ceil(sizes.max() + 0.01)), ylim=(0, 100))
    axes.set(xlabel=words.phrases["grading_size"], ylabel=words.phrases["grading_passing"])
    axes.set_yticks([0, 15, 30, 50, 70, 85, 100])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda size_mm, _: number(size_mm, "g")))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(which="both", color="#e3e3e3", linewidth=0.4)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def draw_balance(climate: FillClimate, words: SubdrainWords) -> Figure:
    figure, months, balance, labels = blank_figure(100), np.arange(12), climate.balance, words.phrases
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    upper.bar(months, climate.rain_mm, 0.7, color="#9ecae1", label=labels["plot_rain"])
    upper.plot(months, climate.pet.pet_mm, "-o", color="#d55e00", ms=3, label=labels["plot_pet"])
    upper.plot(months, balance.aet_mm, "--", color="#111", lw=1, label=labels["plot_aet"])
    upper.fill_between(
        months, balance.aet_mm, climate.pet.pet_mm, color="#e69f0040", lw=0, label=labels["plot_deficit"]
    )
    lower.bar(months - 0.18, balance.surplus_mm, 0.34, color="#bbb", label=labels["plot_surplus"])
    depths_mm = climate.percolation.percolation_mm
    bars = lower.bar(months + 0.18, depths_mm, 0.34, color="#1d4e79", label=labels["plot_percolation"])
    lower.bar_label(bars, [number(mm, ".0f") if mm >= 0.5 else "" for mm in depths_mm], fontsize=6.5)
    lower.plot(months, balance.storage_mm, ":s", color="#009e73", ms=3, label=labels["plot_store"])
    lower.set_xticks(months, words.months)
    for axes in (upper, lower):
        axes.set(ylabel="mm", ylim=(0, max(1.05 * axes.get_ylim()[1], 10)))
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, borderaxespad=0)
    return figure
