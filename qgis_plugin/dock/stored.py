"""The dock's settings in the QGIS project."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from ..engine import Json
from ..errors import RefusalError
from ..words import tr

FORMAT_VERSION = 1
_PLACE = ("watershed", "settings")


class Stored(NamedTuple):
    options: Json
    others: Json
    folder: str = ""  # as the project writes paths
    is_stale: bool = False  # the settings or their layers have changed since the results were made


def read(project: Any) -> Stored:
    text, found = project.readEntry(*_PLACE)
    if not found:
        return Stored({}, {})
    entry = json.loads(text)
    if entry["format_version"] > FORMAT_VERSION:
        raise RefusalError(
            tr("This project's settings come from a later release. Upgrade the plugin; they are kept as they are.")
        )
    return Stored(*(entry[name] for name in Stored._fields))


def write(project: Any, stored: Stored) -> None:
    """Store the settings. A project that never used the plugin gets no entry."""
    if stored.options or stored.others or project.readEntry(*_PLACE)[1]:
        project.writeEntry(*_PLACE, json.dumps({"format_version": FORMAT_VERSION, **stored._asdict()}))
