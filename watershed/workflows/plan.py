"""The stages of a plan, in order."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial

from watershed.core.progress import Progress
from watershed.design.criteria import criteria_from
from watershed.design.prices import unit_prices
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Project
from watershed.rain.design_rain import DesignRain, design_rain
from watershed.results import Plan
from watershed.workflows.routes import find_routes
from watershed.workflows.site import survey
from watershed.works.dikes.design import DikeDesign, design_dikes
from watershed.works.dikes.remarks import remark_on_reaches
from watershed.works.drains.design import PlannedNetwork, SurveyedLayout, plan_roads, size_layout, wet_and_served


def plan_network(project: Project, findings: Findings, progress: Progress) -> PlannedNetwork:
    rain = design_rain(project.rain, findings)
    _check_rain(project, rain, findings)
    criteria = criteria_from(project.design, findings, unit_prices(project.prices, findings))
    routes = find_routes(project.terrain, project.network, findings, progress)
    surveyed = survey(
        routes.drainage,
        routes.zones,
        routes.slope_pct,
        project.land_use,
        project.soils,
        findings,
        progress,
        routes.stretches,
    )
    sized = size_layout(SurveyedLayout(routes, surveyed), project, rain, criteria, findings, progress)
    wet, served_ha = wet_and_served(routes, sized.reaches, project.network.field_drain_spacing_m / 2, findings)
    return PlannedNetwork(**vars(sized), wet_land=wet, served_ha=served_ha)


def design_project_dikes(
    project: Project, network: PlannedNetwork, findings: Findings, progress: Progress
) -> DikeDesign | None:
    """They change no basin and no drain, so each place where a reach meets one is reported."""
    if project.dikes is None:
        return None
    design = design_dikes(project.dikes, network.drainage.dem, findings, progress)
    remark_on_reaches(design.dikes, {each.course.reach_id: each.course.line for each in network.reaches}, findings)
    return design


def _check_rain(project: Project, rain: DesignRain, findings: Findings) -> None:
    if project.hydrology.drainage_coefficient is None and not rain.has_48h_depth:
        raise InputError(
            "There is no design rain. Under [rain] give station, the file of a rain gauge; or depth_48h_mm, the "
            "48-hour depth of {return_period_years:g} years, and for steep land depth_24h_mm."
        ).format(return_period_years=project.rain.return_period_years)
    if project.hydrology.drainage_coefficient and rain.has_48h_depth:
        findings.add("info", "coefficient_given")


PLAN_FILES = ("plan.gpkg", "map.html", "report.html", "profiles.html", "plan.xlsx", "plan.dxf", "plan.inp")


def run_plan(
    project: Project,
    out: folder.Folder,
    progress: Progress,
    names: Collection[str] = PLAN_FILES,
    others: Callable[[PlannedNetwork], Mapping[str, folder.Writer]] = lambda _: {},
) -> Plan:
    """Writes the files in `names`, and any `others`."""
    inputs = input_files(project)
    folder.check(out, list(names), inputs)

    from watershed.outputs.gis.geopackage import geopackage_writer
    from watershed.outputs.plan import layers as plan_layers
    from watershed.outputs.plan.extras import Extras
    from watershed.runtime.compiled import announcing_compilation
    from watershed.workflows.plan import design_project_dikes, plan_network

    findings, language = Findings(project.language), project.language
    with announcing_compilation(progress):
        network = plan_network(project, findings, progress)
        roads = plan_roads(network, findings, progress)
    extras = Extras.of(roads, design_project_dikes(project, network, findings, progress), language)
    layers, found, dem = plan_layers.layers_of(network) | extras.layers, findings.worst_first(), network.drainage.dem
    totals = plan_layers.totals_of(network, layers, project.prices.currency) | {"rain": network.rain.summary()}
    summary = summary_of("plan", project.model_dump(mode="json"), inputs, found, dem.grid, **totals, **extras.summary)
    writers = {"plan.gpkg": geopackage_writer(layers, found)}
    if out is not None and set(names) != set(writers):
        from watershed.outputs.cad.drawing import drawing_writer
        from watershed.outputs.documents.workbook import workbook_writer
        from watershed.outputs.maps.web_map import map_writer
        from watershed.outputs.plan.drawings import draw_network
        from watershed.outputs.plan.profile_sheets import profiles_writer
        from watershed.outputs.plan.report import report_writer
        from watershed.outputs.plan.swmm import swmm_writer

        writers |= {
            "map.html": map_writer(project.name, language, layers, found, dem, summary["totals"], extras.overlays),
            "report.html": report_writer(project, network, layers, summary, found, progress, extras.parts),
            "profiles.html": profiles_writer(project.name, language, network.reaches),
            "plan.xlsx": workbook_writer(language, layers, summary, extras.tables),
            "plan.dxf": drawing_writer(partial(draw_network, network, language), *(x.draw for x in extras.parts)),
            "plan.inp": swmm_writer(network),
        }
    wanted = {name: writer for name, writer in writers.items() if name in names}
    folder.check(out, [*names, *extras.files], inputs)
    folder.publish(out, wanted | extras.files | {**others(network)}, summary_writer(summary), progress, extras.ONE_EACH)
    return Plan(**layers, findings=found, summary=summary)
