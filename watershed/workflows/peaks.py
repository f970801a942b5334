"""The stages of `watershed peaks`: from a project to every method's flood at each of its outlets."""

from typing import Any

import numpy as np
import pandas as pd

from watershed.core.progress import Progress, silent
from watershed.errors import require_within
from watershed.findings import Findings
from watershed.hydrology.basin_rain import BasinRain, mean_rain
from watershed.locale import phrase, worded
from watershed.outputs import folder
from watershed.outputs.csv_text import csv_writer
from watershed.outputs.peaks.report import peaks_page_writer
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project import Project
from watershed.rain.design_rain import design_rain
from watershed.runtime.compiled import announcing_compilation
from watershed.terrain.floods.comparison import Comparison, compare_methods, record_of
from watershed.terrain.slope import land_slope_pct
from watershed.terrain.survey import MeasuredBasins
from watershed.terrain.zones import divide
from watershed.workflows.site import route_site, survey

PEAK_FILES = ("peaks.html", "peaks.csv", "hydrographs.csv")
_SECTIONS = ("terrain", "land_use", "soils", "rain", "hydrology")


def compare_peaks(
    project: Project,
    out: folder.Folder = None,
    progress: Progress = silent,
    *,
    return_period_years: float | None = None,
) -> dict[str, Any]:
    """Every flood method on the whole basin above each outlet of a project. Returns what summary.json holds.

    A return period replaces both of the project's. With `out`, writes the files of docs/floods.md in that folder.
    """
    inputs = input_files(*(getattr(project, name) for name in _SECTIONS))
    folder.check(out, PEAK_FILES, inputs)
    findings = Findings(project.language)
    rain, flat_years = design_rain(project.rain, findings), project.rain.return_period_years
    if return_period_years is not None:
        require_within(1, 10_000, return_period_years=return_period_years)
        rain, flat_years = (
            rain.with_return_periods(return_period_years, return_period_years, findings),
            return_period_years,
        )
    with announcing_compilation(progress):
        drainage, outlets = route_site(project.terrain, findings, progress)
        grid = drainage.dem.grid
        zones = divide(drainage.routing, np.unique([outlet.cell for outlet in outlets]), grid)
        slope_pct = land_slope_pct(drainage.dem, project.terrain.slope_baseline_m)
        surveyed = survey(drainage, zones, slope_pct, project.land_use, project.soils, findings, progress)
    if project.network.collectors:
        findings.add("info", "peaks_natural_basin")
    rains = _rains_above(surveyed, rain.over(surveyed.outlines, grid, findings))
    comparisons, basins = list[Comparison](), list[dict[str, Any]]()
    for number, outlet in enumerate(outlets, 1):
        zone, (x, y) = zones.labels.flat[outlet.cell], grid.centre(outlet.cell)
        each = compare_methods(str(number), surveyed.totals[zone], rains[zone], flat_years, project.hydrology)
        comparisons.append(each)
        basins.append({"basin_id": number, "outlet_x": x, "outlet_y": y} | record_of(each, project.language))
    named = worded(phrase("peaks", "basin_named"), project.language)
    findings.add_cautions(
        (named.format(name=each.name), each.cautions + row.cautions)
        for each in comparisons
        for row in each.rows
        if row.estimate
    )
    found = findings.worst_first()
    settings = project.model_dump(mode="json", include={"name", "language", *_SECTIONS})
    summary = summary_of("peaks", settings, inputs, found, grid, basins=basins)
    rows = [
        {"basin_id": basin["basin_id"], **row, "cautions": " ".join(row["cautions"])}
        for basin in basins
        for row in basin["methods"]
    ]
    page = peaks_page_writer(project, comparisons, found)
    writers = (page, csv_writer(pd.DataFrame(rows)), csv_writer(_hydrographs(comparisons)))
    folder.publish(out, dict(zip(PEAK_FILES, writers, strict=True)), summary_writer(summary), progress)
    return summary


def _rains_above(surveyed: MeasuredBasins, own: list[BasinRain]) -> list[BasinRain]:
    pieces = [([rain], [land.whole.area_ha]) for rain, land in zip(own, surveyed.own, strict=True)]
    for zone in surveyed.zones.heads_first:
        if (below := surveyed.zones.below[zone]) >= 0:
            pieces[below] = (pieces[below][0] + pieces[zone][0], pieces[below][1] + pieces[zone][1])
    return [mean_rain(rains, areas_ha) for rains, areas_ha in pieces]


def _hydrographs(comparisons: list[Comparison]) -> pd.DataFrame:
    points = (
        (each.name, row.method, time_h, flow_m3s)
        for each in comparisons
        for row in each.rows
        if row.estimate
        for time_h, flow_m3s in zip(row.estimate.times_h, row.estimate.flows_m3s, strict=True)
    )
    return pd.DataFrame(points, columns=["basin_id", "method", "time_h", "flow_m3s"])
