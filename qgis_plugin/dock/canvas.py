"""Clicking on the map, and going to a place on it."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsCoordinateTransform, QgsCsException, QgsGeometry, QgsPointXY, QgsProject, QgsRectangle
from qgis.gui import QgsMapTool
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QPushButton

from ..errors import RefusalError
from ..words import tr

_CLOSE_UP_SCALE = 10_000
_REACH_PIXELS = 12


def transformed(point: Any, source_crs: Any, target_crs: Any) -> Any:
    try:
        return QgsCoordinateTransform(source_crs, target_crs, QgsProject.instance()).transform(point)
    except QgsCsException:
        raise RefusalError(tr("That point cannot be put in {crs}.", crs=target_crs.description())) from None


class ClickTool(QgsMapTool):
    """A map tool with a button that is down while in use. `clicked` gets the point, and whether Shift is held."""

    def __init__(self, canvas: Any, label: str, clicked: Callable[[Any, bool], None]) -> None:
        super().__init__(canvas)
        self._clicked = clicked
        self.switch = QPushButton(label, checkable=True)
        self.switch.clicked.connect(lambda down: canvas.setMapTool(self) if down else canvas.unsetMapTool(self))
        self.setButton(self.switch)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._clicked(event.mapPoint(), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))


def go_to(canvas: Any, x: float, y: float, crs: Any) -> None:
    point = transformed(QgsPointXY(x, y), crs, canvas.mapSettings().destinationCrs())
    canvas.setCenter(point)
    canvas.zoomScale(min(canvas.scale(), _CLOSE_UP_SCALE))
    canvas.refresh()
    canvas.flashGeometries([QgsGeometry.fromPointXY(point)])


def nearest_feature(canvas: Any, layer: Any, point: Any) -> Any:
    """Find the nearest feature within a finger's width of a point of the map, or None."""
    settings, width = canvas.mapSettings(), 2 * _REACH_PIXELS * canvas.mapUnitsPerPixel()
    box = settings.mapToLayerCoordinates(layer, QgsRectangle.fromCenterAndSize(point, width, width))
    spot = QgsGeometry.fromPointXY(settings.mapToLayerCoordinates(layer, point))
    near = [feature for feature in layer.getFeatures(box) if feature.geometry().intersects(box)]
    return min(near, key=lambda feature: feature.geometry().distance(spot), default=None)
