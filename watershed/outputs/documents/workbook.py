"""Workbooks, such as the schedules for a plan's tender, headed in the project's language."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import geopandas as gpd

from watershed.findings import Finding
from watershed.locale import Language, catalogue
from watershed.outputs.fields import Record, records
from watershed.outputs.folder import Writer
from watershed.outputs.plan.layers import COSTS, QUANTITIES
from watershed.outputs.terms import KEYWORDS, terms_of

Tables = Mapping[str, gpd.GeoDataFrame]  # by the title of their sheet
_SCHEDULES = {
    "reaches": (
        "reaches",
        "reach_id collector to_reach length_m area_ha equivalent_area_ha rule_case flat_flow_m3s peak_flow_m3s "
        "design_flow_m3s governed_by drain_class shape bed_width_m side_slope parabola_width_m bank_height_m grade "
        "manning_n depth_m velocity_ms deepest_water_m fastest_ms min_cut_m max_cut_m drop_count status reason",
    ),
    "junctions": (
        "junctions",
        "reach_id larger larger_area_ha larger_flow_m3s smaller smaller_area_ha smaller_flow_m3s share rule_case "
        "curve_flow_m3s rule_flow_m3s flow_m3s",
    ),
    "stations": (
        "stations",
        "collector collector_chainage_m reach_id chainage_m ground_m water_m bed_m levee_m grade velocity_ms",
    ),
    "structures": (
        "structures",
        "reach_id kind chainage_m design_flow_m3s height_m crest_water_m length_m side diameter_m count opening_m2 "
        "power_kw cost",
    ),
    "quantities": (
        "reaches",
        " ".join(["reach_id length_m", *QUANTITIES, *(f"{name}_cost" for name in COSTS), "cost"]),
    ),
}
_FORMATS = {
    "collector_chainage_m": '0"+"000.0',
    "grade": "0.00000",
    "manning_n": "0.0000",
    "share": "0.0%",
    "right_of_way_ha": "#,##0.00",
    "_m3s": "0.000",
    "_ha": "#,##0.0",
    "_m3": "#,##0",
    "grassing_m2": "#,##0",
    "cost": "#,##0",
    "": "#,##0.00",
}
_PRICE_KEYS = ("excavation_per_m3", "spoil_per_m3", "levee_per_m3", "land_per_ha", "grassing_per_m2")
_WIDTHS = {"reason": 100, "message": 100, "item": 45} | dict.fromkeys((*KEYWORDS, "code"), 22)
_HEAD = {"bold": True, "bg_color": "#DDE8F3", "text_wrap": True, "align": "center", "valign": "vcenter"}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_MOST_ROWS = 1_048_575  # below the heading, in Excel


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    """Made in memory, so that a full disk raises a plain OSError."""
    from xlsxwriter import Workbook

    made = io.BytesIO()
    with Workbook(made, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        yield book
    path.write_bytes(made.getbuffer())


def tables_writer(language: Language, tables: Tables, findings: Sequence[Finding]) -> Writer:
    def write(path: Path) -> None:
        terms, rows = terms_of(language), (asdict(finding) | {"feature": finding.reach_id} for finding in findings)
        with _workbook(path) as book:
            _add_tables(book, tables, terms)
            _add_sheet(book, terms["findings"], ["code", "feature", "message"], rows, terms)

    return write


def _add_tables(book: Any, tables: Tables, terms: Mapping[str, str]) -> None:
    for title, frame in tables.items():
        _add_sheet(book, title, [name for name in frame if name != "geometry"], records(frame), terms)


def workbook_writer(
    language: Language, layers: Mapping[str, gpd.GeoDataFrame], summary: Mapping[str, Any], tables: Tables
) -> Writer:
    """A plan's, with the `tables` of its roads and dikes."""

    def write(path: Path) -> None:
        words = catalogue(language)["map"]
        with _workbook(path) as book:
            bill = _bill(layers, summary, words)
            _add_sheet(book, words["sheet_bill"], ["item", "quantity", "unit_price", "cost"], bill, words)
            for name, (_, listed) in _SCHEDULES.items():
                _add_sheet(book, words[f"sheet_{name}"], listed.split(), _schedule(name, layers, words), words)
            _add_tables(book, tables, terms_of(language))
            _add_sheet(book, words["findings"], ["code", "reach_id", "message"], summary["findings"], words)

    return write


def _schedule(name: str, layers: Mapping[str, gpd.GeoDataFrame], words: Mapping[str, str]) -> list[Record]:
    frame, columns = layers[_SCHEDULES[name][0]], _SCHEDULES[name][1].split()
    if name == "stations":
        frame = frame[frame.reach_id.isin(layers["reaches"].reach_id[layers["reaches"].status != "natural"])]
        order = frame.collector.factorize()[0]
        frame = frame.assign(order=order, upper=-frame.groupby("reach_id", sort=False).ngroup())
        frame = frame.sort_values(["order", "upper"], kind="stable")
    rows = records(frame[columns])
    if name == "quantities":
        rows = [row for row in rows if row["cost"] is not None]
        rows.append({"reach_id": words["total"]} | {key: sum(row[key] for row in rows) for key in columns[1:]})
    return rows


def _bill(layers: Mapping[str, gpd.GeoDataFrame], summary: Mapping[str, Any], words: Mapping[str, str]) -> list[Record]:
    totals, structures = summary["totals"], layers["structures"]
    rows = [
        {
            "item": words[name],
            "quantity": totals[name],
            "unit_price": summary["unit_prices"][key],
            "cost": totals["costs"][cost],
        }
        for name, key, cost in zip(QUANTITIES, _PRICE_KEYS, COSTS, strict=False)
    ]
    for kind, costs in structures.groupby("kind").cost:
        rows.append({"item": words[kind], "quantity": len(costs), "unit_price": costs.mean(), "cost": costs.sum()})
    priced = summary["settings"]["prices"]["excavation_per_m3"] is not None
    unit = totals["currency"] if priced else words["unpriced"]
    rows.append({"item": f"{words['total']}, {unit}".rstrip(", "), "cost": totals["cost"]})
    if totals["unpriced_length_m"]:
        rows.append({"item": words["left_out_m"], "quantity": totals["unpriced_length_m"]})
    return rows


def _add_sheet(book: Any, title: str, columns: Sequence[str], rows: Iterable[Record], words: Mapping[str, str]) -> None:
    """Rows beyond what a sheet can hold go on in another."""
    head, indented = book.add_format(_HEAD), book.add_format({"indent": 1, "align": "left"})
    styles = (next(style for ending, style in _FORMATS.items() if name.endswith(ending)) for name in columns)
    formats, listed = [book.add_format({"num_format": style}) for style in styles], list(rows)
    for page, first in enumerate(range(0, len(listed) or 1, _MOST_ROWS), 1):
        sheet = book.add_worksheet(f"{title[:27]} {page}" if first else title)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 48)
        for column, name in enumerate(columns):
            sheet.set_column(column, column, _WIDTHS.get(name, 14))
            sheet.write_string(0, column, words[name], head)
            for number, row in enumerate(listed[first : first + _MOST_ROWS], 1):
                if isinstance(value := row.get(name), str):  # never a formula, even if it starts with =
                    text = words[value] if name in KEYWORDS else _CONTROL_CHARACTERS.sub(" ", value)
                    sheet.write_string(number, column, text, indented)
                elif isinstance(value, float):
                    sheet.write_number(number, column, value, formats[column])
                elif value is not None:
                    sheet.write(number, column, value)
