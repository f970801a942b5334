"""`watershed roads`: from a DEM and its roads to crossings, culverts and ditches, with no network of drains."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from watershed.core.progress import Progress
from watershed.errors import InputError, SettingError
from watershed.findings import Findings
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Hydrology, LandUse, Project, Rain, Section, Soils, Terrain
from watershed.project.roads import Roads
from watershed.project.section import KnownLanguage
from watershed.results import RoadDrainage

if TYPE_CHECKING:
    from watershed.rain.design_rain import DesignRain
    from watershed.works.roads.design import RoadWorks

ROAD_FILES = ("roads.gpkg", "map.html", "report.html", "roads.xlsx", "roads.dxf")


class RoadStudy(Section):
    """The sections of a project that the roads depend on. With no rain, crossings are found but not sized."""

    name: str = ""
    language: KnownLanguage = "en"
    terrain: Terrain
    land_use: LandUse | None = None
    soils: Soils = Soils()
    rain: Rain = Rain()
    hydrology: Hydrology = Hydrology()
    roads: Roads

    @model_validator(mode="after")
    def _need_a_cover(self) -> Self:
        needs = self.rain.model_dump(exclude_defaults=True) or self.hydrology.tc_method == "scs-lag"
        if needs and self.land_use is None:
            raise SettingError(
                "Floods need a curve number. Give --curve-number or --land-use ([land_use] in a project)."
            )
        return self

    @classmethod
    def of(cls, project: Project) -> Self:
        if getattr(project, "roads", None) is None:
            raise InputError("The project has no [roads]. Add it, with lines, the layer of the roads.")
        return cls(**{name: getattr(project, name) for name in cls.model_fields})


def run_roads(
    study: RoadStudy, out: folder.Folder, progress: Progress, names: Collection[str] = ROAD_FILES
) -> RoadDrainage:
    """Writes the files in `names`, of which roads.gpkg must be the first."""
    inputs = input_files(study)
    folder.check(out, list(names), inputs)

    from watershed.outputs.documents.own_report import report_writer
    from watershed.outputs.fields import records
    from watershed.outputs.roads.layers import road_totals
    from watershed.outputs.roads.parts import road_parts
    from watershed.outputs.roads.report import road_body
    from watershed.outputs.terms import terms_of
    from watershed.rain.design_rain import design_rain
    from watershed.runtime.compiled import announcing_compilation

    findings, language, terms = Findings(study.language), study.language, terms_of(study.language)
    rain = design_rain(study.rain, findings)
    with announcing_compilation(progress):
        works = _works(study, rain, findings, progress)
    parts, found, dem = road_parts(works, language), findings.worst_first(), works.dem
    totals = road_totals(parts.layers)
    listed = {name: records(parts.layers[name]) for name in ("crossings", "existing_culverts")}
    summary = summary_of("roads", study.model_dump(mode="json"), inputs, found, dem.grid, totals=totals, **listed)

    title, sections = study.name or terms["roads_untitled"], {k: v for k, v in study if isinstance(v, Section)}
    lines = [terms["roads_headline"]] * bool(works.brief.roads) + [terms["existing_headline"]] * bool(works.checks)
    headline = " · ".join(lines).format(small=totals["existing_status_counts"]["too-small"], **totals)
    writers = parts.writers("roads", title, headline, language, found, dem)
    writers["report.html"] = report_writer(title, language, summary, found, dem, sections, partial(road_body, parts))
    folder.publish(out, {name: writers[name] for name in names}, summary_writer(summary), progress)
    return RoadDrainage(**parts.layers, findings=found, summary=summary)


def _works(study: RoadStudy, rain: DesignRain, findings: Findings, progress: Progress) -> RoadWorks:
    from watershed.inputs.dem import read_dem
    from watershed.inputs.vectors import read_layer
    from watershed.terrain.conditioning import drain_naturally, prepare
    from watershed.terrain.slope import land_slope_pct
    from watershed.works.roads.criteria import RoadCriteria, RoadTerrain
    from watershed.works.roads.design import road_works
    from watershed.works.roads.embankments import without_embankments
    from watershed.works.roads.floods import Storms

    terrain = study.terrain
    progress("Reading the DEM", 0)
    dem = read_dem(terrain, findings)
    brief = RoadCriteria.read(study.roads, dem, findings)
    streams = list(read_layer(terrain.streams, "lines", dem.grid, findings).geometry) if terrain.streams else []
    culverts = [each.shape for each in brief.culverts]
    bare, raised_m = without_embankments(dem, brief.roads, culverts, study.roads.embankment_width_m)
    if raised_m:
        findings.add("info", "embankments_removed", length_km=raised_m / 1000, width_m=study.roads.embankment_width_m)
    progress("Reading the DEM", 1)
    drainage = drain_naturally(prepare(bare, terrain, streams, [], findings, progress), terrain, findings, progress)
    slope_pct = land_slope_pct(bare, terrain.slope_baseline_m)
    country = RoadTerrain(dem, drainage, slope_pct, study.land_use, study.soils, terrain.snap_radius_m)
    return road_works(brief, country, Storms(rain, study.hydrology, dem.grid, findings), findings, progress)
