"""A DXF drawing in metres: a plan at its true coordinates and, east of it, sheets one under another."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from watershed.outputs.cad.sheet import PENS, Sheet
from watershed.outputs.folder import Writer


class Drawing:
    """A drawing in the making. Sizes in millimetres are those on paper at 1:`scale`."""

    def __init__(self) -> None:
        import ezdxf.filemanagement

        self.document = ezdxf.filemanagement.new("R2010", units=6)  # metres
        self.document.styles.get("Standard").dxf.font = "arial.ttf"
        self.space = self.document.modelspace()
        self.scale = 5000.0
        self._plan: list[shapely.Geometry] = []
        self._rows: list[tuple[float, float, list[Sheet]]] = []

    @property
    def m_per_mm(self) -> float:
        return self.scale / 1000

    def layer(self, name: str, colour: int, width_mm: float = 0.18) -> None:
        if name not in self.document.layers:
            self.document.layers.add(name, color=colour, lineweight=round(100 * width_mm))

    def outline(self, layer: str, shape: shapely.Geometry) -> None:
        """Draw lines, or the rings of polygons."""
        self._plan.append(shape)
        for part in shapely.get_parts(shape):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                self.polyline(layer, shapely.get_coordinates(line))

    def polyline(self, layer: str, points: np.ndarray) -> None:
        line = self.space.add_lwpolyline([], dxfattribs={"layer": layer})
        line.lwpoints.set(np.pad(points.round(3), ((0, 0), (0, 3))))  # appending one by one takes quadratic time

    def circle(self, layer: str, at: Any, radius_mm: float) -> None:
        self._plan.append(shapely.Point(at))
        self.space.add_circle(tuple(at), radius_mm * self.m_per_mm, dxfattribs={"layer": layer})

    def text(
        self, layer: str, text: str, at: Any, height_mm: float, degrees: float = 0, anchor: str = "middle"
    ) -> None:
        from ezdxf.enums import TextEntityAlignment as Align

        align = {"start": Align.MIDDLE_LEFT, "middle": Align.MIDDLE_CENTER, "end": Align.MIDDLE_RIGHT}[anchor]
        plain = " ".join(text.split()).replace("%%", "%%%%%%").replace("^", "^ ")  # both start control codes
        entity = self.space.add_text(
            plain, height=height_mm * self.m_per_mm, rotation=degrees, dxfattribs={"layer": layer}
        )
        entity.set_placement(tuple(np.round(at, 3)), align=align)

    def beside(self, line: shapely.LineString, chainage_m: float, left_mm: float) -> tuple[np.ndarray, float]:
        """Find a point to the left of the line, and an angle along it at which text is not upside down."""
        around_m = np.clip(chainage_m + 4 * self.m_per_mm * np.array([-1, 0, 1]), 0, line.length)
        before, here, after = shapely.get_coordinates(line.interpolate(around_m))
        angle = math.atan2(after[1] - before[1], after[0] - before[0])
        at = here + left_mm * self.m_per_mm * np.array([-math.sin(angle), math.cos(angle)])
        return at, (math.degrees(angle) + 90) % 180 - 90

    def tick(self, layer: str, line: shapely.LineString, chainage_m: float, text: str) -> None:
        self.polyline(layer, np.array([self.beside(line, chainage_m, side_mm)[0] for side_mm in (-2, 2)]))
        at, degrees = self.beside(line, chainage_m, -4.5)
        self.text(layer, text, at, 2, degrees)

    def sheets(self, row: Iterable[Sheet], gap_mm: float = 0) -> None:
        """Add sheets side by side, with a gap below. They are placed last, when the plan's extent is known."""
        self._rows.append((self.scale, gap_mm, list(row)))

    def save(self, path: Path) -> None:
        west_m, south_m, east_m, north_m = shapely.total_bounds(self._plan)
        top_m = north_m
        for pen, (_, colour, width_mm) in PENS.items() if self._rows else ():
            self.layer(f"PROFILE-{pen.upper()}", colour, width_mm)
        for scale, gap_mm, row in self._rows:
            self.scale = scale
            left_m, tallest_m = east_m + 50 * self.m_per_mm, 0.0
            for sheet in row:
                width_m, height_m = self._place(sheet, left_m, top_m)
                left_m, tallest_m = left_m + width_m, max(tallest_m, height_m)
            top_m -= tallest_m + gap_mm * self.m_per_mm
        height_m = 1.1 * max(north_m - south_m, (east_m - west_m) / 1.5, 10)
        self.document.set_modelspace_vport(height_m, ((west_m + east_m) / 2, (south_m + north_m) / 2))
        self.document.saveas(path)

    def _place(self, sheet: Sheet, left_m: float, top_m: float) -> tuple[float, float]:
        """Draw a sheet, and return its width and height in metres."""
        left_mm, bottom_mm, right_mm, top_mm = sheet.bounds_mm
        origin = np.array([left_m - left_mm * self.m_per_mm, top_m - top_mm * self.m_per_mm])
        for pen, points in sheet.lines:
            self.polyline(f"PROFILE-{pen.upper()}", origin + points * self.m_per_mm)
        for text in sheet.texts:
            at = origin + np.multiply((text.x_mm, text.y_mm), self.m_per_mm)
            self.text(
                f"PROFILE-{text.pen.upper()}", text.text, at, text.height_mm, 90 * (not text.upright), text.anchor
            )
        return (right_mm - left_mm) * self.m_per_mm, (top_mm - bottom_mm) * self.m_per_mm


def drawing_writer(*draws: Callable[[Drawing], None]) -> Writer:
    def write(path: Path) -> None:
        drawing = Drawing()
        for draw in draws:
            draw(drawing)
        drawing.save(path)

    return write
