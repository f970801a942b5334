"""Results as plain values, for summary.json, the layers and the tables."""

import math
from collections.abc import Iterator

import numpy as np

from watershed.outputs.fields import Record
from watershed.subsurface.well_field import WellField
from watershed.works.wells.aquifer_study import PUMPED_WELL_M, AquiferStudy, WellStudy
from watershed.works.wells.well_study import WellSite


def pumping_test_results(study: AquiferStudy, thickness_m: float) -> Record:
    fit, storage = study.fit, study.fit.storage if study.tells_storage else None
    return {
        "permeability_ms": fit.transmissivity_m2s.value / thickness_m,
        "permeability_low_ms": fit.transmissivity_m2s.low / thickness_m,
        "permeability_high_ms": fit.transmissivity_m2s.high / thickness_m,
        "transmissivity_m2s": fit.transmissivity_m2s.value,
        "storage": storage and storage.value,
        "storage_low": storage and storage.low,
        "storage_high": storage and storage.high,
        "readings_used": fit.readings,
        "rms_error_m": fit.rms_error_m,
        "wells": [_observed_well(well) for well in study.wells],
    }


def _observed_well(well: WellStudy) -> Record:
    storage = well.alone.storage if well.alone and well.record.distance_m >= PUMPED_WELL_M else None
    return {
        "well_id": well.record.name,
        "distance_m": well.record.distance_m,
        "readings_used": int(well.in_window.sum()),
        "transmissivity_m2s": well.alone and well.alone.transmissivity_m2s.value,
        "storage": storage and storage.value,
        "jacob_transmissivity_m2s": well.jacob and well.jacob.transmissivity_m2s,
        "recovery_transmissivity_m2s": well.recovery and well.recovery.transmissivity_m2s,
    }


def reading_rows(study: AquiferStudy) -> Iterator[Record]:
    for well in study.wells:
        readings, fit = well.readings, study.fit_of(well)
        fitted_m = fit.drawdowns_m(readings) if fit else [None] * len(readings.times_s)
        columns = zip(readings.times_s, well.record.drawdowns_m, readings.drawdowns_m, fitted_m, strict=True)
        for (time_s, seen_m, corrected_m, curve_m), is_used in zip(columns, well.in_window, strict=True):
            yield {
                "well_id": well.record.name,
                "distance_m": well.record.distance_m,
                "time_min": time_s / 60,
                "drawdown_m": seen_m,
                "corrected_drawdown_m": corrected_m,
                "fitted_drawdown_m": curve_m,
                "in_fit": int(is_used and well.in_joint_fit),
            }


def field_results(field: WellField, site: WellSite) -> Record:
    in_wells_m = field.drawdown_m(*field.points.T).tolist()
    at_points_m = field.drawdown_m(*np.reshape([(at.x, at.y) for at in site.points], (-1, 2)).T).tolist()
    return {
        "crs": site.crs.to_string(),
        "pumped_flow_m3s": sum(max(well.flow_m3s, 0.0) for well in field.wells),
        "recharge_flow_m3s": sum(max(-well.flow_m3s, 0.0) for well in field.wells) + 0.0,
        "river_flow_m3s": field.river_flow_m3s(),
        "wells": [
            {"well_id": w.name, "x": w.x, "y": w.y, "flow_m3s": w.flow_m3s, "radius_m": w.radius_m, "drawdown_m": s_m}
            for w, s_m in zip(field.wells, in_wells_m, strict=True)
        ],
        "points": [
            {"point_id": at.name, "x": at.x, "y": at.y, "drawdown_m": None if math.isnan(s_m) else s_m}
            for at, s_m in zip(site.points, at_points_m, strict=True)
        ],
    }
