"""The kept design files, with changes."""

import tomllib
from pathlib import Path

import tomli_w

SAMPLES = Path(__file__).parents[1] / "works/subdrains/samples"


def design_file(folder, kind, **changes):
    """A section's keys are merged into the sample's. None removes a key or a section."""
    values = tomllib.loads((SAMPLES / f"{kind}-v1.toml").read_text(encoding="utf-8"))
    for name, change in changes.items():
        if isinstance(change, dict):
            change = {key: value for key, value in (values.get(name, {}) | change).items() if value is not None}
        values[name] = change
    path = folder / f"{kind}.toml"
    path.write_text(tomli_w.dumps({key: value for key, value in values.items() if value is not None}), encoding="utf-8")
    return path


def codes(summary, severity=None):
    return {finding["code"] for finding in summary["findings"] if severity in (None, finding["severity"])}
