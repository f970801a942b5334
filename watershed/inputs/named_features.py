"""The features of a layer, each with a name of its own, where a bad one must not stop the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import geopandas as gpd
import shapely

from watershed.core.text_files import plain_name
from watershed.core.unusable import UnusableError
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.attributes import layer_rows
from watershed.inputs.headings import Columns
from watershed.inputs.rows import Row
from watershed.locale import catalogue, languages


@dataclass(frozen=True)
class NamedFeature:
    name: str
    parts: tuple[shapely.Geometry, ...]
    row: Row

    def number(self, field: str, lowest: float, highest: float) -> float | None:
        try:
            return self.row.optional_number(field, lowest, highest)
        except InputError:
            text = self.row.text(field)
            raise UnusableError("field_not_a_number", field=field, text=text, lowest=lowest, highest=highest) from None

    def keyword(self, field: str, keywords: Sequence[str]) -> str | None:
        """Read one of the keywords, which may also be written as the results word it, in any language."""
        if not (text := self.row.text(field)):
            return None
        for keyword in keywords:
            words = ((catalogue(each)["map"] | catalogue(each)["values"])[keyword] for each in languages())
            if plain_name(text) in map(plain_name, (keyword, *words)):
                return keyword
        raise UnusableError("field_not_a_keyword", field=field, text=text, choices=", ".join(keywords))


def named_features(
    file: str,
    parts: gpd.GeoDataFrame,
    columns: Columns,
    prefix: str,
    findings: Findings,
    named: Mapping[str, str] | None = None,
) -> list[NamedFeature]:
    """Name each feature and read its fields. One with no `name` takes the prefix and its place in the layer."""
    rows = layer_rows(file, parts[~parts.index.duplicated()], columns, findings, named)
    features, taken, renamed = [], set(), []
    for row, (index, own) in zip(rows, parts.groupby(level=0, sort=False), strict=True):
        name = " ".join(row.text("name").split()) or f"{prefix}{index + 1}"
        if name.casefold() in taken:
            renamed.append(name)
        while name.casefold() in taken:
            name = f"{name} ({index + 1})"
        taken.add(name.casefold())
        features.append(NamedFeature(name, tuple(own.geometry), row))
    if renamed:
        findings.add("warning", "layer_names_repeated", file=file, names=name_some(dict.fromkeys(renamed)))
    return features
