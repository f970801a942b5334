"""The report's figures, as SVG to put inside the page."""

from collections.abc import Callable

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from watershed.locale import number
from watershed.outputs.documents.model import Block
from watershed.outputs.documents.plots import blank_figure, plotted
from watershed.outputs.labels import shortened
from watershed.outputs.seepage.net_plot import draw_section, panel_height_mm
from watershed.outputs.seepage.picture import TRUE_SHAPE, Picture
from watershed.outputs.seepage.words import SECONDS_IN_A_DAY
from watershed.subsurface.seepage.measures import base_pressures

_OUTLINE = ("zone", "ground", "head", "impervious", "structure", "drain", "cutoff")
_MOST_SURFACES = 8


def captioned(name: str, draw: Callable[[Picture], Figure], picture: Picture) -> Block:
    return plotted(name, lambda: draw(picture), picture.words(f"figure_{name}"))


def mesh_figure(picture: Picture) -> Figure:
    mesh, axes = picture.study.steady.field.mesh, (figure := blank_figure(panel_height_mm(picture) + 14)).add_subplot()
    axes.triplot(*mesh.points.T, mesh.triangles, color="#555", lw=0.12, rasterized=True)
    draw_section(axes, picture, TRUE_SHAPE, _OUTLINE)
    return figure


def uplift_figure(picture: Picture) -> Figure:
    study, axes = picture.study, (figure := blank_figure(55)).add_subplot()
    for place, boundary in enumerate(study.outline.section.boundaries):
        if boundary.kind == "structure":
            edges = base_pressures(study.steady.field, place)[..., ::2]
            axes.add_collection(LineCollection(list(edges), colors="#0072b2", linewidths=1.2, capstyle="round"))
            x_m, pressures_kpa = np.pad(edges, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
            axes.fill_between(x_m, pressures_kpa, color="#d6ebf7", lw=0, antialiased=False, rasterized=True)
    axes.set(xlabel="x, m", ylabel=picture.words.phrases["plot_pressure"], ylim=(0, None))
    axes.grid(color="#ccc", linewidth=0.4)
    return figure


def surfaces_figure(picture: Picture) -> Figure:
    assert picture.study.history
    surfaces = list(picture.study.history.free_surfaces.items())
    shown = np.unique(np.linspace(0, len(surfaces) - 1, _MOST_SURFACES).round().astype(int))
    axes = (figure := blank_figure(panel_height_mm(picture) + 22)).add_subplot()
    draw_section(axes, picture, TRUE_SHAPE, _OUTLINE)
    for place, colour in zip(shown, mpl.colormaps["viridis"](np.linspace(0, 0.85, len(shown))), strict=True):
        time_h, lines = surfaces[place]
        axes.add_collection(
            LineCollection(lines, colors=[colour], linewidths=1.2, label=f"{number(time_h, 'g')} h"), False
        )
    figure.legend(loc="outside lower center", ncols=_MOST_SURFACES)
    return figure


def history_figure(picture: Picture) -> Figure:
    study, phrases = picture.study, picture.words.phrases
    assert study.history
    moments, figure = study.history.moments, blank_figure(120)
    times_h, (levels, flows, gradients) = [each.time_h for each in moments], figure.subplots(3, sharex=True)
    levels.plot(times_h, [each.level_m for each in moments], color="#111", label=phrases["plot_level"])
    for place, piezometer in enumerate(study.file.piezometers):
        heads_m = np.array([each.measures.piezometers[place].head_m for each in moments], float)
        levels.plot(times_h, heads_m, "--", label=shortened(piezometer.name, 20))
    for place, boundary in enumerate(moments[0].measures.boundaries):
        label, colour = shortened(study.file.term(boundary.name), 20), f"C{place}"
        passed = [each.measures.boundaries[place] for each in moments]
        daily = [SECONDS_IN_A_DAY * (each.inflow_m2s - each.outflow_m2s) for each in passed]
        flows.plot(times_h, daily, color=colour, label=label)
        exits = [{found.boundary: found.exit_gradient for found in each.measures.exits} for each in moments]
        if any(boundary.name in each for each in exits):
            gradients.plot(times_h, [each.get(boundary.name, 0) for each in exits], color=colour, label=label)
    for axes, key in ((levels, "plot_head"), (flows, "plot_flow"), (gradients, "plot_gradient")):
        axes.set(ylabel=phrases[key], xlim=(0, times_h[-1]))
        axes.grid(color="#e3e3e3", linewidth=0.4)
        if axes.lines:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    gradients.set(xlabel=phrases["plot_time"], ylim=(0, None))
    return figure
