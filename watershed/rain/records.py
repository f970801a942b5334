"""What the files of rain hold, once they are read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, NamedTuple

from watershed.findings import Severity
from watershed.hydrology.annual_maxima import DailySeries
from watershed.hydrology.rain_durations import DurationTable
from watershed.hydrology.suspect_values import Suspect

FileUnit = Literal["mm", "cm", "in", "tenths", "m3s", "cfs", "ls"]
FileLayout = Literal["smn", "ghcn", "ideam", "start-date", "table"]


class Remark(NamedTuple):
    """A finding about a series of a file, to be told if that series is chosen."""

    severity: Severity
    code: str
    values: Mapping[str, object]


class MultiDayTotal(NamedTuple):
    """What a gauge held when it was read after several days."""

    last_day: date
    days: int | None
    value: float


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
    peak_days: Mapping[int, date] = field(default_factory=dict)  # of `maxima`, by year
    missing_days: Mapping[int, int] = field(default_factory=dict)  # behind `maxima`, by year
    totals: tuple[MultiDayTotal, ...] = ()
    are_maxima_declared: bool = False
    strange_unit: str = ""  # one that is declared and cannot be converted
    not_of_a_day: str = ""  # a title or heading by which `maxima` would not be those of one day
    is_default: bool = False  # of its file's series
    remarks: tuple[Remark, ...] = ()

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.id, self.name))) or self.file_name

    @property
    def has_days(self) -> bool:
        """Whether it tells how many days each year misses."""
        return bool(self.daily or self.missing_days)

    def remarking(self, severity: Severity, code: str, **values: object) -> "GaugeRecord":
        return replace(self, remarks=(*self.remarks, Remark(severity, code, values)))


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
