"""A solved section as shapes in metres, from which the image and the CAD drawing are both made."""

from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.locale import number
from watershed.outputs.seepage.words import SeepageWords
from watershed.subsurface.seepage.outline import NONE, Outline
from watershed.subsurface.seepage.study import SeepageStudy

TRUE_SHAPE = np.eye(2)  # the matrix that leaves a section as it is
_WIDEST_SHAPE = 4  # a section wider than so many heights is shown without its idle ends
_LABEL_PLACES = (0.5, 0.3, 0.7, 0.15, 0.85)  # along a line, in order of preference


@dataclass(frozen=True)
class Label:
    text: str
    at: Floats
    degrees: float


@dataclass(frozen=True)
class Picture:
    study: SeepageStudy
    words: SeepageWords
    water: list[shapely.Polygon]
    lines: dict[str, list[Floats]]  # by kind; a kind with none is left out
    points: list[tuple[str, str, Floats]]  # kind, text and place
    view: shapely.Polygon

    def head_labels(self, height_m: float, matrix: Floats) -> list[Label]:
        """As many as fit, in text of that height, on the section multiplied by `matrix`."""
        labels, view = [], shapely.transform(self.view, lambda points: points @ matrix).buffer(-height_m)
        taken = [shapely.Point(at @ matrix).buffer(1.5 * height_m) for _, _, at in self.points]
        taken += [shapely.LineString(line @ matrix) for line in self.lines.get("cutoff", [])]
        decimals = max(2, 1 - int(np.floor(np.log10(self.study.net.head_loss_m / self.study.net.head_drops))))
        for head_m, pieces in self.study.net.equipotentials.items():
            text = number(head_m, decimals)
            longest = sorted((shapely.LineString(each @ matrix) for each in pieces), key=lambda line: -line.length)[:1]
            half_m = 0.33 * height_m * (len(text) + 0.5)
            for line, share in ((line, share) for line in longest for share in _LABEL_PLACES):
                along_m = (share * line.length + np.array([-half_m, 0, half_m])).clip(0, line.length)
                start, at, end = shapely.get_coordinates(line.interpolate(along_m))
                box = shapely.LineString([start, end]).buffer(0.7 * height_m)
                if line.length > 2 * half_m and view.contains(box) and not shapely.intersects(taken, box).any():
                    taken.append(box)
                    degrees = np.degrees(np.arctan2(*(end - start)[::-1]))
                    labels.append(Label(text, at, float((degrees + 85) % 180 - 85)))
                    break
        return labels


def picture_of(study: SeepageStudy) -> Picture:
    outline, section, measures = study.outline, study.outline.section, study.steady.measures
    segments = outline.vertices[outline.segments]
    kinds = np.array([*(each.kind for each in section.boundaries), "impervious"])[outline.boundary_of]
    is_outer = (outline.faces_beside == NONE).any(axis=1)
    water = _water(outline)
    lines = {
        "zone": list(segments[~is_outer & ~outline.is_slit]),
        "equipotential": [line for pieces in study.net.equipotentials.values() for line in pieces],
        "flow_line": study.net.flow_lines,
        "free_surface": study.steady.field.free_surface,
        "water_level": [line for level_m, body in water for line in _surface(body, level_m)],
        "ground": list(segments[np.isin(kinds, ("water", "seepage"))]),
        "head": list(segments[kinds == "head"]),
        "impervious": list(segments[is_outer & (kinds == "impervious")]),
        "structure": [*segments[kinds == "structure"], *(np.array([*body, body[0]]) for body in section.sketch)],
        "drain": list(segments[kinds == "drain"]),
        "cutoff": [np.array(each.line) for each in section.cutoffs],
    }
    points = [
        ("exit", f"i = {number(each.exit_gradient, '.2f')}", np.array([each.x_m, each.y_m])) for each in measures.exits
    ]
    points += [("piezometer", each.name, np.array([each.x_m, each.y_m])) for each in measures.piezometers]
    lines = {kind: found for kind, found in lines.items() if found}
    bodies = [body for _, body in water]
    return Picture(study, SeepageWords(study.file.language), bodies, lines, points, _view(outline, lines, points))


def _margin_m(outline: Outline) -> float:
    left_m, bottom_m, right_m, top_m = outline.soil.bounds
    return float(0.06 * max(top_m - bottom_m, min(right_m - left_m, _WIDEST_SHAPE * (top_m - bottom_m))))


def _water(outline: Outline) -> list[tuple[float, shapely.Polygon]]:
    """Each body of open water, with its level. It stands on the ground, and a little beyond the section's ends."""
    left_m, _, right_m, _ = outline.soil.bounds
    solid = shapely.union_all([outline.soil, *shapely.make_valid([*map(shapely.Polygon, outline.section.sketch)])])
    bodies = []
    for place, boundary in enumerate(outline.section.boundaries):
        if boundary.kind != "water" or (level_m := boundary.level_m) is None:
            continue
        own, columns = outline.boundary_of == place, []
        for ends, beside in zip(outline.vertices[outline.segments[own]], outline.faces_beside[own], strict=True):
            (x1, y1), (x2, y2) = ends if beside[1] == NONE else ends[::-1]  # with the soil on the left
            if max(y1, y2) > level_m + outline.snap_m or x2 > x1:
                continue
            columns.append(shapely.MultiPoint([(x1, y1), (x2, y2), (x2, level_m), (x1, level_m)]).convex_hull)
            for x, y in ends[np.isin(ends[:, 0], (left_m, right_m))]:
                columns.append(shapely.box(x, y, x + _margin_m(outline) * (1 if x == right_m else -1), level_m))
        body = shapely.union_all([each for each in columns if each.area]).difference(solid)
        bodies += [(level_m, part) for part in shapely.get_parts(body) if part.area > outline.snap_m**2]
    return bodies


def _surface(body: shapely.Polygon, level_m: float) -> list[Floats]:
    corners = shapely.get_coordinates(body.exterior)
    edges = np.stack([corners[:-1], corners[1:]], axis=1)
    return list(edges[(abs(edges[..., 1] - level_m) < 1e-9).all(axis=1)])


def _view(outline: Outline, lines: dict[str, list[Floats]], points: list[tuple[str, str, Floats]]) -> shapely.Polygon:
    (left_m, bottom_m, right_m, top_m), margin_m = outline.soil.bounds, _margin_m(outline)
    if right_m - left_m > _WIDEST_SHAPE * (top_m - bottom_m):
        corners = outline.vertices[np.unique(outline.segments)]
        for end_m in (left_m, right_m):
            if (is_end := corners[:, 0] == end_m).sum() > 1:  # a layer cut off square, and not a toe
                corners = corners[~is_end]
        busy = [line for kind in ("equipotential", "flow_line", "free_surface") for line in lines.get(kind, [])]
        x_m = np.vstack([corners, *busy, *(at for _, _, at in points)])[:, 0]
        left_m, right_m = max(left_m, x_m.min() - margin_m), min(right_m, x_m.max() + margin_m)
    right_m = min(right_m, max([outline.section.drawn_to_m, *(at[0] for _, _, at in points)]))
    shown = shapely.multilinestrings([shapely.LineString(line) for found in lines.values() for line in found])
    window = shapely.box(left_m - margin_m, shown.bounds[1] - 1, right_m + margin_m, shown.bounds[3] + 1)
    _, bottom_m, _, top_m = shown.intersection(window).bounds
    return shapely.box(left_m - margin_m, bottom_m - margin_m / 2, right_m + margin_m, top_m + margin_m / 2)
