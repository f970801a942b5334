"""Legends of land use: which cover each class has."""

from collections.abc import Iterable
from dataclasses import replace
from difflib import SequenceMatcher
from fnmatch import fnmatchcase
from pathlib import Path
from typing import get_args

from watershed.core.text_files import plain_name
from watershed.findings import Findings
from watershed.hydrology.covers import SOIL_GROUPS, Cover, standard_covers
from watershed.inputs.attributes import cell_text
from watershed.inputs.rows import Row
from watershed.inputs.tables import read_table
from watershed.locale import Message, catalogue, languages
from watershed.project import BuiltInLegend
from watershed.tables import design_table

CN_COLUMNS = tuple(f"cn_{group.lower()}" for group in SOIL_GROUPS)
CLASS_HEADINGS = ("clase", "clave", "code", "codigo", "value", "valor")
_COVER_COLUMNS = {
    "class": CLASS_HEADINGS,
    "cover": ("cobertura",),
    "curve_number": ("cn", "numero_de_curva"),
    "runoff_coefficient": ("coeficiente_de_escorrentia", "coeficiente_de_escurrimiento"),
    "burnt": ("quemado",),
    **dict.fromkeys(CN_COLUMNS, ()),
}
NOTES = {"name": (), "area_ha": ()}  # which `init` writes for the user
_ANSWERS = {"yes": True, "si": True, "true": True, "1": True, "no": False, "false": False, "0": False, "": False}


def _cover_names() -> list[tuple[str, str]]:
    """List each name of a standard cover, in any language, with its key."""
    names = [(each, key) for language in languages() for key, each in catalogue(language)["covers"].items()]
    return names + [(row["name"], row["cover"]) for row in design_table("former_cover_names")]


def cover_key(name: str) -> str | None:
    """Find the standard cover that has this key, or this name in any language."""
    wanted = plain_name(name)
    return next((key for each, key in _cover_names() if plain_name(each) == wanted), None)


def built_in_entry(legend: BuiltInLegend, name: str) -> dict[str, str] | None:
    """The `cover` and `name` that a built-in legend gives a class."""
    if legend == "manual":
        return {"cover": key, "name": ""} if (key := cover_key(name)) else None
    stage, _, primary = name.partition("/")
    if legend == "inegi" and stage.startswith("VS") and (first := built_in_entry(legend, primary)):
        name = f"{stage}/{first['cover']}"  # secondary vegetation follows its primary class
    return next((row for row in design_table(f"legend_{legend}") if fnmatchcase(name, row["class"])), None)


def matching_legend(names: Iterable[str], least_share: float = 1) -> BuiltInLegend | None:
    """Find the one built-in legend that knows most of these classes, and at least that share of them."""
    listed = list(names)
    counts = {each: sum(bool(built_in_entry(each, name)) for name in listed) for each in get_args(BuiltInLegend)}
    fits = [each for each, count in counts.items() if count == max(counts.values()) >= least_share * len(listed)]
    return fits[0] if len(fits) == 1 else None


def likely_legend(names: Iterable[str]) -> BuiltInLegend | None:
    """Find a built-in legend to begin from, though it may lack a few of the classes."""
    return matching_legend(names, least_share=2 / 3)


def covers_of(legend: BuiltInLegend | Path, names: Iterable[str], findings: Findings) -> dict[str, Cover]:
    """The cover of each class that the legend explains."""
    if isinstance(legend, Path):
        rows = rows_by_class(read_table(legend, _COVER_COLUMNS | NOTES, ["class"], findings))
        return {name: cover for name, row in rows.items() if (cover := _cover(row))}
    return {name: standard_covers()[entry["cover"]] for name in names if (entry := built_in_entry(legend, name))}


def cover_legend_rows(legend: Path) -> dict[str, dict[str, str]]:
    """Read the filled cells of a legend, by class and with decimal points, for an editor to show."""
    words = ("cover", "burnt")
    numbers = [column for column in _COVER_COLUMNS if column not in ("class", *words)]
    return {
        name: {column: row.text(column) for column in words if row.text(column)}
        | {column: f"{row.number(column, 0, 100):g}" for column in numbers if row.text(column)}
        for name, row in rows_by_class(read_table(legend, _COVER_COLUMNS, ["class"], Findings())).items()
    }


def rows_by_class(rows: list[Row]) -> dict[str, Row]:
    by_class: dict[str, Row] = {}
    for row in rows:
        name = cell_text(row.text("class"))
        if not name:
            raise row.refusal(Message("class is empty. Write the code that the map uses, or delete the row."))
        if name in by_class:
            raise row.refusal(
                Message('class "{name}" is also in {place}. Keep one row for it.').format(
                    name=name, place=by_class[name].place
                )
            )
        by_class[name] = row
    return by_class


def _cover(row: Row) -> Cover | None:
    """Read a row's cover, with any numbers in the row in place of its own. None if it is not filled in yet."""
    cover = None
    if name := row.text("cover"):
        if not (key := cover_key(name)):
            nearest, _ = max(
                _cover_names(), key=lambda each: SequenceMatcher(None, name, each[0][: len(name) + 2].lower()).ratio()
            )
            raise row.refusal(
                Message(
                    'cover "{name}" is unknown. Did you mean "{nearest}"? `watershed covers` lists them all.'
                ).format(name=name, nearest=nearest)
            )
        cover = standard_covers()[key]
    for_all = row.optional_number("curve_number", 1, 100)
    given = [row.optional_number(column, 1, 100) or for_all for column in CN_COLUMNS]
    if cover is None:
        if not any(given):
            return None
        cover = Cover(tuple(value or row.number(c, 1, 100) for value, c in zip(given, CN_COLUMNS, strict=True)))
    burnt = _ANSWERS.get(plain_name(row.text("burnt")))
    if burnt is None:
        raise row.refusal(Message('burnt is "{text}". Write yes or no.').format(text=row.text("burnt")))
    return replace(
        cover,
        curve_numbers=tuple(value or usual for value, usual in zip(given, cover.curve_numbers, strict=True)),
        burnt=burnt,
        fixed_runoff_coefficient=row.optional_number("runoff_coefficient", 0, 1),
    )
