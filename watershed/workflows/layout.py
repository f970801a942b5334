"""The automatic layout alone, as a layer to edit. It needs neither land use nor rain."""

from pathlib import Path
from typing import Any

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.locale import Language
from watershed.outputs import folder
from watershed.outputs.fields import layer_frame
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Network, Terrain
from watershed.runtime.compiled import announcing_compilation
from watershed.workflows.routes import find_routes

FILE = "collectors.gpkg"


def run_proposal(
    terrain: Terrain, network: Network, language: Language, out: Path, progress: Progress
) -> dict[str, Any]:
    inputs, findings = input_files(terrain, network), Findings(language)
    folder.check(out, [FILE], inputs)
    with announcing_compilation(progress):
        routes = find_routes(terrain, network, findings, progress)
    rows = (
        {
            "reach_id": course.reach_id,
            "to_reach": course.to_reach,
            "collector": course.collector,
            "drain_class": "natural" if course.natural else None,
            "proposed": 1,
            "geometry": course.line,
        }
        for course in routes.courses
    )
    grid, found = routes.drainage.dem.grid, findings.worst_first()
    lines = layer_frame("collectors", rows, grid.crs)
    used = {"terrain": terrain.model_dump(mode="json"), "network": network.model_dump(mode="json")}
    totals = {"reach_count": len(lines), "drain_length_m": float(lines[lines.drain_class.isna()].length.sum())}
    summary = summary_of("layout", used, inputs, found, grid, totals=totals)
    folder.publish(out, {FILE: geopackage_writer({"collectors": lines}, found)}, summary_writer(summary), progress)
    return summary
