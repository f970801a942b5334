"""The public function of rain."""

from __future__ import annotations

from collections.abc import Sequence

from watershed.api.arguments import Gauge, PathLike, Table
from watershed.core.checks import check_language
from watershed.core.terms import CurveForm, Distribution, FloodOrigin, GaugeUnit
from watershed.locale import Language
from watershed.project import Rain, validated
from watershed.results import Summary


def analyse_rain(
    station: Gauge,
    out: PathLike | None = None,
    *,
    return_period_years: float = 5,
    unit: GaugeUnit | None = None,
    station_id: str | None = None,
    season: str | None = None,
    exclude_years: Sequence[int] | None = None,
    allow_short_record: bool = False,
    distribution: Distribution | None = None,
    flood_origin: FloodOrigin | None = None,
    factor_24h: float | None = None,
    factor_48h: float | None = None,
    fill_from: Gauge | None = None,
    fill_id: str | None = None,
    fill_curve: CurveForm | None = None,
    fill_min_r_squared: float | None = None,
    duration_table: Table | None = None,
    language: Language = "en",
) -> Summary:
    """Find the design rain, or flow, of a return period from a gauge's record. docs/rain.md has the methods.

    Args:
        station: The gauge's file, a Series of daily values by date or of maxima by year, or a DataFrame. A Series' name
            is its heading: "rain_mm" or "flow_m3s" states the unit.
        out: The folder for rain.html, maxima.csv and summary.json. Without it nothing is written.
        return_period_years: That of the design value.
        unit: The unit of a record that does not state it.
        station_id: The series to take from a record that has several.
        season: The part of each year to take maxima from, such as "jun-oct".
        exclude_years: Years to leave out.
        allow_short_record: Go on with a record that would be refused as too short.
        distribution: The one that gives the design value; Gumbel's if None.
        flood_origin: What causes the floods, for Lebediev's method.
        factor_24h: From the rain of one calendar day to that of any 24 hours; 1.13 if None.
        factor_48h: From the rain of two calendar days to that of any 48 hours; 1.04 if None.
        fill_from: A neighbouring gauge, in any form of `station`, to fill missing years from.
        fill_id: The series to take from `fill_from` or, without it, from `station`.
        fill_curve: The form of the regression on the neighbour; linear if None.
        fill_min_r_squared: The least r² at which the regression is used.
        duration_table: A path or a DataFrame of depths by return period and duration, for short storms.
        language: The language of the findings and the files, such as "es".
    """
    neighbour = station if fill_from is None and fill_id else fill_from
    keys = {
        "station": {"path": station, "id": station_id},
        "return_period_years": return_period_years,
        "unit": unit,
        "season": season,
        "exclude_years": exclude_years,
        "allow_short_record": allow_short_record,
        "distribution": distribution,
        "flood_origin": flood_origin,
        "factor_24h": factor_24h,
        "factor_48h": factor_48h,
        "fill_from": {"path": neighbour, "id": fill_id} if neighbour is not None else None,
        "fill_curve": fill_curve,
        "fill_min_r_squared": fill_min_r_squared,
        "duration_table": duration_table,
    }
    from watershed.workflows.rain import RAIN, GaugeSettings

    return Summary._of(RAIN.run(GaugeSettings(rain=validated(Rain, keys), language=check_language(language)), out))
