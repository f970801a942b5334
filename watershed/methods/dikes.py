"""The methods for dikes."""

from watershed.methods.method import Method
from watershed.works.dikes.rules import dike_class, dike_fill, dike_height, dike_section, wave_height_m

DIKE_METHODS: dict[str, Method] = {
    "dike-class": Method(dike_class),
    "wave-height": Method(wave_height_m, "wave_height_m"),
    "dike-height": Method(dike_height),
    "dike-section": Method(dike_section),
    "dike-fill": Method(dike_fill),
}
