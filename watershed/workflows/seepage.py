"""The stages of `watershed seepage`: a section file in, results out."""

import os
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from watershed.core.progress import Progress, silent
from watershed.core.text_files import read_toml
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.outputs import folder
from watershed.outputs.summary import summary_of, summary_writer
from watershed.subsurface.seepage.cautions import add_findings
from watershed.subsurface.seepage.section_file import section_file
from watershed.subsurface.seepage.study import Study, study_of

FILES = ("seepage.html", "flow-net.svg", "flow-net.png", "flow-net.dxf")


def analyse_seepage(
    section: str | os.PathLike[str] | Mapping[str, Any], out: folder.Folder = None, *, progress: Progress = silent
) -> dict[str, Any]:
    """Seepage through the cross-section of a file, as docs/seepage.md describes it, or of a dictionary of its tables.

    Returns what summary.json holds. With `out`, also writes the report and the flow net in that folder.

    >>> pile = {"permeability_ms": 1e-5, "thickness_m": 10, "depth_m": 5, "upstream_level_m": 4}
    >>> round(analyse_seepage({"sheet_pile": pile})["shape_factor"], 2)
    0.5
    """
    inputs = [] if isinstance(section, Mapping) else [Path(section).absolute()]
    values = section if isinstance(section, Mapping) else read_toml(Path(section))
    folder.check(out, FILES, inputs)
    try:
        study = study_of(section_file(values), progress)
    except InputError as error:
        if inputs:
            raise InputError("{file}: {error}").format(file=inputs[0].name, error=error) from None
        raise
    findings = Findings(study.file.language)
    add_findings(study, findings)
    settings = study.file.model_dump(mode="json", exclude_none=True)
    summary = summary_of("seepage", settings, inputs, findings.worst_first(), None, **study.record())
    summary["versions"] |= {library: version(library) for library in ("scikit-fem", "scipy")}
    if out is not None:
        folder.publish(out, _writers(study, summary), summary_writer(summary), progress)
    return summary


def _writers(study: Study, summary: Mapping[str, Any]) -> dict[str, folder.Writer]:
    from watershed.outputs.cad.drawing import drawing_writer
    from watershed.outputs.documents.short_report import page_writer
    from watershed.outputs.seepage.net_dxf import draw_net
    from watershed.outputs.seepage.net_plot import image_writer
    from watershed.outputs.seepage.picture import picture_of
    from watershed.outputs.seepage.report import report_html

    picture = picture_of(study)
    report, image = page_writer(lambda: report_html(picture, summary)), image_writer(picture)
    drawing = drawing_writer(lambda each: draw_net(each, picture))
    return dict(zip(FILES, (report, image, image, drawing), strict=True))
