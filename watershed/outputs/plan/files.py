"""Every file of a plan but its layers."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from geopandas import GeoDataFrame

from watershed.findings import Finding
from watershed.outputs.cad.drawing import drawing_writer
from watershed.outputs.documents.markup import Words
from watershed.outputs.documents.short_report import page_writer
from watershed.outputs.documents.workbook import workbook_writer
from watershed.outputs.folder import Writer
from watershed.outputs.maps.web_map import map_writer
from watershed.outputs.plan.drawings import draw_network
from watershed.outputs.plan.extras import Extras
from watershed.outputs.plan.profile_sheets import profiles_writer
from watershed.outputs.plan.report.chapters import report_html
from watershed.outputs.plan.report.subject import PlanReportData
from watershed.outputs.plan.swmm import swmm_writer
from watershed.project import Project
from watershed.works.drains.design import PlannedNetwork
from watershed.works.drains.sensitivity import Sensitivity


def plan_writers(
    project: Project,
    network: PlannedNetwork,
    layers: Mapping[str, GeoDataFrame],
    summary: Mapping[str, Any],
    extras: Extras,
    sensitivity: Sensitivity | None,
) -> dict[str, Writer]:
    """Make the writers. Without the sensitivity there is no report."""
    language, dem, found = project.language, network.drainage.dem, [Finding(**each) for each in summary["findings"]]
    writers = {
        "map.html": map_writer(project.name, language, layers, found, dem, summary["totals"], extras.overlays),
        "profiles.html": profiles_writer(project.name, language, network.reaches),
        "plan.xlsx": workbook_writer(language, layers, summary, extras.tables),
        "plan.dxf": drawing_writer(partial(draw_network, network, language), *(each.draw for each in extras.parts)),
        "plan.inp": swmm_writer(network),
    }
    if sensitivity:
        data = PlanReportData(project, network, layers, summary, found, sensitivity, Words(language))
        writers["report.html"] = page_writer(lambda: report_html(data, extras.parts))
    return writers
