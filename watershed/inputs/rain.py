"""Every file that [rain] names."""

from typing import Any

from watershed.findings import Findings
from watershed.inputs.duration_table import read_duration_table
from watershed.inputs.gauges import read_gauge
from watershed.project import Rain
from watershed.rain.records import RainRecords


def read_rain(rain: Rain, findings: Findings) -> RainRecords:
    gauges = tuple(read_gauge(station, rain.unit, findings) for station in rain.station)
    neighbours = tuple(read_gauge(station, rain.unit, findings) for station in rain.fill_from if gauges)
    table = read_duration_table(rain.duration_table, findings) if rain.duration_table else None
    return RainRecords(gauges, neighbours, table, _isohyet_means_mm)


def _isohyet_means_mm(*arguments: Any) -> list[float]:
    from watershed.inputs.isohyets import mean_depths_mm  # it loads the raster libraries

    return mean_depths_mm(*arguments)
