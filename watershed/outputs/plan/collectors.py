"""Chains of reaches with one running chainage, for profiles and schedules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from watershed.works.drains.design import PlannedReach


@dataclass(frozen=True)
class Collector:
    name: str
    reaches: list[PlannedReach]  # from the head down
    starts_m: list[float]

    @property
    def length_m(self) -> float:
        return float(self.starts_m[-1] + self.reaches[-1].course.line.length)

    def __iter__(self) -> Iterator[tuple[float, PlannedReach]]:
        return zip(self.starts_m, self.reaches, strict=True)


def collectors_of(reaches: Sequence[PlannedReach], natural_too: bool = False) -> list[Collector]:
    chains: dict[str, list[PlannedReach]] = {}
    for reach in reaches:
        if natural_too or not reach.course.natural:
            chains.setdefault(reach.course.collector, []).insert(0, reach)
    return [
        Collector(name, chain, [0.0, *accumulate(reach.course.line.length for reach in chain[:-1])])
        for name, chain in chains.items()
    ]


def entering_collectors(reaches: Sequence[PlannedReach], natural_name: str) -> dict[str, list[str]]:
    """The names of the collectors that end at the head of each reach."""
    entering: dict[str, list[str]] = {}
    for collector in collectors_of(reaches, natural_too=True):
        last = collector.reaches[-1].course
        entering.setdefault(last.to_reach or "", []).append(natural_name if last.natural else collector.name)
    return entering
