"""The one way to run a command: read its files, compute, and publish the results now or later."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from watershed.core.progress import Progress, silent
from watershed.findings import Finding, Findings
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project.section import Section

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


@dataclass(frozen=True, eq=False)
class Outcome:
    """A finished run, which can be written to any folder."""

    command: "Command[Any]"
    computed: Computed
    inputs: Sequence[Path]
    findings: tuple[Finding, ...]
    summary: dict[str, Any]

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
        computed, used = self.compute(settings, findings, progress), settings.model_dump(mode="json")
        for name, copy in folder.edited_results(out, [*(names or self.files), *(others or ())], self.one_each).items():
            findings.add("warning", "edited_result_kept", file=name, copy=copy)
        found = findings.worst_first()
        summary = summary_of(self.name, used, inputs, found, computed.grid, computed.results)
        outcome = Outcome(self, computed, inputs, found, summary)
        if out is not None:
            outcome.write(out, progress, names, others)
        return outcome
