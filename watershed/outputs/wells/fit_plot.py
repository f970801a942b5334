"""The readings of a pumping test against the fitted curve."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from watershed.core.arrays import Ints
from watershed.core.terms import AquiferKind
from watershed.locale import number
from watershed.outputs.documents.plots import COLOURS, blank_figure
from watershed.outputs.documents.words import Words
from watershed.outputs.labels import shortened
from watershed.subsurface.aquifer_fit import Readings
from watershed.works.wells.aquifer_study import AquiferStudy, WellStudy

_MARKERS = "os^Dv"
_MOST_MARKS, _MOST_NAMED = 150, 16


def thinned(readings: Readings, most: int) -> Ints:
    """Thin a logger's readings to an even spread over the logarithm of the time since the start, or the stop."""
    if len(readings.times_s) <= most:
        return np.arange(len(readings.times_s))
    chosen = []
    phases = [each for each in (~readings.recovering, readings.recovering) if each.any()]
    for indices in map(np.flatnonzero, phases):
        since_s = readings.times_s[indices] - (readings.pumping_s if readings.recovering[indices[0]] else 0)
        wanted_s = np.geomspace(since_s[0], since_s[-1], most // len(phases))
        chosen.append(indices[np.searchsorted(since_s, wanted_s).clip(max=len(indices) - 1)])
    return np.unique(np.concatenate(chosen))


def draw_fit(study: AquiferStudy, aquifer: AquiferKind, words: Words) -> Figure:
    """Plot the pumping and the recovery. A pumped well that is not in the fit has its own row, being far deeper."""
    groups = [[well for well in study.wells if well.in_joint_fit == joint] for joint in (True, False)]
    groups = [group for group in groups if group]
    recovering = np.concatenate([well.readings.recovering for well in study.wells])
    phases = [after for after in (False, True) if (recovering == after).any()]
    figure = blank_figure(92 + 45 * (len(groups) - 1))
    grid = figure.subplots(len(groups), len(phases), squeeze=False, sharey="row", height_ratios=(3, 2)[: len(groups)])
    handles: dict[str, Artist] = {}
    for row, group in zip(grid, groups, strict=True):
        for axes, after in zip(row, phases, strict=True):
            for well in group:
                _draw_well(axes, study, well, after, words)
            axes.set(xscale="log", xlabel=words.phrases["axis_since_stop" if after else "axis_since_start"])
            axes.xaxis.set_major_formatter(FuncFormatter(lambda minutes, _: number(minutes, "g")))
            axes.xaxis.set_minor_formatter(NullFormatter())
            low, high = np.log10(axes.get_xlim())
            if high - low < 1.5:
                axes.set_xlim(10 ** math.floor(low), 10 ** math.ceil(high))
            axes.grid(which="both", color="#e3e3e3", linewidth=0.4)
            handles |= {line.get_label(): line for line in axes.lines if line.get_gid()}
        row[0].set_ylabel(words.phrases[f"axis_drawdown_{aquifer}"])
        row[0].set_ylim(max(row[0].get_ylim()[1], 1e-3), min(row[0].dataLim.ymin, 0))
    if len(handles) <= _MOST_NAMED:
        figure.legend(list(handles.values()), list(map(str, handles)), loc="outside upper center", ncols=4)
    return figure


def _draw_well(axes: Axes, study: AquiferStudy, well: WellStudy, after: bool, words: Words) -> None:
    readings, place = well.readings, next(n for n, each in enumerate(study.wells) if each is well)
    shown = thinned(readings, _MOST_MARKS)
    shown = shown[readings.recovering[shown] == after]
    if not shown.size:
        return
    start_s, colour = readings.pumping_s if after else 0, COLOURS[place % len(COLOURS)]
    distance, name = f"{number(well.record.distance_m, 'g')} m", shortened(well.record.name, 20)
    label = name if name == distance else words.phrases["well_at"].format(name=name, distance=distance)
    for is_used in (False, True):
        own = shown[well.in_window[shown] == is_used]
        style = {"marker": _MARKERS[place % len(_MARKERS)], "ms": 3.2, "mew": 0.6, "ls": "", "color": colour}
        style |= {"label": label, "gid": "well"} if is_used else {"mfc": "white"}
        axes.plot((readings.times_s[own] - start_s) / 60, readings.drawdowns_m[own], **style)  # type: ignore[arg-type]
    if fit := study.fit_of(well):
        first_s, last_s = readings.times_s[shown[[0, -1]]] - start_s
        times_s = start_s + np.geomspace(first_s, last_s, 120)
        curve = replace(readings, times_s=times_s, distances_m=np.full(len(times_s), well.record.distance_m))
        axes.plot(
            (times_s - start_s) / 60, fit.drawdowns_m(curve), "-" if well.in_joint_fit else "--", color=colour, lw=0.9
        )
