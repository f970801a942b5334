"""Embankments that were not breached, and so turn a valley's water another way."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.locale import listed
from watershed.project import Terrain
from watershed.runtime.compiled import kernel
from watershed.terrain.breach import LEAST_GAIN_M
from watershed.terrain.kernels import COLUMN_STEPS, ROW_STEPS, step_lengths_m
from watershed.terrain.routing import Routing
from watershed.terrain.zones import Zones

_WIDEST_M, _WIDEST_CELLS = 250.0, 3
_LEAST_HEIGHT_M = 1.0
_LEAST_DRY_M = 0.2  # of its crest over the pond; a lower one is overtopped, and turns no water away
_LEAST_FACE_SLOPE, _LEAST_CONTRAST = 0.03, 5.0  # both faces are this many times as steep as the ground behind
_BEHIND_M, _BEHIND_CELLS = 100.0, 5
_ONE_PIT_IN_M = 50.0
_LEAST_SHARE, _NOTABLE_SHARE = 0.01, 0.05  # of a basin: for one embankment to count, and for all to be told


@dataclass(frozen=True)
class Embankment:
    pit: int  # the cell at its foot
    beyond: int  # the lower ground on its other side
    height_m: float
    width_m: float
    pond_depth_m: float
    spill: int  # the cell by which the pond behind it empties
    held_cells: int  # of the land that drains to that pond


def find_embankments(pits: Ints, heights_m: Floats, levels_m: Floats, routing: Routing, grid: Grid) -> list[Embankment]:
    """Find, for each pond that a narrow bank parts from lower ground, the least cut. `pits` come lowest first."""
    side = math.ceil(_ONE_PIT_IN_M / grid.cell_size_m)
    pits = pits[levels_m.flat[pits] - heights_m.flat[pits] >= LEAST_GAIN_M]
    rows, columns = np.divmod(pits, grid.columns)
    pits = pits[np.unique(rows // side * grid.columns + columns // side, return_index=True)[1]]
    steps_m, found = step_lengths_m(grid.cell_width_m, grid.cell_height_m), np.zeros((len(pits), 4))
    if len(pits):
        widest_m = max(_WIDEST_M, _WIDEST_CELLS * grid.cell_size_m)
        _look_across(pits, heights_m, levels_m, routing.downstream, steps_m, widest_m, found)
    order = np.flatnonzero(found[:, 2])
    order = order[np.argsort(found[order, 2], kind="stable")]
    order = order[np.unique(found[order, 3], return_index=True)[1]]
    return [
        Embankment(
            int(pit),
            int(beyond),
            height_m,
            width_m,
            float(levels_m.flat[pit] - heights_m.flat[pit]),
            int(spill),
            int(routing.cells_above[int(spill)]),
        )
        for pit, (beyond, height_m, width_m, spill) in zip(pits[order], found[order].tolist(), strict=True)
    ]


@kernel
def _look_across(
    pits: Ints, heights_m: Floats, levels_m: Floats, downstream: Ints, steps_m: Floats, widest_m: float, found: Floats
) -> None:
    """Look eight ways from each pit. Note the nearest lower ground past a bank, its height and width, and the spill."""
    rows, columns = heights_m.shape
    for number in range(len(pits)):
        row, column = divmod(pits[number], columns)
        pit_m, pond_m = heights_m[row, column], levels_m[row, column]
        lower_m = pond_m - max(LEAST_GAIN_M, (pond_m - pit_m) / 2)
        for side in range(8):
            crest_m, before_m, rise_m, fall_m = pit_m, pit_m, 0.0, 0.0
            for step in range(1, int(widest_m / steps_m[side]) + 1):
                r, c = row + step * ROW_STEPS[side], column + step * COLUMN_STEPS[side]
                if not (0 <= r < rows and 0 <= c < columns) or np.isnan(heights_m[r, c]):
                    break
                ground_m = heights_m[r, c]
                rise_m, fall_m = max(rise_m, ground_m - before_m), max(fall_m, before_m - ground_m)
                crest_m, before_m = max(crest_m, ground_m), ground_m
                if levels_m[r, c] <= lower_m:
                    is_nearest = found[number, 2] == 0 or step * steps_m[side] < found[number, 2]
                    face = min(rise_m, fall_m) / steps_m[side]
                    is_bank = crest_m - pit_m >= _LEAST_HEIGHT_M and face >= _LEAST_FACE_SLOPE
                    if (
                        is_nearest
                        and is_bank
                        and face >= _LEAST_CONTRAST * _slope_behind(heights_m, row, column, side, steps_m)
                    ):
                        found[number, 0], found[number, 1] = r * columns + c, crest_m - pit_m
                        found[number, 2] = step * steps_m[side]
                    break
        if found[number, 2]:
            cell = pits[number]
            while downstream[cell] >= 0 and levels_m[divmod(downstream[cell], columns)] == pond_m:
                cell = downstream[cell]
            found[number, 3] = cell


@kernel
def _slope_behind(heights_m: Floats, row: int, column: int, side: int, steps_m: Floats) -> float:
    """Average the slope, up or down, along the three ways that lead away from a side."""
    total_m, length_m = 0.0, 1e-9
    for turn in range(3, 6):
        back, before_m = (side + turn) % 8, heights_m[row, column]
        for step in range(1, max(_BEHIND_CELLS, int(_BEHIND_M / steps_m[back])) + 1):
            r, c = row + step * ROW_STEPS[back], column + step * COLUMN_STEPS[back]
            if not (0 <= r < heights_m.shape[0] and 0 <= c < heights_m.shape[1]) or np.isnan(heights_m[r, c]):
                break
            total_m += abs(heights_m[r, c] - before_m)
            length_m, before_m = length_m + steps_m[back], heights_m[r, c]
    return total_m / length_m


def report_embankments(
    embankments: list[Embankment],
    zones: Zones,
    outlets: Collection[int],
    routing: Routing,
    grid: Grid,
    settings: Terrain,
    findings: Findings,
) -> None:
    """Warn of the embankments that keep land from one of the zones `outlets`, or bring it land from another valley."""

    def reached(cell: int) -> set[int]:
        zone, passed = int(zones.labels.flat[cell]), set[int]()
        while zone >= 0:
            passed.add(zone)
            zone = zones.below[zone]
        return passed.intersection(outlets)

    sides = [
        (each, reached(each.pit), reached(each.beyond))
        for each in embankments
        if each.height_m - each.pond_depth_m >= _LEAST_DRY_M
    ]
    if not (sides := [(each, now, cut) for each, now, cut in sides if now != cut]):
        return
    sizes = zones.cells_above()
    for code, is_lost in (("embankment_turns_away", True), ("embankment_turns_in", False)):
        shares = {
            each: each.held_cells / sizes[list(cut - now or now - cut)].min()
            for each, now, cut in sides
            if bool(cut - now) == is_lost
        }
        notable = [each for each, share in shares.items() if share >= _LEAST_SHARE]
        spills = [each.spill for each in notable]
        # A pond that spills into another is counted with that one.
        last = [each for each in notable if not np.isin(routing.path(each.spill, -1)[1:], spills).any()]
        if sum(shares[each] for each in last) >= _NOTABLE_SHARE:
            largest = max(last, key=lambda each: each.held_cells)
            findings.add(
                "warning",
                code,
                at=grid.centre(largest.pit),
                height_m=largest.height_m,
                area_ha=sum(each.held_cells for each in last) * grid.cell_area_ha,
                count=len(last),
                settings=listed(_settings_that_cut(last, settings)),
            )


def _settings_that_cut(embankments: list[Embankment], settings: Terrain) -> list[str]:
    height_m, width_m = max(each.height_m for each in embankments), max(each.width_m for each in embankments)
    needs = {
        'conditioning = "breach"': settings.conditioning != "breach",
        f"breach_depth_m = {math.ceil(height_m + 0.5)}": height_m > settings.breach_depth_m,
        f"breach_length_m = {10 * math.ceil(width_m / 10 + 0.5)}": width_m > settings.breach_length_m,
    }
    return [setting for setting, is_needed in needs.items() if is_needed]
