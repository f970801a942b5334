"""From a DEM, land use and rain to basins and sized drains on a map.

The names in ``__all__`` are the public API. So are those of `watershed.methods`; every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from watershed._version import __version__

if TYPE_CHECKING:
    from watershed.api import compare, compare_peaks, delineate, design_roads, plan, plan_scenarios, size, verify
    from watershed.errors import InputError, WatershedError
    from watershed.findings import Finding
    from watershed.project import Project
    from watershed.results import Delineation, Plan, RoadDrainage, Sizing
    from watershed.workflows.rain import analyse_rain
    from watershed.workflows.seepage import analyse_seepage
    from watershed.workflows.subdrains import design_fill_drains, design_road_subdrain
    from watershed.workflows.wells import analyse_pumping_test, map_drawdown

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
    "analyse_pumping_test": "workflows.wells",
    "analyse_rain": "workflows.rain",
    "analyse_seepage": "workflows.seepage",
    "compare": "api",
    "compare_peaks": "api",
    "delineate": "api",
    "design_fill_drains": "workflows.subdrains",
    "design_road_subdrain": "workflows.subdrains",
    "design_roads": "api",
    "map_drawdown": "workflows.wells",
    "plan": "api",
    "plan_scenarios": "api",
    "size": "api",
    "verify": "api",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'watershed' has no attribute {name!r}")
    return getattr(import_module(f"watershed.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
