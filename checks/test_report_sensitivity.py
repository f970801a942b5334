"""The report's sensitivity against whole least-cost plans, made afresh with every cell's curve number moved."""

from dataclasses import replace

import numpy as np
import pytest

from checks import sites
from watershed import Project
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.workflows import site
from watershed.workflows.plan import plan_network
from watershed.works.drains.sensitivity import outcome_of, sensitivity_of


@pytest.mark.parametrize("name", ["demo", "oostrum", "robit", "nucice"])
def test_the_changes_are_those_of_whole_plans(data, tmp_path, monkeypatch, name):
    sections, read_runoff = getattr(sites, name)(data, tmp_path), site.read_runoff

    def planned(step=0, **rain):
        def moved(*arguments):
            runoff = read_runoff(*arguments)
            return replace(runoff, curve_numbers=np.clip(runoff.curve_numbers + step, 1, 100))

        monkeypatch.setattr(site, "read_runoff", moved)
        project = Project(**sections | {"rain": sections["rain"] | rain})
        return project, plan_network(project, Findings(), silent)

    ours, rain = sensitivity_of(*planned()), sections["rain"]
    rarer = {"depth_48h_mm": rain["depth_48h_mm"] * 2 ** (1 / 6), "depth_24h_mm": rain["depth_24h_mm"] * 2.5 ** (1 / 6)}
    for case, (_, network) in zip(ours.cases[1:], (planned(-5), planned(5), planned(**rarer)), strict=True):
        whole = outcome_of(network)
        flow_error = max(case.outcome.outlet_flows_m3s.values()) / max(whole.outlet_flows_m3s.values()) - 1
        changes = case.outcome.excavation_m3 / ours.base.excavation_m3, whole.excavation_m3 / ours.base.excavation_m3
        print(
            f"{name} {case.name}: flow {flow_error:+.2%};",
            f"excavation {changes[0] - 1:+.1%} against {changes[1] - 1:+.1%};",
            f"infeasible {len(case.outcome.infeasible)} against {len(whole.infeasible)}",
        )
        assert abs(flow_error) < 0.01
        assert changes[0] == pytest.approx(changes[1], abs=0.02)
