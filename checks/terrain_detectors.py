"""Count hits and false alarms of the terrain's findings on generated ground: `python -m checks.terrain_detectors`."""

import re
import sys
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import shapely
from scipy import ndimage

import watershed
from tests.support.terrains import at, codes, fractal, message, write_raster
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.workflows.site import route_site

SIZE = 160
TREATMENTS = ("smooth", "noisy", "whole metres", "resampled", "mirrored")


def treated(heights, treatment, seed):
    if treatment == "noisy":
        heights = heights + np.random.RandomState(seed).normal(0, 0.05, heights.shape)
    if treatment == "resampled":
        coarse = ndimage.zoom(heights, 0.5, order=1)
        heights = ndimage.zoom(coarse, np.divide(heights.shape, coarse.shape), order=1)
    if treatment == "mirrored":
        heights = heights[:, ::-1]
    return (heights.round() if treatment == "whole metres" else heights).astype("float32")


def grounds(seeds):
    """Yield fractal ground, from a plain to hills, in each treatment."""
    for seed, relief_m, treatment in product(range(seeds), (0.6, 2, 6, 20), TREATMENTS):
        yield treated(fractal(SIZE, seed, relief_m, tilt=relief_m / 300), treatment, seed), seed


def traced(folder, heights, outlets=None, **keys):
    return watershed.delineate(write_raster(folder / "dem.tif", heights), outlets, height_unit="m", **keys)


def routed(folder, heights):
    return route_site(Terrain(dem=write_raster(folder / "dem.tif", heights)), Findings(), silent)[0].routing


def inside(result, shape):
    return shapely.contains_xy(result.basins.geometry[0], *at(*np.indices(shape)))


def on_streams(routing, count, seed):
    """Choose cells of streams of 10 ha or more, away from the edge."""
    above = np.pad(routing.cells_above.reshape(SIZE, SIZE)[12:-12, 12:-12], 12)
    cells = np.flatnonzero(above >= 1000)
    return np.random.RandomState(seed).choice(cells, count) if len(cells) else []


def stated_ha(result, code, place=0):
    return float(re.findall(r"([\d.]+) ha", re.sub(r"(?<=\d)\s(?=\d)", "", message(result, code)))[place])


def hollows(folder, seeds):
    """Bowls and diked polders, whose land is a circle of 500 m."""
    away = np.hypot(*(np.indices((SIZE, SIZE - 1)) - np.array([80, 79])[:, None, None]))
    for seed, depth_m, dike_m, treatment in product(range(seeds), (0.8, 3, 20), (0, 2), TREATMENTS):
        heights = depth_m * (1 - abs(away / 50 - 1)) + dike_m * (abs(away - 50) < 1.5)
        heights = heights + fractal(SIZE, seed, depth_m / 40, tilt=0)[:, :-1] + 0.2
        area_ha = traced(folder, treated(heights, treatment, seed), [at(80, 79)]).basins.area_ha[0]
        yield f"hollow, {treatment}: drains whole, to 10 %", abs(area_ha / 78.5 - 1) < 0.1


def streams(folder, seeds):
    """Outlets on natural streams, with no road."""
    for heights, seed in grounds(seeds):
        routing = routed(folder, heights)
        for cell in on_streams(routing, 2, seed):
            result = traced(folder, heights, [at(*divmod(cell, SIZE))])
            for code in ("hollow_ends_at_outlet", "outlet_in_hollow", "outlet_at_confluence"):
                yield f"natural stream: {code}", code in codes(result)
            yield "natural stream: embankment", any(code.startswith("embankment") for code in codes(result))
            yield (
                "natural stream: area changed by 5 %",
                abs(result.basins.area_ha[0] * 100 / routing.cells_above[cell] - 1) > 0.05,
            )
            if "outlet_at_confluence" in codes(result):
                place = tuple(map(float, message(result, "outlet_at_confluence").split()[-1][:-1].split(",")))
                moved_ha = traced(folder, heights, [place]).basins.area_ha[0]
                yield (
                    "confluence: the move gives the area",
                    abs(moved_ha - stated_ha(result, "outlet_at_confluence", 1)) < 0.06,
                )


def embankments(folder, seeds):
    """A road 7 m high, or one 3 m high and 130 m wide, across the largest basin."""
    for (heights, seed), (rise_m, cells) in product(grounds(seeds), ((7, 2), (3, 13))):
        before = traced(folder, heights).basins.iloc[0]
        outlet, heights = [(before.outlet_x, before.outlet_y)], heights.copy()
        heights[90 + seed : 90 + seed + cells] += rise_m
        result = traced(folder, heights, outlet)
        area_ha, is_told = result.basins.area_ha[0], "embankment_turns_away" in codes(result)
        share = area_ha / traced(folder, heights, outlet, breach_depth_m=9, breach_length_m=160).basins.area_ha[0]
        if area_ha < 0.85 * before.area_ha and share < 0.85:
            yield "road takes over 15 % that a cut gives back: told", is_told
        elif area_ha > 0.97 * before.area_ha and share > 0.97:
            yield "road takes under 3 %: told", is_told
        if is_told:
            keys = {
                key: float(value)
                for key, value in re.findall(r"(\w+) = (\d+)", message(result, "embankment_turns_away"))
            }
            cut_ha = traced(folder, heights, outlet, **keys).basins.area_ha[0]
            told_ha = area_ha + stated_ha(result, "embankment_turns_away")
            yield "road: the setting gives the area, to 10 %", abs(cut_ha / told_ha - 1) < 0.1


def rims(folder, seeds):
    """DEMs cut to their largest basin, and cut to a blind outline."""
    for seed, relief_m, treatment in product(range(seeds), (0.3, 0.6, 1.2, 6), TREATMENTS):
        true = fractal(SIZE, seed, relief_m, tilt=relief_m / 300)
        heights = treated(true, treatment, seed)
        whole = traced(folder, true if treatment == "whole metres" else heights)
        for kind, mask in (
            ("its basin", inside(whole, heights.shape)),
            ("another's outline", np.rot90(inside(whole, heights.shape))),
        ):
            result = traced(folder, cut := np.where(mask, heights, np.nan))
            is_told = "rim_may_be_divide" in codes(result)
            if kind == "its basin":
                is_whole = result.basins.area_ha[0] > 0.98 * whole.basins.area_ha[0]
                yield "cut to its basin: whole", is_whole
                if not is_whole:
                    yield "cut to its basin, not whole: told", is_told
            else:
                yield "cut blind: closed", "rim_closed" in codes(result)
                yield "cut blind: told that it may be a basin", is_told
            if is_told:
                closed_ha = traced(folder, cut, rim="closed").basins.area_ha[0]
                yield (
                    "rim: the setting gives the area",
                    abs(closed_ha - stated_ha(result, "rim_may_be_divide", 1)) < 0.06,
                )


def edges(folder, seeds):
    """Windows on a basin that the whole DEM holds: close around it, or cutting off its head."""
    for heights, seed in grounds(seeds):
        for cell in on_streams(routed(folder, heights), 2, seed):
            outlet = [at(*divmod(cell, SIZE))]
            mask = inside(traced(folder, heights, outlet), heights.shape)
            if mask[[0, -1]].any() or mask[:, [0, -1]].any():
                continue
            rows, columns = ndimage.find_objects(mask.astype(int))[0]
            for margin in (1, 3):
                sides = slice(max(0, columns.start - margin), columns.stop + margin)
                bottom = rows.stop + margin * (rows.stop > cell // SIZE + 3)  # or the outlet is on the edge
                window = np.full_like(heights, np.nan)
                part = np.s_[max(0, rows.start - margin) : bottom, sides]
                window[part] = heights[part]
                yield (
                    f"window {margin} cells past the divide: told",
                    "basin_at_edge" in codes(traced(folder, window, outlet)),
                )
            if mask[: (top := (2 * rows.start + cell // SIZE) // 3)].sum() > 0.05 * mask.sum():
                window[:top] = np.nan
                yield "window without the head: told", "basin_at_edge" in codes(traced(folder, window, outlet))


def counts(trial, seeds):
    """Return, for each question of a trial, how often the answer was yes and how often it was asked."""
    with tempfile.TemporaryDirectory() as folder:
        answers = Counter((question, bool(answer)) for question, answer in trial(Path(folder), seeds))
    return {name: (answers[name, True], answers[name, True] + answers[name, False]) for name, _ in sorted(answers)}


if __name__ == "__main__":
    for trial in (hollows, streams, embankments, rims, edges):
        if trial.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            for question, (yes, asked) in counts(trial, 3).items():
                print(f"{question}: {yes} of {asked}", flush=True)
