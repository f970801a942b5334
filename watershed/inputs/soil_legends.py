"""The hydrologic group of each class of a soil map: by the user's legend, or by that of HYSOGs250m or INEGI."""

import re
from collections.abc import Collection
from pathlib import Path

from watershed.core.text_files import plain_name
from watershed.errors import name_some
from watershed.findings import Findings
from watershed.hydrology.covers import DUAL_SOIL_GROUPS, SOIL_GROUPS
from watershed.inputs.legends import CLASS_HEADINGS, NOTES, rows_by_class
from watershed.inputs.tables import read_table
from watershed.locale import Message
from watershed.project import Soils
from watershed.tables import design_table

# Ross and others (2018). 14 is their D/D.
_HYSOGS = {"1": "A", "2": "B", "3": "C", "4": "D", "11": "A/D", "12": "B/D", "13": "C/D", "14": "D"}
_INEGI_KEY = re.compile(r"(?P<unit>H2[O0]|[A-Z]{2})(?P<rest>[a-z]*(?:\+[A-Za-z]+)*)(?:/(?P<texture>[123])[A-Za-z]*)?")
_INEGI_FIELDS = ("clave_wrb", "grupo1")


def soil_group(text: str) -> str | None:
    group = text.upper().replace(" ", "")
    return group if group in SOIL_GROUPS + DUAL_SOIL_GROUPS else None


def inegi_group(key: str) -> str | None:
    """Propose a group for a key of INEGI's, by its first soil and its texture.

    >>> [inegi_group(key) for key in ("VRpe+PHha/3", "RGeu+LPmo/1R", "PHha/2", "AR", "Vp/3")]
    ['D', 'A', 'B', 'A', None]
    """
    if not (parts := _INEGI_KEY.fullmatch(key.replace(" ", ""))):
        return None
    column = f"texture_{parts['texture']}" if parts["texture"] else "no_texture"
    group = next(
        (row[column] for row in design_table("soil_units_inegi") if parts["unit"] in row["units"].split()), None
    )
    is_shallow = re.search(r"^(..)*?(lep|plp|le|li|pc|pd)", parts["rest"].partition("+")[0])  # over rock or a hardpan
    return max(group, "C") if group and is_shallow else group


def likely_soil_legend(soils: Soils, names: Collection[str]) -> str | None:
    """Recognise a map by more than its codes alone: anybody may number their soils from 1 to 4."""
    if not names or not soils.source:
        return None
    if set(names) <= _HYSOGS.keys() and (max(map(int, names)) > 10 or "hysog" in soils.source.path.name.lower()):
        return "hysogs"
    is_inegis = plain_name(soils.field or "") in _INEGI_FIELDS or any(
        "/" in name and name[1:2].isupper() for name in names
    )
    return "inegi" if is_inegis and any(map(inegi_group, names)) else None


def soil_groups_of(soils: Soils, names: Collection[str], findings: Findings) -> dict[str, str]:
    """Find the group of each soil that the legend explains. With none, and no known map, the classes are the groups."""
    if isinstance(soils.legend, Path):
        return _from_table(soils.legend, findings)
    legend, file = soils.legend or likely_soil_legend(soils, names), soils.source.path.name if soils.source else ""
    group_of = inegi_group if legend == "inegi" else _HYSOGS.get if legend else soil_group
    groups = {name: group for name in names if (group := group_of(name))}
    pairs = name_some(f"{name} = {group}" for name, group in groups.items())
    if legend == "inegi":
        findings.add("warning", "soil_groups_proposed", file=file, groups=pairs)
    elif legend and not soils.legend:
        findings.add("warning", "soils_taken_as_hysogs", file=file, groups=pairs)
    return groups


def _from_table(path: Path, findings: Findings) -> dict[str, str]:
    columns, groups = {"class": CLASS_HEADINGS, "group": ("grupo", "soil_group", "hydgrp")}, {}
    for name, row in rows_by_class(read_table(path, columns | NOTES, list(columns), findings)).items():
        if group := soil_group(row.text("group")):
            groups[name] = group
        elif row.text("group"):
            raise row.refusal(
                Message('group is "{text}". Use A, B, C, D, A/D, B/D or C/D.').format(text=row.text("group"))
            )
    return groups
