"""Which column of ours each heading of a table or field of a layer stands for, and in which unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache

from watershed.core.units import Unit, split_unit, unit_in, unit_of_name, words_of

Columns = Mapping[str, Sequence[str]]
"""Each column's name, which ends in the unit that it is wanted in, with the other headings that it may have."""

_BRACKETS = re.compile(r"(.+?)\s*[(\[](.+)[)\]]\s*")
_LIKE_SHARE = 0.8
_WITH_A_UNIT, _BARE, _ODD = 100, 200, 300  # ranks, after those of the listed headings


@dataclass(frozen=True)
class Heading:
    text: str
    column: str
    rank: int  # of rival headings, the lowest serves
    unit: Unit | None = None  # as declared
    strange_unit: str = ""  # declared, but unknown or of another dimension

    @property
    def is_listed(self) -> bool:
        return self.rank < _WITH_A_UNIT


@lru_cache(maxsize=1024)
def _stems(names: tuple[str, ...]) -> dict[str, int]:
    """Strip the unit from a column's headings, and rank them."""
    wanted, stems = unit_of_name(names[0]), dict[str, int]()
    for rank, words in enumerate(map(words_of, names)):
        splits = split_unit(words, wanted.dimension) if wanted else []
        stems.setdefault(splits[0][0] if splits else "".join(words), rank)
    return {stem: rank for stem, rank in stems.items() if stem}


@lru_cache(maxsize=16_384)
def _as_column(text: str, names: tuple[str, ...]) -> Heading | None:
    words, column, stems = words_of(text), names[0], _stems(names)
    wanted, spellings = unit_of_name(column), ["".join(words_of(name)) for name in names]
    if words[0] == "pct" and words[1:] and "".join(words) not in spellings:  # "% que pasa", "% de pendiente"
        words = [*words[2 if words[1] in ("de", "of") else 1 :], "pct"]
    splits = split_unit(words, wanted.dimension) if wanted else []
    if (whole := "".join(words)) in spellings:
        listed = split_unit(words_of(names[spellings.index(whole)]), wanted.dimension) if wanted else []
        return Heading(text, column, spellings.index(whole), listed[0][1] if listed else None)
    if found := next(((stem, unit) for stem, unit in splits if stem in stems), None):
        return Heading(text, column, _WITH_A_UNIT + stems[found[0]], found[1])
    if whole in stems:
        return Heading(text, column, _BARE + stems[whole])
    if (parts := _BRACKETS.fullmatch(text)) and (outer := _as_column(parts[1], names)):
        said = "".join(words_of(parts[2]))
        if said in (*spellings, "", "adim", "adimensional", "dimensionless") or (
            outer.unit and outer.unit == unit_in(parts[2], outer.unit.dimension)
        ):
            return Heading(text, column, max(outer.rank, _WITH_A_UNIT), outer.unit)
        if wanted or "/" in parts[2] or unit_in(parts[2]):
            return Heading(text, column, _ODD, strange_unit=parts[2])
    return None


def heading_of(text: str, columns: Columns) -> Heading | None:
    """Find the column that a heading stands for.

    >>> heading = heading_of("Superficie (km²)", {"area_ha": ("superficie_ha",)})
    >>> heading.column, heading.unit.size
    ('area_ha', 1000000.0)
    >>> heading_of("% de pendiente", {"slope_pct": ("pendiente_pct",)}).unit.size
    0.01
    """
    if not re.search(r"[^\W\d]", text):
        return None
    readings = (_as_column(text, (column, *others)) for column, others in columns.items())
    return min(filter(None, readings), key=lambda heading: heading.rank, default=None)


def known_headings(cells: Sequence[str], columns: Columns) -> dict[int, Heading]:
    return {index: heading for index, cell in enumerate(cells) if (heading := heading_of(cell, columns))}


def named_heading(text: str, column: str) -> Heading:
    """Make the heading of a field that the user has named for a column, with any unit that it ends in."""
    wanted = unit_of_name(column)
    splits = split_unit(words_of(text), wanted.dimension) if wanted else []
    return Heading(text, column, -1, splits[0][1] if splits else None)


def looks_like(text: str, columns: Columns) -> str | None:
    """Find a column that an unknown heading may have been meant for.

    >>> [looks_like(text, {"bed_width_m": ()}) for text in ("bed_widht", "Bed width at the head", "owner")]
    ['bed_width_m', 'bed_width_m', None]
    """
    words, likeness = words_of(text), {}
    runs = {"".join(words[:end]) for end in range(1, len(words) + 1)} | {"".join(sorted(words))}
    for column, others in columns.items():
        for stem in () if column == "name" else _stems((column, *others)):
            if len(stem) > 3:
                likeness[max(SequenceMatcher(None, stem, run).ratio() for run in runs), len(stem)] = column
            elif stem in runs and len(words) < 3:
                likeness[_LIKE_SHARE, len(stem)] = column
    return likeness[max(likeness)] if likeness and max(likeness)[0] >= _LIKE_SHARE else None
