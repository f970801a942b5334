"""Runs the EPA SWMM engine."""

from swmm.toolkit import shared_enum, solver


def steady_state(model, hours):
    """The level of each node and the flow of each link after some hours, by name."""
    solver.swmm_open(*(str(model.with_suffix(suffix)) for suffix in (".inp", ".rpt", ".out")))
    try:
        solver.swmm_start(False)
        solver.swmm_stride(round(3600 * hours))
        kinds = (
            (shared_enum.ObjectType.NODE, solver.node_get_result, shared_enum.NodeResult.HEAD),
            (shared_enum.ObjectType.LINK, solver.link_get_result, shared_enum.LinkResult.FLOW),
        )
        found = [
            {solver.project_get_id(kind, n): result(n, what) for n in range(solver.project_get_count(kind))}
            for kind, result, what in kinds
        ]
        solver.swmm_end()
    finally:
        solver.swmm_close()
    return found
