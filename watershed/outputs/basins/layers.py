"""The layers of `delineate`, and the fields that any basin has."""

import geopandas as gpd
import numpy as np
import shapely
from shapely.ops import substring

from watershed.findings import Findings
from watershed.hydrology.concentration import SCS_LAG_MAX_AREA_HA, shape_index
from watershed.outputs.fields import Record, layer_frame
from watershed.terrain.conditioning import Drainage
from watershed.terrain.land import Land
from watershed.terrain.snap import Outlet
from watershed.terrain.survey import MeasuredBasins
from watershed.terrain.timing import Timing


def land_fields(land: Land, timing: Timing) -> Record:
    whole = land.whole
    return {
        "area_ha": whole.area_ha,
        "slope_pct": whole.slope_pct,
        "flat_share": land.flat_share,
        "curve_number": whole.curve_number,
        "runoff_coefficient": whole.runoff_coefficient,
        "flow_length_m": whole.flow_length_m,
        "drop_m": timing.drop_m,
        "relief_m": land.highest_m - land.lowest_m,
        "shape_index": shape_index(whole.flow_length_m, whole.area_ha),
        "tc_min": timing.tc_min,
        "tc_kirpich_min": timing.kirpich_min,
        "tc_scs_lag_min": timing.scs_lag_min,
    }


def flow_path_fields(land: Land, drainage: Drainage, drain: shapely.LineString | None = None) -> Record:
    points = drainage.dem.grid.centres(drainage.routing.path(land.whole.head_cell, land.pour_cell))
    if drain:
        rest = substring(drain, drain.project(shapely.Point(points[-1])), drain.length)
        points = np.vstack([points, shapely.get_coordinates(rest)])
    if len(points) == 1:
        points = np.array([points[0] + (0, land.whole.flow_length_m), points[0]])
    return {"length_m": land.whole.flow_length_m, "geometry": shapely.LineString(points).simplify(1e-3)}


def layers_of(
    drainage: Drainage, outlets: list[Outlet], survey: MeasuredBasins, timings: list[Timing], findings: Findings
) -> dict[str, gpd.GeoDataFrame]:
    zones, grid = survey.zones, drainage.dem.grid
    pieces = [[outline] for outline in survey.outlines]
    wholes = list(survey.outlines)
    for zone in zones.heads_first:
        if len(pieces[zone]) > 1:
            wholes[zone] = shapely.multipolygons(shapely.get_parts(shapely.union_all(pieces[zone])))
        if zones.below[zone] >= 0:
            pieces[zones.below[zone]].append(wholes[zone])

    basins, points, paths, cautions = [], [], [], []
    for number, outlet in enumerate(outlets, 1):
        zone = zones.labels.flat[outlet.cell]
        land, timing, (x, y) = survey.totals[zone], timings[zone], grid.centre(outlet.cell)
        row = {"basin_id": number, "snap_distance_m": outlet.snap_distance_m, "outlet_x": x, "outlet_y": y}
        basins.append(row | land_fields(land, timing) | {"geometry": wholes[zone]})
        points.append(row | {"geometry": shapely.Point(x, y)})
        paths.append(row | flow_path_fields(land, drainage))
        too_large = land.whole.area_ha > SCS_LAG_MAX_AREA_HA and timing.scs_lag_min > 0
        cautions.append((str(number), timing.cautions + ("scs_lag_large_basin",) * too_large))
    findings.add_cautions(cautions)
    return {
        "basins": layer_frame("whole-basins", basins, grid.crs),
        "outlets": layer_frame("outlets", points, grid.crs),
        "flow_paths": layer_frame("basin-paths", paths, grid.crs),
    }
