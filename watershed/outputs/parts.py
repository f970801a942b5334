"""What a subject adds to each file of results, whether they are its own or a plan's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from watershed.core.grid import Dem
from watershed.findings import Finding
from watershed.outputs.cad.drawing import Drawing, drawing_writer
from watershed.outputs.documents.findings import findings_chapter, findings_digest, findings_schedule
from watershed.outputs.documents.html import page_writer
from watershed.outputs.documents.model import Chapter, Document
from watershed.outputs.documents.report import ReportBody, signed_report, verdict_lines, versions_paragraph
from watershed.outputs.documents.settings import input_blocks, settings_rows
from watershed.outputs.documents.words import Words
from watershed.outputs.documents.workbook import layer_schedules, workbook_writer
from watershed.outputs.fields import Layers
from watershed.outputs.folder import Writer
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.maps.overlays import Overlay
from watershed.outputs.maps.web_map import map_writer
from watershed.project import Section

_LINES_FOR_FINDINGS = 19  # and the verdict


@dataclass(frozen=True, eq=False)
class Parts:
    layers: Layers
    overlays: Sequence[Overlay]  # the lowest first
    tables: Layers  # the layers that have a sheet in the workbook
    draw: Callable[[Drawing], None]
    chapters: Callable[[Words], list[Chapter]]
    body: Callable[["Parts", Words], ReportBody]  # of its own report
    headline: str  # of its own map

    def writers(self, stem: str, study: Any, summary: Mapping[str, Any], dem: Dem | None) -> dict[str, Writer]:
        """Make the writer of every file of a subject that is worked on its own."""
        words, findings = Words(study.language), [Finding(**each) for each in summary["findings"]]
        title, terms = study.name or words.terms[f"{stem}_untitled"], words.terms
        found = findings_schedule(findings, terms, "feature")

        facts = {"headline": self.headline, "verdict": summary["verdict"]}
        writers = (
            geopackage_writer(self.layers, findings),
            map_writer(title, study.language, self.layers, findings, dem, self.overlays, facts=lambda: facts),
            page_writer(lambda: study_report(title, self.body(self, words), study, summary, dem, words)),
            workbook_writer(lambda: [*layer_schedules(self.tables, terms), found]),
            drawing_writer(self.draw),
        )
        return dict(zip(files_of(stem), writers, strict=True))


def study_report(
    title: str, body: ReportBody, study: Any, summary: Mapping[str, Any], dem: Dem | None, words: Words
) -> Document:
    """Put the findings and the inputs of a study before its own chapters."""
    findings = [Finding(**each) for each in summary["findings"]]
    rows = (
        row
        for name, section in study
        if isinstance(section, Section) and section.model_fields_set
        for row in settings_rows(name, section, summary, words, only_given=name in ("terrain", "rain"))
    )
    inputs = [*input_blocks(summary, dem, rows, words), versions_paragraph(summary, words)]
    chapters = [findings_chapter(findings, words, "feature"), words.chapter("inputs", inputs), *body.chapters]
    body = replace(body, preface=[*body.preface, "read_ours", "read_numbers"], chapters=chapters)
    digest = findings_digest(findings, words, _LINES_FOR_FINDINGS - verdict_lines(summary["verdict"]))
    return signed_report(title, summary["verdict"], body, digest, words)


def files_of(stem: str) -> tuple[str, ...]:
    return f"{stem}.gpkg", "map.html", "report.html", f"{stem}.xlsx", f"{stem}.dxf"
