"""`watershed airfield`: the flows of an airfield's areas, inlets and drains."""

from collections.abc import Collection

import shapely

from watershed.core.progress import Progress
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.inputs.airfields import grid_of_areas, read_areas, read_drains
from watershed.inputs.dem import read_dem
from watershed.inputs.rain import read_rain
from watershed.outputs.airfields.parts import airfield_parts
from watershed.outputs.fields import records
from watershed.outputs.parts import files_of
from watershed.project import Rain, Section, Terrain
from watershed.project.airfields import Airfield
from watershed.project.section import KnownLanguage
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.works.airfields.flows import AirfieldFlows, airfield_flows
from watershed.works.airfields.rain import airfield_rain


class AirfieldStudy(Section):
    name: str = ""
    language: KnownLanguage = "en"
    terrain: Terrain | None = None
    rain: Rain = Rain()
    airfield: Airfield


def read_flows(study: AirfieldStudy, findings: Findings) -> AirfieldFlows:
    """Read the areas, drains and rain, and work out their flows. If no area can be used, the input is refused."""
    settings, dem = study.airfield, read_dem(study.terrain, findings) if study.terrain else None
    grid = dem.grid if dem else grid_of_areas(settings.areas)
    drawn = read_areas(settings.areas, grid, findings)
    drains = read_drains(settings.drains, settings.velocity_ms, grid, findings) if settings.drains else []
    land = shapely.MultiPolygon(shapely.get_parts(shapely.union_all([area.outline for area in drawn])))
    storms = airfield_rain(settings, study.rain, read_rain(study.rain, findings), land, grid, findings)
    if not (flows := airfield_flows(drawn, drains, storms, grid, dem, findings)).areas:
        first = next(iter(flows.faults.values()))
        raise InputError("No area of {file} can be worked. {reach_id}: {message}").format(
            file=settings.areas.path.name, reach_id=first.reach_id, message=first.message
        )
    return flows


def _compute(study: AirfieldStudy, findings: Findings, progress: Progress) -> Computed:
    progress("Working out the flows", 0)
    flows = read_flows(study, findings)
    progress("Working out the flows", 1)
    parts = airfield_parts(flows, study.language)
    layers = {kind: parts.layers.get(f"airfield_{kind}") for kind in ("areas", "inlets", "drains")}
    rows = {kind: [] if frame is None else records(frame) for kind, frame in layers.items()}
    rain = {"return_period_years": flows.rain.return_period_years, "depth_1h_mm": flows.rain.curve.depth_mm(1)}
    results = {"crs": flows.grid.crs.to_string(), "rain": rain, **rows}

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        return parts.writers("airfield", study, outcome.summary, flows.dem)

    return Computed(results, writers, parts.layers, flows.grid if flows.dem else None)


AIRFIELD = Command("airfield", files_of("airfield"), _compute)
