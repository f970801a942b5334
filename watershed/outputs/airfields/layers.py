"""The layers of an airfield."""

import geopandas as gpd
import shapely

from watershed.hydrology.airfields import JointPeak
from watershed.outputs.fields import Record, layer_frame
from watershed.works.airfields.drawn import DrawnArea
from watershed.works.airfields.flows import AirfieldFlows
from watershed.works.airfields.junctions import AreaFlow, Junction


def airfield_layers(flows: AirfieldFlows) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers, but for any that would be empty."""
    worked = {area.drawn.name: area for area in flows.areas}
    rows = {
        "airfield_areas": [_area_row(area, worked.get(area.name), flows) for area in flows.drawn],
        "airfield_paths": [
            {"area_id": name, "overland_length_m": path.line.length, "slope_pct": path.slope_pct, "geometry": path.line}
            for name, area in worked.items()
            if (path := area.path)
        ],
        "airfield_drains": [_junction_row(each) for each in flows.junctions if each.drain],
        "airfield_inlets": [_junction_row(each) for each in flows.junctions if not each.drain],
    }
    return {name: layer_frame(name, each, flows.grid.crs) for name, each in rows.items() if each}


def _storm(peak: JointPeak) -> Record:
    return {
        "faa_storm_min": peak.storm_min,
        "faa_intensity_mm_h": peak.intensity_mm_h,
        "faa_runoff_area_ha": peak.runoff_area_ha,
    }


def _area_row(area: DrawnArea, flow: AreaFlow | None, flows: AirfieldFlows) -> Record:
    of_inlets = {each.name: each.drains_to for each in flows.junctions if not each.drain}
    row = {
        "area_id": area.name,
        "inlet_id": area.inlet,
        "drain_id": of_inlets[area.inlet] if area.inlet else area.drain,
        "area_ha": area.outline.area / 1e4,
        "airfield_surface": area.surface,
        "geometry": area.outline,
    }
    if flow is None:
        return row | {"status": "unusable", "reason": flows.faults[area.name].message}
    return row | {
        "status": "ok",
        "runoff_coefficient": flow.runoff_coefficient,
        "slope_pct": flow.slope_pct,
        "overland_length_m": flow.length_m,
        "overland_time_min": flow.overland_min,
        "tc_min": flow.tc_min,
        **_storm(flow.faa),
        "faa_flow_m3s": flow.faa.peak_flow_m3s,
        "armco_factor": flow.armco.slope_factor,
        "armco_flow_m3s": flow.armco.peak_flow_m3s,
    }


def _junction_row(junction: Junction) -> Record:
    area_ha = sum(area.outline.area for area in junction.areas) / 1e4
    row: Record = {"status": "unusable", "area_count": len(junction.areas), "area_ha": area_ha}
    if drain := junction.drain:
        row |= {"drain_id": drain.name, "drains_to": drain.drains_to, "drain_time_min": drain.travel_min}
        row["geometry"] = drain.line
    else:
        mark = shapely.union_all([area.outline for area in junction.areas]).representative_point()
        row |= {"inlet_id": junction.name, "drain_id": junction.drains_to, "geometry": mark}
    if junction.worst and junction.whole and junction.runoff_area_ha is not None:
        row |= _storm(junction.worst) | {
            "status": "ok",
            "runoff_coefficient": junction.runoff_area_ha / area_ha,
            "tc_min": max(junction.times_min),
            "faa_whole_flow_m3s": junction.whole.peak_flow_m3s,
            "faa_flow_m3s": junction.faa_flow_m3s,
            "armco_flow_m3s": junction.armco_flow_m3s,
        }
    return row
