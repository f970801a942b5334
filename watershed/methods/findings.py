"""The findings of a method, which takes no language."""

from dataclasses import replace
from typing import Any

from watershed.findings import Finding, Findings, Severity
from watershed.locale import phrase


class TranslatableFindings(Findings):
    """Findings in English that keep their templates, so that `watershed calc` can put them into its language."""

    def add(self, severity: Severity, code: str, **values: Any) -> Finding:
        finding = super().add(severity, code, **values)
        self.found[-1] = replace(finding, message=phrase("findings", code).format(**values))
        return self.found[-1]
