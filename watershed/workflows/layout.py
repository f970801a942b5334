"""The automatic layout alone, as a layer to edit. It needs neither land use nor rain."""

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.outputs.fields import layer_frame
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.project import Network
from watershed.runtime.compiled import announcing_compilation
from watershed.workflows.command import Command, Computed
from watershed.workflows.routes import find_routes
from watershed.workflows.site import LandStudy


class LayoutStudy(LandStudy):
    network: Network


def _compute(study: LayoutStudy, findings: Findings, progress: Progress) -> Computed:
    with announcing_compilation(progress):
        routes = find_routes(study.terrain, study.network, findings, progress)
    rows = (
        {
            "reach_id": course.reach_id,
            "to_reach": course.to_reach,
            "collector": course.collector,
            "drain_class": "natural" if course.natural else None,
            "proposed": 1,
            "on_stream": int(course.on_stream),
            "geometry": course.line,
        }
        for course in routes.courses
    )
    lines = layer_frame("collectors", rows, (grid := routes.drainage.dem.grid).crs)
    totals = {"reach_count": len(lines), "drain_length_m": float(lines[lines.drain_class.isna()].length.sum())}
    files = {"collectors.gpkg": geopackage_writer({"collectors": lines}, findings.worst_first())}
    return Computed({"totals": totals}, lambda *_: files, grid=grid)


LAYOUT = Command("layout", ("collectors.gpkg",), _compute)
