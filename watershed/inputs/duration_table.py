"""The user's table of depth, duration and frequency."""

from itertools import pairwise
from pathlib import Path

from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydrology.rain_durations import DurationCurve, DurationTable
from watershed.inputs.tables import read_table
from watershed.locale import Message
from watershed.rain.plausibility import check_depths

_COLUMNS = {
    "return_period_years": ("return_period", "periodo_de_retorno", "periodo_de_retorno_anos", "tr", "tr_anos"),
    "duration_h": ("duracion_h",),
    "depth_mm": ("lamina_mm", "lluvia_mm", "rain_mm", "precipitation_mm", "precipitacion_mm"),
    "intensity_mm_h": ("intensidad_mm_h",),
}


def read_duration_table(path: Path, findings: Findings) -> DurationTable:
    """Read a table that has a row for each return period and duration."""
    depths_mm: dict[tuple[float, float], float] = {}
    for row in read_table(path, _COLUMNS, ["return_period_years", "duration_h"], findings):
        years, hours = row.number("return_period_years", 1, 10_000), row.number("duration_h", 0.01, 240)
        if (years, hours) in depths_mm:
            raise row.refusal(
                Message("{years:g} years and {hours:g} h are there twice. Keep one row.").format(
                    years=years, hours=hours
                )
            )
        if row.text("intensity_mm_h") and not row.text("depth_mm"):
            depths_mm[years, hours] = row.number("intensity_mm_h", 0.01, 2000) * hours
        else:
            depths_mm[years, hours] = row.number("depth_mm", 0.1, 5000)
    periods, durations = (sorted({cell[side] for cell in depths_mm}) for side in (0, 1))
    if lacking := [(years, hours) for years in periods for hours in durations if (years, hours) not in depths_mm]:
        raise InputError(
            "{file} has no row for {years:g} years and {hours:g} h. Give every return period the same durations."
        ).format(file=path.name, years=lacking[0][0], hours=lacking[0][1])
    by_duration = [((years, short), (years, long)) for years in periods for short, long in pairwise(durations)]
    by_period = [((often, hours), (rare, hours)) for hours in durations for often, rare in pairwise(periods)]
    for less, more in by_duration + by_period:
        if depths_mm[more] < depths_mm[less]:
            raise InputError(
                "{file}: {depth_mm:g} mm for {years:g} years and {hours:g} h is less than {other_mm:g} mm "
                "for {other_years:g} years and {other_hours:g} h. Check both; intensities go in a column "
                "intensity_mm_h."
            ).format(
                file=path.name,
                depth_mm=depths_mm[more],
                years=more[0],
                hours=more[1],
                other_mm=depths_mm[less],
                other_years=less[0],
                other_hours=less[1],
            )
    check_depths(path.name, {(hours, years): [mm] for (years, hours), mm in depths_mm.items()}, findings)
    curves = (DurationCurve(tuple(durations), tuple(depths_mm[years, h] for h in durations)) for years in periods)
    return DurationTable(path.name, tuple(periods), tuple(curves))
