"""The public functions of basins, drains and roads."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from watershed.core.checks import check_language
from watershed.core.progress import Progress, silent
from watershed.locale import Language
from watershed.project import Design, LandUse, Project, Soils, Terrain, validated
from watershed.results import Delineation, Plan, RoadDrainage, Sizing
from watershed.runtime.resources import using_resources
from watershed.workflows.command import Outcome

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = str | os.PathLike[str]
Layer = PathLike | Mapping[str, Any]


def _loaded(project: Project | PathLike) -> Project:
    return project if isinstance(project, Project) else Project.load(project)


def _fields(outcome: Outcome) -> dict[str, Any]:
    return {**outcome.computed.layers, "findings": outcome.findings, "summary": outcome.summary}


def plan(
    project: Project | PathLike,
    out: PathLike | None = None,
    *,
    progress: Progress = silent,
    memory_gb: float | None = None,
    scheduler: str | None = None,
) -> Plan:
    """Lay out and size the drains of a project, or of a project file.

    With `out`, writes the files of docs/outputs.md in that folder. Raises `InputError` for unusable input.
    A DEM that would take more than `memory_gb` is worked on disk. `scheduler` is the address of a Dask cluster.
    """
    loaded = _loaded(project)
    from watershed.workflows.plan import PLAN

    with using_resources(progress, memory_gb, scheduler):
        return Plan(**_fields(PLAN.run(loaded, out, progress)))


def plan_scenarios(
    projects: Sequence[PathLike],
    out: PathLike,
    *,
    progress: Progress = silent,
    memory_gb: float | None = None,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Plan several project files, each into a folder of its name in `out`. Returns what `compare` does.

    With `scheduler`, an address or "local", they are spread over the workers of a Dask cluster.
    """
    from watershed.workflows.scenarios import run_scenarios

    return run_scenarios([Path(each) for each in projects], Path(out), memory_gb, scheduler, progress)


def delineate(
    dem: PathLike | Sequence[PathLike],
    outlets: Sequence[tuple[float, float]] | Layer | None = None,
    out: PathLike | None = None,
    *,
    streams: Layer | None = None,
    height_unit: Literal["m", "ft"] | None = None,
    land_use: Mapping[str, Any] | None = None,
    soils: Mapping[str, Any] | None = None,
    language: Language = "en",
    progress: Progress = silent,
    memory_gb: float | None = None,
    scheduler: str | None = None,
    **terrain: Any,
) -> Delineation:
    """Trace and measure the whole basin above each outlet or, with none, the largest basin.

    `land_use` and `soils` hold the keys of those sections of a project file, and any other keyword is a key of its
    [terrain] section. With `out`, writes basins.gpkg, map.html and summary.json in that folder.
    """
    given = {"dem": dem, "outlets": outlets, "streams": streams, "height_unit": height_unit}
    settings = validated(Terrain, given | terrain)
    cover, ground = validated(LandUse, land_use) if land_use else None, validated(Soils, soils or {})
    from watershed.workflows.basins import BASINS
    from watershed.workflows.site import LandStudy

    study = LandStudy(language=check_language(language), terrain=settings, land_use=cover, soils=ground)
    with using_resources(progress, memory_gb, scheduler):
        return Delineation(**_fields(BASINS.run(study, out, progress)))


def size(
    reaches: PathLike | DataFrame,
    out: PathLike | None = None,
    *,
    adopted_coefficient: float | None = None,
    language: Language = "en",
    **design: Any,
) -> Sizing:
    """Design flows and sections for a table of reaches, with no DEM.

    The columns are reach_id, to_reach, area_ha, drainage_coefficient and grade. Any other keyword is a key of a project
    file's [design] section. With `out`, writes reaches.csv, junctions.csv and summary.json in that folder.
    """
    from watershed.workflows.size import SIZE, SizeStudy

    table = Path(reaches).absolute() if isinstance(reaches, str | os.PathLike) else reaches
    given = {"reaches": table, "adopted_coefficient": adopted_coefficient, "language": check_language(language)}
    return Sizing(**_fields(SIZE.run(validated(SizeStudy, given | {"design": validated(Design, design)}), out)))


def compare_peaks(
    project: Project | PathLike,
    out: PathLike | None = None,
    *,
    return_period_years: float | None = None,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Every flood method on the whole basin above each outlet of a project. Returns what summary.json holds.

    A return period replaces both of the project's. With `out`, writes the files of docs/floods.md in that folder.
    """
    from watershed.workflows.peaks import PEAKS, PeakStudy

    with using_resources(progress):
        return PEAKS.run(PeakStudy.of(_loaded(project), return_period_years), out, progress).summary


def design_roads(
    project: Project | PathLike | Mapping[str, Any], out: PathLike | None = None, *, progress: Progress = silent
) -> RoadDrainage:
    """Crossings, culverts and ditches for the [roads] of a project, on the land as it is, with no drains.

    A mapping holds a project's sections, of which only terrain and roads are needed. With `out`, writes the files of
    docs/roads.md in that folder.
    """
    from watershed.workflows.roads import ROADS, RoadStudy

    study = validated(RoadStudy, project) if isinstance(project, Mapping) else RoadStudy.of(_loaded(project))
    with using_resources(progress):
        return RoadDrainage(**_fields(ROADS.run(study, out, progress)))


def compare(*folders: PathLike) -> dict[str, Any]:
    """The totals of the plans in these folders, as `plans`, and `findings` on what makes them unlike."""
    from watershed.workflows.compare import compare_plans

    return compare_plans([Path(each) for each in folders])


def verify(folder: PathLike, *, progress: Progress = silent) -> dict[str, Any]:
    """Run the plan in this folder through EPA SWMM and compare the levels. Needs the extra `swmm`."""
    from watershed.workflows.verify import verify_plan

    return verify_plan(Path(folder), progress)
