"""From a DEM, land use and rain to basins and sized drains on a map.

The names in ``__all__`` are the public API. So are those of `watershed.methods`; every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from watershed._version import __version__

if TYPE_CHECKING:
    from watershed.api.drains import compare, compare_peaks, delineate, design_roads, plan, plan_scenarios, size, verify
    from watershed.api.rain import analyse_rain
    from watershed.api.subsurface import (
        analyse_pumping_test,
        analyse_seepage,
        design_fill_drains,
        design_road_subdrain,
        map_drawdown,
    )
    from watershed.errors import InputError, WatershedError
    from watershed.findings import Finding
    from watershed.project import Project
    from watershed.results import Delineation, Plan, RoadDrainage, Sizing

__all__ = [
    "Delineation",
    "Finding",
    "InputError",
    "Plan",
    "Project",
    "RoadDrainage",
    "Sizing",
    "WatershedError",
    "__version__",
    "analyse_pumping_test",
    "analyse_rain",
    "analyse_seepage",
    "compare",
    "compare_peaks",
    "delineate",
    "design_fill_drains",
    "design_road_subdrain",
    "design_roads",
    "map_drawdown",
    "plan",
    "plan_scenarios",
    "size",
    "verify",
]

# Imported on first use, so that `watershed --help` loads no numerical library.
_HOMES = {
    "Delineation": "results",
    "Finding": "findings",
    "InputError": "errors",
    "Plan": "results",
    "Project": "project",
    "RoadDrainage": "results",
    "Sizing": "results",
    "WatershedError": "errors",
    "analyse_pumping_test": "api.subsurface",
    "analyse_rain": "api.rain",
    "analyse_seepage": "api.subsurface",
    "compare": "api.drains",
    "compare_peaks": "api.drains",
    "delineate": "api.drains",
    "design_fill_drains": "api.subsurface",
    "design_road_subdrain": "api.subsurface",
    "design_roads": "api.drains",
    "map_drawdown": "api.subsurface",
    "plan": "api.drains",
    "plan_scenarios": "api.drains",
    "size": "api.drains",
    "verify": "api.drains",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'watershed' has no attribute {name!r}")
    return getattr(import_module(f"watershed.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
