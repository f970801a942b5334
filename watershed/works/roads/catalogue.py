"""The barrels that may be built, and the choice among them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from watershed.hydraulics.barrels import Barrel
from watershed.hydraulics.culverts import Culvert
from watershed.tables import design_table

BRIDGE_SPAN_M = 6.0  # Luna (1985), chapter II
WALL_M3_PER_M2 = 15.0  # ours: a square metre of barrel costs as much as digging this


@dataclass(frozen=True)
class CatalogueItem:
    barrel: Barrel
    name: str | None = None
    price_per_m: float | None = None


@dataclass(frozen=True)
class CulvertOption:
    item: CatalogueItem
    count: int

    def laid(self, length_m: float, grade: float) -> Culvert:
        return Culvert(self.item.barrel, self.count, length_m, grade)

    def price_per_m(self, excavation_per_m3: float = 1.0) -> float:
        by_wall = WALL_M3_PER_M2 * excavation_per_m3 * self.item.barrel.perimeter_m()
        return self.count * (self.item.price_per_m or by_wall)

    def cost(self, length_m: float, excavation_per_m3: float | None) -> float | None:
        """The cost of the barrels; None where neither the catalogue nor the project has a price."""
        if self.item.price_per_m is None and excavation_per_m3 is None:
            return None
        return length_m * self.price_per_m(excavation_per_m3 or 1.0)

    @property
    def label(self) -> str:
        return self.item.name or size_text(self.item.barrel)


def size_text(barrel: Barrel) -> str:
    """Write the size of a barrel.

    >>> size_text(Barrel.of("cmp_headwall", 0.9)), size_text(Barrel.of("box_wingwall_0", 1.5, 2))
    ('Ø0.90', '2.00x1.50')
    """
    return f"Ø{barrel.rise_m:.2f}" if barrel.is_round else f"{barrel.span_m:.2f}x{barrel.rise_m:.2f}"


@cache
def usual_items() -> tuple[CatalogueItem, ...]:
    rows = design_table("culvert_catalogue")
    barrels = (Barrel.of(row["inlet"], float(row["rise_m"]), float(row["span_m"] or row["rise_m"])) for row in rows)
    return tuple(map(CatalogueItem, barrels))


def options_of(items: Iterable[CatalogueItem], max_barrels: int) -> tuple[CulvertOption, ...]:
    """List the sets of barrels that are no bridge, cheapest first: by price or, with none, by the area of wall."""
    options = (
        CulvertOption(item, count)
        for item in items
        for count in range(1, max_barrels + 1)
        if count * item.barrel.span_m <= BRIDGE_SPAN_M + 1e-9
    )
    return tuple(sorted(options, key=lambda each: (round(each.price_per_m(), 6), -each.item.barrel.area_m2())))
