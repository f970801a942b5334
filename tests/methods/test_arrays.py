import dataclasses
import doctest
import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

from tests.support.terrains import at, valley, write_raster
from watershed import InputError, methods
from watershed.methods import METHODS

MAXIMA = [82.8, 65.7, 65.9, 62, 75.7, 75.2, 68.5, 59.8, 97.9, 90.75, 102.2, 100.2]


@pytest.fixture(params=METHODS)
def case(request, tmp_path):
    """A method, with sound arguments: those of its example, if it has one."""
    method, calls = METHODS[request.param], []
    function = method.function

    def recorded(*values, **named):
        calls.append(inspect.signature(function).bind(*values, **named).arguments)
        return function(*values, **named)

    if method.example:
        source = "".join(each.source for each in doctest.DocTestParser().get_examples(method.example))
        exec(source, {function.__name__: recorded})
    elif request.param == "slope-area-dem":
        write_raster(tmp_path / "v.tif", valley(rows=11, along=0, across=0.05))
        recorded(tmp_path / "v.tif", "m", *at(5, 10), *at(5, 50), 24, 0.01, 0.03)
    else:
        recorded(MAXIMA, 25)
    return method, getattr(methods, function.__name__), calls[0]


def values_of(result):
    return vars(result) if dataclasses.is_dataclass(result) else {"value": result}


@pytest.mark.slow
def test_each_element_is_exactly_the_result_of_its_single_values(case):
    method, public, example = case
    random, rows, expected = np.random.default_rng(1), [], []
    singles = [each.name for each in method.parameters if not each.is_list and each.name in example]
    scaled = [each.name for each in method.parameters if each.kind is float and each.name in singles]
    for attempt in range(8):
        row = example | {n: example[n] * random.uniform(0.9, 1.1) for n in scaled if attempt and random.random() < 0.5}
        try:
            expected.append(method.function(**row))
        except InputError:
            continue
        rows.append(row)
        assert repr(public(**row)) == repr(expected[-1])  # the types too
    assert len(rows) > 1
    table = pd.DataFrame(rows, index=[f"site {9 - place}" for place in range(len(rows))])
    # A list is one value, and is read by position whatever its labels.
    lists = {n: pd.Series(v, index=range(len(v), 0, -1)) for n, v in example.items() if n not in singles}
    if not singles:
        assert public(**lists) == expected[0]
        return
    for convert, kind in ((pd.Series, pd.Series), (np.asarray, np.ndarray), (list, np.ndarray)):
        for field, column in values_of(public(**lists, **{name: convert(table[name]) for name in singles})).items():
            assert type(column) is kind
            assert kind is np.ndarray or column.index.equals(table.index)
            assert [None if each != each else each for each in column] == [values_of(one)[field] for one in expected]


@pytest.mark.slow
def test_a_missing_element_of_any_parameter_is_refused_with_its_position(case):
    method, public, example = case
    for name in (each.name for each in method.parameters if not each.is_list and each.name in example):
        with pytest.raises(InputError, match=rf"At position 1 \({name}=nan\): {name} is missing"):
            public(**example | {name: [example[name], np.nan]})


def test_arrays_broadcast():
    minutes = methods.kirpich_tc_min(np.array([[10_500], [500]]), [40, 4, 2])
    assert (minutes.shape, minutes.dtype, minutes[1, 2]) == ((2, 3), float, methods.kirpich_tc_min(500, 2))
    assert minutes[0, 0] == pytest.approx(207.8, abs=0.05)


def test_a_frame_keeps_its_labels():
    rain_mm = pd.DataFrame({"a": [148.0, 10.0]}, index=[1998, 1999])
    assert methods.excess_rain_mm(rain_mm, 78).round().to_dict() == {"a": {1998: 87, 1999: 0}}


def test_no_elements_give_no_results():
    peak = methods.rational_peak(0.4, 100, np.array([]))
    assert (peak.peak_flow_m3s.shape, peak.peak_flow_m3s.dtype, peak.cautions.shape) == ((0,), float, (0,))


def test_none_leaves_out_an_optional_value_and_nan_stands_for_none_in_a_result():
    pipes = methods.drain_pipe(0.002, 0.01, 0.013, diameter_m=[None, 0.05])
    assert np.isnan(pipes.full_flow_m3s).tolist() == [True, False]
    assert pipes.cautions.tolist() == [(), ("drain_pipe_narrow", "drain_pipe_over")]


@pytest.mark.parametrize(
    ("length_m", "drop_m", "words"),
    [
        (500, np.array([4, -3]), "At position 1 (drop_m=-3): drop_m is -3. Give a number above 0."),
        (500, np.array([[4, 3], [0, 1]]), "At position 1, 0 (drop_m=0)"),
        (500, pd.Series([4, -3], index=["R1", "R2"]), "At position 1, labelled R2 (drop_m=-3)"),
        (500, pd.Series([4, None], dtype="Int64"), "drop_m is missing"),
        (500, np.ma.masked_equal([4, 9999], 9999), "At position 1 (drop_m=nan)"),
        (500, [4, "3"], "wrong type"),
        (500, [4, None], "drop_m is missing"),
        ([500, 1e300], 4, "At position 1 (length_m=1e+300): The values are too large"),
        ([500, 600], [1, 2, 3], "length_m (2,), drop_m (3,)"),
        (pd.Series([500, 600]), np.ones((2, 2)), "The shapes do not match"),
        (pd.Series([500, 600]), pd.Series([4, 3], index=[1, 0]), "length_m and drop_m have different labels"),
    ],
)
def test_refusals(length_m, drop_m, words):
    with pytest.raises(InputError) as refusal:
        methods.kirpich_tc_min(length_m, drop_m)
    assert words in str(refusal.value)


def test_the_reason_for_a_bad_element_is_translated():
    with pytest.raises(InputError) as refusal:
        methods.kirpich_tc_min(500, [-3])
    assert refusal.value.in_language("es").startswith("En la posición 0 (drop_m=-3): drop_m es -3.")


def test_a_list_has_one_dimension():
    with pytest.raises(InputError, match="maxima has 2 dimensions"):
        methods.gumbel(np.reshape(MAXIMA * 2, (12, 2)), 10)


def test_a_formula_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(methods.kirpich_tc_min)) is methods.kirpich_tc_min


def test_a_misspelt_choice_is_refused():
    with pytest.raises(InputError, match='Did you mean "power"'):
        methods.fill_gap([1, 2, 4], [3, 12, 48], 3, "powr")
    with pytest.raises(InputError, match='Did you mean "storm"'):
        methods.lebediev(MAXIMA, 10, "storms")
