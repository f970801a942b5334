"""Why a piece of work did not finish."""

from __future__ import annotations

from typing import Any

from .words import tr


class PluginError(Exception):
    """An error whose message is fit to show."""


class RefusalError(PluginError):
    """Input that cannot be used. `place` has the x, y and crs of the fault, if it has a place."""

    def __init__(self, message: str, place: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.place = place


class NoEngineError(PluginError):
    """The engine is missing or is not this plugin's. Setting it up mends that."""


class CancelledError(Exception):
    """The user has cancelled the work."""


def cannot_write(path: object, why: object) -> RefusalError:
    return RefusalError(tr("Cannot write {path}: {why}", path=path, why=why))
