"""Each published method as a typed function. docs/reference.md describes them all.

The functions in ``__all__`` are public, with the fields of their results. Bad input raises `watershed.InputError`, and
a result's ``cautions`` hold the codes of docs/findings.md. `GROUPS` makes each one a method of `watershed calc` too.
"""

from watershed.hydraulics.sand_beds import cruickshank_maza_flow, engelund_flow, rubey_fall_velocity_ms, sugio_flow
from watershed.hydraulics.slope_area import slope_area
from watershed.hydraulics.uniform_flow import channel_flow, normal_depth
from watershed.hydrology.airfields import armco_peak, faa_peak, faa_tc_min
from watershed.hydrology.basin_rain import areal_rain
from watershed.hydrology.concentration import kirpich_tc_min, scs_lag_h, shape_index
from watershed.hydrology.crop_loss import crop_loss
from watershed.hydrology.curve_number import excess_rain_mm, moisture_curve_number, weighted_curve_number
from watershed.hydrology.envelopes import creager_envelope, lowry_coefficient, lowry_envelope
from watershed.hydrology.flat_land import equivalent_area_ha, flat_basin
from watershed.hydrology.frequency import gev, gumbel, lebediev, log_pearson3, nash, risk_return_period_years
from watershed.hydrology.hydrographs import (
    dimensionless_hydrograph,
    storm_hydrograph,
    triangular_hydrograph,
    unit_hydrograph_peak,
)
from watershed.hydrology.losses import horton_infiltration, pan_evaporation, phi_index, reference_evapotranspiration_mm
from watershed.hydrology.peaks import rational_peak, tr55_peak
from watershed.hydrology.rain_durations import hargreaves, hershfield, ten_year_24h_depth_mm, wiesner
from watershed.hydrology.regression import fill_gap
from watershed.hydrology.semi_empirical import chow_peak, sanchez_bribiesca_peak, wu_hydrograph, wu_shape
from watershed.hydrology.storms import nested_storm
from watershed.hydrology.travel_time import tr55_travel_time, travel_time_h
from watershed.methods.dem_slope_area import slope_area_on_dem
from watershed.methods.dikes import DIKE_METHODS
from watershed.methods.method import Method
from watershed.methods.rain import RAIN_METHODS
from watershed.methods.roads import ROAD_METHODS, culvert_headwater, culvert_overtopping, culvert_size, ford_length_m
from watershed.methods.seepage import SEEPAGE_METHODS
from watershed.methods.subdrains import SUBDRAIN_METHODS
from watershed.methods.wells import WELL_METHODS
from watershed.network.junction import junction_flow
from watershed.subsurface.dam_formulas import (
    casagrande_parabola_flow,
    casagrande_sine_flow,
    dam_formula_limits,
    dupuit_flow,
    dupuit_zones,
    kozeny_flow,
    schaffernak_flow,
)
from watershed.subsurface.drain_pipes import drain_pipe
from watershed.subsurface.earth_dam import earth_dam
from watershed.subsurface.filter_rules import filter_check
from watershed.subsurface.filters import (
    filter_exit_velocity,
    geotextile_pores,
    granular_filter,
    pipe_openings,
    sherard_dunnigan_filter,
)
from watershed.subsurface.flow_nets import canal_seepage, flow_net, zoned_net_ratio
from watershed.subsurface.foundation_flow import (
    abutment_flow,
    dachler_flow,
    surveyed_underflow_m3s,
    valley_underflow_m3s,
)
from watershed.subsurface.interceptors import interceptor_dupuit, interceptor_flow_net
from watershed.subsurface.pavements import base_drainage, infiltration_by_cracks, infiltration_by_ratio
from watershed.subsurface.permeability import (
    anisotropic_soil,
    constant_head_permeability_ms,
    darcy_flow,
    falling_head_permeability_ms,
    hazen_permeability,
    layered_soil,
    lefranc_falling_test,
    lefranc_test,
    lugeon_test,
    refracted_angle_deg,
)
from watershed.subsurface.piping import creep_ratios, critical_gradient, sheet_pile_exit
from watershed.subsurface.rapid_drawdown import rapid_drawdown
from watershed.subsurface.shore_wells import recharge_well, well_near_river
from watershed.subsurface.steady_wells import partial_well, steady_well, thiem_test, well_group
from watershed.subsurface.transient_wells import jacob_drawdown, residual_drawdown, theis_drawdown, weber_drawdown
from watershed.subsurface.water_balance import (
    monthly_means,
    percolation,
    percolation_edec,
    surface_runoff_coefficient,
    thornthwaite,
    water_balance,
)
from watershed.works.dikes.rules import dike_class, dike_fill, dike_height, dike_section, wave_height_m

__all__ = [
    "abutment_flow",
    "anisotropic_soil",
    "areal_rain",
    "armco_peak",
    "base_drainage",
    "canal_seepage",
    "casagrande_parabola_flow",
    "casagrande_sine_flow",
    "channel_flow",
    "chow_peak",
    "constant_head_permeability_ms",
    "creager_envelope",
    "creep_ratios",
    "critical_gradient",
    "crop_loss",
    "cruickshank_maza_flow",
    "culvert_headwater",
    "culvert_overtopping",
    "culvert_size",
    "dachler_flow",
    "dam_formula_limits",
    "darcy_flow",
    "dike_class",
    "dike_fill",
    "dike_height",
    "dike_section",
    "dimensionless_hydrograph",
    "drain_pipe",
    "dupuit_flow",
    "dupuit_zones",
    "earth_dam",
    "engelund_flow",
    "equivalent_area_ha",
    "excess_rain_mm",
    "faa_peak",
    "faa_tc_min",
    "falling_head_permeability_ms",
    "fill_gap",
    "filter_check",
    "filter_exit_velocity",
    "flat_basin",
    "flow_net",
    "ford_length_m",
    "geotextile_pores",
    "gev",
    "granular_filter",
    "gumbel",
    "hargreaves",
    "hazen_permeability",
    "hershfield",
    "horton_infiltration",
    "infiltration_by_cracks",
    "infiltration_by_ratio",
    "interceptor_dupuit",
    "interceptor_flow_net",
    "jacob_drawdown",
    "junction_flow",
    "kirpich_tc_min",
    "kozeny_flow",
    "layered_soil",
    "lebediev",
    "lefranc_falling_test",
    "lefranc_test",
    "log_pearson3",
    "lowry_coefficient",
    "lowry_envelope",
    "lugeon_test",
    "moisture_curve_number",
    "monthly_means",
    "nash",
    "nested_storm",
    "normal_depth",
    "pan_evaporation",
    "partial_well",
    "percolation",
    "percolation_edec",
    "phi_index",
    "pipe_openings",
    "rapid_drawdown",
    "rational_peak",
    "recharge_well",
    "reference_evapotranspiration_mm",
    "refracted_angle_deg",
    "residual_drawdown",
    "risk_return_period_years",
    "rubey_fall_velocity_ms",
    "sanchez_bribiesca_peak",
    "schaffernak_flow",
    "scs_lag_h",
    "shape_index",
    "sheet_pile_exit",
    "sherard_dunnigan_filter",
    "slope_area",
    "slope_area_on_dem",
    "steady_well",
    "storm_hydrograph",
    "sugio_flow",
    "surface_runoff_coefficient",
    "surveyed_underflow_m3s",
    "ten_year_24h_depth_mm",
    "theis_drawdown",
    "thiem_test",
    "thornthwaite",
    "tr55_peak",
    "tr55_travel_time",
    "travel_time_h",
    "triangular_hydrograph",
    "unit_hydrograph_peak",
    "valley_underflow_m3s",
    "water_balance",
    "wave_height_m",
    "weber_drawdown",
    "weighted_curve_number",
    "well_group",
    "well_near_river",
    "wiesner",
    "wu_hydrograph",
    "wu_shape",
    "zoned_net_ratio",
]

GROUPS = {
    "Rain and frequency": RAIN_METHODS,
    "Runoff and losses": {
        "excess-rain": Method(excess_rain_mm, "excess_mm"),
        "weighted-curve-number": Method(weighted_curve_number, "curve_number"),
        "antecedent-moisture": Method(moisture_curve_number, "curve_number"),
        "horton": Method(horton_infiltration),
        "phi-index": Method(phi_index),
        "pan-evaporation": Method(pan_evaporation),
        "evapotranspiration": Method(reference_evapotranspiration_mm, "evapotranspiration_mm"),
        "crop-loss": Method(crop_loss),
    },
    "Shape and time of concentration": {
        "shape-index": Method(shape_index, "shape_index"),
        "kirpich": Method(kirpich_tc_min, "tc_min"),
        "scs-lag": Method(scs_lag_h, "lag_h"),
        "tr55-time": Method(tr55_travel_time),
        "travel-time": Method(travel_time_h, "time_h"),
        "faa-time": Method(faa_tc_min, "tc_min"),
    },
    "Peak flow": {
        "rational": Method(rational_peak),
        "tr55-peak": Method(tr55_peak),
        "chow": Method(chow_peak),
        "sanchez-bribiesca": Method(sanchez_bribiesca_peak),
        "faa": Method(faa_peak),
        "armco": Method(armco_peak),
        "creager": Method(creager_envelope),
        "lowry": Method(lowry_envelope),
        "lowry-coefficient": Method(lowry_coefficient, "coefficient"),
    },
    "Storms and hydrographs": {
        "triangular-hydrograph": Method(triangular_hydrograph),
        "dimensionless-hydrograph": Method(dimensionless_hydrograph),
        "unit-hydrograph-peak": Method(unit_hydrograph_peak),
        "nested-storm": Method(nested_storm),
        "storm-hydrograph": Method(storm_hydrograph),
        "wu-shape": Method(wu_shape),
        "wu": Method(wu_hydrograph),
    },
    "Flat land": {
        "flat-flow": Method(flat_basin),
        "equivalent-area": Method(equivalent_area_ha, "equivalent_area_ha"),
        "junction": Method(junction_flow),
    },
    "Channels and past floods": {
        "normal-depth": Method(normal_depth),
        "channel-flow": Method(channel_flow),
        "slope-area": Method(slope_area),
        "slope-area-dem": Method(slope_area_on_dem),
        "sugio": Method(sugio_flow),
        "cruickshank-maza": Method(cruickshank_maza_flow),
        "engelund": Method(engelund_flow),
        "rubey": Method(rubey_fall_velocity_ms, "fall_velocity_ms"),
    },
    "Culverts and road ditches": ROAD_METHODS,
    "Dikes": DIKE_METHODS,
    "Seepage": SEEPAGE_METHODS,
    "Wells": WELL_METHODS,
    "Subdrains, filters and the water balance": SUBDRAIN_METHODS,
}
METHODS = {name: method for group in GROUPS.values() for name, method in group.items()}
