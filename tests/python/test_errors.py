"""Bad input is refused by name, and an exception loses no result."""
import traceback

import numpy as np
import pytest
from problems import Recorded, bowl, points_of, valley
from pytest import approx
from scipy.optimize import LinearConstraint, NonlinearConstraint

import sextant


@pytest.mark.parametrize("arguments, error, words", [
    ({"fun": 3}, TypeError, "fun must be a function"),
    ({"x0": "12"}, TypeError, "x0 must be a real number"),
    ({"x0": [1, None]}, TypeError, "x0 must be a real number"),
    ({"x0": [1, [2, 3]]}, TypeError, "x0 must be a real number"),
    ({"x0": [1j, 2]}, TypeError, "x0 must be a real number"),
    ({"x0": []}, ValueError, "x0 is empty"),
    ({"x0": [[1, 2]]}, ValueError, r"x0 must have one dimension.*\(1, 2\)"),
    ({"x0": [1, np.nan]}, ValueError, r"x0\[1\] is not finite"),
    ({"bounds": [(0, 1)] * 3}, ValueError, "bounds has 3 entries, but x0 has 2"),
    ({"bounds": (0, 1)}, ValueError, r"bounds\[0\] must be a pair"),
    ({"bounds": 5}, TypeError, "bounds must be a list"),
    ({"bounds": [(0, 1), (2, 1)]}, ValueError, "bounds: entry 1"),
    ({"bounds": [(0, 1), (np.nan, 1)]}, ValueError, "bounds: entry 1"),
    ({"constraints": [bowl]}, TypeError, r"constraints\[0\] must be a dict"),
    ({"constraints": {"type": "<=", "fun": bowl}}, ValueError, "constraints needs 'eq' or 'ineq'"),
    ({"constraints": [{"type": "eq"}]}, TypeError, r"constraints\[0\] needs a function"),
    ({"constraints": LinearConstraint([1, 1, 1], 0)}, ValueError, "constraints.A has the shape"),
    ({"constraints": LinearConstraint([1, 1], 5), "bounds": [(0, 1)]}, ValueError, "constraints"),
    ({"callback": 1}, TypeError, "callback"),
    ({"batch": 0}, ValueError, "batch is 0"),
    ({"batch": 2.5}, TypeError, "batch must be a whole number"),
    ({"executor": 4}, TypeError, "executor"),
    ({"tolerance": -1}, ValueError, "tolerance"),
    ({"tol": -1}, ValueError, "tol is -1"),
    ({"seed": "a"}, TypeError, "seed"),
    ({"scale": [1, 0]}, ValueError, r"x\[1\]: scale"),
    ({"log": [False, True]}, ValueError, r"x\[1\]: a logarithmic"),
    ({"method": "SLSQP"}, ValueError, "choose from: .*sqpdfo"),
    ({"method": "mads", "model_search": "yes"}, ValueError, "model_search"),
    ({"failures": KeyboardInterrupt}, TypeError, "failures"),
    ({"checkpoint": True}, TypeError, "checkpoint"),
    ({"checkpoint": "no/such.json"}, FileNotFoundError, "checkpoint.*no/such.json"),
    ({"earlier": [(1, 2)]}, TypeError, r"earlier\[0\]"),
    ({"max_evaluation": 3}, TypeError, "did you mean 'max_evaluations'"),
    ({"loss": "huber"}, ValueError, "loss"),
])
def test_an_argument_is_refused_before_any_call(arguments, error, words):
    fun = Recorded(bowl)
    with pytest.raises(error, match=words):
        sextant.minimize(**{"fun": fun, "x0": [0, 0], **arguments})
    assert not fun.points


@pytest.mark.parametrize("fun, constraints, error, words", [
    (lambda x: None, (), TypeError, "the value of fun must be a real number.*None"),
    (lambda x: "1.5", (), TypeError, "the value of fun"),
    (lambda x: 1j, (), TypeError, "the value of fun"),
    (lambda x: x, (), ValueError, r"the value of fun must be one number.*\(2,\)"),
    (bowl, [NonlinearConstraint(np.copy, [0] * 3, 1)], ValueError, r"constraints\[0\] gave 2"),
    (bowl, {"type": "eq", "fun": lambda x: x[x == 0]}, ValueError, "gave 1 values, but 2 before"),
])
def test_a_value_of_the_wrong_kind_is_refused(fun, constraints, error, words):
    with pytest.raises(error, match=words):
        sextant.minimize(fun, [0, 0], constraints=constraints)


def fails_beside_the_start(failure):
    return lambda x: failure() if x[0] > 0 and x[1] == 0 else bowl(x)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 1e30])
def test_nan_is_a_failed_simulation(value):
    result = sextant.minimize(fails_beside_the_start(lambda: value), [0, 0])
    assert result.success and result.x == approx([3, 4], abs=1e-3)
    assert "NaN" in result.evaluations[1]["failure"]


def test_one_nan_stands_for_all_values_of_a_constraint():
    limit = {"type": "ineq", "fun": lambda x: 1 - x if x.any() else np.nan}
    assert sextant.minimize(bowl, [0, 0], constraints=limit).x == approx([1, 1], abs=1e-3)


def test_chosen_exceptions_are_failures():
    fun = fails_beside_the_start(lambda: 1 / 0)
    result = sextant.minimize(fun, [0, 0], failures=(KeyError, ArithmeticError))
    assert result.success
    assert result.evaluations[1]["failure"] == "ZeroDivisionError: division by zero"
    with pytest.raises(ZeroDivisionError):
        sextant.minimize(fun, [0, 0], failures=KeyError)


def test_a_search_in_which_all_fails_says_why():
    result = sextant.minimize(lambda x: {}["mesh"], [1, 2], failures=KeyError)
    assert np.isnan(result.fun) and list(result.x) == [1, 2]
    assert "KeyError: 'mesh'" in result.message


@pytest.mark.parametrize("kind", [OSError, StopIteration, KeyboardInterrupt])
def test_an_exception_arrives_with_its_traceback_and_the_results_so_far(kind):
    def breaking(x):
        if len(fun.points) == 8:
            raise kind("no licence")
        return valley(x)

    fun = Recorded(breaking)
    with pytest.raises(kind, match="no licence") as caught:
        sextant.minimize(fun, [-1.2, 1])
    assert traceback.extract_tb(caught.tb)[-1].name == "breaking"
    so_far = caught.value.sextant_result
    assert points_of(so_far) == fun.points[:7] and not so_far.success

    again = Recorded(valley)
    result = sextant.minimize(again, [-1.2, 1], earlier=so_far.evaluations)
    assert result.success and result.nfev == len(again.points)
    assert not set(again.points) & set(fun.points[:7])
