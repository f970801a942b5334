"""The table of a pumping test."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.rows import Row
from watershed.inputs.tables import columns_in, rows_of, table_lines
from watershed.locale import Message
from watershed.works.wells.aquifer_study import WellRecord

_COLUMNS = {
    "well": ("well_id", "piezometer", "pozo", "piezometro"),
    "distance_m": ("r_m", "distancia_m"),
    "time_s": ("t_s", "tiempo_s", "elapsed_time_s", "minutes", "minutos", "hours", "horas"),
    "drawdown_m": ("s_m", "abatimiento_m", "descenso_m"),
    "depth_m": ("profundidad_m", "nivel_dinamico_m"),
}
_FARTHEST_M = 20_000


def read_well_records(path: Path, distance_m: float | None, findings: Findings) -> list[WellRecord]:
    lines, notation = table_lines(path, _COLUMNS)
    found = columns_in(lines, _COLUMNS)
    levels = [name for name in ("drawdown_m", "depth_m") if name in found]
    if not ("time_s" in found and levels):
        raise InputError(
            "{file} needs a column of times, headed time_min, time_s, time_h or time_days, and one of levels, headed "
            "drawdown_m or depth_m. The headings must say the unit."
        ).format(file=path.name)
    if ("distance_m" in found) == (distance_m is not None):
        raise InputError(
            "{file}: give the distance from the pumped well once, as a column distance_m or as --distance-m. For the "
            "pumped well itself, give its radius."
        ).format(file=path.name)
    rows = rows_of(path.name, lines, _COLUMNS, ["time_s", levels[0]], notation, findings)
    if blank := [row.number_in_file for row in rows if not row.text(levels[0])]:
        findings.add("info", "test_blank_readings", lines=name_some(blank))
    wells: dict[str, tuple[float, list[Row]]] = {}
    for row in (row for row in rows if row.text(levels[0])):
        at_m = row.number("distance_m", 0.01, _FARTHEST_M) if distance_m is None else distance_m
        name = row.text("well") or f"{at_m:g} m"
        if wells.setdefault(name, (at_m, []))[0] != at_m:
            raise row.refusal(
                Message('well "{name}" is at {at_m:g} m here and at {well:g} m above. Correct one.').format(
                    name=name, at_m=at_m, well=wells[name][0]
                )
            )
        wells[name][1].append(row)
    if not wells:
        raise InputError("{file}: the column {level} is empty. Fill it in, or remove it.").format(
            file=path.name, level=levels[0]
        )
    return [_record(name, at_m, own, levels[0]) for name, (at_m, own) in wells.items()]


def _record(name: str, distance_m: float, rows: Sequence[Row], level: str) -> WellRecord:
    times_s = np.array([row.number("time_s", 0, 1e9) for row in rows])
    levels_m = np.array([row.number(level, -2000, 2000) for row in rows])
    if (backwards := np.flatnonzero(np.diff(times_s) < 0)).size:
        raise rows[backwards[0] + 1].refusal(
            Message(
                'the time goes back in well "{name}". List its readings in order, and count recovery too from the '
                "start of pumping."
            ).format(name=name)
        )
    if level == "depth_m":
        if times_s[0]:
            raise rows[0].refusal(
                Message('well "{name}" has no static level. Start with its depth_m at time 0.').format(name=name)
            )
        levels_m = levels_m - levels_m[0]
    elif not times_s[0] and levels_m[0]:
        raise rows[0].refusal(
            Message(
                "drawdown_m is {levels_m:g} at time 0, when it must be 0. If these are depths to the water, head them "
                "depth_m."
            ).format(levels_m=levels_m[0])
        )
    if not times_s[-1]:
        raise rows[-1].refusal(
            Message('well "{name}" has no reading after time 0. Add its readings, or remove it.').format(name=name)
        )
    return WellRecord(name, distance_m, times_s[times_s > 0], levels_m[times_s > 0])
