"""The public function of rain."""

from collections.abc import Sequence
from typing import Any

from watershed.api.drains import PathLike
from watershed.core.checks import check_language
from watershed.core.terms import CurveForm, Distribution, FloodOrigin, GaugeUnit
from watershed.locale import Language
from watershed.project import Rain, validated


def analyse_rain(
    station: PathLike,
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
    fill_from: PathLike | None = None,
    fill_id: str | None = None,
    fill_curve: CurveForm | None = None,
    fill_min_r_squared: float | None = None,
    duration_table: PathLike | None = None,
    language: Language = "en",
) -> dict[str, Any]:
    """The design rain, or flow, of a return period from a gauge's file. Returns what summary.json holds.

    The keywords are the keys of docs/rain.md, and None is a key's default. `station_id` and `fill_id` choose a series
    in a file that has several. With `out`, writes rain.html, maxima.csv and summary.json in that folder.
    """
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
        "fill_from": {"path": fill_from or station, "id": fill_id} if fill_from or fill_id else None,
        "fill_curve": fill_curve,
        "fill_min_r_squared": fill_min_r_squared,
        "duration_table": duration_table,
    }
    from watershed.workflows.rain import RAIN, GaugeSettings

    return RAIN.run(GaugeSettings(rain=validated(Rain, keys), language=check_language(language)), out).summary
