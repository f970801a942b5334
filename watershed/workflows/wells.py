"""The stages of `watershed pumping-test` and `watershed wells`."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from watershed.core.progress import Progress, silent
from watershed.core.terms import AquiferKind
from watershed.findings import Findings
from watershed.locale import Language
from watershed.outputs import folder
from watershed.outputs.summary import input_files, summary_of, summary_writer
from watershed.project.section import validated
from watershed.project.wells import FlowUnit, PumpingTestSettings, WellFieldSettings
from watershed.subsurface.guards import require_permeability

PathLike = str | os.PathLike[str]
Layer = PathLike | Mapping[str, Any]
TEST_FILES = ("pumping-test.html", "fit.csv", "fit.png")
FIELD_FILES = ("wells.html", "wells.gpkg", "drawdown.tif", "drawdown.png")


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
    from watershed.inputs.well_readings import read_well_records
    from watershed.outputs.wells.records import pumping_test_results
    from watershed.works.wells.aquifer_study import study_test

    inputs, findings = input_files(settings), Findings(settings.language)
    folder.check(out, TEST_FILES, inputs)
    study = study_test(
        read_well_records(settings.readings, settings.distance_m, findings),
        settings.flow_m3s,
        settings.aquifer,
        settings.thickness_m,
        60 * (settings.pumping_min or math.inf),
        (60 * (settings.from_min or 0), 60 * (settings.until_min or math.inf)),
        findings,
    )
    results = pumping_test_results(study, settings.thickness_m)
    summary = summary_of(
        "pumping-test", settings.model_dump(mode="json"), inputs, findings.worst_first(), None, **results
    )
    if out is not None:
        from watershed.outputs.wells.files import pumping_test_writers

        writers = dict(zip(TEST_FILES, pumping_test_writers(study, settings, summary), strict=True))
        folder.publish(out, writers, summary_writer(summary), silent)
    return summary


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
    require_permeability(permeability_ms=settings.permeability_ms)
    from watershed.inputs.wells import read_site
    from watershed.outputs.wells.records import field_results
    from watershed.works.wells.well_study import check_points, field_of

    inputs: list[Path] = input_files(settings)
    findings = Findings(settings.language)
    folder.check(out, FIELD_FILES, inputs)
    site = read_site(settings, findings)
    field = field_of(site, settings, findings)
    check_points(field, site.points, findings)
    results, drawn = field_results(field, site), None
    if out is not None:
        from watershed.works.wells.drawdown_map import drawdown_map

        drawn = drawdown_map(field, site.crs, settings.margin_m, settings.cell_m, settings.contour_m, progress)
    results |= {"cell_size_m": drawn and drawn.grid.cell_size_m, "contour_m": drawn and drawn.contour_m}
    summary = summary_of("wells", settings.model_dump(mode="json"), inputs, findings.worst_first(), None, **results)
    if drawn:
        from watershed.outputs.wells.files import field_writers

        writers = dict(zip(FIELD_FILES, field_writers(field, site, drawn, settings, summary), strict=True))
        folder.publish(out, writers, summary_writer(summary), progress)
    return summary
