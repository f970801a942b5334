"""Whatever is doubtful but usable is reported as a finding."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from watershed.errors import name_some
from watershed.locale import Language, phrase, worded

Severity = Literal["error", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "info")


@dataclass(frozen=True)
class Finding:
    """Something the engineer should know. `x` and `y` are in the CRS of the result's layers."""

    code: str
    severity: Severity
    message: str
    reach_id: str | None = None
    x: float | None = None
    y: float | None = None


class Findings:
    """Collects the findings of one run, worded in its language."""

    def __init__(self, language: Language = "en") -> None:
        self.language = language
        self.found: list[Finding] = []

    def add(
        self,
        severity: Severity,
        code: str,
        *,
        at: tuple[float, float] | None = None,
        reach_id: str | None = None,
        **values: object,
    ) -> Finding:
        message = worded(phrase("findings", code).format(**values), self.language)
        x, y = (float(at[0]), float(at[1])) if at else (None, None)
        self.found.append(Finding(code, severity, message, reach_id, x, y))
        return self.found[-1]

    def add_cautions(self, cautions: Iterable[tuple[str, Iterable[str]]]) -> None:
        """From names of basins or reaches with their codes, one warning for each code."""
        names: dict[str, dict[str, None]] = {}
        for name, codes in cautions:
            for code in codes:
                names.setdefault(code, {})[name] = None
        for code, affected in names.items():
            self.add("warning", code, names=name_some(affected))

    def worst_first(self) -> tuple[Finding, ...]:
        return tuple(sorted(self.found, key=lambda finding: SEVERITIES.index(finding.severity)))
