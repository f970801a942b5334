"""What the files of rain hold, once they are read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal

from watershed.hydrology.annual_maxima import DailySeries
from watershed.hydrology.rain_durations import DurationTable
from watershed.hydrology.suspect_values import Suspect

FileUnit = Literal["mm", "cm", "in", "tenths", "m3s", "cfs", "ls"]
FileLayout = Literal["smn", "ghcn", "ideam", "start-date", "table"]


@dataclass(frozen=True)
class GaugeRecord:
    """One series of a gauge's file, with either `daily` values or annual `maxima`."""

    file_name: str
    layout: FileLayout
    id: str = ""
    name: str = ""
    heading: str = ""
    unit: FileUnit | None = None
    is_flow: bool = False
    longitude: float | None = None
    latitude: float | None = None
    daily: DailySeries | None = None
    maxima: Mapping[int, Mapping[int, float]] | None = None  # by year and days
    flagged_days: tuple[date, ...] = ()  # that failed the publisher's own checks
    repeated_lines: tuple[int, ...] = ()
    unread_lines: tuple[int, ...] = ()

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.id, self.name))) or self.file_name


@dataclass(frozen=True)
class Gauge:
    record: GaugeRecord  # in mm or m3/s
    file_unit: FileUnit
    suspects: tuple[Suspect, ...]


@dataclass(frozen=True)
class RainRecords:
    """The files that [rain] names. A raster of isohyets is sampled only once the basins are known."""

    gauges: tuple[Gauge, ...]
    neighbours: tuple[Gauge, ...]  # to fill gaps from
    table: DurationTable | None
    isohyet_means_mm: Callable[..., list[float]]
