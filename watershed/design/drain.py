"""A sized drain, and the verdict on a reach."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from watershed.design.criteria import FRESH_EARTH_N, Criteria
from watershed.findings import Finding, Findings, Severity
from watershed.hydraulics.uniform_flow import UniformFlow, normal_depth
from watershed.locale import number

Status = Literal["ok", "warning", "infeasible", "natural"]


@dataclass(frozen=True)
class Remark:
    """A broken limit, as the code of a finding and the numbers for its message."""

    severity: Severity
    code: str
    values: Mapping[str, object] = field(default_factory=dict)
    caused_by: str | None = None  # the feature whose error it only follows from

    def report(self, name: str, at: tuple[float, float] | None, findings: Findings) -> Finding:
        return findings.add(self.severity, self.code, at=at, reach_id=name, caused_by=self.caused_by, **self.values)


@dataclass(frozen=True)
class Drain:
    """A section in uniform flow."""

    drain_class: str
    bed_width_m: float
    side_slope: float
    grade: float
    fixed_n: float | None
    flow_m3s: float

    @cached_property
    def uniform(self) -> UniformFlow:
        return normal_depth(self.flow_m3s, self.bed_width_m, self.side_slope, self.grade, self.fixed_n)

    def soft_remarks(self, criteria: Criteria) -> list[Remark]:
        fresh = normal_depth(self.flow_m3s, self.bed_width_m, self.side_slope, self.grade, FRESH_EARTH_N)
        return velocity_remarks(self.uniform.velocity_ms, 0 if self.fixed_n else fresh.velocity_ms, criteria)


def velocity_remarks(slow_ms: float, fresh_ms: float, criteria: Criteria) -> list[Remark]:
    remarks, least_ms, bare_ms = [], criteria.settings.min_velocity_ms, criteria.bare_velocity_ms
    if round(slow_ms, 2) < least_ms:
        remarks.append(Remark("warning", "silting_risk", {"velocity_ms": slow_ms, "limit_ms": least_ms}))
    if round(fresh_ms, 2) > bare_ms:
        remarks.append(Remark("warning", "fresh_cut_erodes", {"velocity_ms": fresh_ms, "limit_ms": bare_ms}))
    return remarks


def figures_apart(value: float, limit: float) -> tuple[str, str]:
    """Write a value and the limit that it misses with two decimals, or with as many as show the difference.

    >>> figures_apart(7.3, 6), figures_apart(1.2504, 1.25)
    (('7.30', '6.00'), ('1.2504', '1.2500'))
    """
    decimals = next((each for each in range(2, 9) if number(value, each) != number(limit, each)), 2)
    return number(value, decimals), number(limit, decimals)


def verdict(
    reach_id: str, remarks: list[Remark], findings: Findings, at: tuple[float, float] | None = None
) -> tuple[Status, str | None]:
    """Report each remark, and return the reach's status and reason."""
    messages = [remark.report(reach_id, at, findings).message for remark in remarks]
    if any(remark.severity == "error" for remark in remarks):
        return "infeasible", " ".join(messages)
    return ("warning", " ".join(messages)) if remarks else ("ok", None)
