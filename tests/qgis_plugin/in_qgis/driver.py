"""Runs inside QGIS's desktop, and does there what a user's hands do."""

import faulthandler
import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import Qgis, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QObject, QPoint, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

PLUGIN = "watershed_planner"
iface = qgis.utils.iface


class Browser(QObject):
    """Takes the place of the system's."""

    def __init__(self):
        super().__init__()
        self.opened = []
        QDesktopServices.setUrlHandler("file", self, "open")

    @pyqtSlot(QUrl)
    def open(self, url):
        self.opened.append(url.toLocalFile())


def start(script, seen, given):
    saw = {"errors": [], "qgis_version": Qgis.version()}

    def note(*error):
        saw["errors"].append("".join(traceback.format_exception(*error)))

    def run():
        sys.excepthook = qgis.utils.showException = lambda *error, **_: note(*error[:3])
        try:
            iface.mainWindow().setGeometry(0, 0, 1500, 950)
            runpy.run_path(script)["main"](saw, **given)
        except Exception:
            note(*sys.exc_info())
        Path(seen).write_text(json.dumps(saw, default=str))
        os._exit(0)

    faulthandler.dump_traceback_later(600, exit=True, file=sys.__stderr__)
    QTimer.singleShot(0, run)


def pause(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(condition, most_s=300):
    deadline = time.monotonic() + most_s
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        pause(0.01)


def dock():
    return qgis.utils.plugins[PLUGIN].dock


def open_dock():
    qgis.utils.plugins[PLUGIN].action.trigger()
    pause(0.1)
    return dock()


def finish():
    """Returns the dock's message once its work has ended."""
    wait_until(lambda: not dock().worker.is_busy)
    return dock().notice.label.text()


def click(button):
    assert button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def press(name, level=("", "info", "warning")):
    click(dock().buttons[name])
    said = finish()
    assert dock().notice.level in level, said
    return said


def click_map(x, y, modifier=Qt.KeyboardModifier.NoModifier):
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(x, y)
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, modifier, QPoint(round(pixel.x()), round(pixel.y())))


def choose(name, text):
    """Picks a line of a box, or types into a field."""
    widget = dock().form.fields[name].widget
    if hasattr(widget, "findText"):
        assert widget.findText(text) >= 0, f"{name} does not offer {text}"
        widget.setCurrentIndex(widget.findText(text))
        widget.activated.emit(widget.currentIndex())
    else:
        widget.clear()
        QTest.keyClicks(widget, text)


def result_layer(role, key="dock-plan"):
    layers = QgsProject.instance().mapLayers().values()
    wanted = (key, role)
    (layer,) = (
        x for x in layers if (x.customProperty("watershed/results"), x.customProperty("watershed/role")) == wanted
    )
    return layer


def column(layer, field, by="reach_id"):
    return {
        feature[by]: None if feature[field] == qgis.core.NULL else feature[field] for feature in layer.getFeatures()
    }


def tree(node=None):
    node = node or QgsProject.instance().layerTreeRoot()
    return [{each.name(): tree(each)} if each.children() else each.name() for each in node.children()]


def screenshot(path, widget=None):
    if path:
        pause(0.4)
        wait_until(lambda: not iface.mapCanvas().isDrawing())
        QApplication.processEvents()
        (widget or iface.mainWindow()).grab().save(str(path))
