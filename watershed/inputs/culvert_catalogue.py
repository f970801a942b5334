"""The user's catalogue of pipes and boxes."""

from pathlib import Path

from watershed.core.text_files import plain_name
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.hydraulics.barrels import INLETS, SMALLEST_M, Barrel
from watershed.inputs.tables import read_table
from watershed.locale import Message
from watershed.works.roads.catalogue import BRIDGE_SPAN_M, CatalogueItem

_COLUMNS = {
    "name": ("nombre",),
    "inlet": ("entrada",),
    "rise_m": ("rise", "diameter_m", "altura_m", "diametro_m"),
    "span_m": ("span", "claro_m"),
    "manning_n": ("n", "manning"),
    "price_per_m": ("price", "precio_por_m", "precio"),
}


def read_catalogue(path: Path, findings: Findings) -> list[CatalogueItem]:
    rows, items = read_table(path, _COLUMNS, ["inlet", "rise_m"], findings), []
    for row in rows:
        sizes_m = row.number("rise_m", SMALLEST_M, 10), row.optional_number("span_m", SMALLEST_M, BRIDGE_SPAN_M)
        manning_n, price = row.optional_number("manning_n", 0.005, 0.1), row.optional_number("price_per_m", 1e-3, 1e12)
        inlet = plain_name(row.text("inlet"))
        try:
            barrel = Barrel.of(inlet if inlet in INLETS else row.text("inlet"), *sizes_m, manning_n)
        except InputError as error:
            raise row.refusal(error) from None
        if barrel.span_m > BRIDGE_SPAN_M:
            raise row.refusal(Message("a barrel over 6 m wide is a bridge. Leave it out."))
        if price is None and any(other.text("price_per_m") for other in rows):
            raise row.refusal(Message("price_per_m is empty, and other rows have one. Price every row, or none."))
        items.append(CatalogueItem(barrel, " ".join(row.text("name").split()) or None, price))
    return items
