"""`watershed seepage`: the flow through a cross-section."""

from collections.abc import Collection, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from watershed.core.progress import Progress
from watershed.core.text_files import read_toml
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.locale import listed
from watershed.outputs import folder
from watershed.subsurface.seepage.cautions import add_findings
from watershed.subsurface.seepage.section_file import SectionFile, section_file
from watershed.subsurface.seepage.study import study_of
from watershed.workflows.command import Command, Computed, Outcome, Writers


def run_seepage(section: Path | Mapping[str, Any], out: folder.Folder, progress: Progress) -> Outcome:
    """Solve the section of a file, or of a dictionary of its tables. A refusal names the file."""
    values, stated_in = (read_toml(section), [section.absolute()]) if isinstance(section, Path) else (section, [])
    folder.check(out, SEEPAGE.files, stated_in)
    try:
        outcome = SEEPAGE.run(section_file(values), None, progress, stated_in=stated_in)
    except InputError as error:
        raise InputError(listed([*(path.name for path in stated_in), error], ": ")) from None
    outcome.summary["versions"] |= {library: version(library) for library in ("scikit-fem", "scipy")}
    if out is not None:
        outcome.write(out, progress)
    return outcome


def _compute(file: SectionFile, findings: Findings, progress: Progress) -> Computed:
    study = study_of(file, progress)
    add_findings(study, findings)

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.seepage.files import seepage_writers

        return seepage_writers(study, outcome.summary)

    return Computed({"settings": file.model_dump(mode="json", exclude_none=True), **study.record()}, writers)


SEEPAGE = Command("seepage", ("seepage.html", "flow-net.svg", "flow-net.png", "flow-net.dxf"), _compute)
