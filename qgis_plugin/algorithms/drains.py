"""From basins to sized drains."""

from __future__ import annotations

from pathlib import Path
from typing import Any, ClassVar, Mapping

from qgis.core import QgsProcessingParameterRasterDestination

from ..engine import Json
from ..errors import RefusalError, cannot_write
from ..option import QgisOption
from ..options import GROUPS, OPTIONS
from ..result_groups import PLAN_ROLES
from ..words import tr
from .base import EngineAlgorithm


class DelineateBasins(EngineAlgorithm):
    ID, TITLE, JOB, FILE = "basins", tr("Delineate basins"), "basins", "basins.gpkg"
    HELP = tr(
        "Traces the whole basin above each outlet or, with none, the largest basin. It gives the area, slope, longest "
        "flow path and time of concentration of each and, with land use, its curve number.\n"
        "An outlet moves to the nearest stream. On a plain, give mapped streams too."
    )
    GROUPS = ("Terrain", "Outlets", "Land use", "Soils")
    OWN_OPTIONS = (OPTIONS["LANGUAGE"]._replace(basic=False),)
    LAYERS = ("basins", "outlets", "flow_paths", "findings")


class CurveNumbers(EngineAlgorithm):
    ID, TITLE, JOB, FILE = "curvenumbers", tr("Curve numbers"), "curve_numbers", "areas.gpkg"
    HELP = tr(
        "Makes a raster of SCS curve numbers, for average moisture (II), from land use and soils. The DEM gives its "
        "cells, and the slope for the runoff coefficient.\n"
        "With areas, such as basins, it works only within them and adds the means to each."
    )
    GROUPS = ("Land use", "Soils")
    OWN_OPTIONS = (
        OPTIONS["DEM"],
        OPTIONS["HEIGHT_UNIT"],
        QgisOption("", "polygons", tr("Areas to average over"), basic=True, named="AREAS"),
        OPTIONS["LANGUAGE"]._replace(basic=False),
    )
    LAYERS = ("areas",)
    HAS_FOLDER = False
    FIGURES: ClassVar = {"MEAN_CURVE_NUMBER": tr("Mean curve number")}

    def initAlgorithm(self, config: Any = None) -> None:
        super().initAlgorithm(config)
        self.addParameter(QgsProcessingParameterRasterDestination("RASTER", tr("Curve numbers")))

    def arguments(self, values: Json) -> Json:
        return {**super().arguments(values), "areas": values["AREAS"]}

    def checkParameterValues(self, parameters: Mapping[str, Any], context: Any) -> Any:
        if not self.parameterAsOutputLayer(parameters, "RASTER", context).lower().endswith((".tif", ".tiff")):
            return False, tr("The raster is a GeoTIFF. End its name in .tif.")
        return super().checkParameterValues(parameters, context)

    def more_outputs(self, summary: Json, folder: Path, parameters: Mapping[str, Any], context: Any) -> Json:
        place = self.parameterAsOutputLayer(parameters, "RASTER", context)
        inputs = [Path(each["path"]) for each in summary["inputs"]]
        if Path(place).exists() and any(Path(place).samefile(path) for path in inputs):
            raise RefusalError(tr("{path} is an input. Choose another file for the result.", path=place))
        try:
            Path(place).write_bytes((folder / "curve_numbers.tif").read_bytes())
        except OSError as error:
            raise cannot_write(place, error.strerror) from None
        self.style_on_loading(place, "curve_numbers", context)
        return {"RASTER": place, "MEAN_CURVE_NUMBER": summary["curve_number"]}


class ProposeLayout(EngineAlgorithm):
    ID, TITLE, JOB, FILE = "layout", tr("Propose collector layout"), "layout", "collectors.gpkg"
    HELP = tr(
        "Lays out collectors along the low ground, as lines to edit. Move, add and delete them with QGIS's own tools, "
        "then give them to “Size drains”; they need not be saved first.\n"
        "Fill in a line's bed width, side slope or n to have that section checked. Empty fields are designed."
    )
    GROUPS = ("Terrain", "Outlets", "Layout")
    OWN_OPTIONS = DelineateBasins.OWN_OPTIONS
    LAYERS = ("collectors", "findings")
    HAS_FOLDER = False


class SizeDrains(EngineAlgorithm):
    ID, TITLE, JOB, FILE = "size", tr("Size drains"), "plan", "plan.gpkg"
    HELP = tr(
        "Gives each reach its land, its design flow by the 20-40 rule, and its section, grades and drops (SARH/IMTA "
        "1986). With no lines to size, it takes the automatic layout.\n"
        "It needs land use or a curve number, and a design rain. The folder gets the calculation report, a web map, "
        "a workbook, a DXF and a SWMM model. Read the findings before you use any number."
    )
    GROUPS: ClassVar[tuple[str, ...]] = tuple(dict.fromkeys(["Terrain", "Collectors", "Outlets", *GROUPS]))
    LAYERS = PLAN_ROLES
    PAGE = ("report.html", tr("Calculation report"))
    FIGURES: ClassVar = {
        "TOTAL_AREA_HA": tr("Area, ha"),
        "TOTAL_DRAIN_LENGTH_M": tr("Length of drains, m"),
        "TOTAL_FEASIBLE_SHARE": tr("Feasible share, 0 to 1"),
        "TOTAL_EXCAVATION_M3": tr("Excavation, m³"),
        "TOTAL_COST": tr("Cost"),
        "TOTAL_PRICED_SHARE": tr("Share of the length that the excavation and the cost cover, 0 to 1"),
    }


class RunProject(SizeDrains):
    ID, TITLE = "project", tr("Run project file")
    HELP = tr(
        "Plans a project.toml just as “watershed plan” does, and loads the results. The dock can save such a file."
    )
    GROUPS = ()
    OWN_OPTIONS = (QgisOption("", "file", tr("Project file"), basic=True, named="PROJECT_FILE"),)
    REQUIRED = ("PROJECT_FILE",)

    def arguments(self, values: Json) -> Json:
        return {"project": values["PROJECT_FILE"]}


ALGORITHMS = (DelineateBasins, CurveNumbers, ProposeLayout, SizeDrains, RunProject)
