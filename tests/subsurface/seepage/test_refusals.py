"""A section that cannot be solved gives an error, and no picture."""

import pytest

import watershed
from tests.support.pseudo_language import english_in
from tests.support.sections import boundary, box, codes, pile, rectangular_dam, solved, zone
from watershed.subsurface.seepage import steady

SOIL = zone("a", box(0, 0, 8, 2))
IN, OUT = boundary("in", "head", [[0, 0], [0, 2]], 9), boundary("out", "head", [[8, 0], [8, 2]], 5)
DRAWDOWN = {"times_h": [0, 1], "levels_m": [1, 0]}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"zones": [SOIL, zone("b", box(3, 1, 5, 3))], "boundaries": [IN, OUT]}, 'Zones "a" and "b" overlap'),
        ({"zones": [SOIL, zone("b", box(9, 0, 10, 2))], "boundaries": [IN, OUT]}, "separate pieces"),
        ({"zones": [zone("a", [[0, 0], [8, 2], [8, 0], [0, 2]])], "boundaries": [IN, OUT]}, "crosses itself"),
        ({"zones": [SOIL]}, "has no head"),
        ({"zones": [SOIL], "boundaries": [IN | {"kind": "water", "level_m": -3}]}, "has no head"),
        ({"zones": [SOIL], "boundaries": [IN]}, "No water flows"),
        ({"zones": [SOIL], "boundaries": [IN, OUT | {"level_m": 9}]}, "No water flows"),
        ({"zones": [SOIL], "boundaries": [IN, OUT], "cutoffs": [{"line": [[4, 0], [4, 2]]}]}, "No water flows"),
        ({"zones": [SOIL], "boundaries": [IN, OUT | {"line": [[9, 0], [9, 2]]}]}, '"out" is off the outline'),
        ({"zones": [SOIL], "boundaries": [IN, OUT | {"line": [[0, 2], [8, 2]]}]}, "meet at .* different heads"),
        ({"zones": [SOIL | {"permeability_ms": 0}], "boundaries": [IN, OUT]}, "number 1: .*permeability_ms is 0"),
        ({"sheet_pile": pile(permeability_ms=0)}, "permeability_ms is 0"),
        ({"sheet_pile": pile(10)}, "closes the layer"),
        ({"sheet_pile": pile(dept_m=3)}, 'Did you mean "depth_m"'),
        ({"sheet_pile": pile(), "piezometers": [{"name": "P", "at": [3, 3]}]}, "outside the soil"),
        ({"sheet_pile": pile(), "zones": [SOIL]}, "exactly one way"),
        ({"sheet_pile": pile(), "format_version": 2}, "later release"),
        ({"dike": rectangular_dam(1, 1, 2)}, "upstream level must be the higher"),
        ({"dike": rectangular_dam(1, 1, 0), "transient": DRAWDOWN}, "needs drainable_porosity"),
    ],
)
def test_refused(tables, words, tmp_path):
    with pytest.raises(watershed.InputError, match=words):
        watershed.analyse_seepage(tables, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_too_large_a_mesh(monkeypatch):
    monkeypatch.setattr("watershed.core.size_limits.MOST_MESH_NODES", 1000)
    with pytest.raises(watershed.InputError, match="over 1000 nodes"):
        solved(sheet_pile=pile())


def test_a_free_surface_that_does_not_converge(monkeypatch, tmp_path):
    monkeypatch.setattr(steady, "MOST_ITERATIONS", 2)
    with pytest.raises(watershed.InputError, match="did not converge"):
        watershed.analyse_seepage({"dike": rectangular_dam(2, 1, 0)}, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("depth_m", "code"), [(1, "seepage_heaves"), (2.5, "seepage_little_safety"), (5, None)])
def test_a_short_pile_heaves(depth_m, code):
    """The exit gradient is near h / (pi D): 1.27, 0.50 and 0.24."""
    assert codes(solved(sheet_pile=pile(depth_m))) & {"seepage_heaves", "seepage_little_safety"} == {code} - {None}


def test_a_refusal_translates_the_names_that_a_template_gave(pseudo):
    with pytest.raises(watershed.InputError, match='"fill" has none') as refusal:
        solved(dike=rectangular_dam(1, 1, 0), transient=DRAWDOWN)
    assert not english_in(refusal.value.in_language(pseudo))
