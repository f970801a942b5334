"""The flow net as an image, at one scale both ways so that its lines cross as they truly do."""

from collections.abc import Collection
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Trace

from watershed.core.arrays import Floats
from watershed.outputs.documents.plots import blank_figure
from watershed.outputs.labels import shortened
from watershed.outputs.seepage.picture import TRUE_SHAPE, Picture
from watershed.outputs.seepage.words import scientific
from watershed.subsurface.seepage.sizes import transformation

_AXES_WIDTH_MM, _TALLEST_MM, _HEAD_LABEL_PT = 158, 105, 5.5
_PENS: dict[str, tuple[str, float, Any]] = {
    "zone": ("#8a7a5c", 0.5, "-"),
    "equipotential": ("#c2410c", 0.6, (0, (4, 1.5))),
    "flow_line": ("#0072b2", 0.8, "-"),
    "free_surface": ("#003a70", 1.5, "-"),
    "water_level": ("#3d9bd6", 0.9, "-"),
    "ground": ("#6b5a3a", 0.7, "-"),
    "head": ("#7b3294", 1.4, (0, (1, 1))),
    "impervious": ("#333", 1.3, "-"),
    "structure": ("#333", 1.0, "-"),
    "drain": ("#009e73", 2.6, "-"),
    "cutoff": ("#000", 2.2, "-"),
}
_IN_THE_KEY = ("flow_line", "equipotential", "free_surface", "impervious", "head", "drain", "cutoff")
_MARKS = {"exit": ("^", "#b3261e"), "piezometer": ("o", "#111")}
_PAPER = {"boxstyle": "round,pad=0.15", "facecolor": "#ffffffee", "linewidth": 0}


def net_figure(picture: Picture, titled: bool) -> Figure:
    """Draw the net. An anisotropic section is also drawn transformed, since only there are the cells square."""
    study, phrases = picture.study, picture.words.phrases
    reference, key = study.net.reference, _key(picture)
    matrices = [TRUE_SHAPE, *([transformation(reference)] if reference.anisotropy != 1 else [])]
    heading = [shortened(picture.words.title(study), 90), *picture.words.net_facts(study)] if titled else []
    heights_mm = [panel_height_mm(picture, matrix) for matrix in matrices]
    height_mm = sum(heights_mm) + 14 * len(matrices) + 4.2 * len(heading) + 4.5 * -(-len(key) // 3) + 4
    figure = blank_figure(height_mm)
    panels = figure.subplots(len(matrices), squeeze=False, height_ratios=heights_mm)[:, 0]
    for axes, matrix, panel_mm in zip(panels, matrices, heights_mm, strict=True):
        draw_section(axes, picture, matrix, picture.lines)
        for body in picture.water:
            _fill(axes, body, matrix, "#d6ebf7")
        _annotate(axes, picture, matrix, panel_mm)
    if len(panels) > 1:
        caption = phrases["net_transformed"].format(zone=study.file.term(reference.name))
        panels[1].set_title(caption, fontsize=7.5, loc="left")
        panels[1].set(xticks=[], yticks=[], xlabel="", ylabel="")
    if heading:
        figure.suptitle("\n".join(heading), fontsize=8, x=0.01, ha="left", linespacing=1.4)
    figure.legend(handles=key, loc="outside lower center", ncols=3, fontsize=7, borderpad=0.8)
    return figure


def panel_height_mm(picture: Picture, matrix: Floats = TRUE_SHAPE) -> float:
    width_m, height_m = np.ptp(shapely.get_coordinates(picture.view) @ matrix, axis=0)
    return float(min(_TALLEST_MM, _AXES_WIDTH_MM * height_m / width_m))


def draw_section(axes: Axes, picture: Picture, matrix: Floats, kinds: Collection[str]) -> None:
    """Draw the soils, and the lines of those kinds."""
    outline, colours = picture.study.outline, _soil_colours(picture)
    for face, zone in zip(outline.faces, outline.zone_of, strict=True):
        _fill(axes, face, matrix, colours[zone])
    for body in outline.section.sketch:
        _fill(axes, shapely.Polygon(body), matrix, "#c9c9c9")
    for kind in (kind for kind in picture.lines if kind in kinds):
        colour, width_pt, dashes = _PENS[kind]
        lines = [line @ matrix for line in picture.lines[kind]]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width_pt, linestyles=[dashes], gid=kind))
    corners = shapely.get_coordinates(picture.view) @ matrix
    (left_m, bottom_m), (right_m, top_m) = corners.min(axis=0), corners.max(axis=0)
    axes.set(xlim=(left_m, right_m), ylim=(bottom_m, top_m), aspect="equal", xlabel="x, m", ylabel="y, m")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.spines[:].set(color="#999", linewidth=0.5)


def _fill(axes: Axes, polygon: shapely.Polygon, matrix: Floats, colour: Any) -> None:
    rings = shapely.get_rings(shapely.orient_polygons(polygon))
    trace = Trace.make_compound_path(*(Trace(shapely.get_coordinates(ring) @ matrix, closed=True) for ring in rings))
    axes.add_patch(PathPatch(trace, facecolor=colour, linewidth=0, zorder=0))


def _soil_colours(picture: Picture) -> list[Any]:
    """Colour the soils: the tighter, the darker."""
    permeabilities_ms = [zone.mean_permeability_ms for zone in picture.study.outline.section.zones]
    ranks = sorted(set(permeabilities_ms), reverse=True)
    light, dark = np.array([0.98, 0.95, 0.87]), np.array([0.80, 0.72, 0.56])
    return [tuple(light + (dark - light) * ranks.index(each) / max(2, len(ranks) - 1)) for each in permeabilities_ms]


def _annotate(axes: Axes, picture: Picture, matrix: Floats, panel_mm: float) -> None:
    height_m = _HEAD_LABEL_PT * 25.4 / 72 * np.ptp(axes.get_ylim()) / panel_mm
    for label in picture.head_labels(height_m, matrix):
        style: Any = {"ha": "center", "va": "center", "rotation_mode": "anchor", "bbox": _PAPER, "clip_on": True}
        x, y = label.at
        axes.text(x, y, label.text, size=_HEAD_LABEL_PT, color="#9a3412", rotation=label.degrees, **style)
    for kind, text, at in picture.points:
        (x, y), (marker, colour) = at @ matrix, _MARKS[kind]
        axes.plot(x, y, marker, color=colour, ms=3.5)
        is_late = x > np.dot(axes.get_xlim(), (0.1, 0.9))
        place: Any = {"xytext": (-3 if is_late else 3, 4), "ha": "right" if is_late else "left"}
        axes.annotate(text, (x, y), textcoords="offset points", size=6.5, color=colour, bbox=_PAPER, **place)


def _key(picture: Picture) -> list[Any]:
    phrases, file = picture.words.phrases, picture.study.file
    handles: list[Any] = [
        Line2D([], [], color=_PENS[kind][0], lw=_PENS[kind][1], ls=_PENS[kind][2], label=phrases[f"key_{kind}"])
        for kind in _IN_THE_KEY
        if kind in picture.lines
    ]
    for kind in dict.fromkeys(kind for kind, _, _ in picture.points):
        marker, colour = _MARKS[kind]
        handles.append(Line2D([], [], marker=marker, color=colour, ms=3.5, lw=0, label=phrases[f"key_{kind}"]))
    for zone, colour in zip(picture.study.outline.section.zones, _soil_colours(picture), strict=True):
        label = f"{shortened(file.term(zone.name), 22)}, k = {scientific(zone.permeability_ms, 2)} m/s"
        handles.append(Patch(facecolor=colour, edgecolor="#8a7a5c", lw=0.4, label=label.lstrip("_")))
    return handles
