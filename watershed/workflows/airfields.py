"""The stages of `watershed airfield`."""

from collections.abc import Collection
from functools import partial
from typing import Any

from watershed.core.progress import Progress, silent
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.locale import number
from watershed.outputs import folder
from watershed.outputs.airfields.parts import airfield_parts
from watershed.outputs.airfields.report import airfield_body
from watershed.outputs.documents.own_report import report_writer
from watershed.outputs.fields import records
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.outputs.terms import terms_of
from watershed.project import Rain, Section, Terrain
from watershed.project.airfields import Airfield
from watershed.project.section import KnownLanguage
from watershed.works.airfields.flows import airfield_flows

AIRFIELD_FILES = ("airfield.gpkg", "map.html", "report.html", "airfield.xlsx", "airfield.dxf")


class AirfieldStudy(Section):
    name: str = ""
    language: KnownLanguage = "en"
    terrain: Terrain | None = None
    rain: Rain = Rain()
    airfield: Airfield


def plan_airfield(
    study: AirfieldStudy,
    out: folder.Folder = None,
    progress: Progress = silent,
    names: Collection[str] = AIRFIELD_FILES,
) -> dict[str, Any]:
    """Writes the files in `names`. Returns what summary.json holds."""
    inputs, findings, language = input_files(study), Findings(study.language), study.language
    folder.check(out, list(names), inputs)
    progress("Working out the flows", 0)
    dem = read_dem(study.terrain, findings) if study.terrain else None
    flows = airfield_flows(study.airfield, study.rain, dem, findings)
    progress("Working out the flows", 1)

    parts, found, terms = airfield_parts(flows, language), findings.worst_first(), terms_of(language)
    layers = {kind: parts.layers.get(f"airfield_{kind}") for kind in ("areas", "inlets", "drains")}
    rows = {kind: [] if frame is None else records(frame) for kind, frame in layers.items()}
    years, hour_mm = flows.rain.return_period_years, flows.rain.curve.depth_mm(1)
    rain = {"return_period_years": years, "depth_1h_mm": hour_mm}
    summary = summary_of("airfield", study.model_dump(mode="json"), inputs, found, flows.grid, rain=rain, **rows)
    if dem is None:
        del summary["cell_size_m"]
    title = study.name or terms["airfield_untitled"]
    headline = terms["airfield_headline"].format(
        count=len(flows.areas),
        total=len(flows.drawn),
        area=number(sum(area.area_ha for area in flows.areas), 2),
        years=f"{years:g}",
        rain=number(hour_mm, 1),
    )
    sections = {"terrain": study.terrain, "rain": study.rain, "airfield": study.airfield}
    writers = parts.writers("airfield", title, headline, language, found, dem)
    writers["report.html"] = report_writer(
        title, language, summary, found, dem, sections, partial(airfield_body, parts)
    )
    folder.publish(out, {name: writers[name] for name in names}, summary_writer(summary), progress)
    return summary
