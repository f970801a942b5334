"""The map of a well field's drawdown, for the report and as a picture."""

from typing import Any

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from watershed.locale import number
from watershed.outputs.documents.plots import WIDTH_MM, blank_figure
from watershed.outputs.documents.words import Words
from watershed.outputs.labels import shortened
from watershed.subsurface.well_field import WellField
from watershed.works.wells.drawdown_map import Box, DrawdownMap
from watershed.works.wells.well_study import WellSite

_SIDES_MM, _ENDS_MM, _MOST_HEIGHT_MM = 42, 20, 150
_PIXELS = 350
_NAME_GAP_MM, _LEAST_LABELLED_MM = 7, 22
_SHADES = LinearSegmentedColormap.from_list("drawdown", ["#e08a3c", "#ffffff", "#4a98d0"]).with_extremes(bad="#dcdcdc")
_HALO = [withStroke(linewidth=1.8, foreground="white")]


def close_box(field: WellField, site: WellSite, whole_m: Box) -> Box | None:
    """Find a box round the wells and the points near them, if the whole map shows them too small."""
    spots = field.points
    pad_m = max(0.6 * np.ptp(spots, axis=0).max(), 2 * field.thickness_m, 20 * max(w.radius_m for w in field.wells))
    near = [(at.x, at.y) for at in site.points if np.hypot(*(spots - (at.x, at.y)).T).min() < 2 * pad_m]
    spots = np.array([*spots, *near])
    low, high = np.maximum(spots.min(axis=0) - pad_m, whole_m[:2]), np.minimum(spots.max(axis=0) + pad_m, whole_m[2:])
    is_small = (high - low).max() < 0.5 * max(np.subtract(whole_m[2:], whole_m[:2]))
    return (low[0], low[1], high[0], high[1]) if is_small else None


def draw_map(field: WellField, site: WellSite, drawn: DrawdownMap, box_m: Box, words: Words) -> Figure:
    west, south, east, north = box_m
    mm_per_m = min((WIDTH_MM - _SIDES_MM) / (east - west), _MOST_HEIGHT_MM / (north - south))
    figure = blank_figure(max((north - south) * mm_per_m, 40) + _ENDS_MM)
    axes = figure.add_subplot(aspect="equal", xlim=(west, east), ylim=(south, north), xlabel="x, m", ylabel="y, m")
    _shade(axes, field, box_m, words)
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=max(1, int((east - west) * mm_per_m / 22)))
    if field.boundary and site.line is not None:
        colour = "#0b57a4" if field.boundary.kind == "river" else "#5c3800"
        lines = {"as_drawn": (site.line, 1.6, "-"), field.boundary.kind: (field.boundary.line_across(box_m), 0.9, "--")}
        for key, (line, width, dashes) in lines.items():
            for count, part in enumerate(shapely.get_parts(shapely.clip_by_rect(line, *box_m))):
                label = "" if count else words.phrases[key]
                axes.plot(*shapely.get_coordinates(part).T, dashes, color=colour, lw=width, label=label)
    _mark_places(axes, field, site, box_m, mm_per_m, words)
    figure.legend(loc="outside upper center", ncols=5)
    _contours(axes, drawn, box_m, mm_per_m)
    return figure


def _shade(axes: Axes, field: WellField, box_m: Box, words: Words) -> None:
    west, south, east, north = box_m
    steps = (np.arange(_PIXELS) + 0.5) / _PIXELS
    values_m = field.drawdown_m(*np.meshgrid(west + (east - west) * steps, south + (north - south) * steps))
    in_wells_m = field.drawdown_m(*field.points.T)
    low_m, high_m = min(in_wells_m.min(), 0), max(in_wells_m.max(), 0)
    most_m = max(high_m, -low_m)
    place: Any = {"extent": (west, east, south, north), "origin": "lower", "interpolation": "none"}
    image = axes.imshow(values_m, _SHADES, Normalize(-most_m, most_m), **place)
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0.1, 0.03, 0.8)), label=words.phrases["map_drawdown"])
    bar.ax.set_ylim(high_m, low_m)


def _contours(axes: Axes, drawn: DrawdownMap, box_m: Box, mm_per_m: float) -> None:
    """Draw the contours, and number those that have room."""
    long: dict[float, list[Any]] = {}
    for level_m, whole in drawn.contours:
        for line in shapely.get_parts(shapely.clip_by_rect(whole, *box_m)):
            points = shapely.get_coordinates(line.simplify(0.03 / mm_per_m))
            if line.length * mm_per_m > _LEAST_LABELLED_MM:
                long.setdefault(level_m, []).append(points)
            else:
                axes.plot(*points.T, color="#333", lw=0.4, zorder=1.5)
    if levels_m := sorted(long):
        assert isinstance(axes.figure, Figure)
        axes.figure.draw_without_rendering()  # the labels are placed on the page as it will be laid out
        with mpl.rc_context({"contour.negative_linestyle": "solid"}):
            lines = ContourSet(
                axes, levels_m, [long[each] for each in levels_m], colors="#333", linewidths=0.4, zorder=1.5
            )
        lines.clabel(fmt=lambda level_m: number(level_m, "g"), fontsize=6, inline_spacing=2)
        axes.set(xlim=box_m[::2], ylim=box_m[1::2])


def _mark_places(axes: Axes, field: WellField, site: WellSite, box_m: Box, mm_per_m: float, words: Words) -> None:
    west, south, east, north = box_m
    kinds: dict[str, tuple[Any, str, str]] = {
        "pumped_well": ([well for well in field.wells if well.flow_m3s > 0], "o", "#111"),
        "recharge_well": ([well for well in field.wells if well.flow_m3s < 0], "v", "#b35400"),
        "idle_well": ([well for well in field.wells if not well.flow_m3s], "o", "white"),
        "point": (site.points, "s", "#009e73"),
    }
    named: list[tuple[float, float]] = []
    for key, (places, marker, colour) in kinds.items():
        if shown := [at for at in places if west <= at.x <= east and south <= at.y <= north]:
            xs, ys = [at.x for at in shown], [at.y for at in shown]
            axes.plot(xs, ys, marker, mfc=colour, mec="#111", mew=0.4, ms=3, label=words.phrases[key], zorder=3)
        for at in shown:
            if all(max(abs(at.x - x) / 2, abs(at.y - y) * 2) * mm_per_m > _NAME_GAP_MM for x, y in named):
                named.append((at.x, at.y))
                style: Any = {"textcoords": "offset points", "size": 6.5, "weight": "bold", "in_layout": False}
                axes.annotate(shortened(at.name, 14), (at.x, at.y), (2.5, 2.5), path_effects=_HALO, zorder=4, **style)
