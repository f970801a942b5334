"""The one way to run a command: read its files, compute, and publish the results now or later."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from watershed.core.progress import Progress, silent
from watershed.core.snapshot import Snapshot
from watershed.errors import InputError
from watershed.findings import Finding, Findings
from watershed.outputs import folder
from watershed.outputs.summary import input_files, input_record, summary_of, summary_writer
from watershed.project.section import Section
from watershed.runtime.workspace import Workspace, workspace

if TYPE_CHECKING:
    from watershed.core.grid import Grid

Settings = TypeVar("Settings", bound=Section)
Writers = Mapping[str, folder.Writer]
Others = Mapping[str, Callable[["Outcome"], folder.Writer]]


@dataclass(frozen=True, eq=False)
class Computed:
    """What a command worked out. `writers` is called only if files are wanted, so it may import and work more."""

    results: Mapping[str, Any]  # its own keys of summary.json
    writers: Callable[["Outcome", Collection[str], Progress], Writers]
    layers: Mapping[str, Any] = field(default_factory=dict)
    grid: "Grid | None" = None
    model: Any = None  # the design itself, for whoever needs more than its layers
    read_again: Sequence[Path] = ()  # the inputs that `writers` reads


@dataclass(frozen=True, eq=False)
class Outcome:
    """A finished run, which can be written to any folder."""

    command: "Command[Any]"
    computed: Computed
    inputs: Sequence[Path]
    findings: tuple[Finding, ...]
    summary: dict[str, Any]
    language: str
    grid_folder: Path | None  # if its grids are on disk

    def write(
        self,
        out: str | os.PathLike[str],
        progress: Progress = silent,
        names: Sequence[str] = (),
        others: Others | None = None,
    ) -> None:
        """Publish the command's files, or only those in `names`, and any `others`."""
        names = names or self.command.files
        writers = self.computed.writers(self, names, progress)
        wanted = {name: write for name, write in writers.items() if name in names or name not in self.command.files}
        folder.check(out, [*names, *wanted], self.inputs)
        wanted |= {name: writer_of(self) for name, writer_of in (others or {}).items()}
        folder.publish(out, wanted, summary_writer(self.summary), progress, self.command.one_each)

    def write_later(self, out: str | os.PathLike[str], progress: Progress = silent, names: Sequence[str] = ()) -> None:
        """Publish after the run has ended, when its workspace is closed and its inputs may have been edited."""
        for path in self.computed.read_again:
            if not path.exists() or input_record(path) not in self.summary["inputs"]:
                raise InputError(
                    "{file} has changed since this result was worked out, and its report needs it. Run it again."
                ).format(file=path.name)
        with Workspace(folder=self.grid_folder).in_use():
            self.write(out, progress, names)

    def write_one(self, name: str, path: Path) -> None:
        """Write one file alone, to be looked at. The report is not asked for, since it may take as long as the run."""
        names = [each for each in self.command.files if each != "report.html"]
        with Workspace(folder=self.grid_folder).in_use():
            self.computed.writers(self, names, silent)[name](path)


@dataclass(frozen=True)
class Command(Generic[Settings]):
    """A command that makes a folder of results. The first of its `files` is one that no other command writes."""

    name: str
    files: tuple[str, ...]
    compute: Callable[[Settings, Findings, Progress], Computed]
    one_each: str = ""  # the pattern of any further files, which are named after features

    def run(
        self,
        settings: Settings,
        out: folder.Folder = None,
        progress: Progress = silent,
        names: Sequence[str] = (),
        others: Others | None = None,
        stated_in: Sequence[Path] = (),
    ) -> Outcome:
        """Compute and, with `out`, publish. `stated_in` is the file of the settings, if it counts as an input."""
        inputs, findings = [*stated_in, *input_files(settings)], Findings(getattr(settings, "language", "en"))
        folder.check(out, names or self.files, inputs)  # before the long work
        terrain = getattr(settings, "terrain", None)
        if terrain and any(isinstance(path, Snapshot) and path.is_bare_geometry for path in inputs):
            from watershed.inputs.bare_geometries import in_dem_crs

            settings = in_dem_crs(settings, terrain, findings)
        computed, used = self.compute(settings, findings, progress), settings.model_dump(mode="json")
        for name, copy in folder.edited_results(out, [*(names or self.files), *(others or ())], self.one_each).items():
            findings.add("warning", "edited_result_kept", file=name, copy=copy)
        found = findings.worst_first()
        summary = summary_of(self.name, used, inputs, found, computed.grid, computed.results)
        outcome = Outcome(self, computed, inputs, found, summary, findings.language, workspace().folder)
        if out is not None:
            outcome.write(out, progress, names, others)
        return outcome
