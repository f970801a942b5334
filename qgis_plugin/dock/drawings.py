"""The long profile and the section of a reach, fitted to the dock. The engine gives every point."""

from __future__ import annotations

import math
from typing import Any, Mapping, Sequence

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ..engine import Json
from ..numbers import number
from ..words import tr

_LINES = {"ground": tr("Ground"), "water": tr("Water"), "bed": tr("Bed"), "levee": tr("Levee")}
_CENTRED = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / max(most, 1)
    step = next(s for digit in (1, 2, 5, 10) if (s := digit * 10.0 ** math.floor(math.log10(rough))) >= rough)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _chainage_text(chainage_m: float) -> str:
    return "{}+{:03d}".format(*divmod(round(chainage_m), 1000))


class _Drawing(QWidget):
    colours: Mapping[str, str]

    def paintEvent(self, _: Any) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            font = painter.font()
            font.setPointSizeF(max(0.85 * font.pointSizeF(), 7))
            painter.setFont(font)
            self.draw(painter, painter.fontMetrics().height())
        finally:
            painter.end()

    def draw(self, painter: Any, text_height: int) -> None:
        raise NotImplementedError

    def line(self, painter: Any, pen: str, points: Sequence[Any]) -> None:
        painter.setPen(QPen(QColor(self.colours[pen]), 1.5))
        painter.drawPolyline(QPolygonF(points))

    def caption(self, painter: Any, box: Any, text: str, pen: str = "frame", align: Any = _CENTRED) -> None:
        painter.setPen(QColor(self.colours[pen]))
        painter.drawText(box, align, text)


class ProfileDrawing(_Drawing):
    """The long profile of a collector, with one reach marked. The levels under the pointer are written out."""

    def __init__(self) -> None:
        super().__init__()
        self.reaches: list[Json] = []
        self.marked: Json = {}
        self._pointer_x: float | None = None
        self.setMouseTracking(True)
        self.setFixedHeight(12 * self.fontMetrics().height())

    def show_collector(self, reaches: list[Json], marked: Json, colours: Mapping[str, str]) -> None:
        self.reaches, self.marked, self.colours = reaches, marked, colours
        self.update()

    def mouseMoveEvent(self, event: Any) -> None:
        self._pointer_x = event.pos().x()
        self.update()

    def leaveEvent(self, _: Any) -> None:
        self._pointer_x = None
        self.update()

    def draw(self, painter: Any, text_height: int) -> None:
        if not self.reaches:
            return
        levels_m = [level for reach in self.reaches for pen in _LINES for level in reach.get(pen, ())]
        low_m, high_m = min(levels_m) - 0.2, max(levels_m) + 0.2
        length_m = max(reach["chainage"][-1] for reach in self.reaches)
        left = painter.fontMetrics().horizontalAdvance(f"{number(high_m, 1)} m") + 8
        plot = QRectF(left, 1.5 * text_height, self.width() - left - 8, self.height() - 3 * text_height)

        def at(chainage_m: float, level_m: float) -> Any:
            up = (level_m - low_m) / (high_m - low_m)
            return QPointF(plot.left() + plot.width() * chainage_m / length_m, plot.bottom() - plot.height() * up)

        ends_m = self.marked["chainage"][0], self.marked["chainage"][-1]
        painter.fillRect(QRectF(at(ends_m[0], high_m), at(ends_m[1], low_m)), QColor("#fff6cf"))
        for level_m in _ticks(low_m, high_m, 8):
            painter.setPen(QColor(self.colours["grid"]))
            painter.drawLine(at(0, level_m), at(length_m, level_m))
            box = QRectF(0, at(0, level_m).y() - 10, left - 4, 20)
            self.caption(painter, box, f"{number(level_m, 1)} m", align=_RIGHT)
        for chainage_m in _ticks(0, 0.96 * length_m, int(plot.width() / text_height / 4.5)):
            painter.setPen(QColor(self.colours["grid"]))
            painter.drawLine(at(chainage_m, low_m), at(chainage_m, high_m))
            box = QRectF(at(chainage_m, 0).x() - 40, plot.bottom(), 80, 1.4 * text_height)
            self.caption(painter, box, _chainage_text(chainage_m))
        for pen in _LINES:
            last: list[Any] = []
            for reach in sorted(self.reaches, key=lambda reach: reach["chainage"][0]):
                points = [at(*each) for each in zip(reach["chainage"], reach.get(pen, ()))]
                self.line(painter, pen, last + points)
                last = points[-1:]

        labels = {pen: label for pen, label in _LINES.items() if pen in self.marked}
        if self._pointer_x is not None:
            wanted_m = (self._pointer_x - plot.left()) / plot.width() * length_m
            stations = ((reach, n) for reach in self.reaches for n in range(len(reach["chainage"])))
            reach, n = min(stations, key=lambda station: abs(station[0]["chainage"][station[1]] - wanted_m))
            self.line(painter, "note", [at(reach["chainage"][n], level_m) for level_m in (low_m, high_m)])
            labels = {pen: f"{label} {number(reach[pen][n], 2)}" for pen, label in _LINES.items() if pen in reach}
            labels = {"note": _chainage_text(reach["chainage"][n]), **labels}
        x = 4
        for pen, label in labels.items():
            width = painter.fontMetrics().horizontalAdvance(label) + 10
            self.caption(painter, QRectF(x, 0, width, 1.4 * text_height), label, pen)
            x += width


class SectionDrawing(_Drawing):
    """The cross-section of a reach, at one scale both ways."""

    def __init__(self) -> None:
        super().__init__()
        self.section: Json | None = None
        self.setFixedHeight(6 * self.fontMetrics().height())

    def show_section(self, section: Json | None, colours: Mapping[str, str]) -> None:
        self.section, self.colours = section, colours
        self.setVisible(section is not None)
        self.update()

    def draw(self, painter: Any, text_height: int) -> None:
        if not self.section:
            return
        lines, (place, *sizes) = self.section["lines"], self.section["captions"]
        half_width, top = (max(abs(point[axis]) for _, points in lines for point in points) for axis in (0, 1))
        floor = self.height() - 2.6 * text_height
        scale = min((self.width() / 2 - 8) / half_width, (floor - 8) / top)
        for pen, points in lines:
            self.line(painter, pen, [QPointF(self.width() / 2 + scale * x, floor - scale * y) for x, y in points])
        self.caption(painter, QRectF(0, floor + 3, self.width(), 2.3 * text_height), f"{place}\n{'; '.join(sizes)}")
