"""The public functions of seepage, subdrains and wells."""

from __future__ import annotations

from watershed.api.arguments import Layer, PathLike, Sections, Table, file_of, loaded, path_or_sections
from watershed.core.progress import Progress, silent
from watershed.core.terms import AquiferKind
from watershed.locale import Language
from watershed.project import validated
from watershed.project.subdrains import FillDesign, RoadDesign
from watershed.project.wells import FlowUnit, PumpingTestSettings, WellFieldSettings
from watershed.results import Summary


def analyse_seepage(
    section: PathLike | Sections, out: PathLike | None = None, *, progress: Progress = silent
) -> Summary:
    """Solve the seepage through a cross-section, and draw its flow net.

    Args:
        section: The section file of docs/seepage.md, or a dictionary of its tables.
        out: The folder for the report and the flow net. Without it nothing is written.
        progress: Called with the name of each stage and the share of it that is done.

    >>> pile = {"permeability_ms": 1e-5, "thickness_m": 10, "depth_m": 5, "upstream_level_m": 4}
    >>> round(analyse_seepage({"sheet_pile": pile})["shape_factor"], 2)
    0.5
    """
    from watershed.workflows.seepage import run_seepage

    return Summary._of(run_seepage(path_or_sections(section), out, progress))


def design_road_subdrain(path: PathLike | Sections, out: PathLike | None = None) -> Summary:
    """Size the subdrain along a road, and check its base and filter.

    Args:
        path: The design file of docs/subdrains.md, or a dictionary of its tables.
        out: The folder for the report. Without it nothing is written.
    """
    from watershed.workflows.subdrains import ROAD_SUBDRAIN

    return Summary._of(ROAD_SUBDRAIN.run(loaded(RoadDesign, path), out, stated_in=file_of(path)))


def design_fill_drains(path: PathLike | Sections, out: PathLike | None = None) -> Summary:
    """Lay out and size the drains under a fill.

    Args:
        path: The design file of docs/subdrains.md, or a dictionary of its tables.
        out: The folder for the report and the layout. Without it nothing is written.
    """
    from watershed.workflows.subdrains import FILL_DRAINS

    return Summary._of(FILL_DRAINS.run(loaded(FillDesign, path), out, stated_in=file_of(path)))


def analyse_pumping_test(
    readings: Table,
    out: PathLike | None = None,
    *,
    flow: float,
    flow_unit: FlowUnit,
    aquifer: AquiferKind,
    thickness_m: float,
    distance_m: float | None = None,
    pumping_min: float | None = None,
    from_min: float | None = None,
    until_min: float | None = None,
    name: str | None = None,
    language: Language = "en",
) -> Summary:
    """Find permeability and storage from a pumping test at one steady flow.

    Args:
        readings: A path or a DataFrame of times and drawdowns, with the columns of docs/wells.md.
        out: The folder for the report and the fit. Without it nothing is written.
        flow: The pumped flow, in `flow_unit`.
        flow_unit: "l/s", "m3/s", "m3/h", "m3/day" or "gpm".
        aquifer: "confined" or "unconfined".
        thickness_m: The saturated thickness before pumping.
        distance_m: From the pumped well, if the table has no such column. For that well itself, its radius.
        pumping_min: When the pump stopped, if recovery was read.
        from_min: Earlier readings are left out of the fit.
        until_min: Later readings are left out of the fit.
        name: The title of the report.
        language: The language of the findings and the files, such as "es".
    """
    settings = validated(PumpingTestSettings, {key: value for key, value in locals().items() if key != "out"})
    from watershed.workflows.wells import PUMPING_TEST

    return Summary._of(PUMPING_TEST.run(settings, out))


def map_drawdown(
    wells: Layer | Table,
    out: PathLike | None = None,
    *,
    aquifer: AquiferKind,
    thickness_m: float,
    permeability_ms: float,
    flow: float | None = None,
    flow_field: str | None = None,
    flow_unit: FlowUnit | None = None,
    well_radius_m: float | None = None,
    influence_radius_m: float | None = None,
    storage: float | None = None,
    time_days: float | None = None,
    river: Layer | None = None,
    barrier: Layer | None = None,
    points: Layer | Table | None = None,
    crs: str | int | None = None,
    margin_m: float | None = None,
    cell_m: float | None = None,
    contour_m: float | None = None,
    name: str | None = None,
    language: Language = "en",
    progress: Progress = silent,
) -> Summary:
    """Work out the drawdown of a field of wells, in each well and at other points. docs/wells.md has the cases.

    Args:
        wells: A layer of points, or a table of name, x and y.
        out: The folder for the raster, the contours and the report. Without it nothing is written.
        aquifer: "confined" or "unconfined".
        thickness_m: The saturated thickness before pumping.
        permeability_ms: That of the aquifer.
        flow: The flow of every well, in `flow_unit`; negative for recharge.
        flow_field: The field that has each well's flow.
        flow_unit: "l/s", "m3/s", "m3/h", "m3/day" or "gpm".
        well_radius_m: For wells that have no radius_m.
        influence_radius_m: Where the drawdown ends, for steady flow.
        storage: The storage coefficient, for the cone at `time_days`.
        time_days: The time since pumping began.
        river: A layer with the line of a river that holds the level.
        barrier: A layer with the line of an impervious boundary.
        points: Other places at which to give the drawdown, in any form of `wells`.
        crs: The CRS of whichever of these has none, as a table or shapely geometries.
        margin_m: How far the map reaches beyond the wells.
        cell_m: The size of the raster's cells.
        contour_m: The interval between contours.
        name: The title of the report.
        language: The language of the findings and the files, such as "es".
        progress: Called with the name of each stage and the share of it that is done.
    """
    given = {key: value for key, value in locals().items() if key not in ("out", "progress")}
    settings = validated(WellFieldSettings, given)
    from watershed.workflows.wells import WELLS

    return Summary._of(WELLS.run(settings, out, progress))
