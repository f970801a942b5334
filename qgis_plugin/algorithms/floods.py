"""Design rain, and the flood methods side by side."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar, Mapping

from qgis.core import QgsProcessingOutputString

from ..engine import Json
from ..options import GROUPS, OPTIONS
from ..words import tr
from .base import EngineAlgorithm


class AnalyseGauge(EngineAlgorithm):
    ID, TITLE, JOB = "rain", tr("Design rain"), "rain"
    HELP = tr(
        "Reads a gauge's file as it was downloaded (SMN, GHCN-Daily, IDEAM) or your own table, and gives the rain of a "
        "return period in 24 and 48 hours. It takes gauged flows too.\n"
        "The page lists the annual maxima and the years left out, and plots five distributions."
    )
    OWN_OPTIONS = (
        OPTIONS["RETURN_PERIOD_YEARS"]._replace(label=tr("Return period, years")),
        *GROUPS["Rain gauge"],
        OPTIONS["DURATION_TABLE"],
        OPTIONS["LANGUAGE"]._replace(basic=False),
    )
    REQUIRED = ("STATION",)
    PAGE = ("rain.html", tr("Rain analysis"))
    FIGURES: ClassVar = {
        "DEPTH_24H_MM": tr("24-hour rain, mm"),
        "DEPTH_48H_MM": tr("48-hour rain, mm"),
        "FLOW_M3S": tr("Flow, m³/s"),
        "YEARS_USED": tr("Years used"),
    }


class ComparePeaks(EngineAlgorithm):
    ID, TITLE, JOB = "peaks", tr("Compare peak flows"), "peaks"
    HELP = tr(
        "Works out every flood method on the whole basin above each outlet, from the DEM, the land use and the rain.\n"
        "The page has a table and a plot for each basin, all the arithmetic, and the reason for each method that does "
        "not apply."
    )
    GROUPS = ("Terrain", "Outlets", "Land use", "Soils", "Storm", "Rain gauge", "Hydrology", "Project")
    PAGE = ("peaks.html", TITLE)

    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addOutput(QgsProcessingOutputString("TABLE", tr("Table of peaks (CSV)")))

    def more_outputs(self, summary: Json, folder: Path, parameters: Mapping[str, Any], context: Any) -> Json:
        return {"TABLE": str(folder / "peaks.csv")}


ALGORITHMS = (AnalyseGauge, ComparePeaks)
