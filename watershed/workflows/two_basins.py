"""The basin of `peaks`, on the land as it lies, beside that of a plan, along its drains. Both commands report both."""

from watershed.core.grid import Grid
from watershed.core.progress import silent
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.locale import Message, number, phrase
from watershed.project import Hydrology, Network
from watershed.rain.design_rain import DesignRain
from watershed.terrain.floods.catchment import NotApplicableError
from watershed.terrain.floods.outlets import OutletFlood, outlet_floods, paired
from watershed.terrain.snap import snap_radius_m
from watershed.terrain.survey import MeasuredBasins
from watershed.workflows.routes import find_routes
from watershed.workflows.site import LandStudy, survey, survey_basins

_MOST_CELLS = 4_000_000  # a second routing of more would take too long for a note


def two_basins(
    study: LandStudy,
    network: Network,
    hydrology: Hydrology,
    rain: DesignRain,
    grid: Grid,
    natural: MeasuredBasins | None = None,
    planned: MeasuredBasins | None = None,
) -> list[tuple[tuple[float, float], dict[str, Message]]]:
    """Measure whichever is not given, and describe both at each outlet. Nothing, if the other cannot be had."""
    if grid.shape[0] * grid.shape[1] > _MOST_CELLS:
        return []
    unheard = Findings()
    try:
        if natural is None:
            natural = survey_basins(study, unheard, silent)[2]
        if planned is None:
            routes = find_routes(study.terrain, network, unheard, silent)
            cover = study.land_use, study.soils
            planned = survey(routes.drainage, routes.zones, routes.slope_pct, *cover, unheard, silent, routes.stretches)
        before, after = (
            list(outlet_floods(each, rain.over(each.outlines, grid, unheard), grid, hydrology))
            for each in (natural, planned)
        )
    except (InputError, NotApplicableError):  # the other command says why, to whoever runs it
        return []
    pairs = paired(before, after, 2 * snap_radius_m(study.terrain, grid))
    return [(one.point, {"natural": _described(one), "planned": _described(other)}) for one, other in pairs]


def _described(flood: OutletFlood) -> Message:
    return Message("{area_ha:,.1f} ha, a longest path of {path_m:,.0f} m, and {flow} m³/s ({method})").format(
        area_ha=flood.area_ha,
        path_m=flood.path_m,
        flow=number(flood.flow_m3s, figures=3),
        method=phrase("peak_methods", flood.method),
    )
