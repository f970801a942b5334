"""The stages of `init`: look at the user's files, and write a project that fits them."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from watershed.core.checks import check_language
from watershed.core.grid import Dem
from watershed.core.text_files import plain_name
from watershed.errors import InputError, name_some
from watershed.findings import Findings, finding_record
from watershed.inputs.attributes import cell_text
from watershed.inputs.class_maps import Samples, attribute_names, every_class, sample_classes
from watershed.inputs.dem import read_dem
from watershed.inputs.legends import CN_COLUMNS, built_in_entry, likely_legend
from watershed.inputs.outlets import read_outlets
from watershed.inputs.rain import read_rain
from watershed.inputs.rasters import is_raster
from watershed.inputs.soil_legends import soil_group, soil_groups_of
from watershed.inputs.vectors import read_layer
from watershed.locale import Message, phrase, translate, worded
from watershed.outputs.init.project_file import legend_text, project_text, write_new
from watershed.outputs.summary import input_files
from watershed.project import BuiltInLegend, ClassMap, Rain, Soils, Terrain, validated
from watershed.rain.design_rain import design_rain
from watershed.terrain.snap import snap_radius_m

_LAND_USE_FIELDS = (
    "cover",
    "land_use",
    "landuse",
    "land_cover",
    "class",
    "clase",
    "uso",
    "cobertura",
    "clave",
    "cve_union",
)
_SOIL_FIELDS = ("clave_wrb", "group", "grupo", "hydgrp", "soil", "suelo", "class", "clase")
Settings = Mapping[str, Any]


def start_project(
    out: Path, language: str, *, terrain: Settings, land_use: Settings | None, soils: Settings, rain: Settings
) -> dict[str, Any]:
    """Write a project file and its legends, and list them with the steps left for the user and the findings."""
    findings = Findings(check_language(language))
    site, cover, ground = validated(Terrain, terrain), validated(ClassMap, land_use or {}), validated(Soils, soils)
    depths = validated(Rain, rain)
    input_files(site, cover, ground, depths)
    design_rain(depths, read_rain(depths, findings), findings)  # so that a gauge which cannot serve is refused now
    dem = read_dem(site, findings)
    read_outlets(site, dem, snap_radius_m(site, dem.grid), findings)
    sections = {"terrain": site.model_dump(), "land_use": cover.model_dump(), "soils": ground.model_dump()}
    prefix = "" if out.stem == "project" else f"{out.stem}_"
    texts: dict[Path, str] = {}
    steps: list[str] = []

    def add_step(key: str, /, **values: object) -> None:
        steps.append(worded(phrase("next_steps", key).format(project=out, **values), findings.language))

    if cover.source:
        field, classes = _classes(cover, "--land-use-field", _LAND_USE_FIELDS, likely_legend, dem, findings)
        legend = out.with_name(f"{prefix}legend.csv")
        known = likely_legend(classes)
        texts[legend] = _cover_legend(classes, known, language)
        sections["land_use"] |= {"field": field, "legend": legend.name}
        add_step("known_covers" if known else "covers", legend=legend, known=known)
        if known and (unknown := [name for name in classes if not built_in_entry(known, name)]):
            add_step("unknown_covers", legend=legend, names=name_some(unknown, 30))
    else:
        add_step("land_use")
    if ground.source:
        field, classes = _classes(
            ground, "--soils-field", _SOIL_FIELDS, lambda n: all(map(soil_group, n)), dem, findings
        )
        sections["soils"]["field"] = field
        if not all(map(soil_group, classes)):
            legend = out.with_name(f"{prefix}soil_legend.csv")
            groups = soil_groups_of(ground.model_copy(update={"field": field}), classes, findings)
            rows = [row | {"group": groups.get(row["class"])} for row in _rows(classes)]
            texts[legend] = legend_text(["class", "area_ha", "group"], rows)
            sections["soils"]["legend"] = legend.name
            add_step("known_soils" if groups.keys() >= classes.keys() else "soil_legend", legend=legend)
    elif cover.source and not ground.group:
        add_step("soil_group")
    if depths.station:
        add_step("return_periods")
    elif not (depths.depth_48h_mm and depths.depth_24h_mm):
        add_step("rain")
    written = depths.model_dump()
    for hours, key in ((48, "return_period_years"), (24, "upland_return_period_years")):
        if not depths.station and key not in depths.model_fields_set:  # a default must not pass for the user's word
            written[key] = None
            add_step("rain_period", hours=hours, key=key)
    if site.outlets is None:
        add_step("outlets")
    add_step("velocity")
    add_step("run", results=out.with_name("out"))

    area_ha = np.count_nonzero(np.isfinite(dem.heights_m)) * dem.grid.cell_area_ha
    network = {"drain_threshold_ha": min(50.0, float(f"{area_ha / 40:.1g}"))}
    text = project_text(out.parent, out.absolute().parent.name, language, "", **sections, rain=written, network=network)
    texts = {out: text} | texts
    write_new(texts)
    return {
        "files": list(map(str, texts)),
        "next_steps": steps,
        "findings": list(map(finding_record, findings.worst_first())),
    }


def _classes(
    settings: ClassMap,
    flag: str,
    usual_fields: tuple[str, ...],
    is_known: Callable[[list[str]], object],
    dem: Dem,
    findings: Findings,
) -> tuple[str | None, dict[str, float]]:
    """Choose the field of classes (given, with known values, or with a usual name), and measure each class in ha."""
    source, field = settings.source, settings.field
    assert source
    if field is None and not is_raster(source.path):
        polygons = read_layer(source, "polygons", dem.grid, Findings())
        fields = attribute_names(polygons)
        values = {name: [text for text in map(cell_text, polygons[name].unique()) if text] for name in fields}
        likely = [name for usual in usual_fields for name in fields if plain_name(name) == usual]
        known = [name for name in dict.fromkeys(likely + fields) if values[name] and is_known(values[name])]
        field = next(iter(known + likely), fields[0] if len(fields) == 1 else None)
        if field is None:
            raise InputError("{file}: say with {flag} which field holds the classes: {fields}.").format(
                file=source.path.name, flag=flag, fields=name_some(fields, 20)
            )
    samples = Samples.over(dem.grid, np.isfinite(dem.heights_m), Message("the DEM"))
    sampled = sample_classes(source, field, samples, dem.grid, findings)
    areas_ha = dict(zip(sampled.names, sampled.areas_ha, strict=True))
    return field, areas_ha | {name: 0.0 for name in every_class(source, field, dem.grid) if name not in areas_ha}


def _rows(classes: dict[str, float]) -> list[dict[str, Any]]:
    return [{"class": name, "area_ha": f"{ha:.2f}"} for name, ha in classes.items()]


def _cover_legend(classes: dict[str, float], known: BuiltInLegend | None, language: str) -> str:
    """Write a legend of covers, filled in from the built-in legend that knows every class, if there is one."""
    rows = _rows(classes)
    if known:
        rows = [{**(built_in_entry(known, row["class"]) or {}), **row} for row in rows]
        rows = [row | {"name": translate(row.get("name", ""), language)} for row in rows]
    return legend_text(["class", "name", "area_ha", "cover", *CN_COLUMNS], rows)
