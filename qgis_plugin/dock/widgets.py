"""The small widgets that the dock and its dialogs share."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QFrame, QHBoxLayout, QLabel, QLayout, QPushButton, QToolButton, QVBoxLayout

_COLOURS = {"info": "#e3eef8", "warning": "#fdf0cf", "error": "#fadcdc"}
_MOST_LETTERS = 900


def filled(layout: Any, *items: Any, margin: int | None = None, stretched: Any = None) -> Any:
    """Add widgets and layouts to a box layout, and return it. The one that is `stretched` takes the spare room."""
    for item in items:
        (layout.addLayout if isinstance(item, QLayout) else layout.addWidget)(item, int(item is stretched))
    if margin is not None:
        layout.setContentsMargins(margin, margin, margin, margin)
    return layout


def plain_label(text: str = "") -> QLabel:
    """Make a label that wraps, and never reads the user's text as HTML."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(1)  # a long path must not widen the dock
    return label


class Notice(QFrame):
    """A message, with the one button that helps."""

    def __init__(self, can_close: bool = True) -> None:
        super().__init__()
        self.label, self.button, self.level = plain_label(), QPushButton(), ""
        self._action: Callable[[], object] | None = None
        self.button.clicked.connect(lambda: self._action and self._action())
        close = QToolButton(text="✕", autoRaise=True)
        close.clicked.connect(self.clear)
        column = filled(QVBoxLayout(), self.label)
        column.addWidget(self.button, 0, Qt.AlignmentFlag.AlignLeft)
        row = filled(QHBoxLayout(self), column, stretched=column)
        row.addWidget(close, 0, Qt.AlignmentFlag.AlignTop)
        row.setContentsMargins(6, 4, 4, 4)
        close.setVisible(can_close)
        self.hide()

    def say(self, level: str, text: str, button: str = "", action: Callable[[], object] | None = None) -> None:
        self.level, self._action = level, action
        self.setStyleSheet(f"QFrame {{ background: {_COLOURS[level]}; color: #1a1a1a; border-radius: 3px; }}")
        half = _MOST_LETTERS // 2
        self.label.setText(text if len(text) <= _MOST_LETTERS else f"{text[:half]} […] {text[-half:]}")
        self.button.setText(button)
        self.button.setVisible(bool(button))
        self.show()

    def clear(self) -> None:
        self.level = ""
        self.label.clear()
        self.hide()
