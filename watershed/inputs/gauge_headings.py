"""What the headings of a gauge's table mean, in English, Spanish and Portuguese."""

import re
from collections.abc import Sequence

from watershed.core.season import month_number
from watershed.core.text_files import plain_name
from watershed.core.units import unit_in

_ROLES = {
    "date": r"(date|fecha|data|datetime|time|timestamp|peak_dt)(_(hora|time|utc|local|medicao|[dmya]{1,4}))*"
    r"|(peak_date|date_of_peak|yyyy_?mm_?dd)",
    "year": r"(water_?|hydrological_)?(year|yr|ano|anio|anos|yyyy|aaaa)(_hidrologico)?|wy",
    "month": r"month|mes|meses|mo|mon",
    "day": r"day|dia|dy|dd",
    "day_of_year": r"doy|[jy]day|julian(_?day)?|day_?of_?(the_)?year|dia_?(juliano|del_ano|do_ano)",
    "station": r"(codigo|code|id|clave)?_?(d[ea]_)?(station|stn|estacion|estacao|posto|gauge|site)_?"
    r"(id|code|codigo|no|number)?|codigo|clave",
    "name": r"name|nombre|nome|station_?name|nombre_?(de_)?estacion",
    "longitude": r"longitude?|lon|long",
    "latitude": r"latitude?|lat",
    "series": r"etiqueta|element|parametro|variable|variavel",
    "unit": r"units?|unidad(es?)?(_?de_?medida|medida)?",
    "flags": r"prcp_attributes",
    "days_measured": r"period_over_which\w+_days",
    "peak_codes": r"peak_cd",
    "consistency": r"(nivel_?(de_)?)?consistencia|consistency(_level)?",
}
_RAIN = r"prcp|precip[a-z]*|prec|prectot[a-z]*|lluvias?|chuvas?|rain[a-z]*|pcp|ppt?|pmax|laminas?|ptpm|pluviometric[oa]"
_FLOW = r"caudal(es)?|gastos?|vaz(ao|oes)|(stream)?flows?|discharge|descargas?|qmax|m3_?s|cfs|peak_va"
# A lone letter is a symbol only with nothing but units beside it: "Q. Honda" is a stream's name.
_AFTER_SYMBOL = r"(_?(max[a-z]*|mm|cm|in|cfs|l_s|m3_s|daily|diari[oa]|\d+_?[dh][a-z]*))*"
_WEATHER = (
    r"t_?(max|min|avg|med)[a-z]*|t2m|temp[a-z]*|evap[a-z]*|snow|snwd|wind|vi?ento|hum(id|ed)[a-z]*|umidade|cotas?|stage"
)
_OTHER = (
    rf"{_WEATHER}|hum[a-z]*|nivel[a-z]*|level|gage_ht|intensi[a-z]*|mm_hr?|alt[a-z]*de?|elev[a-z]*|flags?|attributes|"
    r"quality|calidad|status|missing|rank|orden|id|cd|total(es)?_anual|annual_total"
)
_CLOCK = r"\d\d?:\d\d(:\d\d)? ?(h[a-z]*)?|(?<![\d.,])(?<![eiEI][nmNM] )0\d ?h(r?s)?\b|\b\d\d?h\d\d\b"
_HOUR = r"\d\d?_?(h|hs|hrs?|horas?|hours?)"
_HOUR_OF_READING = (
    rf"(las?|at|as|das|lecturas?|leituras?|readings?|read|hora)_{_HOUR}|(\d\d?|{_HOUR})_(a|as|to|a_las)_{_HOUR}"
    rf"|(?P<hour>\d\d?)_?h?_(?P=hour)_?h|{_HOUR}_(reading|am|pm)|(1[89]|20)\d\d"
)
_OF_A_DAY = r"daily|diari[oa]s?|(one|un|um)_(day|dia)|wettest_day|instant[a-z]*"
_OF_ANOTHER_SPAN = (
    r"hourly|horari[oa]s?|weekly|semanal(es)?|monthly|mensual(es)?|mensa(l|is)|wettest_month|mes_ma[a-z]*s_[a-z]+"
    r"|(one|an|una|uma|two|dos|dois|duas|three|tres|five|cinco|six|seis|twelve|doce)_(hours?|horas?|days?|dias)"
)
_INITIALS = r"[je]fmamjjasond"


def _has(words: str, heading: str) -> bool:
    return bool(re.search(rf"(?<![a-z])({words})(?![a-z])", plain_name(heading)))


def role_of(heading: str) -> str | None:
    name = plain_name(heading)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name)), None)


def roles_of(cells: Sequence[str]) -> dict[str, int]:
    """Find the first column of each role."""
    names = [plain_name(cell) for cell in cells]
    roles = {role: column for column, cell in reversed(list(enumerate(cells))) if (role := role_of(cell))}
    return {"month": names.index("mm")} | roles if {"mm", "dd"} <= set(names) else roles


def month_columns(cells: Sequence[str]) -> dict[int, int]:
    """Find the month of each column, in a header of months by name, initial or number. Empty for any other line.

    >>> month_columns(["Año", "Nov.", "P dic (mm)", "Anual"]), month_columns(["Año", "Mayo", "Yaqui"])
    ({1: 11, 2: 12}, {})
    """
    names = [plain_name(cell) for cell in cells]
    if initials := re.search(_INITIALS, "".join(name if len(name) == 1 else "?" for name in names)):
        return {initials.start() + n: n + 1 for n in range(12)}
    if not any(name[:1].isdigit() for name in names[:1]) and (numbered := _numbered(names, 12)):
        return numbered[1]
    months = {}
    for column, name in enumerate(names):
        words = [w for w in name.split("_") if not (unit_in(w) or is_rain_or_flow(w) or names_maxima(w))]
        if len(words) == 1 and (month := month_number(words[0])):
            months[column] = month
    is_run = any(months.get(column + 1) == month % 12 + 1 for column, month in months.items())
    return months if is_run or len(set(months.values())) > 2 else {}


def day_columns(cells: Sequence[str]) -> tuple[str, dict[int, int]] | None:
    """Find what 31 columns such as Chuva01 to Chuva31 hold, and the day of each."""
    return _numbered([plain_name(cell) for cell in cells], 31)


def _numbered(names: Sequence[str], count: int) -> tuple[str, dict[int, int]] | None:
    runs: dict[str, dict[int, int]] = {}
    for column, name in enumerate(names):
        if found := re.fullmatch(r"(\D*?)_?(\d\d?)(?:_0+)?(\D*)", name):
            runs.setdefault(f"{found[1]} {found[3]}".strip(), {})[column] = int(found[2])
    whole = [(stem, run) for stem, run in runs.items() if sorted(run.values()) == list(range(1, count + 1))]
    if count == 12:  # P1 to P12 may be stations
        whole = [each for each in whole if each[0] in ("", "m") or role_of(each[0]) == "month"]
    return min(whole, key=lambda each: (not is_rain_or_flow(each[0]), is_other(each[0])), default=None)


def is_other_weather(text: str) -> bool:
    return _has(_WEATHER, text) and not _has(f"{_RAIN}|{_FLOW}", text)


def names_rain_or_flow(text: str) -> bool:
    """Whether a line of a title speaks of rain or flow, whatever else it says."""
    return _has(f"{_RAIN}|{_FLOW}", text)


def names_totals(text: str) -> bool:
    return _has(r"tota(l|ls|les|is)|acumulad[oa]s?|sums?|sumas?|medi[oa]s?|means?|promedios?|averages?", text)


def is_other(heading: str) -> bool:
    return _has(_OTHER, heading)


def is_flow(heading: str) -> bool:
    return (_has(_FLOW, heading) or _has(f"^q{_AFTER_SYMBOL}$", heading)) and not _has(_RAIN, heading)


def is_rain_or_flow(heading: str) -> bool:
    return (_has(f"{_RAIN}|^pr?{_AFTER_SYMBOL}$", heading) or is_flow(heading)) and not is_other(heading)


def is_extreme(heading: str) -> bool:
    return _has(r"[pq]?max[a-z]*|peaks?|picos?|wettest", heading)


def names_maxima(heading: str) -> bool:
    return is_extreme(heading) or duration_h_in(heading) is not None


def duration_h_in(heading: str) -> float | None:
    """
    >>> duration_h_in("2 días"), duration_h_in("max_1day_mm"), duration_h_in("P24h"), duration_h_in("1.5 h")
    (48.0, 24.0, 24.0, 1.5)
    """
    name = plain_name(re.sub(r"(?<=\d)[.,](?=\d)", "p", heading))
    match = re.search(r"(\d+(?:p\d+)?)_?(?:(d|dias?|days?)|(h|hrs?|horas?|hours?)|min[a-z]*)(?![a-z])", name)
    return float(match[1].replace("p", ".")) * (24 if match[2] else 1 if match[3] else 1 / 60) if match else None


def _is_of_a_day(text: str) -> bool | None:
    """Whether the span that a text names is one day; None if it names none. An hour of reading is no span."""
    text = re.sub(r"(?<=\d)[.,](?=\d)", "p", re.sub(_CLOCK, " ", text))
    name = re.sub(rf"(?<![a-z\d])({_HOUR_OF_READING})(?![a-z\d])", "x", plain_name(text))
    if hours := {duration_h_in(name[each.start() :]) for each in re.finditer(r"\d+(p\d+)?", name)} - {None}:
        return 24 in hours
    return True if _has(_OF_A_DAY, name) else False if _has(_OF_ANOTHER_SPAN, name) else None


def not_of_a_day(heading: str, preamble: Sequence[str]) -> str:
    """Find the heading, or else the title, by which one value a year is not the maximum of one day.

    >>> not_of_a_day("Pmax", ["Maximum 48-hour rain"]), not_of_a_day("Pmax", ["Rain read at 7 h"])
    ('Maximum 48-hour rain', '')
    """
    if (is_of_a_day := _is_of_a_day(heading)) is not None:
        return "" if is_of_a_day else heading
    titles = [x for x in preamble if _has(f"{_RAIN}|{_FLOW}|[pq]?max[a-z]*|dura(tion|cion|cao)", x)]
    titles = [x for x in titles if not re.search(r"[:=]\s*[\d.,]+\s*(mm|in)?\W*$", x)]  # a figure about the station
    spans = {x: _is_of_a_day(x) for x in titles}
    if any(is_day and names_maxima(x) for x, is_day in spans.items()):
        return ""
    totals = [] if any(map(names_maxima, titles)) else list(filter(names_totals, titles))
    return next(iter([x for x, is_day in spans.items() if is_day is False] + totals), "")


def without_time_of_day(heading: str) -> str | None:
    """Give what else a heading says, if it names a time of day.

    >>> without_time_of_day("Lluvia 07h (mm)"), without_time_of_day("19:00"), without_time_of_day("Lluvia")
    ('lluvia', '', None)
    """
    time = rf"{_HOUR}(\d\d)?|\d\d?_[03]0(_00)?(_?h[a-z]*)?|(\d\d?_?)?[ap]_?m|manana|manha|tarde|noche|morning|evening"
    name, count = re.subn(rf"(?<![^_])({time})(?![^_])|(?<=[a-z]){_HOUR}(?![^_])", "", plain_name(heading))
    return "_".join(word for word in name.split("_") if word and not unit_in(word, "length")) if count else None
