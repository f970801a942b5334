"""Times of concentration of measured land."""

import math
from dataclasses import dataclass

import numpy as np

from watershed.core.checks import Cautions, cautions_of
from watershed.errors import InputError
from watershed.hydraulics.section import roughness_n
from watershed.hydrology.basin_rain import BasinRain
from watershed.hydrology.concentration import LAG_SHARE_OF_TC, SCS_LAG_MAX_AREA_HA, kirpich_tc_min, scs_lag_h
from watershed.hydrology.curve_number import moisture_curve_number
from watershed.hydrology.rain_durations import period_ratio
from watershed.hydrology.travel_time import Tr55TravelTime, tr55_travel_time
from watershed.project import Hydrology
from watershed.terrain.land import Tally

LEAST_SLOPE = 0.0001  # no formula has an answer on level ground, or where a path ends above its start
_STEEPEST_SLOPE = 0.99
# Ours: a DEM shows neither where sheet flow ends nor the size of a channel.
_SHEET_LENGTH_M, _SHALLOW_LENGTH_M = 30.0, 300.0
_SHORT_GRASS_SHEET_N = 0.15
ASSUMPTIONS = ("travel_sheet_assumed", "travel_channel_assumed", "travel_rain_scaled")  # cautions that name no basin


@dataclass(frozen=True)
class Travel:
    """The longest flow path, divided among TR-55's three kinds of flow."""

    rain_2yr_24h_mm: float
    land_grade: float
    sheet_length_m: float
    sheet_n: float
    shallow_length_m: float
    channel_length_m: float
    channel_grade: float
    channel_radius_m: float
    channel_n: float
    times: Tr55TravelTime
    cautions: Cautions


@dataclass(frozen=True)
class Timing:
    drop_m: float
    kirpich_min: float
    scs_lag_min: float  # NaN with no curve number
    tc_min: float  # by the project's method
    cautions: Cautions  # about `tc_min`
    travel: Travel | None = None  # if that method is TR-55's


def timing(tally: Tally, pour_m: float, settings: Hydrology, rain: BasinRain | None = None) -> Timing:
    """Work out the time of concentration. Only TR-55 needs the rain, and only if the settings lack its 2-year depth."""
    length_m, drop_m = tally.flow_length_m, tally.head_m - pour_m
    fall_m, slope_pct = max(drop_m, LEAST_SLOPE * length_m), max(tally.slope_pct, 100 * LEAST_SLOPE)
    kirpich_min, lag_min = kirpich_tc_min(length_m, fall_m), math.nan
    if not math.isnan(tally.curve_number):
        curve_number = max(1, moisture_curve_number(tally.curve_number, settings.antecedent_moisture))
        lag_min = 60 * scs_lag_h(length_m, curve_number, slope_pct) / LAG_SHARE_OF_TC
    method, level_path, level_land = settings.tc_method, fall_m > drop_m, slope_pct > tally.slope_pct
    cautions = cautions_of(
        tc_level_ground=(level_path and method != "scs-lag") or (level_land and method != "kirpich"),
        scs_lag_large_basin=method == "scs-lag" and tally.area_ha > SCS_LAG_MAX_AREA_HA,
    )
    if method == "tr55":
        travel = _travel(tally, slope_pct / 100, fall_m / length_m, settings, rain)
        return Timing(drop_m, kirpich_min, lag_min, 60 * travel.times.tc_h, cautions + travel.cautions, travel)
    return Timing(drop_m, kirpich_min, lag_min, lag_min if method == "scs-lag" else kirpich_min, cautions)


def _travel(tally: Tally, land_grade: float, path_grade: float, settings: Hydrology, rain: BasinRain | None) -> Travel:
    rain_mm, scaled = settings.rain_2yr_24h_mm, False
    if rain_mm is None:
        if rain is None or rain.depth_24h_mm is None:
            raise InputError(
                'tc_method = "tr55" needs the 24-hour rain of 2 years. Add rain_2yr_24h_mm under [hydrology].'
            )
        scaled = rain.upland_return_period_years != 2
        rain_mm = rain.depth_24h_mm * period_ratio(2, rain.upland_return_period_years)
    sheet_m = min(tally.flow_length_m, _SHEET_LENGTH_M)
    shallow_m = min(tally.flow_length_m - sheet_m, _SHALLOW_LENGTH_M)
    channel_m = max(0.0, tally.flow_length_m - _SHEET_LENGTH_M - _SHALLOW_LENGTH_M)
    radius_m = settings.channel_radius_m or 0.3 * (tally.area_ha / 100) ** 0.3
    channel_n = float(roughness_n(np.asarray(radius_m, float), settings.channel_n))
    sheet_n, cliff = settings.sheet_n or _SHORT_GRASS_SHEET_N, max(land_grade, path_grade) > _STEEPEST_SLOPE
    land_grade, path_grade = min(land_grade, _STEEPEST_SLOPE), min(path_grade, _STEEPEST_SLOPE)
    channel = ([channel_m], [path_grade], [channel_n], [radius_m]) if channel_m else ([], [], [], [])
    shallow_grade = land_grade if shallow_m else None
    times = tr55_travel_time(sheet_m, land_grade, sheet_n, rain_mm, shallow_m, shallow_grade, False, *channel)
    cautions = times.cautions + cautions_of(
        travel_sheet_assumed=settings.sheet_n is None,
        travel_channel_assumed=channel_m > 0 and settings.channel_radius_m is None,
        travel_rain_scaled=scaled,
        travel_cliff=cliff,
    )
    return Travel(
        rain_mm, land_grade, sheet_m, sheet_n, shallow_m, channel_m, path_grade, radius_m, channel_n, times, cautions
    )
