"""`watershed peaks`: every method's flood at each outlet of a project."""

from collections.abc import Collection
from typing import Any, Self

import pandas as pd
from pydantic import Field

from watershed.core.progress import Progress
from watershed.errors import InputError, require_within
from watershed.findings import Findings
from watershed.inputs.rain import read_rain
from watershed.locale import phrase, worded
from watershed.outputs.csv_text import csv_writer
from watershed.outputs.documents.html import page_writer
from watershed.outputs.peaks.report import peaks_report
from watershed.project import Hydrology, Network, Project, Rain
from watershed.rain.design_rain import DesignRain, design_rain
from watershed.terrain.floods.comparison import Comparison, compare_methods, record_of
from watershed.terrain.floods.outlets import rains_above
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.workflows.site import LandStudy, survey_basins
from watershed.workflows.two_basins import two_basins


class PeakStudy(LandStudy):
    """The sections of a project that its floods depend on. A return period replaces both of the project's."""

    name: str
    rain: Rain
    hydrology: Hydrology
    network: Network  # only to say how the plan's basins differ
    return_period_years: float | None = Field(exclude=True)

    @classmethod
    def of(cls, project: Project, return_period_years: float | None = None) -> Self:
        if return_period_years is not None:
            require_within(1, 10_000, return_period_years=return_period_years)
        sections = {name: section for name, section in project if name in cls.model_fields}
        return cls(**sections, return_period_years=return_period_years)


def _compute(study: PeakStudy, findings: Findings, progress: Progress) -> Computed:
    rain = design_rain(study.rain, read_rain(study.rain, findings), findings)
    if years := study.return_period_years:
        _require_stated_period(rain, years)
        rain = rain.with_return_periods(years, years, findings)
    drainage, outlets, surveyed = survey_basins(study, findings, progress)
    grid, flat_years = drainage.dem.grid, years or study.rain.return_period_years
    both = two_basins(study, study.network, study.hydrology, rain, grid, natural=surveyed)
    for point, basins_said in both:
        findings.add("info", "peaks_plan_differs", at=point, reach_id=None, **basins_said)
    if study.network.collectors or not both:
        findings.add("info", "peaks_natural_basin")
    rains = rains_above(surveyed, rain.over(surveyed.outlines, grid, findings))
    comparisons, basins = list[Comparison](), list[dict[str, Any]]()
    for number, outlet in enumerate(outlets, 1):
        zone, (x, y) = surveyed.zones.labels.flat[outlet.cell], grid.centre(outlet.cell)
        each = compare_methods(str(number), surveyed.totals[zone], rains[zone], flat_years, study.hydrology)
        comparisons.append(each)
        basins.append({"basin_id": number, "outlet_x": x, "outlet_y": y} | record_of(each, study.language))
    named = worded(phrase("peaks", "basin_named"), study.language)
    findings.add_cautions(
        (named.format(name=each.name), each.cautions + row.cautions)
        for each in comparisons
        for row in each.rows
        if row.estimate
    )

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        rows = [
            {"basin_id": basin["basin_id"], **row, "cautions": " ".join(row["cautions"])}
            for basin in basins
            for row in basin["methods"]
        ]
        return {
            "peaks.html": page_writer(
                lambda: peaks_report(
                    study.name, study.language, comparisons, outcome.findings, outcome.summary["verdict"]
                )
            ),
            "peaks.csv": csv_writer(pd.DataFrame(rows)),
            "hydrographs.csv": csv_writer(_hydrographs(comparisons)),
        }

    return Computed({"basins": basins}, writers, grid=grid)


def _require_stated_period(rain: DesignRain, years: float) -> None:
    depth = rain.upland or rain.flat
    if depth and depth.known_years != years and (key := rain.unstated_period(depth)):
        raise InputError(
            "The project does not say the return period of its {hours}-hour rain, so that cannot be carried to "
            "{years:g} years. Set {key} under [rain]: to {years:g} if that is the rain that you gave."
        ).format(hours=depth.hours, years=years, key=key)


def _hydrographs(comparisons: list[Comparison]) -> pd.DataFrame:
    points = (
        (each.name, row.method, time_h, flow_m3s)
        for each in comparisons
        for row in each.rows
        if row.estimate
        for time_h, flow_m3s in zip(row.estimate.times_h, row.estimate.flows_m3s, strict=True)
    )
    return pd.DataFrame(points, columns=["basin_id", "method", "time_h", "flow_m3s"])


PEAKS = Command("peaks", ("peaks.html", "peaks.csv", "hydrographs.csv"), _compute)
