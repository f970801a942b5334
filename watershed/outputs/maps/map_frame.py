"""A map on paper at a round scale: its relief, coordinates, scale bar and north, and names that do not collide."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.core.grid import Dem
from watershed.locale import number
from watershed.outputs.cad.sheet import round_up, text_width_mm
from watershed.outputs.documents.model import Block, Illustration, LegendEntry, joined
from watershed.outputs.documents.words import Words
from watershed.outputs.maps.hillshade import Box, printed_relief
from watershed.outputs.maps.svg import Svg, element

WIDTH_MM, MARGIN_MM = 174.0, 6.0
ROOM_MM = np.array([WIDTH_MM, 190.0]) - 2 * MARGIN_MM  # for what is mapped
_LEAST_HEIGHT_MM, _EDGE_MM, _FOOT_MM = 70.0, 5.0, 15.0
_SCALES = [digit * 10**power for power in range(2, 8) for digit in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)]
_FONT_MM, _CAPITAL_MM, _NAME_HEIGHT_MM = 2.5, 1.9, 2.9
_RELIEF_PIXELS, _SHORT_NAME = 700, 8
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
_BESIDE_MM, _ON_A_LEADER_MM = 0.9, (3.5, 7.0)


@dataclass(frozen=True)
class Name:
    text: str
    box_mm: Box
    anchor_mm: tuple[float, float]  # the point that it names
    has_leader: bool


@dataclass(frozen=True)
class MapFrame:
    """The frame of a map. Paper is in millimetres from the north-west corner, y down."""

    west_m: float
    north_m: float
    scale: float
    height_mm: float

    @classmethod
    def around(cls, box_m: Box) -> "MapFrame":
        west_m, south_m, east_m, north_m = box_m
        needed = max(1000 * np.array([east_m - west_m, north_m - south_m]) / ROOM_MM)
        scale = next(each for each in _SCALES if each >= needed * (1 - 1e-9))
        height_mm = max(1000 * (north_m - south_m) / scale + 2 * MARGIN_MM, _LEAST_HEIGHT_MM)
        centre_x, centre_y = (west_m + east_m) / 2, (south_m + north_m) / 2
        return cls(centre_x - WIDTH_MM * scale / 2000, centre_y + height_mm * scale / 2000, scale, height_mm)

    @property
    def box_m(self) -> Box:
        metres = self.scale / 1000
        return self.west_m, self.north_m - self.height_mm * metres, self.west_m + WIDTH_MM * metres, self.north_m

    def on_paper(self, shape: shapely.Geometry) -> shapely.Geometry:
        """Put on paper what lies in the frame, no finer than a printer shows."""
        factors = np.array([1000, -1000]) / self.scale
        moved = shapely.transform(shape, lambda points: (points - (self.west_m, self.north_m)) * factors)
        return shapely.clip_by_rect(moved, 0, 0, WIDTH_MM, self.height_mm).simplify(0.08)

    def path(self, shape: shapely.Geometry, style: str) -> Svg:
        rings = []
        for part in shapely.get_parts(self.on_paper(shape)):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                rings.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in shapely.get_coordinates(line).tolist()))
        return element("path", d="".join(rings), style=style) if rings else Svg()

    def dot(self, point: shapely.Point, radius_mm: float, style: str) -> Svg:
        if (shown := self.on_paper(point)).is_empty:
            return Svg()
        return element("circle", cx=f"{shown.x:.1f}", cy=f"{shown.y:.1f}", r=radius_mm, style=style)

    def relief(self, dem: Dem) -> Svg:
        image = printed_relief(dem, self.box_m, _RELIEF_PIXELS)
        return element("image", href=image, width=WIDTH_MM, height=f"{self.height_mm:.1f}", preserveAspectRatio="none")

    def place(self, named: Iterable[tuple[str, shapely.Geometry]], lines: Sequence[shapely.Geometry]) -> list[Name]:
        """Set each name beside its line, clear of all `lines` and other names. One with no room is left out."""
        drawn = shapely.STRtree([self.on_paper(line) for line in lines])
        names, taken = [], list[shapely.Geometry]()
        for text, line in named:
            if (shown := self.on_paper(line)).is_empty:
                continue
            others = shapely.STRtree(taken)
            for name, room in self._candidates(text, shown, drawn):
                if not others.query(room, "intersects").size:
                    names.append(name)
                    taken.append(room)
                    break
        return names

    def _candidates(
        self, text: str, line: shapely.Geometry, drawn: shapely.STRtree
    ) -> Iterator[tuple[Name, shapely.Geometry]]:
        half_mm, directions = np.array([text_width_mm(text, _CAPITAL_MM), _NAME_HEIGHT_MM]) / 2, np.array(_DIRECTIONS)
        anchors = shapely.get_coordinates(line.interpolate([0.5, 0.35, 0.65, 0.2, 0.8], normalized=True))
        starts = np.repeat(anchors, len(directions), axis=0)
        for gap_mm in (_BESIDE_MM, *_ON_A_LEADER_MM):
            centres = (anchors[:, None] + directions * (half_mm + gap_mm)).reshape(-1, 2)
            corners = np.hstack([centres - half_mm, centres + half_mm])
            boxes = shapely.box(*corners.T)
            free = np.asarray(shapely.within(boxes, shapely.box(0, 0, WIDTH_MM, self.height_mm)))
            free[drawn.query(boxes, "intersects")[0]] = False
            if gap_mm == _BESIDE_MM:  # with no leader, a name belongs to the line nearest to it
                seen = shapely.points(centres) if len(text) <= _SHORT_NAME else boxes
                _, nearest_mm = drawn.query_nearest(seen, return_distance=True, all_matches=False)
                free &= shapely.distance(seen, line) <= nearest_mm + 1e-9
            for index in np.flatnonzero(free):
                name = Name(text, tuple(corners[index]), tuple(starts[index]), gap_mm != _BESIDE_MM)
                leader = shapely.LineString(_leader_mm(name))
                yield name, shapely.GeometryCollection([boxes[index], leader]) if name.has_leader else boxes[index]

    def figure(self, parts: Iterable[Svg], legend: Sequence[LegendEntry], words: Words, *caption: str) -> Block:
        """Frame what is drawn, over its legend and a caption that ends in the scale."""
        width_mm, height_mm = WIDTH_MM + _EDGE_MM + 1, self.height_mm + _FOOT_MM + 1
        border = element("path", d=f"M0,0H{WIDTH_MM:g}V{self.height_mm:.1f}H0Z", style="stroke:#222;stroke-width:.3")
        svg = element(
            "svg",
            *parts,
            border,
            *self._coordinates(),
            *self._scale_bar(),
            *self._north(),
            viewBox=f"{-_EDGE_MM:g} -1 {width_mm:g} {height_mm:.1f}",
            width=f"{width_mm:g}mm",
            style=f"font-size:{_FONT_MM}px;text-anchor:middle",
        )
        return Illustration([svg], joined([*caption, words("map_scale", scale=number(self.scale))], " "), "map", legend)

    def _coordinates(self) -> Iterator[Svg]:
        west_m, south_m, east_m, north_m = self.box_m
        step_m, mm_per_m, tick = round_up(0.03 * self.scale), 1000 / self.scale, "stroke:#222;stroke-width:.2"
        clear_m = 8 / mm_per_m
        for x_m in np.arange(math.ceil((west_m + clear_m) / step_m) * step_m, east_m - clear_m, step_m):
            x_mm = (x_m - west_m) * mm_per_m
            yield element("path", d=f"M{x_mm:.1f},0v1.5M{x_mm:.1f},{self.height_mm:.1f}v-1.5", style=tick)
            yield text_at(x_mm, self.height_mm + 2.3, number(x_m))
        for y_m in np.arange(math.ceil((south_m + clear_m) / step_m) * step_m, north_m - clear_m, step_m):
            y_mm = (north_m - y_m) * mm_per_m
            yield element("path", d=f"M0,{y_mm:.1f}h1.5M{WIDTH_MM:g},{y_mm:.1f}h-1.5", style=tick)
            yield element("text", number(y_m), transform=f"translate(-2.3 {y_mm:.1f}) rotate(-90)")

    def _scale_bar(self) -> Iterator[Svg]:
        length_m, y_mm = round_up(0.025 * self.scale), self.height_mm + 8
        half_mm = 500 * length_m / self.scale
        unit, metres = ("km", 1000) if length_m >= 1000 else ("m", 1)
        for left_mm, fill in ((2, "#222"), (2 + half_mm, "#fff")):
            style = f"fill:{fill};stroke:#222;stroke-width:.2"
            yield element("path", d=f"M{left_mm:.2f},{y_mm:.1f}h{half_mm:.2f}v1.3h{-half_mm:.2f}Z", style=style)
        for halves, text in enumerate(
            ("0", number(length_m / metres / 2, "g"), f"{number(length_m / metres, 'g')} {unit}")
        ):
            yield text_at(2 + halves * half_mm, y_mm + 3.5, text)

    def _north(self) -> Iterator[Svg]:
        yield element(
            "path", d=f"M{WIDTH_MM - 3:g},{self.height_mm + 5:.1f}l2.2,8.5l-2.2,-2l-2.2,2Z", style="fill:#222"
        )
        yield text_at(WIDTH_MM - 8, self.height_mm + 9.5, "N", "font-size:4px;font-weight:bold")


def text_at(x_mm: float, y_mm: float, text: str, style: str = "") -> Svg:
    return element("text", text, x=f"{x_mm:.1f}", y=f"{y_mm:.1f}", style=style)


def _leader_mm(name: Name) -> Floats:
    return np.array([name.anchor_mm, np.clip(name.anchor_mm, name.box_mm[:2], name.box_mm[2:])])


def names_svg(names: Iterable[Name]) -> Svg:
    parts = []
    for name in names:
        if name.has_leader:
            leader = "M{:.1f},{:.1f} {:.1f},{:.1f}".format(*_leader_mm(name).flat)
            parts.append(element("path", d=leader, style="stroke:#111;stroke-width:.15"))
        left, top, right, bottom = name.box_mm
        # The box is only an estimate, so the text keeps to the side nearest its line.
        x_mm, anchor = (left + right) / 2, "middle"
        if not left < name.anchor_mm[0] < right:
            x_mm, anchor = (left, "start") if name.anchor_mm[0] <= left else (right, "end")
        parts.append(text_at(x_mm, (top + bottom) / 2, name.text, f"text-anchor:{anchor}"))
    return element("g", *parts, class_="halo names")


def legend_entry(meaning: str, shape: str, **attributes: object) -> LegendEntry:
    """Draw a sample, 7 by 3 mm, for a legend."""
    return element("svg", element(shape, **attributes), viewBox="0 0 7 3", width="7mm"), meaning


def line_entry(meaning: str, colour: str, width_mm: float, style: str = "") -> LegendEntry:
    return legend_entry(meaning, "path", d="M0.5,1.5H6.5", style=f"stroke:{colour};stroke-width:{width_mm};{style}")


def dot_entry(meaning: str, radius_mm: float, style: str = "") -> LegendEntry:
    return legend_entry(meaning, "circle", cx=3.5, cy=1.5, r=radius_mm, style=style)
