"""The files and the settings that any run was made from."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from watershed.core.grid import Dem
from watershed.locale import catalogue
from watershed.outputs.documents.markup import Html, Words, joined, table, tag
from watershed.outputs.terms import terms_of
from watershed.project import Section

# Where a default comes from, if not from us: the phrase that cites it.
_MANUAL_DEFAULTS = {
    "return_period_years": "cite_return_period",
    "distribution": "cite_gumbel",
    "factor_24h": "cite_factor",
    "tc_method": "cite_kirpich",
    "antecedent_moisture": "cite_moisture",
    "min_velocity_ms": "cite_sections",
    "manning_n": "cite_sections",
    "side_slope": "cite_sections",
    "shape": "cite_sections",
    "field_collector_spacing_m": "cite_sections",
    "field_drain_spacing_m": "cite_sections",
}


# Defaults that play no part unless the key beside them is set.
_SERVING = {
    **dict.fromkeys(
        ("allow_short_record", "distribution", "flood_origin", "factor_24h", "factor_48h", "station_weights"), "station"
    ),
    "fill_curve": "fill_from",
    "fill_min_r_squared": "fill_from",
    "stream_burn_m": "streams",
    "snap_tolerance_m": "collectors",
    "lowry_exponent": "lowry_coefficient",
    "legend": "path",
    "flood_plain_m": "flow_m3s",
    "airfield": "airfield",
}


def files_html(summary: Mapping[str, Any], dem: Dem | None, words: Words) -> Html:
    names, parts = _input_names(summary), [words.heading("files")]
    if dem:
        code = dem.grid.crs.to_authority(min_confidence=100)
        crs = dem.grid.crs.name + (f" ({':'.join(code)})" if code else "")
        cells = {"cell": f"{dem.grid.cell_size_m:.4g}", "columns": str(dem.grid.columns), "rows": str(dem.grid.rows)}
        parts.append(words.paragraph("grid", crs=crs, **cells))
    else:
        parts.append(words.paragraph("coordinates", crs=summary["crs"]))
    files = [(names[Path(each["path"])], tag("code", each["sha256"])) for each in summary["inputs"]]
    return joined([*parts, table("files", words.columns("file checksum"), files, "tn")])


def settings_html(rows: Iterable[Sequence[str]], words: Words) -> Html:
    listed = table("settings", words.columns("setting key value origin"), rows, "tktk")
    return joined([words.heading("settings"), words.paragraph("settings_intro"), listed])


def settings_rows(
    title: str,
    section: Section,
    summary: Mapping[str, Any],
    words: Words,
    in_effect: Mapping[str, object] | None = None,
    only_given: bool = False,
) -> Iterator[Sequence[str]]:
    """`in_effect` has what stood in for keys with no value. [<title>_settings] in the catalogue words its own keys."""
    sections, names = catalogue(words.language), _input_names(summary)
    own = sections.get(f"{title}_settings", {})
    meanings = (terms_of(words.language) if own else {}) | sections["report_settings"] | own
    stand_ins = {} if own else in_effect or {}
    yield tag("b", meanings.get(f"section_{title}", title)), tag("code", f"[{title}]"), "", ""
    for key, value in section:
        is_set = value not in (None, [], "", {})
        is_given = is_set and key in section.model_fields_set
        is_idle = only_given or (key in _SERVING and not getattr(section, _SERVING[key]))
        if not is_given and (is_idle or not (is_set or key in stand_ins)):
            continue
        text = _value_text(value if is_set else stand_ins[key], names, words)
        if is_set and isinstance(value, str) and key.endswith("velocity_ms"):
            text = f"{text}: {stand_ins[key]:g}"
        default = joined([words("default"), words("ours" if own else _MANUAL_DEFAULTS.get(key, "ours"))], " ")
        yield meanings.get(key, ""), tag("code", key), text, words("given") if is_given else default


def _input_names(summary: Mapping[str, Any]) -> dict[Path, str]:
    return _short_names([Path(each["path"]) for each in summary["inputs"]])


def _short_names(paths: Sequence[Path]) -> dict[Path, str]:
    """As much of the end of each path as tells it from the others, so that moving a project changes nothing.

    >>> list(_short_names([Path("p/a/x.tif"), Path("p/b/x.tif"), Path("p/y.tif")]).values())
    ['a/x.tif', 'b/x.tif', 'y.tif']
    """

    def short(path: Path) -> str:
        ends = (path.parts[-count:] for count in range(1, len(path.parts) + 1))
        unique = (end for end in ends if sum(other.parts[-len(end) :] == end for other in paths) == 1)
        return "/".join(next(unique, path.parts))

    return {path: short(path) for path in paths}


def _value_text(value: object, names: Mapping[Path, str], words: Words) -> str:
    match value:
        case bool():
            return words("yes" if value else "no")
        case Path():
            return names.get(value, value.name)
        case float():
            return f"{value:.10f}".rstrip("0").rstrip(".")
        case BaseModel():
            return joined((_value_text(item, names, words) for _, item in value if item is not None), ", ")
        case dict():
            pairs = (joined([str(key), _value_text(item, names, words)], ": ") for key, item in value.items())
            return joined(pairs, "; ")
        case list() | tuple():
            return joined((_value_text(item, names, words) for item in value), "; " if type(value) is list else ", ")
    return value if isinstance(value, str) else str(value)
