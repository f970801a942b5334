"""What the plugin may ask for. `project` holds the keys of a project file, with absolute paths."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from watershed.core.checks import check_language
from watershed.core.progress import Progress
from watershed.errors import InputError
from watershed.locale import Language
from watershed.outputs.plan.reach_views import reach_views_writer
from watershed.project import LandUse, Network, Project, Soils, Source, Terrain, validated
from watershed.qgis_bridge import legends, project_files
from watershed.qgis_bridge.words import words_for_layers
from watershed.workflows.basins import BASIN_FILES, run_basins
from watershed.workflows.curve_numbers import run_curve_numbers
from watershed.workflows.layout import run_proposal
from watershed.workflows.plan import PLAN_FILES, run_plan
from watershed.workflows.streams import run_stream_guide

Json = dict[str, Any]


def _language(project: Json) -> Language:
    return check_language(project.get("language", "en"))


def _whole(project: Json) -> Json:
    """With no land use at all, the refusal should say what to give, and not that a section is missing."""
    return {"land_use": {}} | project


def _answer(summary: Json, language: Language) -> Json:
    return {"summary": summary, "words": words_for_layers(language)}


def streams(progress: Progress, project: Json, out: str) -> Json:
    summary = run_stream_guide(validated(Terrain, project["terrain"]), _language(project), Path(out), progress)
    return _answer(summary, _language(project))


def basins(progress: Progress, project: Json, out: str, all_files: bool = True) -> Json:
    terrain, soils = validated(Terrain, project["terrain"]), validated(Soils, project.get("soils", {}))
    cover = validated(LandUse, project["land_use"]) if project.get("land_use") else None
    names = BASIN_FILES if all_files else BASIN_FILES[:1]
    return _answer(
        run_basins(terrain, cover, soils, _language(project), out, progress, names).summary, _language(project)
    )


def curve_numbers(progress: Progress, project: Json, out: str, areas: Json | None = None) -> Json:
    summary = run_curve_numbers(
        validated(Terrain, project["terrain"]),
        validated(LandUse, project.get("land_use", {})),
        validated(Soils, project.get("soils", {})),
        validated(Source, areas) if areas else None,
        _language(project),
        Path(out),
        progress,
    )
    return _answer(summary, _language(project))


def layout(progress: Progress, project: Json, out: str) -> Json:
    terrain = validated(Terrain, project["terrain"])
    network = validated(Network, project.get("network", {}) | {"collectors": None})
    return _answer(run_proposal(terrain, network, _language(project), Path(out), progress), _language(project))


def plan(progress: Progress, project: Json | str, out: str, all_files: bool = True, for_dock: bool = False) -> Json:
    """`project` may be the path of a project file."""
    checked = Project.load(project) if isinstance(project, str) else Project.model_validate(_whole(project))
    result = run_plan(
        checked,
        out,
        progress,
        PLAN_FILES if all_files else PLAN_FILES[:1],
        lambda network: {"reaches.json": reach_views_writer(network, checked.language)} if for_dock else {},
    )
    return _answer(result.summary, checked.language)


def rain(progress: Progress, project: Json, out: str) -> Json:
    from watershed.workflows.rain import analyse_rain

    keys = project["rain"]
    station, neighbour = keys["station"], keys.get("fill_from", {})
    if isinstance(neighbour, list):
        raise InputError("A gauge is analysed with one neighbour at most. The plan's report shows it with several.")
    keys = keys | {"unit": station.get("unit") or keys.get("unit"), "station_id": station.get("id")}
    keys |= {"station": station["path"], "fill_from": neighbour.get("path"), "fill_id": neighbour.get("id")}
    of_a_gauge = {key: value for key, value in keys.items() if key in inspect.signature(analyse_rain).parameters}
    progress("Reading the gauge", 0)
    return {"summary": analyse_rain(out=out, language=_language(project), **of_a_gauge)}


def peaks(progress: Progress, project: Json, out: str) -> Json:
    from watershed.workflows.peaks import compare_peaks

    return {"summary": compare_peaks(Project.model_validate(_whole(project)), out, progress)}


def roads(progress: Progress, project: Json, out: str) -> Json:
    from watershed.workflows.roads import RoadStudy, run_roads

    return _answer(run_roads(validated(RoadStudy, {"roads": {}} | project), out, progress).summary, _language(project))


def dikes(progress: Progress, project: Json, out: str) -> Json:
    from watershed.workflows.dikes import DikeStudy, plan_dikes

    return _answer(plan_dikes(validated(DikeStudy, project), out, progress), _language(project))


def airfield(progress: Progress, project: Json, out: str) -> Json:
    from watershed.workflows.airfields import AirfieldStudy, plan_airfield

    return _answer(plan_airfield(validated(AirfieldStudy, project), out, progress), _language(project))


def classes(progress: Progress, project: Json, section: str) -> Json:
    terrain = validated(Terrain, project["terrain"])
    progress("Reading the DEM", 0)
    if section == "soils":
        return legends.soil_rows(terrain, validated(Soils, project[section]))
    return legends.cover_rows(terrain, validated(LandUse, project[section]), _language(project))


JOBS: dict[str, Callable[..., Json]] = {
    "streams": streams,
    "basins": basins,
    "curve_numbers": curve_numbers,
    "layout": layout,
    "plan": plan,
    "rain": rain,
    "peaks": peaks,
    "roads": roads,
    "dikes": dikes,
    "airfield": airfield,
    "classes": classes,
    "read_project": lambda _, path: project_files.read(Path(path)),
    "write_project": lambda _, project, path: project_files.write(_whole(project), Path(path)),
}
