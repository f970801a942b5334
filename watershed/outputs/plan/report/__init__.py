"""report.html, the calculation report of a plan. `page` and `markup` serve any report; the rest are its chapters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from watershed.core.progress import Progress
    from watershed.findings import Finding
    from watershed.outputs.folder import Writer
    from watershed.outputs.parts import Parts
    from watershed.project import Project
    from watershed.works.drains.design import PlannedNetwork


def report_writer(
    project: Project,
    network: PlannedNetwork,
    layers: Mapping[str, GeoDataFrame],
    summary: Mapping[str, Any],
    findings: Sequence[Finding],
    progress: Progress,
    parts: Sequence[Parts],
) -> Writer:
    """Nothing is worked out or imported until the writer is called."""

    def write(path: Path) -> None:
        from watershed.outputs.documents.markup import Words
        from watershed.outputs.plan.report.chapters import report_html
        from watershed.outputs.plan.report.subject import PlanReportData
        from watershed.works.drains.sensitivity import sensitivity_of

        sensitivity = sensitivity_of(project, network, progress)
        subject = PlanReportData(project, network, layers, summary, findings, sensitivity, Words(project.language))
        path.write_text(report_html(subject, parts), encoding="utf-8", newline="\n")

    return write
