"""The network of reaches: a node is a reach, and an edge runs to the reach below."""

from collections.abc import Mapping

import networkx as nx

from watershed.core.size_limits import require_few_reaches
from watershed.errors import InputError
from watershed.locale import Message


def reach_graph(to_reach: Mapping[str, str | None], source: str = "") -> nx.DiGraph:
    require_few_reaches(len(to_reach))
    graph = nx.DiGraph()
    graph.add_nodes_from(to_reach)
    graph.add_edges_from((reach, below) for reach, below in to_reach.items() if below is not None)
    if not nx.is_directed_acyclic_graph(graph):
        loop = [upper for upper, _ in nx.find_cycle(graph)]
        shown = loop if len(loop) <= 12 else [*loop[:10], "...", loop[-1]]
        raise InputError(
            "{source} has a loop: {listed}. Change to_reach of one of these, or leave it empty at the outlet."
        ).format(source=source or Message("The network"), listed=" -> ".join([*shown, loop[0]]))
    return graph


def heads_first(graph: nx.DiGraph) -> list[str]:
    """List the reaches, each after those that enter it."""
    return list(nx.topological_sort(graph))


def entering(graph: nx.DiGraph, reach: str) -> list[str]:
    """List the reaches that enter one, sorted so that the order of a table's rows changes no sum."""
    return sorted(graph.predecessors(reach))


def below(graph: nx.DiGraph, reach: str) -> str | None:
    return next(graph.successors(reach), None)
