"""The provider, whose id and whose algorithms' names are in users' models and scripts."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import drains, floods, set_up, works


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "watershed"

    def name(self) -> str:
        return "Watershed"

    def icon(self) -> Any:
        return QIcon(str(Path(__file__).parents[1] / "icon.svg"))

    def loadAlgorithms(self) -> None:
        for kind in (*drains.ALGORITHMS, *floods.ALGORITHMS, *works.ALGORITHMS, set_up.SetUpEngine):
            self.addAlgorithm(kind())
