"""Setting up the engine."""

from __future__ import annotations

from typing import Any, Callable

from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QPlainTextEdit, QPushButton, QVBoxLayout

from .. import engine, environment
from ..engine import Watch
from ..errors import CancelledError, NoEngineError
from ..words import tr
from .widgets import Notice, filled, plain_label
from .worker import Worker


class SetupDialog(QDialog):
    logged = pyqtSignal(str)
    ready = pyqtSignal()

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Set up the engine"))
        self.worker, self.notice, self.log, self.python = Worker(), Notice(), QPlainTextEdit(), QgsFileWidget()
        self.build_button = QPushButton(tr("Build the environment"))
        self.use_button = QPushButton(tr("Use this Python"))
        intro = plain_label(
            tr(
                "The calculations run outside QGIS, in a Python environment of their own. Building it fetches about "
                "300 MB, takes about 1 GB of disk, and is done once. QGIS's own Python is not changed."
            )
        )
        other = plain_label(tr("Or name a Python in which watershed-planner is already installed:"))
        self.python.setFilePath(engine.chosen().get("python", ""))
        self.log.setReadOnly(True)
        self.logged.connect(self.log.appendPlainText)
        self.build_button.clicked.connect(lambda: self._build())
        self.use_button.clicked.connect(lambda: self._use(self.python.filePath().strip()))
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        row = filled(QHBoxLayout(), self.python, self.use_button, stretched=self.python)
        filled(QVBoxLayout(self), intro, self.build_button, other, row, self.log, self.notice, self.worker, close)
        for button in (self.build_button, self.use_button):
            self.worker.busyChanged.connect(button.setDisabled)
        self.resize(85 * self.fontMetrics().averageCharWidth(), 24 * self.fontMetrics().height())

    def _build(self, base_python: str = "") -> None:
        self._start(lambda watch: environment.build(watch, self.logged.emit, base_python))

    def _use(self, python: str) -> None:
        if python:
            self._start(lambda watch: engine.choose(python, watch))
        else:
            self.notice.say("error", tr("Name the Python first."))

    def _start(self, work: Callable[[Watch], Any]) -> None:
        self.notice.clear()
        self.worker.start(tr("Set up the engine"), work, self._done, self._failed)

    def _done(self, _: Any) -> None:
        self.python.setFilePath(engine.chosen()["python"])
        self.notice.say("info", tr("The engine is ready."))
        self.ready.emit()

    def _failed(self, error: Exception) -> None:
        python = self.python.filePath().strip()
        if isinstance(error, NoEngineError) and python:
            self.notice.say(
                "error", str(error), tr("Build the environment with this Python"), lambda: self._build(python)
            )
        elif isinstance(error, CancelledError):
            self.notice.say("info", tr("Cancelled."))
        else:
            self.notice.say("error", str(error))
