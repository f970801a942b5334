"""Planning several projects: one after another, or spread over a cluster."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from watershed.core.progress import Progress, silent
from watershed.core.text_files import plain_name
from watershed.errors import InputError, WatershedError, name_some
from watershed.locale import Message, listed
from watershed.project import Project
from watershed.runtime.cluster import connected
from watershed.runtime.resources import allowed_bytes, local_worker_count, using_resources
from watershed.workflows.compare import compare_plans
from watershed.workflows.plan import PLAN

_STAGE = Message("Planning the scenarios")


def run_scenarios(
    given: Sequence[Path | Project], out: Path, memory_gb: float | None, scheduler: str | None, progress: Progress
) -> dict[str, Any]:
    """Plan each file into its own folder, and compare them. One that is refused does not stop the others."""
    files = [each if isinstance(each, Path) else Path(plain_name(each.name)) for each in given]
    if any(isinstance(each, Project) for each in given) and len({file.stem for file in files} - {""}) < len(files):
        raise InputError("Each scenario's results go in a folder named after it. Give each project a name of its own.")
    folders = [out / name for name in _names_of(files)]
    projects = [Project.load(each) if isinstance(each, Path) else each for each in given]
    most_bytes, refusals = allowed_bytes(memory_gb), dict[str, str]()
    workers = min(local_worker_count(most_bytes), len(files))
    each_gb = max(most_bytes / 1e9 / workers, 1) if scheduler == "local" else memory_gb
    calls = [(_planned, project, folder.absolute(), each_gb) for project, folder in zip(projects, folders, strict=True)]
    progress(_STAGE, 0)
    with ExitStack() as stack:
        cluster = stack.enter_context(connected(scheduler, workers)) if scheduler else None
        outcomes = cluster.results(calls) if cluster else (_planned(*call[1:]) for call in calls)
        for done, (file, refusal) in enumerate(zip(files, outcomes, strict=True), 1):
            if refusal:
                refusals[str(file)] = refusal
            progress(_STAGE, done / len(files))
    if refusals:
        first, reason = next(iter(refusals.items()))
        raise InputError("Of the scenarios, these were refused: {refusals}. {first}: {reason}").format(
            refusals=name_some(refusals), first=first, reason=reason
        )
    return compare_plans(folders)


def _names_of(files: Sequence[Path]) -> list[str]:
    if len(files) < 2:
        raise InputError("Scenarios are two or more project files. Give another, or plan this one alone.")
    for names in ([file.stem for file in files], [file.absolute().parent.name for file in files]):
        if len({name.casefold() for name in names}) == len(files):
            return names
    raise InputError("Each scenario's results go in a folder named after its file. Give the files different names.")


def _planned(project: Project, folder: Path, memory_gb: float | None) -> str | None:
    """Plan one scenario, and return its refusal if there is one."""
    try:
        with using_resources(silent, memory_gb):
            PLAN.run(project, folder)
    except WatershedError as error:
        return listed([error])
    return None
