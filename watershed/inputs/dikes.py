"""The lines of the dikes, with what their attributes settle, and the line of their river."""

from typing import Any, get_args

import shapely

from watershed.core.grid import Dem
from watershed.core.terms import FillSoil, Placement, Protected
from watershed.core.unusable import UnusableError
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.named_features import NamedFeature, named_features
from watershed.inputs.vectors import read_drawn
from watershed.project.dikes import Dikes, Side
from watershed.project.section import Source
from watershed.works.dikes.drawn import DrawnDike

# The names cut to ten letters are a Shapefile's.
_COLUMNS = {
    "name": ("nombre", "dike_id"),
    "water_level_m": ("water_leve", "water_level", "nivel_agua", "nivel_agua_m"),
    "end_water_level_m": ("end_water_", "end_water_level", "nivel_final", "nivel_fina", "nivel_final_m"),
    "water_side": ("lado_agua",),
    "protects": ("protege",),
    "placement": ("colocacion",),
    "soil": ("suelo", "fill_soil"),
    "wave_height_m": ("wave_heigh", "ola_m"),
    "fetch_m": ("fetch",),
    "freeboard_m": ("freeboard_", "bordo_libre", "bordo_libr", "bordo_libre_m"),
    "crest_width_m": ("crest_widt", "ancho_corona", "ancho_coro", "ancho_corona_m"),
    "water_slope": ("water_slop", "talud_agua"),
    "land_slope": ("talud_tierra", "talud_tier"),
}
_KEYWORDS = {"water_side": Side, "protects": Protected, "placement": Placement, "soil": FillSoil}
_JOINING_M = 0.01


def read_dike_lines(settings: Dikes, dem: Dem, findings: Findings) -> list[DrawnDike]:
    file, frame = settings.lines.path.name, read_drawn(settings.lines, "lines", dem, findings)
    named = {"water_level_m": settings.water_field} if settings.water_field else {}
    features = named_features(file, frame, _COLUMNS, "D", findings, named)
    has_levels = any(feature.row.text("water_level_m") for feature in features)
    if not has_levels and settings.water_level_m is None and settings.flow_m3s is None:
        raise InputError(
            "{file} has no water levels. Give water_level_m, or water_field to name the field that holds them, or "
            "flow_m3s with the river."
        ).format(file=file)
    has_a_source = settings.water_level_m is not None or settings.flow_m3s is not None
    if has_levels and has_a_source:
        names = name_some(feature.name for feature in features if feature.row.text("water_level_m"))
        findings.add("warning", "dike_own_level", names=names)
    return [dike for feature in features for dike in _dikes_of(feature, settings)]


def read_river(source: Source, dem: Dem, findings: Findings) -> shapely.LineString:
    lines = _merged(list(read_drawn(source, "lines", dem, findings).geometry), directed=False)
    if len(lines) != 1:
        raise InputError(
            "{file} holds {count} lines that do not join end to end. Keep only the one river that carries the flow, "
            "with no branches or gaps."
        ).format(file=source.path.name, count=len(lines))
    return lines[0]


def _merged(parts: list[shapely.LineString], directed: bool) -> list[shapely.LineString]:
    """Join the parts that meet. Those that all run one way keep that direction."""
    if len(parts) > 1:
        whole = shapely.MultiLineString([shapely.set_precision(part, _JOINING_M, "pointwise") for part in parts])
        joined = shapely.line_merge(whole, directed=True)
        parts = list(shapely.get_parts(joined if directed else shapely.line_merge(joined))) or parts
    return [shapely.remove_repeated_points(part, _JOINING_M) if part.length > 1 else part for part in parts]


def _dikes_of(feature: NamedFeature, settings: Dikes) -> list[DrawnDike]:
    lines, fault = _merged(list(feature.parts), directed=True), None
    try:
        settings = settings.model_copy(update=_own_settings(feature))
    except UnusableError as error:
        fault = error
    if len(lines) == 1:
        return [DrawnDike(feature.name, lines[0], settings, fault)]
    if settings.end_water_level_m is not None:
        fault = fault or UnusableError("dike_in_pieces", count=len(lines))
    return [DrawnDike(f"{feature.name} [{n}]", line, settings, fault) for n, line in enumerate(lines, 1)]


def _own_settings(feature: NamedFeature) -> dict[str, Any]:
    own: dict[str, Any] = {}
    for key in list(_COLUMNS)[1:]:
        if key in _KEYWORDS:
            own[key] = feature.keyword(key, get_args(_KEYWORDS[key]))
        else:
            lowest, highest = Dikes.model_fields[key].metadata
            own[key] = feature.number(key, lowest.ge, highest.le)
    own = {key: value for key, value in own.items() if value is not None}
    if "end_water_level_m" in own and "water_level_m" not in own:
        raise UnusableError("dike_no_level")
    if "water_level_m" in own:
        own.setdefault("end_water_level_m", None)
    if "fetch_m" in own:
        own.setdefault("wave_height_m", None)
    return own
