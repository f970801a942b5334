"""The options of roads, dikes and airfields."""

from __future__ import annotations

from .option import QgisOption
from .words import tr

PEAK_METHODS = {
    "tr55": "TR-55",
    "unit-hydrograph": tr("Unit hydrograph"),
    "nested-storm": tr("Nested storm"),
    "triangular": tr("Triangular hydrograph"),
    "rational": tr("Rational"),
    "chow": tr("Ven Te Chow"),
    "wu": tr("I-Pai Wu"),
    "sanchez-bribiesca": tr("Sánchez Bribiesca"),
}
_ROAD_CLASSES = {
    "highway": tr("Highway"),
    "main": tr("Main road"),
    "local": tr("Local road"),
    "track": tr("Track", "qgis.farm_track"),
}
_PROTECTED = {
    "lives": tr("Lives"),
    "high-value": tr("High value"),
    "farmland": tr("Farmland"),
    "low-value": tr("Low value"),
}
_PLACEMENTS = {"compacted": tr("Compacted"), "traffic": tr("Packed by traffic"), "dumped": tr("Dumped")}
_FILLS = {"mineral": tr("Mineral"), "low-plasticity": tr("Low plasticity"), "organic": tr("Organic")}
_BY_CLASS = tr("by its class")

# fmt: off
ROADS = [
    QgisOption("roads.lines", "lines", tr("Lines of the roads"), basic=True, named="ROADS"),
    QgisOption("roads.road_class", "choice", tr("Class of road"), "", _ROAD_CLASSES, basic=True),
    QgisOption("roads.return_period_years", "number", tr("Crossings: return period, years"), _BY_CLASS, basic=True,
               named="ROAD_RETURN_PERIOD_YEARS"),
    QgisOption("roads.width_m", "number", tr("Width between shoulders, m"), _BY_CLASS, basic=True,
               named="ROAD_WIDTH_M"),
    QgisOption("roads.stream_threshold_ha", "number", tr("Least basin of a crossing, ha"), "10", basic=True),
    QgisOption("roads.culverts", "shapes", tr("Existing culverts"), basic=True),
    QgisOption("roads.road_fields", "pairs", tr("Fields of the roads, as name=NOMBRE, width_m=ANCHO")),
    QgisOption("roads.culvert_fields", "pairs", tr("Fields of the culverts, as rise_m=ALTO, span_m=LUZ")),
    QgisOption("roads.catalogue", "file", tr("Catalogue of pipes and boxes")),
    QgisOption("roads.fill_height_m", "number", tr("Height of the road over the bed, m")),
    QgisOption("roads.fill_slope", "number", tr("Slope of the fill, H:V"), "2"),
    QgisOption("roads.embankment_width_m", "number", tr("Embankment to take out of the DEM, m"), "60"),
    QgisOption("roads.check_method", "choice", tr("Method that checks the flood"), "", PEAK_METHODS),
    QgisOption("roads.max_headwater_m", "number", tr("Greatest headwater, m")),
    QgisOption("roads.max_headwater_ratio", "number", tr("Greatest headwater over rise"), "1.2"),
    QgisOption("roads.freeboard_m", "number", tr("Road above the headwater, m"), "0.3", named="ROAD_FREEBOARD_M"),
    QgisOption("roads.min_cover_m", "number", tr("Least cover over a barrel, m"), "0.5"),
    QgisOption("roads.max_barrels", "number", tr("Most barrels"), "3"),
    QgisOption("roads.max_outlet_velocity_ms", "number", tr("Unprotected outlet: most m/s"), "2"),
    QgisOption("roads.max_head_loss_m", "number", tr("Greatest head loss in a drain, m"), "0.3"),
    QgisOption("roads.tailwater_n", "number", tr("Manning's n of the channel below"), "0.04"),
    QgisOption("roads.crest_length_m", "number", tr("Length of road that spills, m"), "30"),
    QgisOption("roads.weir_coefficient", "number", tr("Weir coefficient of the road"), "1.6"),
    QgisOption("roads.ford_depth_m", "number", tr("Head over a ford, m"), "0.3"),
    QgisOption("roads.ditches", "choice", tr("Ditches and relief culverts"), "true",
               {"true": tr("Yes"), "false": tr("No")}),
    QgisOption("roads.ditch_return_period_years", "number", tr("Ditches: return period, years"), "10"),
    QgisOption("roads.relief_spacing_m", "number", tr("Greatest spacing of relief culverts, m"), "100"),
]
DIKES = [
    QgisOption("dikes.lines", "lines", tr("Lines of the dikes"), basic=True, named="DIKES"),
    QgisOption("dikes.protects", "choice", tr("What they protect"), "", _PROTECTED, basic=True),
    QgisOption("dikes.water_level_m", "number", tr("Water level, m"), basic=True),
    QgisOption("dikes.flow_m3s", "number", tr("Or the river's flow, m³/s"), basic=True, named="RIVER_FLOW_M3S"),
    QgisOption("dikes.river", "lines", tr("Line of the river"), basic=True),
    QgisOption("dikes.manning_n", "number", tr("Manning's n of the river"), basic=True, named="RIVER_N"),
    QgisOption("dikes.end_water_level_m", "number", tr("Water level at the end of each line, m")),
    QgisOption("dikes.water_field", "text", tr("Field of water levels")),
    QgisOption("dikes.water_side", "choice", tr("Side of the water"), "", {"left": tr("Left"), "right": tr("Right")}),
    QgisOption("dikes.overbank_n", "number", tr("Manning's n of the flood plain")),
    QgisOption("dikes.channel_width_m", "number", tr("Width of the channel, m")),
    QgisOption("dikes.river_grade", "number", tr("Grade at the river's lower end, m/m")),
    QgisOption("dikes.downstream_water_m", "number", tr("Water level at the river's lower end, m")),
    QgisOption("dikes.flood_plain_m", "number", tr("Reach of the sections on each side, m"), "1000"),
    QgisOption("dikes.placement", "choice", tr("Placing of the fill"), "traffic", _PLACEMENTS),
    QgisOption("dikes.soil", "choice", tr("Soil of the fill"), "mineral", _FILLS, named="FILL_SOIL"),
    QgisOption("dikes.road", "flag", tr("Road on the crest"), named="CREST_ROAD"),
    QgisOption("dikes.wave_height_m", "number", tr("Height of waves, m")),
    QgisOption("dikes.fetch_m", "number", tr("Or their fetch, m")),
    QgisOption("dikes.wind_km_h", "number", tr("Wind, km/h")),
    QgisOption("dikes.freeboard_m", "number", tr("Freeboard of the dike, m"), _BY_CLASS, named="DIKE_FREEBOARD_M"),
    QgisOption("dikes.settlement_pct", "number", tr("Allowance for settlement, %")),
    QgisOption("dikes.crest_width_m", "number", tr("Width of the crest, m")),
    QgisOption("dikes.water_slope", "number", tr("Slope on the water side, H:V")),
    QgisOption("dikes.land_slope", "number", tr("Slope on the land side, H:V")),
    QgisOption("dikes.stripping_m", "number", tr("Depth of stripping, m"), "0"),
    QgisOption("dikes.station_spacing_m", "number", tr("Spacing of stations, m"), "20"),
    QgisOption("dikes.permeability_ms", "text", tr("Permeability of the fill, m/s, as 1e-7")),
]
AIRFIELD = [
    QgisOption("airfield.areas", "polygons", tr("Areas that drain to each inlet"), basic=True, named="AIRFIELD_AREAS"),
    QgisOption("airfield.drains", "lines", tr("Lines of the drains"), basic=True, named="AIRFIELD_DRAINS"),
    QgisOption("airfield.return_period_years", "number", tr("Return period, years"), "5", basic=True,
               named="AIRFIELD_RETURN_PERIOD_YEARS"),
    QgisOption("airfield.rain_1h_mm", "number", tr("1-hour rain, mm"), basic=True),
    QgisOption("airfield.velocity_ms", "number", tr("Velocity in the drains, m/s"), basic=True,
               named="DRAIN_VELOCITY_MS"),
]
# fmt: on
