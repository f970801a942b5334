"""One steady water line through a network. The rule is ours: round a loop, the flow divides so that levels agree.

Every node drains by one main link, so its level follows from the level below. Each other link closes a loop, and its
flow is found by a bracketed search, one loop after another until none moves. A link that takes all of a node's water
becomes its main link, so that flow may also run against the way a line was drawn.
"""

import copy
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from watershed.core.arrays import Floats
from watershed.network.existing.links import Conduit, Run
from watershed.network.existing.model import OUTSIDE, ChannelNetwork

_AGREE_M, _NO_FLOW_M3S, _MOST_ROUNDS = 2e-4, 1e-9, 200


class SteadyFlow:
    """The flow of each link and the level of each node, for one set of inflows."""

    def __init__(
        self, network: ChannelNetwork, inflows_m3s: Mapping[int, float], like: "SteadyFlow | None" = None
    ) -> None:
        """Solve the network. Starting from the shares in which the flow divides in `like` saves time."""
        self.network, self.links, self.inflows_m3s = network, network.links, inflows_m3s
        self.conduits = [link.conduit for link in self.links]
        self.mains: dict[int, int] = dict(like.mains) if like else network.main_branches()
        self.flows_m3s = [0.0] * len(self.links)
        self.levels_m = {OUTSIDE: -np.inf}
        self.disagreements_m: dict[int, float] = {}  # by link, of the loops that did not settle
        self._last: list[tuple[tuple[float, float, bool], float] | None] = [None] * len(self.links)
        for node, flow_m3s in inflows_m3s.items():
            self._send(self._way_out(node), flow_m3s)
        if like and (known_m3s := sum(like.inflows_m3s.values())):
            self._divide_like(like, sum(inflows_m3s.values()) / known_m3s)
        self._settle()

    def with_conduits(self, conduits: Mapping[int, Conduit]) -> "SteadyFlow":
        """Solve again with some links changed."""
        other = copy.copy(self)
        other.mains, other.flows_m3s, other.levels_m = dict(self.mains), list(self.flows_m3s), dict(self.levels_m)
        other.conduits = [conduits.get(number, own) for number, own in enumerate(self.conduits)]
        other._last = [None if number in conduits else last for number, last in enumerate(self._last)]
        other._settle()
        return other

    def is_reversed(self, number: int) -> bool:
        link, flow_m3s = self.links[number], self.flows_m3s[number]
        if abs(flow_m3s) > _NO_FLOW_M3S:
            return flow_m3s < 0
        return self.mains.get(link.end) == number or (
            self.mains[link.start] != number and self.levels_m[link.end] > self.levels_m[link.start]
        )

    def ends(self, number: int) -> tuple[int, int]:
        """The node by which the water enters a link, and that by which it leaves."""
        link = self.links[number]
        return (link.end, link.start) if self.is_reversed(number) else (link.start, link.end)

    def levels_along_m(self, number: int) -> Floats:
        """The level at each section of a run, in the order of its chainages."""
        run, is_reversed, (upper, lower) = self.conduits[number], self.is_reversed(number), self.ends(number)
        assert isinstance(run, Run)
        levels_m = run.levels_m(abs(self.flows_m3s[number]), self.levels_m[lower], is_reversed)
        levels_m[0] = max(levels_m[0], self.levels_m[upper])
        return levels_m[::-1] if is_reversed else levels_m

    def _way_out(self, node: int) -> list[int]:
        way = [node]
        while way[-1] != OUTSIDE:
            way.append(self.links[self.mains[way[-1]]].other(way[-1]))
        return way

    def _outflow_m3s(self, node: int, number: int) -> float:
        return self.flows_m3s[number] if self.links[number].start == node else -self.flows_m3s[number]

    def _add(self, node: int, number: int, flow_m3s: float) -> None:
        self.flows_m3s[number] += flow_m3s if self.links[number].start == node else -flow_m3s

    def _send(self, way: list[int], flow_m3s: float) -> None:
        for node in way[:-1]:
            self._add(node, self.mains[node], flow_m3s)

    def _needed_m(self, node: int, number: int) -> float:
        """The level at a node that sends a link its present flow."""
        link, flow_m3s = self.links[number], self._outflow_m3s(node, number)
        key = (flow_m3s if flow_m3s > _NO_FLOW_M3S else 0.0, self.levels_m[link.other(node)], link.start != node)
        if (last := self._last[number]) is None or last[0] != key:
            last = self._last[number] = key, self.conduits[number].headwater_m(*key)
        return last[1]

    def _work_up(self, way: list[int]) -> None:
        for node in way[-2::-1]:
            self.levels_m[node] = self._needed_m(node, self.mains[node])

    def _closing(self) -> list[int]:
        mains = set(self.mains.values())
        return [number for number in range(len(self.links)) if number not in mains]

    def _branches(self, upper: int, lower: int) -> tuple[list[int], list[int]]:
        """The ways from two nodes to where they meet."""
        one, other = self._way_out(upper), self._way_out(lower)
        while min(len(one), len(other)) > 1 and one[-2] == other[-2]:
            del one[-1], other[-1]
        return one, other

    def _divert(self, number: int, giving: list[int], taking: list[int], flow_m3s: float) -> None:
        self._add(giving[0], number, flow_m3s)
        self._send(giving, -flow_m3s)
        self._send(taking, flow_m3s)

    def _divide_like(self, like: "SteadyFlow", factor: float) -> None:
        undivided_m3s = list(self.flows_m3s)
        for number in self._closing():
            link = self.links[number]
            self._divert(number, *self._branches(link.start, link.end), factor * like.flows_m3s[number])
        if any(self._outflow_m3s(node, number) < -_NO_FLOW_M3S for node, number in self.mains.items()):
            self.flows_m3s = undivided_m3s

    def _settle(self) -> None:
        for _ in range(_MOST_ROUNDS):
            self._work_all()
            gaps_m = {number: self._balance(number) for number in self._closing() if number not in self.mains.values()}
            self.disagreements_m = {number: gap_m for number, gap_m in gaps_m.items() if gap_m}
            if not self.disagreements_m:
                break
        self._work_all()
        for number in self._closing():  # water that is pumped or held round a loop has no balance here
            if (gap_m := self._gap_m(number)[1]) > 50 * _AGREE_M and number not in self.disagreements_m:
                self.disagreements_m[number] = gap_m

    def _work_all(self) -> None:
        done = {OUTSIDE}
        for node in self.mains:
            way = [node]
            while way[-1] not in done:
                done.add(way[-1])
                way.append(self.links[self.mains[way[-1]]].other(way[-1]))
            self._work_up(way)

    def _gap_m(self, number: int) -> tuple[int, float]:
        """The node from which a closing link takes water, and how far its level is from what the link needs."""
        link, flow_m3s = self.links[number], self.flows_m3s[number]
        if abs(flow_m3s) > _NO_FLOW_M3S:
            upper = link.start if flow_m3s > 0 else link.end
            return upper, abs(self.levels_m[upper] - self._needed_m(upper, number))
        ends = (node for node in (link.start, link.end) if node != OUTSIDE)
        gap_m, upper = max((self.levels_m[node] - self._needed_m(node, number), node) for node in ends)
        return upper, max(gap_m, 0.0)

    def _balance(self, number: int) -> float:
        """Find the flow of a link that closes a loop. Returns the gap in level before, or 0 if nothing had to move."""
        link = self.links[number]
        for node in (link.start, link.end):
            self._work_up(self._way_out(node))
        upper, gap_m = self._gap_m(number)
        giving, taking = self._branches(upper, link.other(upper))
        before_m3s = self._outflow_m3s(upper, number)
        if gap_m <= _AGREE_M or (len(giving) == 1 and before_m3s <= _NO_FLOW_M3S):
            return 0.0

        def excess_m(flow_m3s: float) -> float:
            self._divert(number, giving, taking, flow_m3s - self._outflow_m3s(upper, number))
            self._work_up(taking)
            self._work_up(giving)
            return self.levels_m[upper] - self._needed_m(upper, number)

        is_short = excess_m(before_m3s) > 0
        spare_m3s, emptied = min(
            ((self._outflow_m3s(node, self.mains[node]), node) for node in (giving if is_short else taking)[:-1]),
            key=lambda pair: round(pair[0], 8),
            default=(before_m3s, upper),
        )
        bound_m3s = before_m3s + spare_m3s if is_short else max(before_m3s - spare_m3s, 0.0)
        near_m3s = before_m3s + (bound_m3s - before_m3s) / 50
        for from_m3s, to_m3s in pairwise((before_m3s, near_m3s, bound_m3s)):
            if (excess_m(to_m3s) > 0) != is_short:
                found_m3s = brentq(excess_m, from_m3s, to_m3s, xtol=1e-10, rtol=1e-6, disp=False)
                excess_m(found_m3s)
                if found_m3s > self._outflow_m3s(upper, self.mains[upper]):
                    self._make_main(upper, number)
                return gap_m if abs(found_m3s - before_m3s) > 1e-5 * found_m3s + _NO_FLOW_M3S else 0.0
        if is_short or bound_m3s > 0:
            self._leave_main(emptied, number if emptied == upper else None)
        return gap_m

    def _make_main(self, node: int, number: int) -> bool:
        if is_a_way_out := node not in self._way_out(self.links[number].other(node)):
            self.mains[node] = number
        return is_a_way_out

    def _leave_main(self, node: int, number: int | None) -> None:
        """Give a node whose main link has run dry another: this one, or else one that does carry its water."""
        own = (n for n in self._closing() if node in (self.links[n].start, self.links[n].end))
        for each in [number] if number is not None else (n for n in own if self._outflow_m3s(node, n) > _NO_FLOW_M3S):
            if self._make_main(node, each):
                return
