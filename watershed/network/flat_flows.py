"""Flat-land flows through a whole network."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import networkx as nx

from watershed.errors import InputError
from watershed.hydrology.flat_land import equivalent_area_ha, flat_flow_m3s
from watershed.network.graph import entering, heads_first
from watershed.network.junction import Branch, Join, join


@dataclass(frozen=True)
class FlatFlow:
    """The flat-land flow at the lower end of a reach, and the joins at its head."""

    area_ha: float
    equivalent_area_ha: float
    flow_m3s: float
    joins: tuple[Join, ...]

    @property
    def rule_case(self) -> int | None:
        return self.joins[-1].rule_case if self.joins else None


def mean_coefficient(own_areas_ha: Mapping[str, float], coefficients: Mapping[str, float]) -> float:
    """The mean drainage coefficient, by area. It only scales the equivalent areas; no flow depends on it."""
    total_ha = math.fsum(own_areas_ha.values())
    return math.fsum(own_areas_ha[reach] * value for reach, value in coefficients.items()) / (total_ha or 1)


def flat_flows(
    graph: nx.DiGraph, own_areas_ha: Mapping[str, float], coefficients: Mapping[str, float], adopted_coefficient: float
) -> dict[str, FlatFlow]:
    """Carry the flat-land flow down a network. A reach with no land of its own needs no coefficient."""
    flows: dict[str, FlatFlow] = {}
    for reach in heads_first(graph):
        above, own_ha = entering(graph, reach), own_areas_ha[reach]
        if not above and not own_ha:
            raise InputError(
                'Reach "{reach}" has no land and no reach enters it. Give it an area_ha, or delete it.'
            ).format(reach=reach)
        branches = [Branch(name, flows[name].equivalent_area_ha, flows[name].flow_m3s) for name in above]
        joins = join(branches, adopted_coefficient) if branches else []
        inflow = joins[-1].outflow if joins else branches[0] if branches else Branch("", 0, 0)
        total_ha = inflow.equivalent_area_ha
        if own_ha:
            total_ha += equivalent_area_ha(own_ha, coefficients[reach], adopted_coefficient)
        flows[reach] = FlatFlow(
            area_ha=own_ha + sum(flows[name].area_ha for name in above),
            equivalent_area_ha=total_ha,
            flow_m3s=max(inflow.flow_m3s, flat_flow_m3s(total_ha, adopted_coefficient)),
            joins=tuple(joins),
        )
    return flows
