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
        from watershed.outputs.documents.short_report import page_writer
        from watershed.outputs.subdrains.road_report import road_html

        return {"road-subdrain.html": page_writer(lambda: road_html(road, outcome.summary))}

    return Computed(road.record(), writers)


def _compute_fill(design: FillDesign, findings: Findings, _: Progress) -> Computed:
    site, (record, temperature_c) = read_site(design.layout, findings), read_climate(design.climate, findings)
    climate = work_out_climate(design.climate, record, temperature_c, design.balance, site.position, findings)
    fill = work_out_fill(
        design, site, climate, design_envelope(design, *read_gradings(design, findings), findings), findings
    )

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.csv_text import csv_writer
        from watershed.outputs.documents.short_report import page_writer
        from watershed.outputs.fields import table_frame
        from watershed.outputs.subdrains.fill_report import fill_html
        from watershed.outputs.subdrains.layout_files import drawing_writer, layers_writer
        from watershed.outputs.subdrains.layout_plot import layout_png_writer

        return {
            "fill-drains.html": page_writer(lambda: fill_html(fill, outcome.summary)),
            "drains.gpkg": layers_writer(fill, outcome.findings),
            "drains.dxf": drawing_writer(fill),
            "drains.png": layout_png_writer(fill),
            "pipes.csv": csv_writer(table_frame("fill-pipes", outcome.summary["pipes"])),
        }

    return Computed(fill.record(), writers)


ROAD_SUBDRAIN = Command("road-subdrain", ("road-subdrain.html",), _compute_road)
_FILL_FILES = ("fill-drains.html", "drains.gpkg", "drains.dxf", "drains.png", "pipes.csv")
FILL_DRAINS = Command("fill-drains", _FILL_FILES, _compute_fill)
