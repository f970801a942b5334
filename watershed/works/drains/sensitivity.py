"""How a plan answers to its two least certain inputs: the curve number, and the return period of the rain."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from watershed.core.progress import Progress, silent
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.locale import Message
from watershed.project import Project
from watershed.rain.design_rain import DesignRain
from watershed.terrain.land import Land, Tally, accumulate
from watershed.works.drains.design import SizedNetwork, SurveyedLayout, size_layout

CURVE_NUMBER_STEP = 5
_RETURN_PERIODS_YEARS = (2, 5, 10, 25, 50, 100, 200, 500, 1000)
_STAGE = Message("Testing the sensitivity")
CaseName = Literal["base", "lower", "higher", "rarer"]


@dataclass(frozen=True)
class CaseTotals:
    outlet_flows_m3s: Mapping[str, float]
    upland_outlets: frozenset[str]  # those where a peak governs, and not the flat land
    excavations_m3: Mapping[str, float]  # of the reaches that have a section
    cost: float
    levee_m3: float
    infeasible: frozenset[str]

    @property
    def excavation_m3(self) -> float:
        return sum(self.excavations_m3.values())

    def is_like(self, other: "CaseTotals") -> bool:
        """Only then do the totals compare: a reach with no section digs nothing, and a pumped one digs less."""
        return self.infeasible == other.infeasible and self.excavations_m3.keys() == other.excavations_m3.keys()


@dataclass(frozen=True)
class Case:
    name: CaseName
    outcome: CaseTotals | None  # None if it was refused
    notes: tuple[str, ...] = ()  # the refusal, or what was assumed to get its rain
    held: tuple[str, ...] = ()  # reaches with land whose curve number stopped at 1 or 100


@dataclass(frozen=True)
class Sensitivity:
    cases: tuple[Case, ...]  # the base first
    flat_years: float  # of the rarer storm
    upland_years: float

    @property
    def base(self) -> CaseTotals:
        assert self.cases[0].outcome
        return self.cases[0].outcome


def sensitivity_of(project: Project, network: SizedNetwork, progress: Progress = silent) -> Sensitivity:
    """Sizes the same layout again for each case."""
    years = (
        next_return_period_years(project.rain.return_period_years),
        next_return_period_years(project.rain.upland_return_period_years),
    )

    def sized(layout: SurveyedLayout, rain: DesignRain) -> CaseTotals:
        return outcome_of(size_layout(layout, project, rain, network.criteria, Findings(), silent))

    def shifted(name: CaseName, step: float) -> Case:
        layout, held = shifted_layout(network.layout, step)
        return Case(name, sized(layout, network.rain), held=held)

    def rarer() -> Case:
        findings = Findings(project.language)
        rain = network.rain.with_return_periods(*years, findings)
        return Case("rarer", sized(network.layout, rain), tuple(each.message for each in findings.found))

    progress(_STAGE, 0)
    cases = [Case("base", outcome_of(network))]
    others: dict[CaseName, Callable[[], Case]] = {
        "lower": lambda: shifted("lower", -CURVE_NUMBER_STEP),
        "higher": lambda: shifted("higher", CURVE_NUMBER_STEP),
        "rarer": rarer,
    }
    for name, work in others.items():
        progress(_STAGE, len(cases) / (len(others) + 1))
        try:
            cases.append(work())
        except InputError as refusal:  # the plan itself stands
            cases.append(Case(name, None, (refusal.in_language(project.language),)))
    progress(_STAGE, 1)
    return Sensitivity(tuple(cases), *years)


def next_return_period_years(years: float) -> float:
    """The next of the usual series, and past its end twice as long.

    >>> [next_return_period_years(years) for years in (1, 5, 20, 1000)]
    [2, 10, 25, 2000]
    """
    return next((longer for longer in _RETURN_PERIODS_YEARS if longer > years), 2 * years)


def outcome_of(network: SizedNetwork) -> CaseTotals:
    reaches = {reach.course.reach_id: reach for reach in network.reaches}
    works = {name: reach.design.works for name, reach in reaches.items() if reach.design.works}
    outlets = [name for name, reach in reaches.items() if reach.course.to_reach is None]
    return CaseTotals(
        {name: reaches[name].flow.flow_m3s for name in outlets},
        frozenset(name for name in outlets if reaches[name].flow.flow_m3s > reaches[name].flat.flow_m3s),
        {name: each.quantities["excavation_m3"] for name, each in works.items()},
        sum(each.cost for each in works.values()),
        sum(each.quantities["levee_m3"] for each in works.values()),
        frozenset(name for name, reach in reaches.items() if reach.design.status == "infeasible"),
    )


def shifted_layout(layout: SurveyedLayout, step: float) -> tuple[SurveyedLayout, tuple[str, ...]]:
    """With each basin's mean curve number, and that of its steep land, moved within 1 to 100; and where it stopped."""

    def moved(tally: Tally) -> Tally:
        return replace(tally, curve_number_ha=min(max(tally.curve_number + step, 1), 100) * tally.area_ha)

    def shifted(land: Land) -> Land:
        return replace(land, whole=moved(land.whole), steep=land.steep and moved(land.steep))

    surveyed = layout.surveyed
    held = tuple(
        course.reach_id
        for course, land in zip(layout.routes.courses, surveyed.own, strict=True)
        if any(tally and not 1 <= round(tally.curve_number + step, 6) <= 100 for tally in (land.whole, land.steep))
    )
    own, finer = list(map(shifted, surveyed.own)), list(map(shifted, surveyed.finer_totals))
    surveyed = replace(surveyed, own=own, totals=accumulate(surveyed.zones, own), finer_totals=finer)
    return replace(layout, surveyed=surveyed), held
