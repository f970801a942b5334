"""The plan of a fill's drains, for the report and as a picture."""

import math

import numpy as np
import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from watershed.locale import number
from watershed.outputs.documents.plots import COLOURS, WIDTH_MM, blank_figure
from watershed.outputs.subdrains.report import SubdrainWords
from watershed.works.subdrains.fill import FillDrains, SizedPipe

_MARGINS_MM, _MOST_HEIGHT_MM = 22, 170
_LEAST_NAMED_SPACING_MM = 4


def label_place(pipe: SizedPipe) -> tuple[tuple[float, float], float]:
    """Place a pipe's label towards its high end, and along it at an angle that is not upside down."""
    (high_x, high_y), (low_x, low_y) = pipe.line.coords
    degrees = math.degrees(math.atan2(high_y - low_y, high_x - low_x))
    return pipe.line.interpolate(0.4, normalized=True).coords[0], (degrees + 89) % 180 - 89


def draw_layout(fill: FillDrains, words: SubdrainWords) -> Figure:
    area = shapely.orient_polygons(fill.site.area)
    west, south, east, north = shapely.total_bounds([area, *(pipe.line for pipe in fill.pipes)])
    pad_m = 0.04 * max(east - west, north - south)
    width_m, height_m = east - west + 2 * pad_m, north - south + 2 * pad_m
    mm_per_m = min((WIDTH_MM - _MARGINS_MM) / width_m, _MOST_HEIGHT_MM / height_m)
    axes = (figure := blank_figure(height_m * mm_per_m + _MARGINS_MM + 4)).add_subplot(aspect="equal")
    rings = (Outline(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(area))
    axes.add_patch(PathPatch(Outline.make_compound_path(*rings), fc="#f5efe0", ec="#555", lw=0.8))
    sizes_m = sorted({pipe.diameter_m for pipe in fill.pipes})
    for kind, size_m in sorted({(pipe.kind, pipe.diameter_m) for pipe in fill.pipes}):
        lines = [np.array(p.line.coords) for p in fill.pipes if (p.kind, p.diameter_m) == (kind, size_m)]
        colour, label = (
            COLOURS[sizes_m.index(size_m) % len(COLOURS)],
            f"{words.phrases[kind]}, Ø {number(size_m, 'g')} m",
        )
        width, order = (2.4, 2.2) if kind == "collector" else (0.8, 2)
        axes.add_collection(LineCollection(lines, colors=colour, lw=width, label=label, capstyle="round", zorder=order))
    names_laterals = fill.design.layout.spacing_m * mm_per_m >= _LEAST_NAMED_SPACING_MM
    for pipe in fill.pipes:
        if pipe.kind == "collector" or names_laterals:
            (x, y), degrees = label_place(pipe)
            size, weight = (7, "bold") if pipe.kind == "collector" else (5, "normal")
            backing = {"facecolor": "#f5efe0", "edgecolor": "none", "pad": 0.3}
            colour = "#111" if pipe.status == "ok" else "#b3261e"
            style = {"ha": "center", "va": "center", "rotation_mode": "anchor", "in_layout": False}
            axes.text(x, y, pipe.pipe_id, style, rotation=degrees, size=size, weight=weight, color=colour, bbox=backing)
    axes.plot(
        *fill.pipes[0].line.coords[-1], "o", color="#111", mfc="white", mew=1.5, label=words.phrases["outlet"], zorder=4
    )
    axes.set(xlim=(west - pad_m, east + pad_m), ylim=(south - pad_m, north + pad_m), xlabel="x, m", ylabel="y, m")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=max(1, int(width_m * mm_per_m / 20)))
    figure.legend(loc="outside upper center", ncols=4)
    return figure
