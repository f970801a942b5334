"""`watershed check`: an existing network, as it stands."""

import math
from collections import defaultdict
from collections.abc import Collection

import shapely
from pyproj import CRS

from watershed.core.grid import Dem, Grid
from watershed.core.progress import Progress
from watershed.design.prices import unit_prices
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs import crs as crs_tools
from watershed.inputs.airfields import grid_of_areas
from watershed.inputs.dem import read_dem
from watershed.inputs.existing_channels import features_of
from watershed.inputs.existing_structures import read_drawing, read_inflows
from watershed.inputs.existing_swmm import SwmmModel
from watershed.inputs.land_cover import read_runoff
from watershed.inputs.outlets import read_outlets
from watershed.inputs.rain import read_rain
from watershed.inputs.vectors import read_layer
from watershed.locale import Message
from watershed.network.existing.building import build_network, far_from_channels
from watershed.network.existing.land_flows import Plots, drawn_plots, land_inflows_m3s, traced_plots, weighted
from watershed.network.existing.links import Overbank
from watershed.network.existing.model import ChannelNetwork
from watershed.network.streams import least_stream_cells
from watershed.outputs.existing.layers import check_layers, check_results
from watershed.project import FORMAT_VERSION, Design, Hydrology, LandUse, Network, Prices, Rain, Soils, Terrain
from watershed.project.dikes import Dikes
from watershed.project.existing import Existing
from watershed.project.roads import Roads
from watershed.project.section import KnownLanguage, SettingsFile
from watershed.rain.design_rain import design_rain
from watershed.runtime.compiled import announcing_compilation
from watershed.terrain.conditioning import prepare_surface
from watershed.terrain.land import measure
from watershed.terrain.outlines import polygons_by_label
from watershed.terrain.slope import land_slope_pct
from watershed.terrain.snap import snap_radius_m
from watershed.terrain.survey import report_edges
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.workflows.site import route_naturally
from watershed.works.existing.check import CheckedNetwork, check_network

_READING = Message("Reading the network")
_NOWHERE = Grid(CRS.from_epsg(3857), 0, 0, 1, 1, 1, 1)  # for a model whose place on the earth is not known
Floods = dict[float | None, dict[int, float]]


class CheckStudy(SettingsFile):
    """A project with [existing]. One whose flows are all given needs no land."""

    newest_format = FORMAT_VERSION
    format_version: int = FORMAT_VERSION
    name: str = ""
    language: KnownLanguage = "en"
    existing: Existing
    terrain: Terrain | None = None
    land_use: LandUse | None = None
    soils: Soils = Soils()
    rain: Rain = Rain()
    hydrology: Hydrology = Hydrology()
    network: Network = Network()
    design: Design = Design()
    prices: Prices = Prices()
    roads: Roads | None = None
    dikes: Dikes | None = None


def read_network(study: CheckStudy, dem: Dem | None, findings: Findings) -> tuple[ChannelNetwork, Grid]:
    settings = study.existing
    overbank = Overbank(settings.spill_width_m, settings.spill_n)
    if settings.channels is None:
        return _read_swmm(study, overbank, dem, findings)
    grid = dem.grid if dem else grid_of_areas(settings.channels, "lines")
    drawing = read_drawing(settings, grid, dem, study.design.manning_n, findings)
    if dem and study.terrain and not drawing.outfalls:
        points = read_outlets(study.terrain, dem, snap_radius_m(study.terrain, grid), findings)
        drawing.outfalls = [(f"terrain.outlets {number}", at, None) for number, at in enumerate(points, 1)]
    within_m = settings.join_within_m, settings.place_within_m
    return build_network(drawing, overbank, within_m, study.design.outlet_water_m, findings), grid


def _read_swmm(
    study: CheckStudy, overbank: Overbank, dem: Dem | None, findings: Findings
) -> tuple[ChannelNetwork, Grid]:
    settings = study.existing
    assert settings.swmm
    if study.design.outlet_water_m:
        raise InputError("{key} cannot be added to a SWMM model. Put it in the .inp file.").format(key="outlet_water_m")
    model, grid, own = SwmmModel(settings.swmm), _NOWHERE, None
    if model.has_places and settings.swmm.crs:
        own = crs_tools.parse_crs(settings.swmm.crs)
        place = crs_tools.longitude_latitude(model.file, own, *next(iter(model.places.values())))
        grid = (
            dem.grid
            if dem
            else Grid(crs_tools.in_metres(own) if own.is_projected else crs_tools.utm_crs(*place), 0, 0, 1, 1, 1, 1)
        )
    elif model.has_places and dem:
        own, grid = dem.file_crs, dem.grid
        findings.add("info", "drawing_crs_assumed", file=model.file, crs=own.name)
    elif settings.inflows or settings.catchments:
        raise InputError(
            "{file} has no place on the map, so layers cannot be added to it. Give it coordinates and a crs."
        ).format(file=model.file)
    else:
        findings.add("warning", "swmm_not_placed", file=model.file)
    network = model.network(overbank, (own, grid.crs) if own else None, findings)
    for name, at, flow_m3s in read_inflows(settings, grid, findings):
        off_m, node = min((math.dist(at, place.at), node) for node, place in enumerate(network.nodes))
        if off_m > settings.place_within_m + 50:  # nodes stand up to 100 m apart
            raise far_from_channels(name, off_m)
        network.add_inflow(node, flow_m3s)
    return network, grid


def _plots(
    study: CheckStudy, terrain: Terrain, network: ChannelNetwork, dem: Dem, findings: Findings, progress: Progress
) -> Plots:
    if features := features_of(study.existing, "catchments", dem.grid, findings, "polygons"):
        return drawn_plots(network, {each.name: shapely.union_all(each.parts) for each in features}, dem, findings)
    ends = [network.nodes[link.start].at for link in network.outfalls]
    streams = list(read_layer(terrain.streams, "lines", dem.grid, findings).geometry) if terrain.streams else []
    surface = prepare_surface(dem, terrain, streams, ends, findings, progress)
    if terrain.sinks:
        surface = route_naturally(surface, terrain, [], findings, progress, again=True)[0]
    least_cells = least_stream_cells(study.network.drain_threshold_ha, dem.grid)
    plots, drainage = traced_plots(network, surface, least_cells, findings, progress)
    report_edges(drainage, plots.zones, plots.zones.mask.sum() * dem.grid.cell_area_ha, findings)
    return plots


def read_floods(
    study: CheckStudy, network: ChannelNetwork, dem: Dem | None, findings: Findings, progress: Progress
) -> tuple[Floods, dict[int, float]]:
    """The inflows of each return period, the design's first, and the land of each link."""
    rain, hydrology = design_rain(study.rain, read_rain(study.rain, findings), findings), study.hydrology
    if not (rain.depths or hydrology.drainage_coefficient or study.existing.catchments):
        findings.add("warning", "only_given_inflows" if any(network.inflows_m3s.values()) else "no_flows")
        return {None: network.inflows_m3s}, {}
    if not (dem and study.terrain and study.land_use and (rain.has_48h_depth or hydrology.drainage_coefficient)):
        raise InputError(
            "Flows from the land need a network that lies on a DEM, [land_use], and a 48-hour rain or a "
            "drainage_coefficient. Give them all; or leave out [rain] and catchments, and give inflows."
        )
    plots = _plots(study, study.terrain, network, dem, findings, progress)
    slope_pct = land_slope_pct(dem, study.terrain.slope_baseline_m)
    runoff = read_runoff(study.land_use, study.soils, dem.grid, plots.zones.mask, slope_pct, findings)
    measured = measure(plots.zones, dem, slope_pct, runoff.curve_numbers, runoff.runoff_coefficients)
    lands = [weighted(land, weight) for land, weight in zip(measured, plots.weights, strict=True)]
    outlines, design_years = (
        list(polygons_by_label(plots.zones.labels, dem.grid).values()),
        study.rain.return_period_years,
    )
    rains = {None if hydrology.drainage_coefficient else design_years: rain}
    for years in (
        () if hydrology.drainage_coefficient else sorted(set(study.existing.return_periods_years) - {design_years})
    ):
        upland_years = max(1.0, study.rain.upland_return_period_years * years / design_years)
        rains[years] = rain.with_return_periods(years, upland_years, findings)
    floods: Floods = {}
    for period, own in rains.items():
        heard = Findings() if floods else findings
        pieces = list(zip(plots.links, lands, own.over(outlines, dem.grid, heard), strict=True))
        floods[period] = inflows_m3s = land_inflows_m3s(network, pieces, hydrology, heard)
        inflows_m3s |= {node: inflows_m3s.get(node, 0) + m3s for node, m3s in network.inflows_m3s.items()}
    areas_ha: dict[int, float] = defaultdict(float)
    for number, land in zip(plots.links, lands, strict=True):
        areas_ha[number] += land.whole.area_ha
    return floods, dict(areas_ha)


def _report_loops(checked: CheckedNetwork, findings: Findings) -> None:
    network, flow = checked.network, checked.flow
    gaps = [(gap_m, number) for each in checked.floods.values() for number, gap_m in each.disagreements_m.items()]
    if gaps and max(gaps)[0] > 0.01:
        link = network.links[max(gaps)[1]]
        findings.add("error", "loop_unsettled", at=network.nodes[link.start].at, reach_id=link.name, gap_m=max(gaps)[0])
    if backward := {link.name: link for link, m3s in zip(flow.links, flow.flows_m3s, strict=True) if m3s < -1e-3}:
        findings.add(
            "info",
            "flows_against_line",
            at=network.nodes[next(iter(backward.values())).start].at,
            names=name_some(backward),
        )


def _compute(study: CheckStudy, findings: Findings, progress: Progress) -> Computed:
    with announcing_compilation(progress):
        progress(_READING, 0)
        dem = read_dem(study.terrain, findings) if study.terrain else None
        network, grid = read_network(study, dem, findings)
        dem = None if grid is _NOWHERE else dem
        progress(_READING, 1)
        floods, areas_ha = read_floods(study, network, dem, findings, progress)
        prices = unit_prices(study.prices, findings)
        checked = check_network(network, floods, areas_ha, study.design.freeboard_m, prices, progress)
    _report_loops(checked, findings)
    if unused := [f"[{name}]" for name in ("roads", "dikes") if getattr(study, name)]:
        findings.add("warning", "sections_not_checked", names=name_some(unused))
    layers = check_layers(checked, grid.crs)
    if spilling := [
        x for name in ("channels", "channel_structures") for x in layers[name].name[layers[name].status == "overflows"]
    ]:
        findings.add("error", "network_overflows", names=name_some(spilling), width_m=network.overbank.width_m)

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.existing.files import check_writers

        return check_writers(checked, layers, study, outcome.summary, dem)

    results = {"crs": grid.crs.to_string(), **check_results(checked, layers)}
    return Computed(results, writers, layers, grid if dem else None, checked)


CHECK = Command("check", ("check.gpkg", "map.html", "report.html", "check.inp"), _compute)
