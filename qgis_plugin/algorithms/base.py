"""What the algorithms share: options in, one request to an engine of their own, layers out."""

from __future__ import annotations

import hashlib
import html
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, ClassVar, Iterable, Iterator, Mapping

from qgis.core import (
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFolderDestination,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from .. import styles
from ..engine import Engine, Json, Watch
from ..errors import CancelledError, NoEngineError, PluginError, cannot_write
from ..option import QgisOption
from ..options import GROUPS, OPTIONS, project_of, with_labels
from ..result_groups import RESULT_LAYERS, is_absent, put_in_group
from ..sources import written
from ..words import LANGUAGE, tr
from .parameters import SOURCE_TYPES, absolute, parameters_for, value_of

_MOST_FINDINGS_OF_A_KIND = 3


class Described(QgsProcessingAlgorithm):
    """An algorithm whose name, title and help are class attributes."""

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    HELP: ClassVar[str]

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def shortHelpString(self) -> str:
        return html.escape(self.HELP, quote=False)

    def createInstance(self) -> Any:
        return type(self)()


@contextmanager
def in_processing_terms(offered: Iterable[QgisOption] = ()) -> Iterator[None]:
    try:
        yield
    except NoEngineError as error:
        cure = tr("Run “{title}” (watershed:setup) to mend that.", title=tr("Set up the engine"))
        raise QgsProcessingException(f"{error} {cure}") from None
    except (PluginError, OSError) as error:
        raise QgsProcessingException(with_labels(str(error), offered)) from None
    except CancelledError:
        raise QgsProcessingException(tr("Cancelled.")) from None


def watch_of(feedback: Any) -> Watch:
    told = set()

    def report(stage: str, done_share: float) -> None:
        if stage not in told:
            told.add(stage)
            feedback.setProgressText(stage)
        feedback.setProgress(100 * done_share)

    return Watch(report, feedback.isCanceled)


class EngineAlgorithm(Described):
    """An algorithm that sends one job to the engine. Its parameters and outputs are class attributes too."""

    JOB: ClassVar[str]
    GROUPS: ClassVar[tuple[str, ...]] = ()  # of options
    OWN_OPTIONS: ClassVar[tuple[QgisOption, ...]] = ()  # that are no keys of a project
    REQUIRED: ClassVar[tuple[str, ...]] = ("DEM",)
    FILE: ClassVar[str] = ""
    LAYERS: ClassVar[tuple[str, ...]] = ()
    HAS_FOLDER: ClassVar[bool] = True
    PAGE: ClassVar[tuple[str, ...]] = ()  # the file and the label of its report
    FIGURES: ClassVar[Mapping[str, str]] = {}  # the label of each number that it gives, by the output's name

    def _options(self) -> list[QgisOption]:
        return [*self.OWN_OPTIONS, *(option for group in self.GROUPS for option in GROUPS[group])]

    def initAlgorithm(self, config: Any = None) -> None:
        for option in sorted(self._options(), key=lambda option: option.name not in self.REQUIRED):
            for parameter in parameters_for(option, option.name in self.REQUIRED):
                self.addParameter(parameter)
        if self.HAS_FOLDER:
            self.addParameter(QgsProcessingParameterFolderDestination("FOLDER", tr("Folder for all the files")))
        for role in self.LAYERS:
            name, label, shape, _ = RESULT_LAYERS[role]
            kind, is_usual = SOURCE_TYPES[shape][0], not role.endswith("stations")
            self.addParameter(QgsProcessingParameterFeatureSink(name, label, kind, None, True, is_usual))
        if self.PAGE:
            self.addOutput(QgsProcessingOutputHtml("REPORT", self.PAGE[1]))
        for name, label in self.FIGURES.items():
            self.addOutput(QgsProcessingOutputNumber(name, label))

    def prepareAlgorithm(self, parameters: Mapping[str, Any], context: Any, feedback: Any) -> bool:
        """Read the parameters. This runs on the main thread, the only one that may touch the project's layers."""
        with in_processing_terms(self._options()):
            self.values = {option.name: value_of(option, self, parameters, context) for option in self._options()}
        return True

    def arguments(self, values: Json) -> Json:
        return {"project": project_of({k: v for k, v in values.items() if k in OPTIONS}, {"language": LANGUAGE})}

    def more_outputs(self, summary: Json, folder: Path, parameters: Mapping[str, Any], context: Any) -> Json:
        """Give the outputs that are no layer or report: here, the figures that the summary has."""
        figures = {**summary, **{f"total_{key}": total for key, total in summary.get("totals", {}).items()}}
        return {name: figures[name.lower()] for name in self.FIGURES if name.lower() in figures}

    def processAlgorithm(self, parameters: Mapping[str, Any], context: Any, feedback: Any) -> Json:
        scratch, watch, engine = Path(QgsProcessingUtils.generateTempFilename("run")), watch_of(feedback), Engine()
        folder = Path(absolute(self.parameterAsString(parameters, "FOLDER", context))) if self.HAS_FOLDER else scratch
        try:
            with in_processing_terms(self._options()):
                arguments = self.arguments(written(self.values, scratch.parent, watch))
                answer = engine.ask(self.JOB, watch, out=str(folder), **arguments)
        finally:
            engine.close()
        _tell(answer["summary"]["findings"], feedback)
        if verdict := answer["summary"].get("verdict"):
            say = feedback.pushWarning if verdict["level"] in ("fails", "incomplete") else feedback.pushInfo
            say("{headline} {left_out}".format(**verdict).strip())
        # Runs into one folder replace each other on the map, and so do those into temporary ones.
        is_temporary = Path(QgsProcessingUtils.tempFolder()) in folder.parents
        self.group_key = self.ID + ("" if is_temporary else hashlib.sha256(str(folder).encode()).hexdigest()[:12])
        self.group_title = self.displayName() + ("" if is_temporary else f": {folder.name}")
        self.words = answer.get("words", {})
        outputs = {"FOLDER": str(folder)} if self.HAS_FOLDER else {}
        if self.PAGE:
            outputs["REPORT"] = str(folder / self.PAGE[0])
        with in_processing_terms():
            if self.FILE and (folder / self.FILE).exists():
                outputs.update(self._sinks(folder / self.FILE, parameters, context))
            return {**outputs, **self.more_outputs(answer["summary"], folder, parameters, context)}

    def _sinks(self, file: Path, parameters: Mapping[str, Any], context: Any) -> Json:
        """Copy the layers to their outputs. QGIS never holds the folder's file open, which on Windows locks it."""
        copy = Path(QgsProcessingUtils.generateTempFilename(file.name))
        copy.write_bytes(file.read_bytes())
        outputs = {}
        for role in self.LAYERS:
            name, layer = RESULT_LAYERS[role].output, QgsVectorLayer(f"{copy}|layername={role}", role, "ogr")
            if is_absent(layer, role):
                continue
            sink, place = self.parameterAsSink(parameters, name, context, layer.fields(), layer.wkbType(), layer.crs())
            if sink is not None:
                if not all(sink.addFeature(each, QgsFeatureSink.Flag.FastInsert) for each in layer.getFeatures()):
                    raise cannot_write(place, sink.lastError())
                outputs[name] = place
                self.style_on_loading(place, role, context)
        return outputs

    def style_on_loading(self, place: str, role: str, context: Any) -> None:
        words, key, title = self.words, self.group_key, self.group_title

        def style(layer: Any, project: Any) -> None:
            layer.setName(words["layers"][role])
            styles.apply(layer, role, words)
            put_in_group(project, layer, key, role, title)

        if context.willLoadLayerOnCompletion(place):
            context.layerToLoadOnCompletionDetails(place).setPostProcessor(_OnLoading(style))


class _OnLoading(QgsProcessingLayerPostProcessorInterface):
    waiting: ClassVar[list[_OnLoading]] = []  # QGIS owns them, but does not keep their Python half alive

    def __init__(self, action: Callable[[Any, Any], None]) -> None:
        super().__init__()
        self.action = action
        self.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.waiting.remove(self)
        self.action(layer, context.project())


def _tell(findings: list[Json], feedback: Any) -> None:
    kinds: dict[str, list[Json]] = {}
    for finding in findings:
        kinds.setdefault(finding["code"], []).append(finding)
    for kind in kinds.values():
        say = feedback.pushInfo if kind[0]["severity"] == "info" else feedback.pushWarning
        for finding in kind[:_MOST_FINDINGS_OF_A_KIND]:
            say(f"{finding['reach_id']}: {finding['message']}" if finding["reach_id"] else finding["message"])
        if len(kind) > _MOST_FINDINGS_OF_A_KIND:
            say(tr("… and {count} more like it.", count=len(kind) - _MOST_FINDINGS_OF_A_KIND))
