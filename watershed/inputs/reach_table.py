"""A network given as a table, one row a reach."""

from dataclasses import replace
from pathlib import Path

from watershed.design.criteria import DRAIN_CLASSES
from watershed.design.given_grade import TableReach
from watershed.errors import suggest
from watershed.findings import Findings
from watershed.inputs.rows import Row, is_no_value
from watershed.inputs.tables import read_table
from watershed.locale import Message

_COLUMNS = {
    "reach_id": ("tramo", "reach"),
    "to_reach": ("descarga_a", "tramo_aguas_abajo", "drains_to", "downstream_reach"),
    "area_ha": ("superficie_ha",),
    "drainage_coefficient": ("coeficiente_de_drenaje", "coeficiente_drenaje"),
    "grade": ("pendiente", "slope", "bed_slope"),
    "drain_class": ("clase",),
    "bed_width_m": ("plantilla_m", "ancho_de_plantilla_m", "ancho_plantilla_m", "bottom_width_m", "solera_m", "b_m"),
    "side_slope": ("talud",),
    "manning_n": ("n", "manning", "mannings_n", "n_manning", "n_de_manning"),
}
_REQUIRED = tuple(_COLUMNS)[:5]


def read_reach_table(table: Path, findings: Findings) -> list[TableReach]:
    rows = read_table(table, _COLUMNS, _REQUIRED, findings)
    places: dict[str, str] = {}
    for row in rows:
        reach_id = row.text("reach_id")
        if not reach_id:
            raise row.refusal(Message("reach_id is empty. Name the reach."))
        if reach_id in places:
            raise row.refusal(
                Message('reach "{reach_id}" is also in {place}. Give each reach its own reach_id.').format(
                    reach_id=reach_id, place=places[reach_id]
                )
            )
        places[reach_id] = row.place
    leaving = (is_no_value(row.text("to_reach")) and row.text("to_reach") not in places for row in rows)
    rows = [
        replace(row, cells={**row.cells, "to_reach": ""}) if x else row for row, x in zip(rows, leaving, strict=True)
    ]
    for row in rows:
        if (to_reach := row.text("to_reach")) and to_reach not in places:
            raise row.refusal(
                Message('to_reach "{to_reach}" is not a reach_id. {cure} Leave it empty at an outlet.').format(
                    to_reach=to_reach, cure=suggest(to_reach, places)
                )
            )
    return [_reach(row) for row in rows]


def _reach(row: Row) -> TableReach:
    area_ha = row.number("area_ha", 0, 1e8)
    drain_class = row.text("drain_class") or None
    if drain_class and drain_class not in DRAIN_CLASSES:
        raise row.refusal(
            Message('drain_class is "{drain_class}". {cure}').format(
                drain_class=drain_class, cure=suggest(drain_class, DRAIN_CLASSES)
            )
        )
    return TableReach(
        reach_id=row.text("reach_id"),
        to_reach=row.text("to_reach") or None,
        own_area_ha=area_ha,
        drainage_coefficient=row.number("drainage_coefficient", 0.01, 1000) if area_ha else None,
        grade=row.number("grade", 1e-6, 1),
        drain_class=drain_class,
        bed_width_m=row.optional_number("bed_width_m", 0, 1000),
        side_slope=row.optional_number("side_slope", 0, 20),
        manning_n=row.optional_number("manning_n", 0.005, 0.5),
    )
