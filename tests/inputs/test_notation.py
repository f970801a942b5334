"""Numbers and dates that could be read two ways, and the lines that settle them."""

from datetime import date

import openpyxl
import pytest

import watershed
from watershed.inputs.gauge_files import find_record

HEADER = "reach_id;to_reach;area_ha;drainage_coefficient;grade"


def area_ha(tmp_path, top, area):
    (tmp_path / "t.csv").write_text(f"{top}\n{HEADER}\nA;;{area};12;1e-3\n", encoding="utf-8")
    return watershed.size(tmp_path / "t.csv").reaches.area_ha[0]


def days(tmp_path, text):
    (tmp_path / "g.txt").write_text(text)
    daily = find_record(tmp_path / "g.txt", None).daily
    return daily.first_day, daily.values.tolist()


@pytest.mark.parametrize(
    ("top", "area", "expected_ha"),
    [
        ("decimal_mark = point", "1,250", 1250),
        ("decimal_mark = point", "1.250", 1.25),
        ("decimal_mark = comma;;;;", "1,250", 1.25),
        ('"Decimal_mark: coma"', "1.250", 1250),
        ("Red norte\ndecimal_mark;comma", "1.250", 1250),
        ("", "1,250.5", 1250.5),
        ("", "1.250,125", 1250.125),
        ("", "1\u00a0250,5", 1250.5),
        ("", "1 250", 1250),
    ],
)
def test_a_number_is_read_as_its_file_shows_or_sets(tmp_path, top, area, expected_ha):
    assert area_ha(tmp_path, top, area) == expected_ha


@pytest.mark.parametrize(
    ("top", "area", "complaint"),
    [
        ("", "1,250", 'line 3: area_ha is "1,250".* "decimal_mark = point"'),
        ("", "1.250", '"decimal_mark = comma"'),
        ("decimal_mark = comma", "12.5", "line 3: .* against the decimal_mark"),
        ("decimal_mark = point", "1.250,5", "against the decimal_mark"),
        ("decimal_mark = ,", "12", "in words"),
        ("decimal_mark = point\ndecimal_mark = comma", "12", "twice"),
        ("date_order = dmy", "12", "day-first"),
        *(("", area, "Write a number") for area in ("12 50", "1,25,000", "1.250.5", "1,250 000", "10²")),
    ],
)
def test_a_doubtful_number_or_setting_is_refused(tmp_path, top, area, complaint):
    with pytest.raises(watershed.InputError, match=complaint):
        area_ha(tmp_path, top, area)


def test_in_a_workbook_the_setting_is_for_numbers_kept_as_text(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["decimal_mark = comma"],
        HEADER.split(";"),
        ["A", "", "1.250", 12.5, 0.001],
        ["B", "", 1.234, 9, 0.001],
    ):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert watershed.size(tmp_path / "t.xlsx").reaches.area_ha.tolist() == [1250, 1.234]


@pytest.mark.parametrize(("order", "first_day"), [("day-first", date(2020, 4, 3)), ("month-first", date(2020, 3, 4))])
def test_a_lone_date_is_refused_until_its_order_is_set(tmp_path, order, first_day):
    with pytest.raises(watershed.InputError, match=f'"date_order = {order}"'):
        days(tmp_path, "03/04/2020\n1\n2\n3\n")
    assert days(tmp_path, f"date_order = {order}\n03/04/2020\n1\n2\n3\n") == (first_day, [1, 2, 3])


def test_a_gauges_table_takes_both_settings(tmp_path):
    text = "date_order = month-first\ndecimal_mark = comma\ndate;rain_mm\n03/04/2020;1,250\n03/05/2020;0\n"
    assert days(tmp_path, text) == (date(2020, 3, 4), [1.25, 0])
    with pytest.raises(watershed.InputError, match="13/03/2020 is against the date_order"):
        days(tmp_path, text + "13/03/2020;0\n")
