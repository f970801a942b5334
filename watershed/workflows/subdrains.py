"""`watershed road-subdrain` and `watershed fill-drains`: subdrains from a design file."""

from collections.abc import Collection

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.inputs.fill_site import read_site
from watershed.inputs.gradings import read_gradings
from watershed.inputs.monthly_climate import read_climate
from watershed.project.subdrains import FillDesign, RoadDesign
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.works.subdrains.climate import work_out_climate
from watershed.works.subdrains.envelope import design_envelope
from watershed.works.subdrains.fill import work_out_fill
from watershed.works.subdrains.road import work_out_road


def _compute_road(design: RoadDesign, findings: Findings, _: Progress) -> Computed:
    road = work_out_road(design, *read_gradings(design, findings), findings)

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.documents.html import page_writer
        from watershed.outputs.subdrains.road_report import road_report

        return {"road-subdrain.html": page_writer(lambda: road_report(road, outcome.summary))}

    return Computed(road.record(), writers)


def _compute_fill(design: FillDesign, findings: Findings, _: Progress) -> Computed:
    site, (record, temperature_c) = read_site(design.layout, findings), read_climate(design.climate, findings)
    climate = work_out_climate(design.climate, record, temperature_c, design.balance, site.position, findings)
    fill = work_out_fill(
        design, site, climate, design_envelope(design, *read_gradings(design, findings), findings), findings
    )

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.subdrains.files import fill_writers

        return fill_writers(fill, outcome.summary, outcome.findings)

    return Computed(fill.record(), writers)


ROAD_SUBDRAIN = Command("road-subdrain", ("road-subdrain.html",), _compute_road)
_FILL_FILES = ("fill-drains.html", "drains.gpkg", "drains.dxf", "drains.png", "pipes.csv")
FILL_DRAINS = Command("fill-drains", _FILL_FILES, _compute_fill)
