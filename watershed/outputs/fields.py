"""Rows into frames, with the columns and types of tables/output_fields*.csv."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import pandas as pd

from watershed.design.drain import Drain
from watershed.network.flat_flows import FlatFlow
from watershed.tables import design_table, table_names

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pyproj import CRS

Record = dict[str, Any]
Layers = Mapping[str, "GeoDataFrame"]
_TYPES = {"text": "object", "integer": "Int64", "real": "float64"}


def fields_of(table: str) -> list[dict[str, str]]:
    return [row for name in table_names("output_fields") for row in design_table(name) if table in row["of"].split()]


def table_frame(table: str, rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Make a table's frame. A field that a row lacks is null; one that the table does not list is left out."""
    listed = list(rows)
    return pd.DataFrame(
        {
            field["field"]: pd.Series([row.get(field["field"]) for row in listed], dtype=_TYPES[field["type"]])
            for field in fields_of(table)
        }
    )


def layer_frame(table: str, rows: Iterable[Mapping[str, Any]], crs: "CRS") -> "GeoDataFrame":
    import geopandas as gpd

    listed = list(rows)
    return gpd.GeoDataFrame(table_frame(table, listed), geometry=[row["geometry"] for row in listed], crs=crs)


def records(frame: pd.DataFrame) -> list[Record]:
    """Turn rows into plain values for JSON, with None for null."""
    plain = pd.DataFrame(frame.drop(columns="geometry", errors="ignore")).astype(object)
    return list(plain.where(plain.notna(), None).to_dict("records"))


def flat_flow_fields(flat: FlatFlow) -> Record:
    return {
        "area_ha": flat.area_ha,
        "equivalent_area_ha": flat.equivalent_area_ha,
        "rule_case": flat.rule_case,
        "flat_flow_m3s": flat.flow_m3s,
    }


def junction_rows(reach_id: str, flat: FlatFlow) -> list[Record]:
    return [{"reach_id": reach_id, **asdict(join)} for join in flat.joins]


def drain_fields(drain: Drain | None) -> Record:
    if drain is None:
        return {}
    return {
        "shape": "trapezoid" if drain.bed_width_m else "triangle",
        "bed_width_m": drain.bed_width_m,
        "side_slope": drain.side_slope,
        "grade": drain.grade,
        "roughness": "earth" if drain.fixed_n is None else "fixed",
        **asdict(drain.uniform),
    }
