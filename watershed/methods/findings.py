"""The findings of a method, which takes no language."""

from watershed.findings import Findings


class TranslatableFindings(Findings):
    """Findings in English that keep their templates, so that `watershed calc` can put them into its language."""

    def _worded(self, value: object) -> str:
        return value if isinstance(value, str) else str(value)
