"""Saying which cover each class of land use has, or which group each soil."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
)

from ..engine import Json
from ..errors import RefusalError
from ..numbers import number
from ..words import tr
from .fields import number_in
from .widgets import Notice, filled, plain_label

_CURVE_NUMBERS = {"curve_number": tr("Or one CN"), **{f"cn_{group.lower()}": f"CN {group}" for group in "ABCD"}}


class LegendDialog(QDialog):
    """The editor of a legend. `table` has the engine's `rows`, the `column` to fill in, and its `choices`."""

    def __init__(self, table: Json, parent: Any) -> None:
        super().__init__(parent)
        self.rows, self.column = table["rows"], table["column"]
        is_cover = self.column == "cover"
        self.numbers = _CURVE_NUMBERS if is_cover else {}
        self.setWindowTitle(tr("Legend of land use") if is_cover else tr("Legend of soils"))
        chosen = tr("Cover (CN for A, B, C, D)") if is_cover else tr("Hydrologic group")
        headings = [tr("Class"), tr("Area, ha"), chosen, *self.numbers.values()]
        self.grid, self.notice = QTableWidget(len(self.rows), len(headings)), Notice()
        self.grid.setHorizontalHeaderLabels(headings)
        self.grid.verticalHeader().hide()
        for line, row in enumerate(self.rows):
            for place, text in enumerate((row["class"], number(row["area_ha"], 1))):
                self.grid.setItem(line, place, item := QTableWidgetItem(text))
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.grid.setCellWidget(line, 2, box := QComboBox())
            for value, label in {"": "", **table["choices"]}.items():
                box.addItem(label, value)
            box.setCurrentIndex(box.findData(row.get(self.column) or ""))
            box.wheelEvent = lambda event: event.ignore()  # scrolling the table must change no cover
            for place, name in enumerate(self.numbers, 3):
                self.grid.setItem(line, place, QTableWidgetItem(row.get(name, "")))
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.grid.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        help_text = plain_label(
            tr("Give each class a cover. A curve number that you type replaces the cover's.")
            if is_cover
            else tr("Give each soil its group, from A (deep sand) to D (clay).")
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._accept_if_readable)
        buttons.rejected.connect(self.reject)
        filled(QVBoxLayout(self), help_text, self.grid, self.notice, buttons)
        self.resize(self.fontMetrics().averageCharWidth() * (130 if is_cover else 70), 26 * self.fontMetrics().height())

    def _edited_rows(self) -> list[Json]:
        rows = []
        for line, row in enumerate(self.rows):
            texts = {name: self.grid.item(line, place).text().strip() for place, name in enumerate(self.numbers, 3)}
            typed = {name: f"{number_in(text):g}" if text else "" for name, text in texts.items()}
            chosen = self.grid.cellWidget(line, 2).currentData()
            rows.append({**row, "area_ha": f"{row['area_ha']:.2f}", self.column: chosen, **typed})
        return rows

    def _accept_if_readable(self) -> None:
        try:
            self._edited_rows()
        except RefusalError as error:
            self.notice.say("error", str(error))
        else:
            self.accept()

    def write(self, path: Path) -> None:
        rows = self._edited_rows()
        columns = list(dict.fromkeys(["class", "area_ha", *(key for row in rows for key in row)]))
        with path.open("x", encoding="utf-8-sig", newline="") as stream:
            writer = csv.DictWriter(stream, columns)
            writer.writeheader()
            writer.writerows(rows)
