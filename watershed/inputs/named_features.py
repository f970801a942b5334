"""The features of a layer, each with a name of its own, where a bad one must not stop the rest."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import shapely

from watershed.core.text_files import plain_name
from watershed.core.unusable import UnusableError
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.inputs.legends import class_name
from watershed.inputs.tables import Columns, Row, known_headings
from watershed.locale import catalogue, languages

# What GDAL adds to a KML or DXF.
_OF_THE_FORMAT = ("geometry", "tessellate", "extrude", "visibility", "Layer", "SubClasses", "Linetype", "EntityHandle")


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
    file: str, parts: gpd.GeoDataFrame, columns: Columns, prefix: str, findings: Findings
) -> list[NamedFeature]:
    """Name each feature and read its fields. One with no `name` takes the prefix and its place in the layer."""
    fields = parts.drop(columns=parts.geometry.name)
    filled = [str(column) for column in fields if fields[column].map(class_name).any()]
    headings = {filled[index]: meaning for index, meaning in known_headings(filled, columns).items()}
    for meaning, count in Counter(headings.values()).items():
        if count > 1:
            rivals = name_some(field for field in headings if headings[field] == meaning)
            raise InputError(
                "{file}: the fields {rivals} all stand for {meaning}. Keep one, and rename the others."
            ).format(file=file, rivals=rivals, meaning=meaning)
    if unused := [field for field in filled if field not in headings and field not in _OF_THE_FORMAT]:
        findings.add("info", "layer_fields_ignored", file=file, fields=name_some(unused, 10))
    features, taken, renamed = [], set(), []
    for index, own in parts.groupby(level=0):
        row = Row(file, {meaning: class_name(own[field].iloc[0]) for field, meaning in headings.items()})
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
