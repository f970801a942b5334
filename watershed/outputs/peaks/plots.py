"""The plot of a comparison: peaks as bars, and hydrographs about their peaks."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from watershed.locale import number
from watershed.outputs.documents.plots import WIDTH_MM
from watershed.outputs.documents.words import Words
from watershed.terrain.floods.comparison import Comparison
from watershed.terrain.floods.estimates import ENVELOPES, PeakEstimate

_HEIGHT_MM = 74
_CURVES = {
    "unit-hydrograph": ("#0072b2", "-"),
    "nested-storm": ("#009e73", "--"),
    "triangular": ("#e69f00", "-."),
    "dimensionless": ("#d55e00", ":"),
    "wu": ("#cc79a7", (0, (5, 1, 1, 1, 1, 1))),
}
_SHOWN_SHARE_OF_PEAK = 0.1


def peak_text(flow_m3s: float) -> str:
    """Write a peak to three figures, which is all that the methods can claim.

    >>> [peak_text(each) for each in (0, 0.04567, 4.5, 1234.5)]
    ['0', '0.0457', '4.50', '1234']
    """
    return number(flow_m3s, figures=3) if flow_m3s >= 1e-4 or not flow_m3s else number(flow_m3s, 6)


def draw_peaks(comparison: Comparison, words: Words, design_flow_m3s: float | None) -> Figure:
    found = {row.method: row.estimate for row in comparison.rows if row.estimate}
    curves = {method: each for method, each in found.items() if each.times_h and each.flow_m3s}
    figure = Figure(figsize=(WIDTH_MM / 25.4, _HEIGHT_MM / 25.4))
    _draw_bars(
        figure.add_axes((0.245, 0.14, 0.31 if curves else 0.73, 0.79)), comparison, found, words, design_flow_m3s
    )
    if curves:
        _draw_curves(figure.add_axes((0.64, 0.14, 0.35, 0.79)), curves, words)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_bars(
    axes: Axes, comparison: Comparison, found: dict[str, PeakEstimate], words: Words, design_m3s: float | None
) -> None:
    names = words.sections["peak_methods"]
    floods_m3s = [each.flow_m3s for method, each in found.items() if method not in ENVELOPES]
    end_m3s = 1.25 * (max([*floods_m3s, design_m3s or 0]) or max(each.flow_m3s for each in found.values()))
    noted = {row.method for row in comparison.rows if row.cautions}
    for place, (method, each) in enumerate(found.items()):
        colour = "#d9d9d9" if method in ENVELOPES else _CURVES.get(method, ("#8796a5",))[0]
        hatch = "////" if method in noted and method not in ENVELOPES else None
        axes.barh(place, min(each.flow_m3s, end_m3s), 0.66, color=colour, hatch=hatch, edgecolor="white", linewidth=0)
        if each.flow_m3s > 0.85 * end_m3s:
            arrow = " \N{RIGHTWARDS ARROW}" * (each.flow_m3s > end_m3s)
            axes.text(
                0.98 * min(each.flow_m3s, end_m3s), place, peak_text(each.flow_m3s) + arrow, ha="right", va="center"
            )
        else:
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
            axes.text(each.flow_m3s + 0.02 * end_m3s, place, peak_text(each.flow_m3s), va="center", bbox=backing)
    axes.set_yticks(range(len(found)), [names[method] for method in found])
    for label, method in zip(axes.get_yticklabels(), found, strict=True):
        label.set_fontweight("bold" if method == comparison.project_method else "normal")
    if design_m3s:
        axes.axvline(design_m3s, color="#b3261e", linewidth=0.8)
        label_text = f"{words('design_flow')} {peak_text(design_m3s)}"
        axes.text(design_m3s, 1.02, label_text, transform=axes.get_xaxis_transform(), ha="center", color="#b3261e")
    axes.set(xlim=(0, end_m3s), ylim=(max(len(found), 5) - 0.4, -0.6), xlabel=words("flow_axis"))
    axes.locator_params(axis="x", nbins=5)


def _draw_curves(axes: Axes, curves: dict[str, PeakEstimate], words: Words) -> None:
    names, spans_h = words.sections["peak_methods"], []
    for method, each in curves.items():
        flows_m3s = np.array(each.flows_m3s)
        times_h = np.array(each.times_h) - each.times_h[int(flows_m3s.argmax())]
        colour, dashes = _CURVES[method]
        axes.plot(times_h, flows_m3s, color=colour, linestyle=dashes, linewidth=1.2, label=names[method])
        spans_h.append(times_h if len(times_h) == 3 else times_h[flows_m3s >= _SHOWN_SHARE_OF_PEAK * each.flow_m3s])
    top_m3s, ends_h = max(each.flow_m3s for each in curves.values()), abs(np.array([s[[0, -1]] for s in spans_h]))
    before_h, after_h = np.minimum(ends_h.max(axis=0), 3 * np.median(ends_h, axis=0))  # one long tail would hide all
    axes.set(xlabel=words("time_axis"), ylabel=words("flow_axis"), ylim=(0, (1.05 + 0.075 * len(curves)) * top_m3s))
    axes.set_xlim(-1.2 * before_h, 1.1 * after_h)
    axes.legend(loc="upper right", fontsize=6.5, borderaxespad=0, labelspacing=0.25, handlelength=3)
