"""`watershed pumping-test` and `watershed wells`: an aquifer from a test, and the drawdown of wells."""

import math
from collections.abc import Collection

from watershed.core.progress import Progress
from watershed.findings import Findings
from watershed.inputs.well_readings import read_well_records
from watershed.inputs.wells import read_site
from watershed.outputs.wells.records import field_results, pumping_test_results
from watershed.project.wells import PumpingTestSettings, WellFieldSettings
from watershed.subsurface.guards import require_permeability
from watershed.workflows.command import Command, Computed, Outcome, Writers
from watershed.works.wells.aquifer_study import study_test
from watershed.works.wells.well_study import check_points, field_of


def _compute_test(settings: PumpingTestSettings, findings: Findings, _: Progress) -> Computed:
    study = study_test(
        read_well_records(settings.readings, settings.distance_m, findings),
        settings.flow_m3s,
        settings.aquifer,
        settings.thickness_m,
        60 * (settings.pumping_min or math.inf),
        (60 * (settings.from_min or 0), 60 * (settings.until_min or math.inf)),
        findings,
    )

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.wells.files import pumping_test_writers

        return dict(zip(names, pumping_test_writers(study, settings, outcome.summary), strict=True))

    return Computed(pumping_test_results(study, settings.thickness_m), writers)


def _compute_field(settings: WellFieldSettings, findings: Findings, _: Progress) -> Computed:
    require_permeability(permeability_ms=settings.permeability_ms)
    site = read_site(settings, findings)
    field = field_of(site, settings, findings)
    check_points(field, site.points, findings)

    def writers(outcome: Outcome, names: Collection[str], progress: Progress) -> Writers:
        from watershed.outputs.wells.files import field_writers
        from watershed.works.wells.drawdown_map import drawdown_map

        drawn = drawdown_map(field, site.crs, settings.margin_m, settings.cell_m, settings.contour_m, progress)
        outcome.summary.update(cell_size_m=drawn.grid.cell_size_m, contour_m=drawn.contour_m)
        return dict(zip(names, field_writers(field, site, drawn, settings, outcome.summary), strict=True))

    return Computed(field_results(field, site) | {"cell_size_m": None, "contour_m": None}, writers)


PUMPING_TEST = Command("pumping-test", ("pumping-test.html", "fit.csv", "fit.png"), _compute_test)
WELLS = Command("wells", ("wells.html", "wells.gpkg", "drawdown.tif", "drawdown.png"), _compute_field)
