"""From the [rain] of a project to the rain over each basin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from watershed.errors import InputError, require_within
from watershed.findings import Findings, Severity
from watershed.hydrology.basin_rain import LARGEST_POINT_AREA_HA, BasinRain
from watershed.hydrology.rain_durations import DurationCurve, DurationTable, period_ratio
from watershed.project import Rain, Source
from watershed.rain.gauge_study import GaugeStudy, Hours, check_excluded_years, study_gauge
from watershed.rain.plausibility import check_depths
from watershed.rain.records import RainRecords
from watershed.rain.thiessen import thiessen_shares

if TYPE_CHECKING:
    from watershed.core.arrays import Floats
    from watershed.core.grid import Grid

_FAR_KM = 30


@dataclass(frozen=True)
class DesignDepth:
    """One of the two design depths, at a point."""

    hours: Hours
    return_period_years: float
    source: Literal["given", "isohyets", "stations", "table"]
    known_years: float  # the return period that the source stands for
    known_mm: tuple[float, ...] = ()  # one for each station, or one, or none for isohyets
    isohyets: Source | None = None

    @property
    def period_factor(self) -> float:
        return period_ratio(self.return_period_years, self.known_years)


@dataclass(frozen=True)
class DesignRain:
    settings: Rain
    records: RainRecords
    stations: tuple[GaugeStudy, ...] = ()
    table: DurationTable | None = None
    flat: DesignDepth | None = None  # of 48 hours
    upland: DesignDepth | None = None  # of 24 hours

    @property
    def has_48h_depth(self) -> bool:
        return self.flat is not None

    @property
    def depths(self) -> list[DesignDepth]:
        return [depth for depth in (self.flat, self.upland) if depth]

    @property
    def durations(self) -> DurationCurve | None:
        """The table's curve of the upland return period, or the nearest that it has."""
        if self.table is None:
            return None
        return self.table.nearest_curve(self.settings.upland_return_period_years)

    def uniform_mm(self, depth: DesignDepth | None) -> float | None:
        """The depth as used, if every basin has the same."""
        if depth is None or depth.isohyets or (len(depth.known_mm) > 1 and self.settings.station_weights != "mean"):
            return None
        return sum(depth.known_mm) / len(depth.known_mm) * depth.period_factor * self.settings.area_factor

    def unstated_period(self, depth: DesignDepth) -> str | None:
        """Name the key of the return period of a typed or mapped depth, if that was left at its default."""
        key = "return_period_years" if depth.hours == 48 else "upland_return_period_years"
        return key if depth.source in ("given", "isohyets") and key not in self.settings.model_fields_set else None

    def over(self, outlines: Sequence[shapely.MultiPolygon], grid: Grid, findings: Findings) -> list[BasinRain]:
        """The mean rain on each outline. They must not overlap."""
        rain, durations = self.settings, self.durations
        lands = _with_some_area(outlines)
        uses_stations = any(depth.source == "stations" for depth in self.depths)
        shares = self._station_shares(lands, grid, findings) if uses_stations else np.empty((len(lands), 0))
        flats_mm, uplands_mm = (self._on(depth, lands, shares, grid, findings) for depth in (self.flat, self.upland))
        areas_ha = [outline.area / 1e4 for outline in outlines]
        if rain.area_factor < 1:
            findings.add("warning", "rain_reduced", factor=rain.area_factor)
        elif self.depths and sum(areas_ha) > LARGEST_POINT_AREA_HA:
            findings.add("info", "rain_not_reduced")
        return [
            BasinRain(flat_mm, upland_mm, rain.upland_return_period_years, rain.storm_type, durations, tuple(row))
            for flat_mm, upland_mm, row in zip(flats_mm, uplands_mm, shares.tolist(), strict=True)
        ]

    def with_return_periods(self, flat_years: float, upland_years: float, findings: Findings) -> DesignRain:
        """Move to other return periods: by the record or the table, else by the manual's T^(1/6), with a finding."""
        require_within(1, 10_000, flat_years=flat_years, upland_years=upland_years)
        changes = {"return_period_years": flat_years, "upland_return_period_years": upland_years}
        flat, upland = (
            depth and self._moved(depth, years, findings)
            for depth, years in ((self.flat, flat_years), (self.upland, upland_years))
        )
        return replace(self, settings=self.settings.model_copy(update=changes), flat=flat, upland=upland)

    def _moved(self, depth: DesignDepth, years: float, findings: Findings) -> DesignDepth:
        if depth.source == "stations":
            return _from_stations(self.stations, depth.hours, years, findings)
        if depth.source == "table" and self.table:
            depth = _from_table(self.table, depth.hours, self.table.nearest_years(years), findings)
        if years != depth.known_years:
            severity: Severity = "info" if depth.source == "table" else "warning"
            findings.add(severity, "rain_scaled", hours=depth.hours, years=years, known_years=depth.known_years)
        return replace(depth, return_period_years=years)

    def _on(
        self,
        depth: DesignDepth | None,
        lands: Sequence[shapely.MultiPolygon],
        shares: Floats,
        grid: Grid,
        found: Findings,
    ) -> Sequence[float | None]:
        if depth is None or self.uniform_mm(depth) is not None:
            return [self.uniform_mm(depth)] * len(lands)
        if depth.isohyets:
            points_mm = self.records.isohyet_means_mm(depth.isohyets, self.settings.isohyet_unit, lands, grid)
            check_depths(depth.isohyets.path.name, {(depth.hours, depth.known_years): points_mm}, found)
        else:
            points_mm = (shares @ depth.known_mm).tolist()
        return [point_mm * depth.period_factor * self.settings.area_factor for point_mm in points_mm]

    def _station_shares(self, lands: Sequence[shapely.MultiPolygon], grid: Grid, findings: Findings) -> Floats:
        count, points = len(self.stations), [_position(study, grid) for study in self.stations]
        placed = [point for point in points if point]
        by_polygons = count > 1 and self.settings.station_weights == "thiessen"
        shares = thiessen_shares(lands, placed) if by_polygons else np.full((len(lands), count), 1 / count)
        for study, point, column in zip(self.stations, points, shares.T, strict=True):
            distance_km = float(shapely.distance(lands, point).min()) / 1000 if point else 0.0
            if not column.any():
                findings.add("warning", "station_unused", station=study.label, distance_km=distance_km)
            elif distance_km > _FAR_KM:
                findings.add("warning", "station_far", station=study.label, distance_km=distance_km)
        return shares


def design_rain(rain: Rain, records: RainRecords, findings: Findings) -> DesignRain:
    """Work out both design depths, each from the first there is of: a number or raster, the stations, the table."""
    stations = tuple(study_gauge(gauge, records.neighbours, rain, findings) for gauge in records.gauges)
    _check_stations(stations, rain)
    table = records.table

    def depth(hours: Hours, years: float, given_mm: float | None, isohyets: Source | None) -> DesignDepth | None:
        key = f"isohyets_{hours}h" if isohyets else f"depth_{hours}h_mm"
        if stations and (given_mm or isohyets):
            findings.add("info", "station_overridden", key=key)
        if given_mm:
            check_depths(key, {(hours, years): [given_mm]}, findings)
            return DesignDepth(hours, years, "given", years, (given_mm,))
        if isohyets:
            return DesignDepth(hours, years, "isohyets", years, isohyets=isohyets)
        if stations:
            return _from_stations(stations, hours, years, findings)
        return _from_table(table, hours, years, findings) if table else None

    flat = depth(48, rain.return_period_years, rain.depth_48h_mm, rain.isohyets_48h)
    upland = depth(24, rain.upland_return_period_years, rain.depth_24h_mm, rain.isohyets_24h)
    if table and upland and upland.source != "table":
        tell_of_proportions(table, rain.upland_return_period_years, findings)
    return DesignRain(rain, records, stations, table, flat, upland)


def _from_stations(stations: Sequence[GaugeStudy], hours: Hours, years: float, findings: Findings) -> DesignDepth:
    depths_mm = tuple(study.depth(hours, years).depth_mm for study in stations)
    for study, depth_mm in zip(stations, depths_mm, strict=True):
        check_depths(study.label, {(hours, years): [depth_mm]}, findings)
        study.tell_of(hours, years, findings)
    return DesignDepth(hours, years, "stations", years, depths_mm)


def _from_table(table: DurationTable, hours: Hours, years: float, findings: Findings) -> DesignDepth:
    curve = table.curve(years)
    if (known_h := min(max(hours, curve.durations_h[0]), curve.durations_h[-1])) != hours:
        findings.add("warning", "table_extended", file=table.name, hours=hours, known_h=known_h)
    return DesignDepth(hours, years, "table", years, (curve.depth_mm(hours),))


def tell_of_proportions(table: DurationTable, years: float, findings: Findings) -> None:
    """Report how a table is stretched when it only shares out a 24-hour depth from another source."""
    _from_table(table, 24, nearest_years := table.nearest_years(years), findings)
    if nearest_years != years:
        findings.add("warning", "table_nearest_period", file=table.name, years=years, nearest_years=nearest_years)


def _check_stations(stations: Sequence[GaugeStudy], rain: Rain) -> None:
    check_excluded_years(stations, rain)
    places: dict[tuple[float | None, float | None], str] = {}
    for study, station in zip(stations, rain.station, strict=True):
        record = study.gauge.record
        if record.is_flow:
            raise InputError("{file} holds flows, and a plan needs rain. Study it with `watershed rain`.").format(
                file=record.file_name
            )
        if len(stations) == 1 or rain.station_weights == "mean":
            continue
        if None in (place := (record.longitude, record.latitude)):
            raise InputError(
                '{label} has no position, which its Thiessen polygon needs. Write it as {{ path = "{file}", longitude '
                '= ..., latitude = ... }}, or set station_weights = "mean".'
            ).format(label=record.label, file=station.path.name)
        if place in places:
            raise InputError("{label} is at the same place as {place}. Keep one, or correct its position.").format(
                label=record.label, place=places[place]
            )
        places[place] = record.label


def _with_some_area(outlines: Sequence[shapely.MultiPolygon]) -> list[shapely.MultiPolygon]:
    """Replace each empty outline by a speck: a reach with no land still needs a depth, which weighs nothing."""
    some = next((outline for outline in outlines if outline.area), None)
    speck = some and shapely.MultiPolygon([some.representative_point().buffer(0.01)])
    return [outline if outline.area else speck or outline for outline in outlines]


def _position(study: GaugeStudy, grid: Grid) -> shapely.Point | None:
    from pyproj import Transformer

    record = study.gauge.record
    if record.longitude is None or record.latitude is None:
        return None
    x, y = Transformer.from_crs(4326, grid.crs, always_xy=True).transform(record.longitude, record.latitude)
    if not math.isfinite(x + y):
        raise InputError(
            "{label}, at longitude {longitude:g} and latitude {latitude:g}, is on another side of the earth than the "
            "DEM. Check the station, and the sign and order of its longitude and latitude."
        ).format(label=record.label, longitude=record.longitude, latitude=record.latitude)
    return shapely.Point(x, y)
