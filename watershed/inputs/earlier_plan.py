"""The results of an earlier `plan`."""

import json
from pathlib import Path
from typing import Any

from watershed.errors import InputError
from watershed.project import FORMAT_VERSION


def read_plan_summary(folder: Path) -> dict[str, Any]:
    try:
        summary: dict[str, Any] = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        if (summary["program"], summary["command"]) == ("watershed", "plan"):
            if (version := summary["settings"]["format_version"]) > FORMAT_VERSION:
                raise InputError(
                    "format_version {version} comes from a later release. Upgrade watershed-planner."
                ).format(version=version)
            return summary
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise InputError(
        "{folder} holds no plan. Give the folder that `watershed plan --out` wrote, with its summary.json."
    ).format(folder=folder)
