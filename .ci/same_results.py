"""Compares what .ci/windows got on each system. Usage: same_results.py LINUX_FOLDER WINDOWS_FOLDER"""

import json
import math
import sys
from pathlib import Path

# A last digit can tip the search to another grade for a reach, so designs agree less closely than basins.
COMPARISONS = [
    ("demo.json", "diseño 1/out", "totals", 1e-3),
    ("diseño 1/out/summary.json", "diseño 1/out", "totals", 1e-3),
    ("cuencas del río/summary.json", "cuencas del río", "basins", 1e-6),
]


def flattened(value, name):
    if not isinstance(value, dict | list):
        return {name: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {path: leaf for key, part in parts for path, leaf in flattened(part, f"{name}.{key}").items()}


def results(folder, summary_file, out, section):
    summary = json.loads((folder / summary_file).read_text(encoding="utf-8"))
    assert summary[section], f"{folder / summary_file} has no {section}"
    for name in summary["files"]:
        assert (folder / out / name).stat().st_size, f"{folder / out / name} is empty"
    return flattened(summary[section], section) | flattened(summary["files"], "files")


def agree(first, second, tolerance):
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=tolerance)
    return first == second


def main(*folders):
    faults = []
    for summary_file, out, section, tolerance in COMPARISONS:
        linux, windows = (results(Path(folder), summary_file, out, section) for folder in folders)
        for name in linux | windows:
            pair = linux.get(name, "missing"), windows.get(name, "missing")
            if not agree(*pair, tolerance):
                faults.append(f"{summary_file}: {name} is {pair[0]} on Linux and {pair[1]} on Windows")
        print(f"{summary_file}: {len(linux)} values compared, to {tolerance:g} of each")
    return "\n".join(faults) or 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
