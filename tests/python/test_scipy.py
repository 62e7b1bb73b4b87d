"""scipy.optimize.minimize(method=sextant.sqpdfo)"""
import functools

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from problems import DISC, Recorded, bowl, inside_disc, valley
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeWarning

import sextant

minimize = functools.partial(scipy.optimize.minimize, method=sextant.sqpdfo)


@pytest.mark.parametrize("bounds, best", [
    (None, [3, 4]),
    ([], [3, 4]),
    ([(None, 2), (5, None)], [2, 5]),
    (((-np.inf, 2), [5, np.inf]), [2, 5]),
    (np.array([[0, 2], [0, 1]]), [2, 1]),
    ([(np.array([0]), np.array([2])), (0, 1)], [2, 1]),
    (zip([0, 0], [2, 1]), [2, 1]),
    ([(0, 2)], [2, 2]),
    ([(1, 1), (None, None)], [1, 4]),
    ([(1, 1), (2, 2)], [1, 2]),
    (Bounds(0, 2), [2, 2]),
    (Bounds([0, 5], np.inf, keep_feasible=True), [3, 5]),
    (Bounds([None, 5], [2, None]), [2, 5]),
])
def test_bounds(bounds, best):
    result = minimize(bowl, [0, 0], bounds=bounds)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert (result.success, result.status, result.reason) == (True, 0, "converged")
    assert result.x == approx(best, abs=1e-3)
    assert result.fun == bowl(result.x)


@pytest.mark.parametrize("constraints, best", [
    (None, [3, 4]),
    (DISC, [0.6, 0.8]),
    ((DISC,), [0.6, 0.8]),
    (iter([DISC]), [0.6, 0.8]),
    ({"type": "EQ", "fun": lambda x, r: x @ x - r * r, "args": [10], "jac": None}, [6, 8]),
    ({"type": "ineq", "fun": lambda x: [[1 - x[0]], [2 - x[1]]]}, [1, 2]),
    ([DISC, {"type": "ineq", "fun": lambda x: []}], [0.6, 0.8]),
    (NonlinearConstraint(lambda x: x @ x, 0, 1), [0.6, 0.8]),
    (NonlinearConstraint(lambda x: x ** 3, -np.inf, 8), [2, 2]),
    (NonlinearConstraint(lambda x: x ** 3, [1, -np.inf], [1, np.inf]), [1, 4]),
    (LinearConstraint([1, 1], ub=1), [0, 1]),
    (LinearConstraint(np.eye(2), [4, 1], [5, 1]), [4, 1]),
    (LinearConstraint(scipy.sparse.eye(2), -1, 1), [1, 1]),
    ([LinearConstraint([1, -1], 0, 0), NonlinearConstraint(np.sum, 0, 9), DISC], [0.5 ** 0.5] * 2),
])
def test_constraints(constraints, best):
    result = minimize(bowl, [0.1, 0.2], constraints=constraints, tol=1e-7)
    assert result.success
    assert result.x == approx(best, abs=1e-5)
    assert result.maxcv < 1e-6


def test_each_function_is_called_once_for_each_point_and_only_inside():
    fun, limit = Recorded(bowl), Recorded(inside_disc)
    constraints = [{"type": "ineq", "fun": limit}, LinearConstraint([1, 1], ub=1.2)]
    result = minimize(fun, [9, 9], bounds=[(0, 0.5), (0, None)], constraints=constraints)
    assert result.x == approx([0.6 - 0.14 ** 0.5, 0.6 + 0.14 ** 0.5], abs=1e-3)
    assert fun.points == limit.points
    assert len(set(fun.points)) == len(fun.points) == result.nfev
    assert all(0 <= a <= 0.5 and b >= 0 and a + b <= 1.2 for a, b in fun.points)


def test_a_function_may_change_its_argument_and_reuse_its_buffer():
    buffer = np.zeros(1)

    def spoil(function):
        def spoiling(x):
            buffer[0] = function(x)
            x[:] = 99
            return buffer
        return spoiling

    result = minimize(spoil(bowl), [0, 0],
                      constraints={"type": "ineq", "fun": spoil(lambda x: 1 - x @ x)})
    assert result.x == approx([0.6, 0.8], abs=1e-2)


@pytest.mark.parametrize("args", [(2,), 2])
def test_args_and_a_scalar_start(args):
    assert minimize(lambda x, a: (x - a) ** 2, 0, args=args).x == approx([2])


def test_tol_tightens_both_the_optimum_and_the_constraints():
    result = minimize(lambda x: x[0] + x[1] ** 4, [1, 1], tol=1e-9,
                      constraints=NonlinearConstraint(lambda x: np.exp(x[0] + x[1]), 50, np.inf))
    assert result.x[1] == approx(0.25 ** (1 / 3), abs=1e-6)
    assert result.maxcv <= 50e-8


@pytest.mark.parametrize("name", ["maxiter", "maxfev", "maxfun", "max_evaluations"])
def test_a_spent_budget_is_no_success(name):
    result = minimize(valley, [-1.2, 1], options={name: 5.0})
    assert (result.success, result.status, result.reason, result.nfev) == (False, 1, "budget", 5)


def test_maxiter_counts_rounds():
    result = minimize(valley, [-1.2, 1], options={"maxiter": 2, "maxfev": 99, "batch": 4})
    assert (result.reason, result.nit) == ("budget", 2)


def test_the_usual_options_of_scipy_give_no_warning():
    fun = Recorded(bowl)
    options = {"rhobeg": 0.01, "catol": 1e-7, "ftol": 1e-9, "eps": 1e-8, "iprint": 0, "scale": True}
    assert minimize(fun, [0, 0], constraints=DISC, options=options).maxcv <= 1e-7
    assert np.linalg.norm(fun.points[:4], axis=1).max() < 0.02


def test_a_target_ends_the_search_only_at_a_feasible_design():
    result = minimize(bowl, [3, 4], constraints=DISC, options={"f_target": 30})
    assert (result.success, result.reason, result.feasible) == (True, "target", True)


def test_what_is_ignored_gives_a_warning_at_the_users_line():
    with pytest.warns(OptimizeWarning, match="tolerence; did you mean 'tolerance'") as caught:
        minimize(bowl, [0, 0], options={"tolerence": 1})
    assert caught[0].filename == __file__
    with pytest.warns(RuntimeWarning, match="jac"):
        assert minimize(lambda x: (bowl(x), 2 * x), [0, 0], jac=True).x == approx([3, 4])
    with pytest.warns(OptimizeWarning, match="keep_feasible"):
        minimize(bowl, [0, 0], constraints=NonlinearConstraint(np.sum, 0, 1, keep_feasible=True))


def test_callbacks_get_the_best_design_after_each_round():
    points, results, states = [], [], []
    result = minimize(valley, [0, 0], callback=points.append)
    minimize(valley, [0, 0],
             callback=lambda intermediate_result: results.append(intermediate_result))
    minimize(valley, [0, 0], callback=lambda x, state: states.append(state))
    assert len(points) == result.nit
    assert [valley(x) for x in points] == [each.fun for each in results]
    assert [each.fun for each in states] == sorted((each.fun for each in results), reverse=True)
    assert np.array_equal(points[-1], result.x)


@pytest.mark.parametrize("callback", [lambda x: next(iter(())), lambda x, state: True])
def test_a_callback_can_stop_the_search(callback):
    result = minimize(valley, [0, 0], callback=callback)
    assert (result.success, result.status, result.nfev) == (False, 99, 1)


@pytest.mark.parametrize("fun, constraints, reason", [
    (bowl, {"type": "ineq", "fun": lambda x: -1 - x @ x}, "infeasible"),
    (lambda x: -x[0] - x[1], (), "stalled"),
    (lambda x: np.nan, (), "simulation_failing"),
])
def test_no_success_without_an_optimum(fun, constraints, reason):
    result = minimize(fun, [1, 1], constraints=constraints)
    assert (result.success, result.reason) == (False, reason)
    assert result.status > 0 and result.x.shape == (2,)
