"""What is no real number never becomes one."""
import collections
import decimal
import fractions

import numpy as np
import pandas
import pytest
from problems import bowl
from pytest import approx

import sextant

MISSING = [np.ma.masked, np.ma.array(1.0, mask=True), np.ma.array([1], mask=True), pandas.NA,
           pandas.NaT, np.timedelta64("NaT", "ns"), np.datetime64("NaT", "ns")]
HALF_MISSING = [
    np.ma.array([1.0, 2.0], mask=[False, True]), np.ma.array([1, 2], object, mask=[False, True]),
    [1.0, np.ma.masked], (1.0, None), [1, pandas.NA], pandas.Series([1, None], dtype="Int64"),
    collections.deque([1.0, np.ma.masked]), np.array([1.0, np.ma.masked], dtype=object)]
NESTED = [[np.ma.array([1.0]), np.ma.array([2.0], mask=True)],
          [[np.ma.array([1.0, 2.0], mask=[False, True])]]]


def has_failed(result):
    [row] = result.evaluations
    return bool(row["failure"]) and not result.feasible


def test_a_masked_value_does_not_become_the_best():
    result = sextant.minimize(lambda x: np.ma.array(1 + (x - 3) ** 2, mask=x > 2).max(), [1.0])
    assert result.fun == approx(2, abs=0.05)


@pytest.mark.parametrize("value", MISSING)
def test_a_missing_objective_is_a_failure(value):
    assert has_failed(sextant.minimize(lambda x: value, [0], max_evaluations=1))
    told, added = sextant.Optimizer([0]), sextant.Optimizer([0])
    told.tell(told.ask()[0], value)
    added.add([1], value)
    assert has_failed(told.result()) and has_failed(added.result())
    assert has_failed(sextant.Optimizer([0], earlier=[{"x": [1], "fun": value}]).result())


@pytest.mark.parametrize("values", HALF_MISSING + NESTED)
def test_a_missing_element_is_a_failure(values):
    def fun(x):
        return values

    assert has_failed(sextant.minimize(fun, [0], objectives=2, max_evaluations=1))
    assert has_failed(sextant.least_squares(fun, [0], max_evaluations=1))
    assert has_failed(sextant.minimize(bowl, [0, 0], constraints={"type": "ineq", "fun": fun},
                                       max_evaluations=1))
    search = sextant.Optimizer([0], limits=[(0, 5)] * 2)
    search.tell(search.ask()[0], 1, values)
    assert has_failed(search.result())


@pytest.mark.parametrize("values", HALF_MISSING)
def test_a_missing_element_of_an_earlier_result_is_a_failure(values):
    earlier = [{"x": [1], "fun": 1, "constr": [values]}]
    assert has_failed(sextant.Optimizer([0], limits=[(0, 5)] * 2, earlier=earlier).result())


def test_an_empty_cell_under_failure_is_no_failure():
    table = pandas.DataFrame([{"x": [1], "fun": 5}, {"x": [2], "fun": 1, "failure": "no mesh"}])
    assert sextant.Optimizer([0], earlier=table.to_dict("records")).result().fun == 5


@pytest.mark.parametrize("value", [np.complex128(1 + 1j), b"1.5", np.timedelta64(5, "ns")])
def test_other_things_are_refused_even_among_objects(value):
    for residuals in [fractions.Fraction(1), value], np.array([None, value], dtype=object)[1:]:
        with pytest.raises(TypeError, match="the value of residuals must be a real number"):
            sextant.least_squares(lambda x: residuals, [0])


@pytest.mark.parametrize("values", [
    np.ma.array([1, 2]), [decimal.Decimal(1), fractions.Fraction(2)], range(1, 3),
    pandas.Series([1, 2], dtype="Int64"), pandas.DataFrame({"a": [1], "b": [2.0]}, dtype=object)])
def test_real_numbers_of_any_kind_are_taken(values):
    assert list(sextant.least_squares(lambda x: values, [0], max_evaluations=1).fun) == [1, 2]


def test_a_masked_start_or_bound_is_refused():
    with pytest.raises(ValueError, match=r"x0\[1\] is not finite"):
        sextant.minimize(bowl, HALF_MISSING[0])
    with pytest.raises(ValueError, match="bounds: entry 1"):
        sextant.least_squares(np.sin, [0, 0], bounds=(-5, HALF_MISSING[0]))


@pytest.mark.parametrize("outputs, status", [
    ({"a": 1, "b": np.ma.masked}, "failed"), ({"a": 1, "b": np.timedelta64(5, "ns")}, "failed"),
    ({"a": 1, "b": 2, "unused": [pandas.NA, pandas.NaT]}, "ok")])
def test_a_campaign_fails_for_a_missing_output_that_it_needs(outputs, status):
    [row] = sextant.run({"variables": {"x": 1}, "objective": {"minimize": "a + b"},
                         "simulation": lambda x: outputs, "solver": {"max_evaluations": 1}},
                        workers=1).evaluations()
    assert row["status"] == status
