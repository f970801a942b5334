"""The stages of `watershed road-subdrain` and `watershed fill-drains`: a design file in, results out."""

import os
from pathlib import Path
from typing import Any

from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project.subdrains import FillDesign, RoadDesign

ROAD_FILES = ("road-subdrain.html",)
FILL_FILES = ("fill-drains.html", "drains.gpkg", "drains.dxf", "drains.png", "pipes.csv")


def design_road_subdrain(path: str | os.PathLike[str], out: folder.Folder = None) -> dict[str, Any]:
    """The subdrain along a road, from the design file of docs/subdrains.md. Returns what summary.json holds.

    With `out`, also writes the report in that folder.
    """
    from watershed.works.subdrains.road import work_out_road

    design = RoadDesign.load(path)
    inputs, findings = [Path(path).absolute(), *input_files(design)], Findings(design.language)
    folder.check(out, ROAD_FILES, inputs)
    road = work_out_road(design, findings)
    summary = _summary("road-subdrain", design, inputs, findings, road.record())
    if out is not None:
        from watershed.outputs.documents.short_report import page_writer
        from watershed.outputs.subdrains.road_report import road_html

        folder.publish(
            out, {ROAD_FILES[0]: page_writer(lambda: road_html(road, summary))}, summary_writer(summary), silent
        )
    return summary


def design_fill_drains(path: str | os.PathLike[str], out: folder.Folder = None) -> dict[str, Any]:
    """The drains under a fill, from the design file of docs/subdrains.md. Returns what summary.json holds.

    With `out`, also writes the report and the layout in that folder.
    """
    from watershed.works.subdrains.fill import work_out_fill

    design = FillDesign.load(path)
    inputs, findings = [Path(path).absolute(), *input_files(design)], Findings(design.language)
    folder.check(out, FILL_FILES, inputs)
    fill = work_out_fill(design, findings)
    summary = _summary("fill-drains", design, inputs, findings, fill.record())
    if out is not None:
        from watershed.outputs.csv_text import csv_writer
        from watershed.outputs.documents.short_report import page_writer
        from watershed.outputs.fields import table_frame
        from watershed.outputs.subdrains.fill_report import fill_html
        from watershed.outputs.subdrains.layout_files import drawing_writer, layers_writer
        from watershed.outputs.subdrains.layout_plot import layout_png_writer

        writers = (
            page_writer(lambda: fill_html(fill, summary)),
            layers_writer(fill, findings.worst_first()),
            drawing_writer(fill),
            layout_png_writer(fill),
            csv_writer(table_frame("fill-pipes", summary["pipes"])),
        )
        folder.publish(out, dict(zip(FILL_FILES, writers, strict=True)), summary_writer(summary), silent)
    return summary


def _summary(
    command: str, design: RoadDesign | FillDesign, inputs: list[Path], findings: Findings, results: dict[str, Any]
) -> dict[str, Any]:
    return summary_of(command, design.model_dump(mode="json"), inputs, findings.worst_first(), None, **results)
