"""Setting up the engine where there is no dock, as under qgis_process."""

from __future__ import annotations

from typing import Any, Mapping

from qgis.core import QgsProcessingOutputString

from .. import engine, environment
from ..engine import Json
from ..words import tr
from .base import Described, in_processing_terms, watch_of
from .parameters import absolute, file_parameter, is_given


class SetUpEngine(Described):
    ID, TITLE = "setup", tr("Set up the engine")
    HELP = tr(
        "The calculations run outside QGIS, in a Python environment of their own. Run this once, with nothing filled "
        "in, to build it. That fetches about 300 MB and takes about 1 GB of disk. QGIS's own Python is not changed."
    )

    def initAlgorithm(self, config: Any = None) -> None:
        self.addParameter(file_parameter("BASE_PYTHON", tr("Build it with this Python")))
        self.addParameter(file_parameter("ENGINE_PYTHON", tr("Or use this Python, which has the engine")))
        self.addOutput(QgsProcessingOutputString("PYTHON", tr("The engine's Python")))

    def checkParameterValues(self, parameters: Mapping[str, Any], context: Any) -> Any:
        if is_given(parameters, "BASE_PYTHON") and is_given(parameters, "ENGINE_PYTHON"):
            return False, tr("Two Pythons are given. Keep one.")
        return super().checkParameterValues(parameters, context)

    def processAlgorithm(self, parameters: Mapping[str, Any], context: Any, feedback: Any) -> Json:
        base, ready = (self.parameterAsFile(parameters, name, context) for name in ("BASE_PYTHON", "ENGINE_PYTHON"))
        with in_processing_terms():
            if ready:
                engine.choose(absolute(ready), watch_of(feedback))
            else:
                environment.build(watch_of(feedback), feedback.pushConsoleInfo, base and absolute(base))
        return {"PYTHON": engine.chosen()["python"]}
