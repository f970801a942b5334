"""What goes round a drain: the filter, the geotextile and the pipe's openings. Both designs share it."""

from dataclasses import asdict, dataclass
from typing import Any

from watershed.errors import InputError
from watershed.findings import Findings, Severity
from watershed.locale import listed, number, phrase
from watershed.project.subdrains import FillDesign, RoadDesign
from watershed.subsurface import filters
from watershed.subsurface.filter_rules import RuleCheck, filter_checks, verdict
from watershed.subsurface.grading import FINES_SIEVE_MM, GRAVEL_SIEVE_MM, Grading, ratio


@dataclass(frozen=True)
class DrainEnvelope:
    whole_soil: Grading
    soil: Grading  # the part that counts
    filter: Grading | None
    band: filters.GranularFilter
    pores: filters.GeotextilePores | None
    openings: filters.PipeOpenings | None
    checks: tuple[RuleCheck, ...]
    governing: tuple[str, ...]  # the rules that must be met; the rest are for comparison

    def record(self) -> dict[str, Any]:
        return {
            "soil_d15_mm": self.band.d15_mm,
            "soil_d85_mm": self.band.d85_mm,
            "filter_d15_min_mm": self.band.filter_d15_min_mm,
            "filter_d15_max_mm": self.band.filter_d15_max_mm,
            "geotextile": self.pores and asdict(self.pores),
            "openings": self.openings and asdict(self.openings),
            "checks": [
                asdict(check) | {"passes": check.passes, "governs": check.rules in self.governing}
                for check in self.checks
            ],
        }


def design_envelope(
    design: RoadDesign | FillDesign, whole: Grading | None, sand: Grading | None, findings: Findings
) -> DrainEnvelope | None:
    pipe, cloth = design.pipe, design.geotextile
    if design.filter is None and (pipe.slot_mm or pipe.hole_mm):
        raise InputError("slot_mm and hole_mm are checked against the filter. Add [filter], or leave them out.")
    if whole is None:
        findings.add("warning", "envelope_not_designed")
        return None
    size_mm, passing_pct = zip(*whole.points, strict=True)
    soil, band = whole.below(GRAVEL_SIEVE_MM), filters.granular_filter(size_mm, passing_pct)
    for code in band.cautions:
        findings.add("info" if code == "soil_regraded" else "warning", code)
    if (soil.passing_pct(FINES_SIEVE_MM) or 0) > 85:
        findings.add("info", "soil_very_fine")
    d90_mm, checks, governing = soil.size_mm(90), list[RuleCheck](), list[str]()
    pores = filters.geotextile_pores(band.d85_mm, d90_mm) if d90_mm else None
    openings = None
    if sand and design.filter:
        d85_mm = sand.size_mm(85)
        openings = filters.pipe_openings(d85_mm) if d85_mm else None
        checks += filter_checks(soil, sand)
        # Wrapped in a cloth, the gravel is no filter: the cloth holds the soil.
        governing += ["usbr-openings" if design.filter.criteria == "usbr" else "openings"]
        governing += [] if cloth else [design.filter.criteria]
        for name, gap_mm, least in (("b", pipe.slot_mm, filters.SLOT_RATIO), ("d", pipe.hole_mm, filters.HOLE_RATIO)):
            for rules, limit in (("openings", least), ("usbr-openings", filters.USBR_OPENING_RATIO)) if gap_mm else ():
                checks.append(RuleCheck(rules, f"D85f / {name}", ratio(d85_mm, gap_mm), limit, None))
    if cloth:
        governing.append("geotextile")
        if cloth.p85_mm:
            checks.append(RuleCheck("geotextile", "P85 / D85s", cloth.p85_mm / band.d85_mm, None, 1))
        if cloth.p90_mm:
            most = 1 if cloth.kind == "woven" else filters.NONWOVEN_RATIO
            checks.append(RuleCheck("geotextile", "P90 / D90s", ratio(cloth.p90_mm, d90_mm), None, most))
    _tell(checks, governing, findings)
    return DrainEnvelope(whole, soil, sand, band, pores, openings, tuple(checks), tuple(governing))


def _tell(checks: list[RuleCheck], governing: list[str], findings: Findings) -> None:
    for rules in dict.fromkeys(check.rules for check in checks):
        result, name = verdict(checks, rules), phrase("subdrains", f"rules_{rules}")
        if result or rules not in (*governing, "uniformity", "construction"):
            continue
        values = listed(
            check.quantity + ("" if check.value is None else f" = {number(check.value, '.3g')}")
            for check in checks
            if check.rules == rules and check.passes is result
        )
        severity: Severity = "error" if result is False and rules in governing else "warning"
        findings.add(severity, "envelope_unchecked" if result is None else "envelope_fails", rules=name, values=values)
