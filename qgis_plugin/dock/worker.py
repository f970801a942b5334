"""One piece of work at a time, off the main thread, with its progress and a button to cancel it."""

from __future__ import annotations

import threading
from typing import Any, Callable

from qgis.core import QgsApplication, QgsTask
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from ..engine import Watch
from ..errors import CancelledError
from ..words import tr
from .widgets import filled


class _Task(QgsTask):
    reported = pyqtSignal(str, float)

    def __init__(self, title: str, work: Callable[[Watch], Any]) -> None:
        super().__init__(title, QgsTask.Flag.CanCancel)
        self.work, self.result = work, None
        self.error: Exception | None = CancelledError()  # if it never starts
        self.is_idle = threading.Event()
        self.is_idle.set()

    def run(self) -> bool:
        self.is_idle.clear()
        try:
            self.result, self.error = self.work(Watch(self._report, self.isCanceled)), None
        except Exception as error:  # shown on the main thread
            self.error = error
        finally:
            self.is_idle.set()
        return self.error is None

    def _report(self, stage: str, done_share: float) -> None:
        self.setProgress(min(100 * done_share, 99))
        self.reported.emit(stage, done_share)


class Worker(QWidget):
    busyChanged = pyqtSignal(bool)

    def __init__(self) -> None:
        super().__init__()
        self._task: Any = None
        self.bar, self.cancel_button = QProgressBar(), QPushButton(tr("Cancel"))
        self.cancel_button.clicked.connect(self.cancel)
        filled(QHBoxLayout(self), self.bar, self.cancel_button, margin=0, stretched=self.bar)
        self.hide()

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    def start(
        self, title: str, work: Callable[[Watch], Any], done: Callable[[Any], None], failed: Callable[[Exception], None]
    ) -> None:
        self._task, self._done, self._failed = _Task(title, work), done, failed
        self._task.reported.connect(self._show)
        self._task.taskCompleted.connect(self._end)
        self._task.taskTerminated.connect(self._end)
        self._show(title, 0)
        self.show()
        self.busyChanged.emit(True)
        QgsApplication.taskManager().addTask(self._task)

    def _show(self, stage: str, done_share: float) -> None:
        self.bar.setFormat(stage)
        self.bar.setValue(round(100 * done_share))

    def _release(self) -> Any:
        task, self._task = self._task, None
        task.reported.disconnect(self._show)
        task.taskCompleted.disconnect(self._end)
        task.taskTerminated.disconnect(self._end)
        self.hide()
        self.busyChanged.emit(False)
        return task

    def _end(self) -> None:
        task = self._release()
        if task.error is None:
            self._done(task.result)
        else:
            self._failed(task.error)

    def cancel(self) -> None:
        if self._task is not None:
            self.bar.setFormat(tr("Cancelling"))
            self._task.cancel()

    def abort(self, hasten: Callable[[], None] = lambda: None) -> None:
        """Cancel the work, wait for it to end, and drop its result. `hasten` may end it by force."""
        if self._task is not None:
            task = self._release()
            task.cancel()
            hasten()
            task.is_idle.wait(10)
            self._failed(CancelledError())
