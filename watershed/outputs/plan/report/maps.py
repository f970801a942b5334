"""The maps of a plan: its drains, in as many sheets as it takes to name them, and its curve numbers."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from watershed.locale import number
from watershed.locale.numbers import NOTHING
from watershed.outputs.cad.long_profile import round_up
from watershed.outputs.documents.markup import Html, joined, tag
from watershed.outputs.maps.map_frame import ROOM_MM, MapFrame, Name, key_html, line_sample, names_svg, text_at
from watershed.outputs.plan.report.subject import PlanReportData
from watershed.works.drains.design import PlannedReach

_LINES = {  # by status: the colour and any dashes, which tell them apart without colour
    "drain": ("#0b57a4", ""),
    "infeasible": ("#c5221f", "stroke-dasharray:2.2 1;stroke-linecap:butt"),
    "natural": ("#1b8a78", "stroke-dasharray:.1 .9"),
}
_DIVIDE = ("#8a6d3b", 0.15)
_HEAD, _OUTLET = "fill:#fff;stroke:#111;stroke-width:.2", "fill:#111;stroke:#fff;stroke-width:.4"
_LOW_LAND = "fill:#7b3fb5;fill-opacity:.45;fill-rule:evenodd"
_CURVE_NUMBER_FILLS = ("#fff9e0", "#fde9ab", "#fbd07c", "#f6ad5c", "#e8864a", "#cf6440")
_MOST_NAMES_ON_A_SHEET, _MOST_SHEETS_ACROSS = 130, 8
Sheets = list[tuple[MapFrame, list[Name]]]


class PlanMaps:
    def __init__(self, subject: PlanReportData) -> None:
        self.subject, self.words = subject, subject.words
        self.lines = [reach.course.line for reach in subject.reaches]
        self.outlines = [reach.outline for reach in subject.reaches]
        self.frame = MapFrame.around(tuple(shapely.total_bounds([*self.outlines, *self.lines])))

    def html(self) -> Html:
        """With detailed sheets, the first map is their index."""
        words, sheets = self.words, self._sheets()
        named = _named(sheets)
        notes = []
        if unnamed := [name for name in self.subject.places if name not in named]:
            notes.append(words("map_unnamed", names=words.some(unnamed, 20)))
        details = [] if sheets[0][0] is self.frame else sheets
        if details:
            notes.insert(0, words("map_index"))
        over = self._index(details) if details else names_svg(sheets[0][1])
        figures = [self._layout(self.frame, over, words("map_layout", number="1"), *notes)]
        for place, (frame, names) in enumerate(details, 2):
            figures.append(self._layout(frame, names_svg(names), words("map_detail", number=str(place))))
        figures.append(self._curve_numbers(len(figures) + 1, [] if details else sheets[0][1]))
        return joined(figures, "\n")

    def _named_in(self, frame: MapFrame, first: Iterable[PlannedReach] = ()) -> list[Name]:
        """The shortest first, since they have the least room."""
        wanted = {reach.course.reach_id for reach in first}
        courses = [
            reach.course for reach in self.subject.reaches if reach.course.line.intersects(shapely.box(*frame.box_m))
        ]
        courses.sort(key=lambda course: (course.reach_id not in wanted, course.line.length))
        return frame.place([(course.reach_id, course.line) for course in courses], [course.line for course in courses])

    def _sheets(self) -> Sheets:
        """The fewest on which every reach has its name; failing that, those that name the most."""
        count, best, most = len(self.lines), Sheets(), -1
        least_across = math.ceil(math.sqrt(count / _MOST_NAMES_ON_A_SHEET))
        for across in range(min(least_across, _MOST_SHEETS_ACROSS), _MOST_SHEETS_ACROSS + 1):
            sheets = [(self.frame, self._named_in(self.frame))] if across == 1 else self._tiled(across)
            if (named := len(_named(sheets))) <= most:
                break
            best, most = sheets, named
            if named == count:
                break
        return best

    def _tiled(self, across: int) -> Sheets:
        """A reach belongs to the sheet that holds its middle. Sheets overlap; one that adds nothing is left out."""
        west_m, south_m, east_m, north_m = shapely.total_bounds(self.lines)
        extent_m = np.maximum([east_m - west_m, north_m - south_m], 1)
        counts = np.ceil(across * (extent_m / ROOM_MM) / max(extent_m / ROOM_MM) - 1e-9)
        size_m, tiles = extent_m / counts, dict[tuple[int, int], list[PlannedReach]]()
        for reach in self.subject.reaches:
            middle = reach.course.line.interpolate(0.5, normalized=True)
            column, row = np.minimum(np.array([middle.x - west_m, north_m - middle.y]) // size_m, counts - 1)
            tiles.setdefault((int(row), int(column)), []).append(reach)
        sheets = {}
        for (row, column), reaches in sorted(tiles.items()):
            left_m, top_m = west_m + column * size_m[0], north_m - row * size_m[1]
            frame = MapFrame.around((left_m, top_m - size_m[1], left_m + size_m[0], top_m))
            sheets[row, column] = frame, self._named_in(frame, reaches)
        for tile in sorted(tiles, key=lambda each: len(tiles[each])):
            others = {key: sheet for key, sheet in sheets.items() if key != tile}
            shown = {name for sheet in others.values() for name in self._whole_in(*sheet)}
            if shown >= self._whole_in(*sheets[tile]) | {reach.course.reach_id for reach in tiles[tile]}:
                sheets = others
        return list(sheets.values())

    def _whole_in(self, frame: MapFrame, names: Sequence[Name]) -> set[str]:
        inside = shapely.within(self.lines, shapely.box(*frame.box_m))
        return {name.text for name in names if inside[self.subject.places[name.text]]}

    def _index(self, sheets: Sheets) -> Html:
        parts = []
        for place, (frame, _) in enumerate(sheets, 2):
            box = shapely.box(*frame.box_m)
            centre = self.frame.on_paper(box).centroid
            parts.append(self.frame.path(box.exterior, "stroke:#111;stroke-width:.25"))
            parts.append(text_at(centre.x, centre.y, str(place), "font-size:6px;font-weight:bold"))
        return tag("g", *parts, class_="halo")

    @cached_property
    def _smooth_outlines(self) -> list[shapely.Geometry]:
        """Without the steps of the cells, and still meeting one another."""
        return list(shapely.coverage_simplify(self.outlines, self.subject.network.drainage.dem.grid.cell_size_m))

    def _divides(self, frame: MapFrame) -> Html:
        return frame.path(
            shapely.GeometryCollection([each.boundary for each in self._smooth_outlines]), _stroke(*_DIVIDE)
        )

    def _drains(self, frame: MapFrame) -> Html:
        reaches, lines, dots = self.subject.reaches, [], []
        most_m3s = max(reach.flow.flow_m3s for reach in reaches)
        for reach in reaches:
            colour, dashes = _LINES[_kind(reach)]
            width_mm = 0.5 if reach.course.natural else 0.3 + 0.7 * math.sqrt(reach.flow.flow_m3s / most_m3s)
            lines.append(frame.path(reach.course.line, _stroke(colour, width_mm) + dashes))
            dots.append(frame.dot(shapely.get_point(reach.course.line, 0), 0.45, _HEAD))
            if reach.course.to_reach is None:
                dots.append(frame.dot(shapely.get_point(reach.course.line, -1), 1.4, _OUTLET))
        return joined([*lines, *dots])

    def _layout(self, frame: MapFrame, over: Html, *caption: Html) -> Html:
        words, network = self.words, self.subject.network
        low = [land.outline for land in network.wet_land if land.kind == "low"]
        meanings = {"drain": words("key_drain"), **{kind: words.terms[kind] for kind in ("infeasible", "natural")}}
        kinds = set(map(_kind, network.reaches))
        keys = [
            key_html(line_sample(colour, 0.6, dashes), meanings[k])
            for k, (colour, dashes) in _LINES.items()
            if k in kinds
        ]
        keys += [
            key_html(tag("circle", cx=3.5, cy=1.5, r=0.6, style=_HEAD), words("key_head")),
            key_html(tag("circle", cx=3.5, cy=1.5, r=1.4, style=_OUTLET), words.terms["outlet"]),
            key_html(line_sample(*_DIVIDE), words("key_divide")),
            *([key_html(_patch(_LOW_LAND), words.terms["low"])] if low else []),
        ]
        wet = joined(frame.path(outline, _LOW_LAND) for outline in low)
        svg = frame.svg(frame.relief(network.drainage.dem), wet, self._divides(frame), self._drains(frame), over)
        return self._figure(frame, svg, keys, caption)

    def _curve_numbers(self, place: int, names: Sequence[Name]) -> Html:
        """There is none if all the land has one curve number."""
        values = [round(reach.curve_number, 2) for reach in self.subject.reaches]
        if max(values) - min(values) < 0.1:
            return Html()
        step = round_up((max(values) - min(values)) / (len(_CURVE_NUMBER_FILLS) - 1))
        lowest = step * math.floor(min(values) / step)
        classes = [int((min(value, 99.99) - lowest) // step) for value in values]
        styles = [f"fill:{fill};fill-rule:evenodd" for fill in _CURVE_NUMBER_FILLS]
        frame = self.frame
        fills = (frame.path(each, styles[rank]) for each, rank in zip(self._smooth_outlines, classes, strict=True))
        svg = frame.svg(*fills, self._divides(frame), self._drains(frame), names_svg(names))
        keys = [
            key_html(_patch(styles[rank]), f"{lowest + rank * step:g}{NOTHING}{lowest + (rank + 1) * step:g}")
            for rank in sorted(set(classes))
        ]
        return self._figure(frame, svg, keys, [self.words("map_curve_numbers", number=str(place))])

    def _figure(self, frame: MapFrame, svg: Html, keys: Sequence[Html], caption: Sequence[Html]) -> Html:
        text = joined([tag("b", caption[0]), *caption[1:], self.words("map_scale", scale=number(frame.scale))], " ")
        return tag("figure", svg, tag("figcaption", *keys, Html("<br>"), text), class_="map")


def _named(sheets: Sheets) -> set[str]:
    return {name.text for _, names in sheets for name in names}


def _kind(reach: PlannedReach) -> str:
    return reach.design.status if reach.design.status in _LINES else "drain"


def _stroke(colour: str, width_mm: float) -> str:
    return f"stroke:{colour};stroke-width:{width_mm:.2f};"


def _patch(style: str) -> Html:
    return tag("path", d="M0.5,0.2h6v2.6h-6Z", style=f"{style};stroke:#777;stroke-width:.1")
