"""A drawn layout is its geometry: however its lines are cut, turned and ordered, the links are the same."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely.ops import substring

import watershed
from tests.support.terrains import at, project, valley, write_layer, write_raster
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.network.drawn import DrawnLayout, drawn_links
from watershed.network.strokes import Edge, Feature
from watershed.project import Terrain

pytestmark = pytest.mark.slow

OUTLET = at(99, 30)


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    path = write_raster(tmp_path_factory.mktemp("dem") / "dem.tif", valley())
    return read_dem(Terrain(dem=path, height_unit="m"), Findings())


def layout(random):
    """A crooked main, and bent laterals at any angle that meet it, fall short of it or overshoot it."""
    main = shapely.LineString([*(at(row, 30 + random.uniform(-3, 3)) for row in range(-2, 90, 18)), OUTLET])
    lines = [main]
    for share in random.choice(np.arange(0.3, 0.95, 0.12), random.integers(1, 5), replace=False):
        mouth, angle = np.array(main.interpolate(share, normalized=True).coords[0]), random.uniform(0.25, 1.6)
        away = np.array([random.choice([-1, 1]) * np.sin(angle), np.cos(angle)])
        bend = mouth + away * random.uniform(25, 70)
        head = bend + away * 60 + [np.sign(away[0]) * 60, 0]
        lines.append(shapely.LineString([head, bend, mouth + away * random.choice([0, 0, 9, -12])]))
    return lines


def cut_up(lines, random):
    """At random places, at every corner and where lines meet; in pieces from 3 m long."""
    pieces = []
    for line in lines:
        marks = [*line.coords, *shapely.get_coordinates(line.intersection([each for each in lines if each != line]))]
        cuts_m = [line.project(shapely.Point(mark)) for mark in marks if random.random() < 0.7]
        cuts_m += [*np.arange(0, line.length, random.choice([3, 11, 45, 200]))]
        cuts_m = sorted({round(m, 9) for m in cuts_m if 0.5 < m < line.length - 0.5})
        cuts_m = [m for before_m, m in pairwise([0, *cuts_m]) if m - before_m > 0.5]
        pieces += [substring(line, *span_m) for span_m in pairwise([0, *cuts_m, line.length])]
    return [pieces[n].reverse() if random.random() < 0.3 else pieces[n] for n in random.permutation(len(pieces))]


def links_of(lines, dem):
    """The links with their repairs, or the kind of refusal."""
    edges, findings = [Edge(line, Feature(str(n))) for n, line in enumerate(lines, 1)], Findings()
    try:
        links = drawn_links(DrawnLayout("lines", edges, dem), [OUTLET], 100, 20, findings)
    except watershed.InputError as error:
        return error.args[0].template, []
    repairs = sorted(each.code for each in findings.found if each.code != "line_reversed")
    return repairs, sorted((link.line for link in links), key=lambda line: round(line.length, 3))


@pytest.mark.parametrize("seed", range(60))
def test_cutting_the_lines_changes_no_link_and_no_repair(dem, seed):
    random = np.random.default_rng(seed)
    lines = layout(random)
    (repairs, whole), (cut_repairs, cut) = links_of(lines, dem), links_of(cut_up(lines, random), dem)
    assert cut_repairs == repairs
    assert len(cut) == len(whole)
    assert all(shapely.frechet_distance(*shapely.simplify(pair, 1e-4)) < 1e-3 for pair in zip(whole, cut, strict=True))


def test_most_of_those_layouts_are_planned_and_some_are_repaired(dem):
    outcomes = [links_of(layout(np.random.default_rng(seed)), dem) for seed in range(60)]
    assert sum(bool(links) for _, links in outcomes) > 40
    assert {"gap_closed", "overshoot_trimmed", "line_off_dem"} <= {code for codes, _ in outcomes for code in codes}


@pytest.mark.parametrize("names", [None, ["main", "upper", "lower"]])
def test_the_last_piece_of_a_lateral_at_a_sharp_angle_is_no_duplicate(valley_dem, tmp_path, names):
    lateral = [at(20, 14), at(60, 28.6), at(66, 30)]
    lines = [shapely.LineString(each) for each in ([at(5, 30), OUTLET], lateral[:2], lateral[1:])]
    drawn = write_layer(tmp_path / "l.gpkg", lines, **({"name": names} if names else {}))
    plan = watershed.plan(project(valley_dem, terrain={"outlets": [OUTLET]}, network={"collectors": drawn}))
    assert plan.reaches.length_m.sum() == pytest.approx(sum(line.length for line in lines))


def test_a_line_cut_with_small_gaps_loses_no_piece(dem):
    main, lateral = shapely.LineString([at(5, 30), OUTLET]), shapely.LineString([at(20, 14), at(60, 28.6), at(66, 30)])
    pieces = [substring(lateral, start_m + 0.15, start_m + 45) for start_m in range(0, 480, 45)]
    repairs, links = links_of([main, *pieces], dem)
    assert set(repairs) == {"gap_closed"}
    assert sum(line.length for line in links) == pytest.approx(main.length + lateral.length - 0.15)


def test_a_shapefile_that_cut_the_unit_from_a_field_gets_a_warning(valley_dem, tmp_path):
    drawn = write_layer(tmp_path / "l.shp", [shapely.LineString([at(5, 30), OUTLET])], bed_width_=[10])
    plan = watershed.plan(project(valley_dem, terrain={"outlets": [OUTLET]}, network={"collectors": drawn}))
    assert "unit_assumed" in {each.code for each in plan.findings}
