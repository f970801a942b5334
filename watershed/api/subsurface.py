"""The public functions of seepage, subdrains and wells."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from watershed.api.drains import Layer, PathLike
from watershed.core.progress import Progress, silent
from watershed.core.terms import AquiferKind
from watershed.locale import Language
from watershed.project import validated
from watershed.project.subdrains import FillDesign, RoadDesign
from watershed.project.wells import FlowUnit, PumpingTestSettings, WellFieldSettings


def analyse_seepage(
    section: PathLike | Mapping[str, Any], out: PathLike | None = None, *, progress: Progress = silent
) -> dict[str, Any]:
    """Seepage through the cross-section of a file, as docs/seepage.md describes it, or of a dictionary of its tables.

    Returns what summary.json holds. With `out`, also writes the report and the flow net in that folder.

    >>> pile = {"permeability_ms": 1e-5, "thickness_m": 10, "depth_m": 5, "upstream_level_m": 4}
    >>> round(analyse_seepage({"sheet_pile": pile})["shape_factor"], 2)
    0.5
    """
    from watershed.workflows.seepage import run_seepage

    return run_seepage(section if isinstance(section, Mapping) else Path(section), out, progress).summary


def design_road_subdrain(path: PathLike, out: PathLike | None = None) -> dict[str, Any]:
    """The subdrain along a road, from the design file of docs/subdrains.md. Returns what summary.json holds.

    With `out`, also writes the report in that folder.
    """
    from watershed.workflows.subdrains import ROAD_SUBDRAIN

    return ROAD_SUBDRAIN.run(RoadDesign.load(path), out, stated_in=[Path(path).absolute()]).summary


def design_fill_drains(path: PathLike, out: PathLike | None = None) -> dict[str, Any]:
    """The drains under a fill, from the design file of docs/subdrains.md. Returns what summary.json holds.

    With `out`, also writes the report and the layout in that folder.
    """
    from watershed.workflows.subdrains import FILL_DRAINS

    return FILL_DRAINS.run(FillDesign.load(path), out, stated_in=[Path(path).absolute()]).summary


def analyse_pumping_test(
    readings: PathLike,
    out: PathLike | None = None,
    *,
    flow: float,
    flow_unit: FlowUnit,
    aquifer: AquiferKind,
    thickness_m: float,
    distance_m: float | None = None,
    pumping_min: float | None = None,
    from_min: float | None = None,
    until_min: float | None = None,
    name: str | None = None,
    language: Language = "en",
) -> dict[str, Any]:
    """Permeability and storage from a pumping test at one steady flow. Returns what summary.json holds.

    The keywords are the options of docs/wells.md. With `out`, also writes the report in that folder.
    """
    settings = validated(PumpingTestSettings, {key: value for key, value in locals().items() if key != "out"})
    from watershed.workflows.wells import PUMPING_TEST

    return PUMPING_TEST.run(settings, out).summary


def map_drawdown(
    wells: Layer,
    out: PathLike | None = None,
    *,
    aquifer: AquiferKind,
    thickness_m: float,
    permeability_ms: float,
    flow: float | None = None,
    flow_field: str | None = None,
    flow_unit: FlowUnit | None = None,
    well_radius_m: float | None = None,
    influence_radius_m: float | None = None,
    storage: float | None = None,
    time_days: float | None = None,
    river: Layer | None = None,
    barrier: Layer | None = None,
    points: Layer | None = None,
    crs: str | int | None = None,
    margin_m: float | None = None,
    cell_m: float | None = None,
    contour_m: float | None = None,
    name: str | None = None,
    language: Language = "en",
    progress: Progress = silent,
) -> dict[str, Any]:
    """The drawdown of a layer of wells, in each well and at other points. Returns what summary.json holds.

    The keywords are the options of docs/wells.md. A layer is a path, or ``{"path": ..., "layer": ..., "crs": ...}``.
    With `out`, also writes the raster, the contours and the report in that folder.
    """
    given = {key: value for key, value in locals().items() if key not in ("out", "progress")}
    settings = validated(WellFieldSettings, given)
    from watershed.workflows.wells import WELLS

    return WELLS.run(settings, out, progress).summary
