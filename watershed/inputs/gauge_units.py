"""The unit that a gauge's file declares, in a heading or in the lines above its table."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from watershed.core.text_files import plain_name
from watershed.core.units import unit_in, words_of
from watershed.errors import InputError
from watershed.inputs import gauge_headings as meaning
from watershed.rain.records import FileUnit, GaugeRecord

TO_METRIC: dict[FileUnit, float] = {
    "mm": 1,
    "cm": 10,
    "in": 25.4,
    "tenths": 0.1,
    "m3s": 1,
    "cfs": 0.3048**3,
    "ls": 1e-3,
}
FLOW_UNITS = ("m3s", "cfs", "ls")
_BY_CONVENTION: dict[str, FileUnit] = {"ptpm": "mm", "mms": "mm", "peak_va": "cfs", "l_m2": "mm", "kg_m2": "mm"}
_TENTHS = r"tenths?|decim[ao]s|(0_1|1_10)_?mm|mm_(x_?)?10"
_SCALED = (
    rf"{_TENTHS}|hundredths|thousand(th)?s|(cent|mil)esim[ao]s|miles_de|x_?10+|(0_0*1|10+)_?(mm|in|inch(es)?|cfs|m3)"
    r"|(mm|in)_(h|hr|hour|hora|s|min)|kg_m_?2_s"
)
_NO_CORE_UNIT = r"[hm]?m3|ml_d(ay)?|mgd|kcfs|ac(re)?_f(ee)?t|af|points"
_DATE_FORM = re.compile(r"(?i)(dd|[ya]{2,4}|hh)\W?mm(\W?(dd|[ya]{2,4}))?|mm\W(dd|[ya]{4})")
_LONGEST_WORDS = 4


def file_unit(spelling: str) -> FileUnit | None:
    """Read a text that is a unit of rain or flow and nothing else."""
    for dimension, per_si in (("flow", 1), ("length", 1000)):
        if unit := unit_in(spelling, dimension):
            sizes = ((x, size) for x, size in TO_METRIC.items() if (x in FLOW_UNITS) == (dimension == "flow"))
            return next((name for name, size in sizes if math.isclose(size, unit.size * per_si)), None)
    return None


def units_in(text: str) -> list[FileUnit | str]:
    """List the units that a heading or title declares: ours by name, and any other as it is written.

    >>> units_in("Lluvia (mm/día)"), units_in("rain_in"), units_in("Rain in Oakland (in mm)"), units_in("Q (hm³)")
    (['mm'], ['in'], ['mm'], ['hm³'])
    """
    text = _DATE_FORM.sub("", text)
    words, brackets = words_of(text), re.findall(r"[(\[]([^()\[\]]+)[)\]]", text)
    name, has_inches = "_".join(words), any(re.fullmatch(r"(?i)in\.?(/.*)?", each.strip()) for each in brackets)
    found: list[FileUnit | str] = [x for stem, x in _BY_CONVENTION.items() if f"_{stem}_" in f"_{name}_"]
    for start in range(len(words)):
        spellings = ("".join(words[start : start + count]) for count in range(_LONGEST_WORDS, 0, -1))
        spelling = next(filter(file_unit, spellings), None)
        if spelling and (spelling != "in" or start == len(words) - 1 or has_inches):
            found += filter(None, [file_unit(spelling)])
    if scale := re.search(rf"(?<![a-z\d])({_SCALED})(?![a-z\d])", name):
        is_tenths = re.fullmatch(_TENTHS, scale[0]) and set(found) <= {"mm"}
        return ["tenths"] if is_tenths else [brackets[-1] if brackets else text]
    ends = re.findall(r"(?i)(?:\b(?:in|en|em) |[:=,_]|^\w+ )\s*(?=([^\s_]+)\s*$)", text)
    ends = ends if meaning.is_rain_or_flow(text) or meaning.role_of(words[0]) == "unit" else []
    return list(dict.fromkeys(found)) or [each for each in (*brackets, *ends) if _is_strange(each)][:1]


def _is_strange(text: str) -> bool:
    is_known = any(unit_in(text, dimension) for dimension in ("length", "flow", "speed"))
    is_ratio = re.fullmatch(r"[^\W\d]\w?\w?/[^\W\d]{1,4}", text) and plain_name(text) not in ("s_d", "n_a", "n_d")
    return bool(is_known or is_ratio or re.fullmatch(_NO_CORE_UNIT, plain_name(text)))


def described(record: GaugeRecord, heading: str, preamble: Sequence[str] = ()) -> GaugeRecord:
    """Give a record its unit and kind, from its heading or else from the lines above that speak of it."""
    words = set(plain_name(heading).split("_"))
    of_column = [line for line in preamble if words < set(plain_name(line).split("_"))]
    of_units = [line for line in preamble if meaning.role_of(plain_name(line).split("_")[0]) == "unit"]
    of_kind = [line for line in preamble if meaning.names_rain_or_flow(line)]
    subject = heading if meaning.is_rain_or_flow(heading) else " ".join(of_column or of_kind)
    is_flow = meaning.is_flow(subject) or meaning.is_flow(heading)

    def declared(lines: Sequence[str]) -> list[str]:
        units = dict.fromkeys(unit for line in lines for unit in units_in(line))
        return [x for x in units if not subject or x not in TO_METRIC or (x in FLOW_UNITS) == is_flow]

    own, stated = units_in(heading), declared(of_units)
    if own:
        units = list(dict.fromkeys(own + (stated if own[0] not in stated else [])))
    else:
        others = declared([line for line in preamble if not meaning.is_other(line)])
        units = declared(of_column) or stated or declared(of_kind) or [x for x in others if x in TO_METRIC]
    unit = next((each for each in TO_METRIC if [each] == units), None)
    return replace(
        record,
        unit=unit,
        is_flow=is_flow or unit in FLOW_UNITS,
        strange_unit="" if unit else ", ".join(units),
        are_maxima_declared=any(map(meaning.names_maxima, (heading, *(of_column or of_kind)))),
        not_of_a_day=meaning.not_of_a_day(heading, preamble),
    )


def require_known_unit(record: GaugeRecord) -> None:
    if record.strange_unit:
        raise InputError(
            '{file} gives the unit of "{heading}" as "{unit}". It must be just one of mm, cm, in, m3/s, l/s and cfs: '
            "convert the values if need be, and declare that one alone."
        ).format(file=record.file_name, heading=record.heading, unit=record.strange_unit)
