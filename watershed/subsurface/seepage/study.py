"""Everything that is worked out for one section file."""

from dataclasses import asdict, dataclass
from typing import Any

from watershed.core.progress import Progress
from watershed.subsurface.seepage.flow_net import FlowNet, flow_net_of
from watershed.subsurface.seepage.outline import Outline
from watershed.subsurface.seepage.section_file import SectionFile
from watershed.subsurface.seepage.steady import SteadySeepage, solve_steady
from watershed.subsurface.seepage.transient import TransientSeepage, moving_boundary, solve_transient


@dataclass(frozen=True)
class SeepageStudy:
    file: SectionFile
    steady: SteadySeepage
    net: FlowNet
    history: TransientSeepage | None

    @property
    def outline(self) -> Outline:
        return self.steady.field.mesh.outline

    def record(self) -> dict[str, Any]:
        """The results as summary.json holds them."""
        steady, net = self.steady, self.net
        meshes = [
            {"nodes": trial.nodes, "flow_m2s": trial.measures.inflow_m2s, "exit_gradient": trial.measures.exit_gradient}
            for trial in steady.trials
        ]
        return {
            "flow_m2s": steady.measures.inflow_m2s,
            "head_loss_m": net.head_loss_m,
            "shape_factor": net.shape_factor,
            "reference_zone": net.reference.name,
            "head_drops": net.head_drops,
            "flow_channels": net.flow_channels,
            **asdict(steady.measures),
            "free_surface": [line.round(4).tolist() for line in steady.field.free_surface],
            "imbalance_pct": steady.imbalance_pct,
            "mesh_error_pct": steady.mesh_error_pct,
            "exit_error_pct": steady.exit_error_pct,
            "meshes": meshes,
            "transient": self.history and _history_record(self.history),
        }


def study_of(file: SectionFile, progress: Progress) -> SeepageStudy:
    if file.transient:
        moving_boundary(file)  # its refusals need not wait for the steady run
    steady = solve_steady(file, progress)
    history = solve_transient(file, steady, progress) if file.transient else None
    return SeepageStudy(file, steady, flow_net_of(steady.field, file.analysis.head_drops), history)


def _history_record(history: TransientSeepage) -> dict[str, Any]:
    return {
        "boundary": history.boundary,
        "imbalance_pct": history.imbalance_pct,
        "storage_error_pct": history.error_pct,
        "steps": [
            {"time_h": each.time_h, "level_m": each.level_m, "stored_m2": each.stored_m2, **asdict(each.measures)}
            for each in history.moments
        ],
        "free_surfaces": [
            {"time_h": time_h, "free_surface": [line.round(4).tolist() for line in lines]}
            for time_h, lines in history.free_surfaces.items()
        ],
    }
