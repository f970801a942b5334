import math

import numpy as np
import pytest
import shapely
from shapely import box

from tests.support.herringbones import assert_sound, farthest_m, random_fill
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.project.subdrains import Herringbone
from watershed.works.subdrains.fill import lay_out
from watershed.works.subdrains.laterals import drained_land
from watershed.works.subdrains.site import FillSite

RECTANGLE = box(0, 0, 200, 80)
SHAPES = {
    "corner outlet": (RECTANGLE, (0, 0)),
    "outlet in the middle": (box(0, 0, 100, 100), (50, 50)),
    "U, with the outlet away from it": (box(0, 0, 200, 160) - box(60, 60, 140, 160), (30, 170)),
    "ring": (shapely.Point(0, 0).buffer(80) - shapely.Point(10, 0).buffer(30), (0, -80)),
    "outlet in a hole": (box(0, 0, 120, 120) - box(40, 40, 80, 80), (60, 50)),
    "strip narrower than the spacing": (box(0, 0, 300, 8), (0, 4)),
    "plot smaller than the spacing": (box(0, 0, 6, 5), (0, 2)),
    **{f"random {seed}": random_fill(seed, (500_000, 2_200_000)) for seed in range(8)},
}


def laid(area, outlet, collectors=(), spacing_m=20, angle_deg=45):
    layout = Herringbone(area=area.exterior.coords[:], outlet=outlet, spacing_m=spacing_m, angle_deg=angle_deg)
    return lay_out(FillSite(area, outlet, tuple(map(shapely.LineString, collectors)), None, None), layout, Findings())


@pytest.mark.slow
@pytest.mark.parametrize("name", SHAPES)
def test_any_outline_is_drained_by_a_sound_tree(name):
    area, outlet = SHAPES[name]
    work = laid(area, outlet)
    assert_sound(area, outlet, work.pipes, drained_land(work))
    assert farthest_m(area, [pipe.line for pipe in work.pipes], 2) < 20


@pytest.mark.slow
@pytest.mark.parametrize("angle_deg", [30, 60, 90])
def test_a_rectangle_gets_the_textbook_herringbone(angle_deg):
    work = laid(RECTANGLE, (0, 40), spacing_m=10, angle_deg=angle_deg)
    (collector,) = (pipe for pipe in work.pipes if pipe.kind == "collector")
    assert collector.high == pytest.approx((200 - 10 / 4, 40), abs=0.1)
    for side in (1, -1):
        ribs = [pipe for pipe in work.pipes if pipe.parent == 0 and side * pipe.heading > 0 and pipe.low[0] < 190]
        assert [math.degrees(rib.heading) for rib in ribs] == pytest.approx([side * angle_deg] * len(ribs), abs=0.1)
        assert np.diff([rib.low[0] for rib in ribs]) * math.sin(math.radians(angle_deg)) == pytest.approx(10)
    assert sum(pipe.length_m for pipe in work.pipes) == pytest.approx(RECTANGLE.area / 10, rel=0.2)


def test_each_pipe_drains_the_land_nearest_to_it():
    work = laid(*SHAPES["ring"])
    lands, lines = drained_land(work), [pipe.line for pipe in work.pipes]
    points = shapely.points(np.random.default_rng(1).uniform(-80, 80, (1500, 2)))
    for land, line in zip(lands, lines, strict=True):
        own = points[shapely.contains(land, points)]
        assert (shapely.distance(own, line) <= shapely.distance(own, shapely.MultiLineString(lines)) + 20 / 16).all()


def test_drawn_collectors_may_come_in_any_order_and_direction():
    work = laid(RECTANGLE, (0, 40), [[(100, 75), (80.2, 40.3)], [(190, 20), (120, 40), (0.2, 40)]])
    collectors = [(pipe.low, pipe.high, pipe.parent) for pipe in work.pipes if pipe.kind == "collector"]
    assert collectors == [
        ((0, 40), (120, 40), None),
        ((120, 40), (190, 20), 0),
        (pytest.approx((80.2, 40)), (100, 75), 0),
    ]
    assert_sound(RECTANGLE, (0, 40), work.pipes, drained_land(work))


@pytest.mark.parametrize(
    ("outlet", "collectors", "words"),
    [
        ((0, 40), [[(5, 40), (190, 40)]], "does not lead to the outlet"),
        ((0, 40), [[(0, 40), (190, 40)], [(50, 40), (80, 70), (110, 40)]], "closes a loop"),
        ((0, 40), [[(0, 40), (190, 40)], [(50, 40), (80, 70), (110, 10)]], "crosses"),
        ((0, 40), [[(0, 40), (-50, 40)]], "No collector runs inside"),
        ((40, 5000), [], "from the fill"),
    ],
)
def test_refusals(outlet, collectors, words):
    with pytest.raises(InputError, match=words):
        laid(RECTANGLE, outlet, collectors)
