"""The plot of a comparison: peaks as bars, and hydrographs about their peaks."""

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from watershed.locale import Language, catalogue
from watershed.outputs.documents.inline_svg import svg_element
from watershed.terrain.floods.comparison import Comparison
from watershed.terrain.floods.estimates import ENVELOPES, PeakEstimate

_WIDTH_MM, _HEIGHT_MM = 176, 74
_CURVES = {
    "unit-hydrograph": ("#0072b2", "-"),
    "nested-storm": ("#009e73", "--"),
    "triangular": ("#e69f00", "-."),
    "dimensionless": ("#d55e00", ":"),
    "wu": ("#cc79a7", (0, (5, 1, 1, 1, 1, 1))),
}
_SHOWN_SHARE_OF_PEAK = 0.1
_STYLE = {"svg.fonttype": "none", "font.size": 7.5, "axes.spines.top": False, "axes.spines.right": False}


def flow_text(flow_m3s: float) -> str:
    """Three digits, with no separator that could be read as a decimal mark.

    >>> [flow_text(each) for each in (0, 0.04567, 4.5, 1234.5)]
    ['0', '0.0457', '4.50', '1234']
    """
    return f"{flow_m3s:.{min(6, max(0, 2 - int(np.floor(np.log10(flow_m3s)))))}f}" if flow_m3s else "0"


def peaks_svg(comparison: Comparison, language: Language, design_flow_m3s: float | None = None) -> str:
    found = {row.method: row.estimate for row in comparison.rows if row.estimate}
    curves = {method: each for method, each in found.items() if each.times_h and each.flow_m3s}
    with mpl.rc_context({**_STYLE, "svg.hashsalt": f"peaks {comparison.name}"}):  # type: ignore[dict-item, unused-ignore]
        figure = Figure(figsize=(_WIDTH_MM / 25.4, _HEIGHT_MM / 25.4))
        bars = figure.add_axes((0.245, 0.14, 0.31 if curves else 0.73, 0.79))
        _draw_bars(bars, comparison, found, language, design_flow_m3s)
        if curves:
            _draw_curves(figure.add_axes((0.64, 0.14, 0.35, 0.79)), curves, language)
        return svg_element(figure)


def _draw_bars(
    axes: Axes, comparison: Comparison, found: dict[str, PeakEstimate], language: Language, design_m3s: float | None
) -> None:
    words, names = catalogue(language)["peaks"], catalogue(language)["peak_methods"]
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
                0.98 * min(each.flow_m3s, end_m3s), place, flow_text(each.flow_m3s) + arrow, ha="right", va="center"
            )
        else:
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
            axes.text(each.flow_m3s + 0.02 * end_m3s, place, flow_text(each.flow_m3s), va="center", bbox=backing)
    axes.set_yticks(range(len(found)), [names[method] for method in found])
    for label, method in zip(axes.get_yticklabels(), found, strict=True):
        label.set_fontweight("bold" if method == comparison.project_method else "normal")
    if design_m3s:
        axes.axvline(design_m3s, color="#b3261e", linewidth=0.8)
        label_text = f"{words['design_flow']} {flow_text(design_m3s)}"
        axes.text(design_m3s, 1.02, label_text, transform=axes.get_xaxis_transform(), ha="center", color="#b3261e")
    axes.set(xlim=(0, end_m3s), ylim=(max(len(found), 5) - 0.4, -0.6), xlabel=words["flow_axis"])
    axes.locator_params(axis="x", nbins=5)


def _draw_curves(axes: Axes, curves: dict[str, PeakEstimate], language: Language) -> None:
    words, names, spans_h = catalogue(language)["peaks"], catalogue(language)["peak_methods"], []
    for method, each in curves.items():
        flows_m3s = np.array(each.flows_m3s)
        times_h = np.array(each.times_h) - each.times_h[int(flows_m3s.argmax())]
        colour, dashes = _CURVES[method]
        axes.plot(times_h, flows_m3s, color=colour, linestyle=dashes, linewidth=1.2, label=names[method])
        spans_h.append(times_h if len(times_h) == 3 else times_h[flows_m3s >= _SHOWN_SHARE_OF_PEAK * each.flow_m3s])
    top_m3s, ends_h = max(each.flow_m3s for each in curves.values()), abs(np.array([s[[0, -1]] for s in spans_h]))
    before_h, after_h = np.minimum(ends_h.max(axis=0), 3 * np.median(ends_h, axis=0))  # one long tail would hide all
    axes.set(xlabel=words["time_axis"], ylabel=words["flow_axis"], ylim=(0, (1.05 + 0.075 * len(curves)) * top_m3s))
    axes.set_xlim(-1.2 * before_h, 1.1 * after_h)
    axes.legend(loc="upper right", frameon=False, fontsize=6.5, borderaxespad=0, labelspacing=0.25, handlelength=3)
