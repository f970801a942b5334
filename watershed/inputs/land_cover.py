"""Land use and soils, as a curve number and a runoff coefficient for each cell of the DEM."""

import math
from collections.abc import Container
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from watershed.core.arrays import Floats, Ints, Mask
from watershed.core.grid import Grid, window_around
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.hydrology.covers import DUAL_SOIL_GROUPS, SLOPE_CLASS_LIMITS_PCT, SOIL_GROUPS, single_soil_group
from watershed.inputs.class_maps import Classes, Samples, sample_classes, sample_values
from watershed.inputs.legends import covers_of, matching_legend
from watershed.inputs.soil_legends import soil_groups_of
from watershed.locale import Message
from watershed.project import LandUse, Soils, Source
from watershed.runtime.workspace import grid_array, strips

_LEAST_MAPPED_SHARE = 0.5
_LEAST_USUAL_CURVE_NUMBER = 30  # the floor of TR-55, table 2-2
_MOST_SAMPLED_CELLS = 1 << 24  # beyond this, one sample stands for a square of cells


@dataclass(frozen=True)
class CellRunoff:
    """The runoff of each marked cell, row by row. Curve numbers are for antecedent moisture II."""

    curve_numbers: Floats
    runoff_coefficients: Floats  # NaN where the cover is not known


def read_runoff(
    land_use: LandUse, soils: Soils, grid: Grid, mask: Mask, slope_pct: Floats, findings: Findings
) -> CellRunoff:
    if land_use.source is None and not isinstance(land_use.curve_number, Source):
        one = _sampled(land_use, soils, grid, grid, np.ones((1, 1), bool), slope_pct[:1, :1], findings)
        return CellRunoff(*(np.broadcast_to(values, int(np.count_nonzero(mask))) for values in vars(one).values()))
    window = window_around(mask)
    part, mask, slope_pct = grid.cropped(window), mask[window], slope_pct[window]
    side = math.ceil(math.sqrt(mask.size / _MOST_SAMPLED_CELLS))
    if side == 1:
        return _sampled(land_use, soils, grid, part, mask, slope_pct, findings)

    squares = np.array([mask[top : top + side].any(axis=0) for top in range(0, part.rows, side)])
    squares = np.logical_or.reduceat(squares, np.arange(0, part.columns, side), axis=1)
    sizes_m = {"cell_width_m": side * part.cell_width_m, "cell_height_m": side * part.cell_height_m}
    coarse = replace(part, **sizes_m, rows=squares.shape[0], columns=squares.shape[1])  # type: ignore[arg-type]
    sampled = _sampled(land_use, soils, grid, coarse, squares, slope_pct[::side, ::side], findings)
    numbers, done = (np.cumsum(squares) - 1).reshape(squares.shape), 0
    runoff = CellRunoff(*(grid_array(int(np.count_nonzero(mask)), float) for _ in range(2)))
    for rows in strips(mask.shape):
        own = numbers[np.arange(rows.start, rows.stop) // side].repeat(side, axis=1)[:, : part.columns][mask[rows]]
        runoff.curve_numbers[done : done + len(own)] = sampled.curve_numbers[own]
        runoff.runoff_coefficients[done : done + len(own)] = sampled.runoff_coefficients[own]
        done += len(own)
    return runoff


def _sampled(
    land_use: LandUse, soils: Soils, grid: Grid, part: Grid, mask: Mask, slope_pct: Floats, findings: Findings
) -> CellRunoff:
    """Sample the runoff of the marked cells of `part`, which lies within the DEM's `grid`."""
    samples, count = Samples.over(part, mask, Message("the basin")), np.count_nonzero(mask)
    coefficients: Floats = np.full((count, 1), land_use.runoff_coefficient or np.nan)
    if source := land_use.source:
        slope_classes = np.searchsorted(SLOPE_CLASS_LIMITS_PCT, slope_pct[mask])
        curve_numbers, coefficients = _from_classes(source, land_use, soils, samples, grid, slope_classes, findings)
    elif isinstance(land_use.curve_number, Source):
        curve_numbers = _from_raster(land_use.curve_number, samples, findings)
    else:
        curve_numbers = np.full((count, 1), land_use.curve_number, float)
    if land_use.source is None and (soils.source or soils.group):
        findings.add("info", "soils_unused")
    if np.isnan(coefficients).any():
        findings.add("info", "no_runoff_coefficient")
    return CellRunoff(curve_numbers.mean(axis=1), coefficients.mean(axis=1))


def _from_raster(source: Source, samples: Samples, findings: Findings) -> Floats:
    values = sample_values(source, samples)
    if (wrong := (values < 1) | (values > 100)).any():
        raise InputError(
            "{file}: {area_ha:,.1f} ha of the basin have values such as {value:g}, but curve numbers run from 1 to "
            "100. If that marks no data, declare it in the file."
        ).format(file=source.path.name, area_ha=samples.area_ha(wrong), value=values[wrong][0])
    if (low := values < _LEAST_USUAL_CURVE_NUMBER).any():
        told = {"area_ha": samples.area_ha(low), "example": values[low][0], "least": _LEAST_USUAL_CURVE_NUMBER}
        findings.add("warning", "curve_numbers_like_classes", file=source.path.name, **told)
    _fill_gaps(values, None, source, samples, Message("Extend the raster, or move the outlet."), findings)
    return values


def _from_classes(
    source: Source, land_use: LandUse, soils: Soils, samples: Samples, grid: Grid, slopes: Ints, findings: Findings
) -> tuple[Floats, Floats]:
    classes = sample_classes(source, land_use.field, samples, grid, findings)
    known = covers_of(land_use.legend, classes.names, findings)
    if isinstance(land_use.legend, Path):
        cure = Message("Give it a row with a cover or a curve number in {name}.").format(name=land_use.legend.name)
    elif fitting := matching_legend(classes.names):
        cure = Message('Set legend = "{fitting}", which knows them all.').format(fitting=fitting)
    else:
        cure = Message(
            'The legend is "{legend}". Set legend to a CSV of your own; `watershed init` writes one.'
        ).format(legend=land_use.legend)
    _refuse_unknown(source, classes, known, Message("is not in the legend"), cure)
    covers = [known[name] for name in classes.names]
    if soils.source or soils.group:
        groups = _soil_groups(soils, samples, grid, findings)
    elif all(len(set(c.curve_numbers)) == 1 and (c.surface is None or c.fixed_runoff_coefficient) for c in covers):
        groups = np.zeros((1, 1), int)
    else:
        raise InputError(
            'Curve numbers depend on the soil. Under [soils] give group = "A", "B", "C" or "D" (--soil-group), or the '
            "path of a soil map."
        )
    gaps = classes.indices < 0
    curve_numbers = np.array([cover.curve_numbers for cover in covers])[classes.indices, groups]
    table = np.array([[cover.runoff_coefficients(group) for group in SOIL_GROUPS] for cover in covers])
    if land_use.runoff_coefficient:
        table[np.isnan(table)] = land_use.runoff_coefficient
    coefficients = table[classes.indices, groups, slopes[:, None]]
    curve_numbers[gaps] = np.nan
    coefficients[gaps] = land_use.runoff_coefficient or coefficients[~gaps].mean()
    given = None if isinstance(land_use.curve_number, Source) else land_use.curve_number
    cure = Message(
        "Extend the map, move the outlet, or give curve_number under [land_use] for the land that it leaves out."
    )
    _fill_gaps(curve_numbers, given, source, samples, cure, findings)
    return curve_numbers, coefficients


def _soil_groups(soils: Soils, samples: Samples, grid: Grid, findings: Findings) -> Ints:
    """Find the soil group of each sample, as an index into SOIL_GROUPS."""

    def index_of(group: str) -> int:
        return SOIL_GROUPS.index(single_soil_group(group, soils.underdrained))

    def report_dual(group: str, area_ha: float) -> None:
        if group in DUAL_SOIL_GROUPS:
            findings.add("info", "dual_soil_group", group=group, taken=SOIL_GROUPS[index_of(group)], area_ha=area_ha)

    source = soils.source
    if source is None:
        assert soils.group
        report_dual(soils.group, samples.area_ha(samples.mask) * samples.per_side**2)
        return np.full((1, 1), index_of(soils.group))
    classes = sample_classes(source, soils.field, samples, grid, findings)
    known = soil_groups_of(soils, classes.names, findings)
    cure = (
        Message("Give its group in {name}.").format(name=soils.legend.name)
        if isinstance(soils.legend, Path)
        else Message('Set legend to a CSV of class and group or, if the map is HYSOGs250m, to "hysogs".')
    )
    _refuse_unknown(source, classes, known, Message("has no hydrologic soil group"), cure)
    for name, area_ha in zip(classes.names, classes.areas_ha, strict=True):
        report_dual(known[name], area_ha)
    groups: Ints = np.array([index_of(known[name]) for name in classes.names], np.int8)[classes.indices]
    if (gaps := classes.indices < 0).any():
        if not soils.group:
            _refuse_mostly_blank(
                source, gaps, samples, Message("Give group under [soils] for the land that it leaves out.")
            )
        taken = index_of(soils.group) if soils.group else int(np.bincount(groups[~gaps]).argmax())
        groups[gaps] = taken
        findings.add(
            "info" if soils.group or gaps.mean() < 0.01 else "warning",
            "soil_gaps",
            file=source.path.name,
            area_ha=samples.area_ha(gaps),
            share=gaps.mean(),
            group=SOIL_GROUPS[taken],
        )
    return groups


def _refuse_unknown(source: Source, classes: Classes, known: Container[str], problem: str, cure: str) -> None:
    by_area = sorted(zip(classes.areas_ha, classes.names, strict=True), reverse=True)
    if unknown := [
        f'"{name}" ({area_ha:,.{0 if area_ha >= 10 else 2}f} ha)' for area_ha, name in by_area if name not in known
    ]:
        others = (
            Message(" The same goes for {listed}.").format(listed=name_some(unknown[1:], 15)) if unknown[1:] else ""
        )
        raise InputError("{file}: class {unknown} {problem}. {cure}{others}").format(
            file=source.path.name, unknown=unknown[0], problem=problem, cure=cure, others=others
        )


def _refuse_mostly_blank(source: Source, gaps: Mask, samples: Samples, cure: str) -> None:
    if 1 - gaps.mean() < _LEAST_MAPPED_SHARE:
        raise InputError("{file} covers only {mean:.0%} of the basin and leaves out {area_ha:,.0f} ha. {cure}").format(
            file=source.path.name, mean=1 - gaps.mean(), area_ha=samples.area_ha(gaps), cure=cure
        )


def _fill_gaps(
    curve_numbers: Floats, given: float | None, source: Source, samples: Samples, cure: str, findings: Findings
) -> None:
    gaps = np.isnan(curve_numbers)
    if not gaps.any():
        return
    if given is None:
        _refuse_mostly_blank(source, gaps, samples, cure)
    curve_numbers[gaps] = taken = given or curve_numbers[~gaps].mean()
    findings.add(
        "info" if given or gaps.mean() < 0.01 else "warning",
        "land_use_gaps",
        file=source.path.name,
        area_ha=samples.area_ha(gaps),
        share=gaps.mean(),
        curve_number=taken,
    )
