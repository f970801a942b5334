"""The stages of `watershed dikes`."""

from collections.abc import Collection
from functools import partial
from typing import Any

from watershed.core.progress import Progress, silent
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.locale import number
from watershed.outputs import folder
from watershed.outputs.dikes.layers import dike_totals
from watershed.outputs.dikes.parts import dike_parts
from watershed.outputs.dikes.report import dike_body
from watershed.outputs.dikes.seepage_files import SEEPAGE_FILES, seepage_writers
from watershed.outputs.documents.own_report import report_writer
from watershed.outputs.fields import records
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.outputs.terms import terms_of
from watershed.project import Section, Terrain
from watershed.project.dikes import Dikes
from watershed.project.section import KnownLanguage
from watershed.works.dikes.design import design_dikes

DIKE_FILES = ("dikes.gpkg", "map.html", "report.html", "dikes.xlsx", "dikes.dxf")


class DikeStudy(Section):
    name: str = ""
    language: KnownLanguage = "en"
    terrain: Terrain
    dikes: Dikes


def plan_dikes(
    study: DikeStudy, out: folder.Folder = None, progress: Progress = silent, names: Collection[str] = DIKE_FILES
) -> dict[str, Any]:
    """Writes the files in `names`, and the sections for the seepage solver. Returns what summary.json holds."""
    inputs, findings, language = input_files(study), Findings(study.language), study.language
    folder.check(out, list(names), inputs)
    progress("Reading the DEM", 0)
    dem = read_dem(study.terrain, findings)
    progress("Reading the DEM", 1)
    design = design_dikes(study.dikes, dem, findings, progress)

    parts, found, terms = dike_parts(design, language), findings.worst_first(), terms_of(language)
    totals, rows = dike_totals(parts.layers["dikes"]), records(parts.layers["dikes"])
    summary = summary_of("dikes", study.model_dump(mode="json"), inputs, found, dem.grid, dikes=rows, totals=totals)
    title, sections = study.name or terms["dikes_untitled"], {"terrain": study.terrain, "dikes": study.dikes}
    sizes = {"length": number(totals["built_length_m"] / 1000, 2), "fill": number(totals["fill_m3"])}
    headline = terms["dikes_headline"].format(count=len(design.dikes), total=len(rows), **sizes)
    writers = parts.writers("dikes", title, headline, language, found, dem)
    writers["report.html"] = report_writer(title, language, summary, found, dem, sections, partial(dike_body, parts))
    seepage = seepage_writers(design, language)
    folder.check(out, [*names, *seepage], inputs)
    wanted = {name: writers[name] for name in names} | seepage
    folder.publish(out, wanted, summary_writer(summary), progress, SEEPAGE_FILES)
    return summary
