"""`watershed basins`: trace and measure the whole basin above each outlet."""

from collections.abc import Collection

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.outputs.basins.layers import layers_of
from watershed.outputs.fields import records
from watershed.outputs.gis.geopackage import geopackage_writer
from watershed.outputs.maps.web_map import map_writer
from watershed.project import Hydrology
from watershed.terrain.timing import timing
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.workflows.site import LandStudy, survey_basins


def _compute(study: LandStudy, findings: Findings, progress: Progress) -> Computed:
    drainage, outlets, surveyed = survey_basins(study, findings, progress)
    timings = [timing(land.whole, land.pour_m, Hydrology()) for land in surveyed.totals]
    layers, dem = layers_of(drainage, outlets, surveyed, timings, findings), drainage.dem

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        return {
            "basins.gpkg": geopackage_writer(layers, outcome.findings),
            "map.html": map_writer(
                dem.name,
                study.language,
                layers,
                outcome.findings,
                dem,
                scripted=layers,
                facts=lambda: {"verdict": outcome.summary["verdict"]},
            ),
        }

    return Computed({"basins": records(layers["basins"])}, writers, layers, dem.grid)


BASINS = Command("basins", ("basins.gpkg", "map.html"), _compute)
