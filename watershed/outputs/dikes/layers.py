"""The layers of the dikes, and their totals."""

from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import shapely

from watershed.outputs.fields import Record, layer_frame
from watershed.works.dikes.design import DikeDesign
from watershed.works.dikes.drawn import DrawnDike
from watershed.works.dikes.river import RiverFlood
from watershed.works.dikes.sizing import Dike


def dike_layers(design: DikeDesign) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers. Those of the river are there only for a flow."""
    designed = {dike.name: dike for dike in design.dikes}
    dikes = [_dike_row(drawn, designed.get(drawn.name), design) for drawn in design.drawn]
    rows = {
        "dikes": dikes,
        "dike_footprints": [
            row | {"geometry": designed[row["dike_id"]].works.footprint} for row in dikes if row.get("footprint_m2")
        ],
        "dike_stations": [row for dike in design.dikes for row in _station_rows(dike)],
    }
    if design.flood and design.natural_flood:
        river = design.flood.river
        flow = {"design_flow_m3s": design.settings.flow_m3s, "grade": river.grade}
        rows["dike_river"] = [flow | {"length_m": river.line.length, "geometry": river.line}]
        rows["dike_flood_sections"] = list(_flood_rows(design.flood, design.natural_flood, design))
    return {name: layer_frame(name, each, design.dem.grid.crs) for name, each in rows.items()}


def dike_totals(dikes: gpd.GeoDataFrame) -> Record:
    """Add up the layer `dikes`."""
    sums = {name: float(dikes[name].sum()) for name in ("built_length_m", "fill_m3", "footprint_m2", "stripping_m3")}
    counts = {name: int((dikes.status == name).sum()) for name in ("ok", "warning", "infeasible", "unusable")}
    return {"dike_count": len(dikes), "status_counts": counts, **sums}


def _dike_row(drawn: DrawnDike, dike: Dike | None, design: DikeDesign) -> Record:
    doubts = [each for each in design.findings if each.reach_id == drawn.name and each.severity != "info"]
    row = {
        "dike_id": drawn.name,
        "status": "unusable",
        "reason": " ".join(dict.fromkeys(each.message for each in doubts)) or None,
        "length_m": drawn.line.length,
        "geometry": drawn.line,
    }
    if dike is None:
        return row
    given, footprint_m2 = drawn.settings, dike.works.footprint.area
    return row | {
        "status": "infeasible" if any(each.severity == "error" for each in doubts) else "warning" if doubts else "ok",
        "built_length_m": dike.axis.length_where_m(dike.crests_m - dike.axis.ground_m),
        "dike_class": dike.rank.dike_class,
        "protects": given.protects or "farmland",
        "flood_years": dike.rank.return_period_years,
        "water_side": dike.water_side,
        "max_head_m": dike.head_m,
        "max_head_chainage_m": dike.axis.chainages_m[dike.highest],
        "wind_km_h": dike.wind_km_h,
        "fetch_m": dike.fetch and dike.fetch.length_m,
        "fetch_depth_m": dike.fetch and dike.fetch.depth_m,
        "wave_height_m": dike.wave_height_m,
        "freeboard_m": dike.freeboard_m,
        "placement": given.placement,
        "fill_soil": given.soil,
        "settlement_pct": dike.settlement_pct,
        "max_built_height_m": dike.built_heights_m.max(),
        **vars(dike.section),
        "fill_m3": dike.works.volumes_m3[-1],
        "footprint_m2": footprint_m2,
        "stripping_m3": footprint_m2 * given.stripping_m,
    }


def _station_rows(dike: Dike) -> Iterator[Record]:
    columns = {
        "chainage_m": dike.axis.chainages_m,
        "ground_m": dike.axis.ground_m,
        "water_m": dike.waters_m,
        "dike_head_m": np.maximum(dike.heads_m, 0),
        "settled_crest_m": dike.crests_m,
        "built_crest_m": np.where(dike.built_heights_m > 0, dike.built_crests_m, np.nan),
        "built_height_m": dike.built_heights_m,
        "water_toe_m": dike.toes_m[0],
        "land_toe_m": dike.toes_m[1],
        "fill_area_m2": dike.works.areas_m2,
        "fill_so_far_m3": dike.works.volumes_m3,
    }
    for index in dike.stations:
        place = {"dike_id": dike.name, "geometry": shapely.Point(dike.axis.points[index])}
        yield place | {name: values[index] for name, values in columns.items()}


def _flood_rows(flood: RiverFlood, natural: RiverFlood, design: DikeDesign) -> Iterator[Record]:
    assert design.settings.flow_m3s
    river, areas_m2 = flood.river, flood.areas_m2
    columns = {
        "chainage_m": river.chainages_m,
        "bed_m": river.beds_m,
        "water_m": flood.design_waters_m,
        "undiked_water_m": natural.design_waters_m,
        "energy_level_m": flood.energies_m,
        "wetted_area_m2": areas_m2,
        "top_width_m": flood.widths_m,
        "velocity_ms": design.settings.flow_m3s / areas_m2,
        "geometry": flood.spans,
    }
    return (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True))
