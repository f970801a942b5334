"""What the headings of a gauge's table mean, in English and Spanish."""

import re

from watershed.core.text_files import plain_name
from watershed.rain.records import FileUnit

_ROLES = {
    "date": r"(date|fecha|datetime|time|timestamp)(_(hora|time|utc|local|[dmya]{1,4}))*",
    "year": r"(water_|hydrological_)?(year|yr|ano|anio|anos)(_hidrologico)?",
    "month": r"month|mes|mo",
    "day": r"day|dia|dy",
    "station": r"(codigo|code|id|clave)?_?(de_)?(station|estacion|gauge|site)_?(id|code|no)?|codigo|clave",
    "name": r"name|nombre|station_?name|nombre_?(de_)?estacion",
    "longitude": r"longitude?|lon|long",
    "latitude": r"latitude?|lat",
    "series": r"etiqueta|element|parametro|variable",
    "unit": r"units?|unidad(es)?(_?de_?medida|medida)?",
    "flags": r"prcp_attributes",
}
_UNITS: dict[FileUnit, str] = {
    "tenths": r"tenths|decimas|0_1_?mm",
    "mm": r"mm|m_m|milimetros|millimet(er|re)s|ptpm",
    "cm": r"cm",
    "in": r"in$|inch(es)?|pulg(adas)?",
    "m3s": r"m3_?s(eg)?|cms|cumecs",
    "cfs": r"cfs|ft3_?s",
    "ls": r"l_s|lps",
}
_RAIN = r"prcp|precip[a-z]*|prec|lluvias?|rain[a-z]*|pcp|ppt?|pmax|laminas?|ptpm|pluviometric[oa]"
_FLOW = r"caudal(es)?|gastos?|flows?|discharge|qmax|m3_?s|cfs"
# A lone letter is a symbol only with nothing but units beside it: "Q. Honda" is a stream's name.
_AFTER_SYMBOL = r"(_?(max[a-z]*|mm|cm|in|cfs|l_s|m3_s|daily|diari[oa]|\d+_?[dh][a-z]*))*"
_OTHER = (
    r"t_?(max|min|avg|med)[a-z]*|temp[a-z]*|evap[a-z]*|snow|snwd|wind|viento|hum[a-z]*|nivel[a-z]*|stage|level|"
    r"intensi[a-z]*|mm_hr?|alt[a-z]*d|elev[a-z]*|flags?|attributes|quality|calidad|missing|rank|orden|id|total(es)?_anual|annual_total"
)


def _has(words: str, heading: str) -> bool:
    return bool(re.search(rf"(?<![a-z])({words})(?![a-z])", plain_name(heading)))


def role_of(heading: str) -> str | None:
    name = plain_name(heading)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name)), None)


def unit_in(heading: str) -> FileUnit | None:
    """
    >>> unit_in("Lluvia (mm)"), unit_in("rain_in"), unit_in("Rain in Oakland"), unit_in("Q (m³/s)")
    ('mm', 'in', None, 'm3s')
    """
    return next((unit for unit, words in _UNITS.items() if _has(words, heading)), None)


def is_other(heading: str) -> bool:
    return _has(_OTHER, heading)


def is_flow(heading: str) -> bool:
    return (_has(_FLOW, heading) or _has(f"^q{_AFTER_SYMBOL}$", heading)) and not _has(_RAIN, heading)


def is_rain_or_flow(heading: str) -> bool:
    return (_has(f"{_RAIN}|^pr?{_AFTER_SYMBOL}$", heading) or is_flow(heading)) and not is_other(heading)


def names_maxima(heading: str) -> bool:
    return _has(r"[pq]?max[a-z]*|peaks?|pico", heading) or duration_h_in(heading) is not None


def duration_h_in(heading: str) -> float | None:
    """
    >>> duration_h_in("2 días"), duration_h_in("max_1day_mm"), duration_h_in("P24h"), duration_h_in("1.5 h")
    (48.0, 24.0, 24.0, 1.5)
    """
    name = plain_name(re.sub(r"(?<=\d)[.,](?=\d)", "p", heading))
    match = re.search(r"(\d+(?:p\d+)?)_?(?:(d|dias?|days?)|(h|hrs?|horas?|hours?)|min[a-z]*)(?![a-z])", name)
    return float(match[1].replace("p", ".")) * (24 if match[2] else 1 if match[3] else 1 / 60) if match else None
