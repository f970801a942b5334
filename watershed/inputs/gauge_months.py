"""Annual maxima from a value for each month, once those are known to be maxima and not totals."""

import calendar
import re
from dataclasses import replace

import numpy as np

from watershed.core.text_files import plain_name
from watershed.errors import InputError
from watershed.inputs import gauge_headings as meaning
from watershed.inputs.dates import months_in
from watershed.inputs.gauge_records import GaugeReading, is_code, values_of
from watershed.inputs.gauge_shapes import GaugeTable, cell_at, not_understood
from watershed.locale import Message
from watershed.rain.records import GaugeRecord


class NoMaximaError(InputError):
    """Monthly values that are not known to be maxima of one day. Another table of the file may be."""


def with_months(table: GaugeTable, record: GaugeRecord, column: int, sheet: GaugeTable) -> GaugeRecord:
    """Take each year's largest month. A month with no value counts as so many missing days."""
    readings = [
        GaugeReading(n, f"{table.whole(x, 'year')}-{table.month(x)}", cell_at(x, column)) for n, x in table.body
    ]
    months = months_in({each.when for each in readings})
    if len(months) < len(readings):
        raise not_understood(sheet.name, sheet.body)
    record, numbers = values_of(_known_as_maxima(table, record), readings, table.notation)
    values = np.array(numbers)
    values[is_code(values, record.unit, record.is_flow)] = np.nan
    known = {months[each.when]: float(value) for each, value in zip(readings, values, strict=True) if value >= 0}
    listed = {month for _, month in months.values()}
    maxima, missing_days = {}, {}
    for year in sorted({year for year, _ in known}):
        maxima[year] = {1: max(known.get((year, month), 0) for month in listed)}
        missing_days[year] = sum(calendar.monthrange(year, x)[1] for x in listed if (year, x) not in known)
    if len(listed) < 12:
        record = record.remarking("warning", "gauge_some_months", count=len(listed))
    return replace(record, maxima=maxima or None, missing_days=missing_days, are_maxima_declared=True, not_of_a_day="")


def _known_as_maxima(table: GaugeTable, record: GaugeRecord) -> GaugeRecord:
    lines = [record.heading, *table.preamble]
    title = " ".join(x for x in lines if meaning.names_rain_or_flow(x) or meaning.names_maxima(x))
    hours = meaning.duration_h_in(title)
    says_maxima = meaning.names_maxima(title)
    says_totals = any(meaning.names_totals(x) and not meaning.names_maxima(x) for x in lines)
    is_of_a_day = hours == 24 or bool(re.search(r"daily|diari[oa]|one_day|un_dia|instant", plain_name(title)))
    if says_maxima and is_of_a_day and hours in (None, 24) and not says_totals and table.yearly_column != "sum":
        return record
    if says_totals or (
        not (says_maxima and is_of_a_day) and (meaning.names_totals(title) or table.yearly_column == "sum")
    ):
        raise NoMaximaError(
            "{file} has a value for each month, and its title or a column of sums shows them as totals or means. A "
            "design storm cannot be had from those. Give daily values, or the wettest day of each month or year."
        ).format(file=table.name)
    signs = {
        Message("its title"): says_maxima,
        Message("a column with each year's largest"): table.yearly_column == "maximum",
        Message("its name"): meaning.names_maxima(table.name) and meaning.duration_h_in(table.name) in (None, 24),
    }
    if hours not in (None, 24):
        raise NoMaximaError("{file} has monthly maxima of {hours:g} h. Give those of one day.").format(
            file=table.name, hours=hours
        )
    if not any(signs.values()):
        raise NoMaximaError(
            "{file} has a value for each month, and does not say that it is the month's largest day. If it is, put "
            'the title "Maximum daily rain" or "Maximum daily flow" above the table. Monthly totals cannot give a '
            "design storm."
        ).format(file=table.name)
    return record.remarking("warning", "gauge_monthly_maxima", sign=next(sign for sign, seen in signs.items() if seen))
