"""`watershed dikes`: dikes along drawn lines, for a water level or a flow."""

from collections.abc import Collection

from watershed.core.grid import Dem
from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.dikes import read_dike_lines, read_river
from watershed.outputs.dikes.layers import dike_totals
from watershed.outputs.dikes.parts import dike_parts
from watershed.outputs.dikes.seepage_files import SEEPAGE_FILES, seepage_writers
from watershed.outputs.fields import records
from watershed.outputs.parts import files_of
from watershed.project import Section, Terrain
from watershed.project.dikes import Dikes
from watershed.project.section import KnownLanguage
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.works.dikes.design import DikeDesign, design_dikes


class DikeStudy(Section):
    name: str = ""
    language: KnownLanguage = "en"
    terrain: Terrain
    dikes: Dikes


def read_and_design_dikes(settings: Dikes, dem: Dem, findings: Findings, progress: Progress) -> DikeDesign:
    drawn = read_dike_lines(settings, dem, findings)
    river = read_river(settings.river, dem, findings) if settings.river else None
    return design_dikes(settings, drawn, river, dem, findings, progress)


def _compute(study: DikeStudy, findings: Findings, progress: Progress) -> Computed:
    progress("Reading the DEM", 0)
    dem = read_dem(study.terrain, findings)
    progress("Reading the DEM", 1)
    design = read_and_design_dikes(study.dikes, dem, findings, progress)
    parts = dike_parts(design, study.language)
    results = {"dikes": records(parts.layers["dikes"]), "totals": dike_totals(parts.layers["dikes"])}

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        return parts.writers("dikes", study, outcome.summary, dem) | seepage_writers(design, study.language)

    return Computed(results, writers, parts.layers, dem.grid)


DIKES = Command("dikes", files_of("dikes"), _compute, SEEPAGE_FILES)
