"""The package simulates the very designs that the C++ library does."""
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from problems import points_of
from scipy.optimize import LinearConstraint, NonlinearConstraint

import sextant

START = [2, 0.5, 1]
BOUNDS = [(-3, 3), (None, None), (0, None)]
SUM = LinearConstraint([1, 1, 1], ub=4)
SETTINGS = [("sqpdfo", 1, 0), ("sqpdfo", 8, 7), ("mads", 4, 1), ("ecdfo", 1, 0)]


def objective(x):
    valley = x[1] - x[0] * x[0]
    return np.nan if x[0] > 1.9 else (1 - x[0]) * (1 - x[0]) + 10 * valley * valley + x[2] * x[2]


def values(x):
    return [x[0] * x[0] + x[1] * x[1], x[0] * x[2]]


def library_points(*words):
    printed = subprocess.check_output(
        [os.environ["SEXTANT_BUILD_DIR"] + "/bin/library-points", *map(str, words)], text=True)
    points = [tuple(map(float, line.split())) for line in printed.splitlines()]
    assert len(points) > 10
    return points


@pytest.mark.parametrize("method, batch, seed", SETTINGS)
def test_minimize(method, batch, seed):
    limits = NonlinearConstraint(values, [-np.inf, 0.1], [1.5, np.inf])
    with ThreadPoolExecutor(batch) as pool:
        result = sextant.minimize(objective, START, bounds=BOUNDS, constraints=[limits, SUM],
                                  method=method, seed=seed, executor=pool)
    assert points_of(result) == library_points("minimize", method, batch, seed)


@pytest.mark.parametrize("method, batch, seed", SETTINGS)
def test_ask_and_tell_in_reverse(method, batch, seed):
    search = sextant.Optimizer(START, bounds=BOUNDS, limits=[(None, 1.5), (0.1, None)],
                               constraints=SUM, method=method, seed=seed)
    while points := search.ask(batch):
        for x in reversed(points):
            search.tell(x, objective(x), values(x))
    assert points_of(search.result()) == library_points("minimize", method, batch, seed)


@pytest.mark.parametrize("method, batch, seed", SETTINGS)
def test_a_constraint_whose_size_shows_only_at_the_first_success(method, batch, seed):
    def run(lower):
        limits = NonlinearConstraint(lambda x: [1.5 - values(x)[0], values(x)[1]], lower, np.inf)
        return sextant.minimize(objective, START, bounds=BOUNDS, constraints=[limits, SUM],
                                method=method, seed=seed, batch=batch)

    assert points_of(run(0)) == points_of(run([0, 0]))


@pytest.mark.parametrize("batch", [1, 8])
def test_least_squares(batch):
    result = sextant.least_squares(
        lambda x: [x[0] * x[1] - 2, x[1] * x[1] - x[2], x[0] + x[2] - 1, x[2] * x[0] - 0.5],
        START, bounds=BOUNDS, batch=batch)
    assert points_of(result) == library_points("least_squares", "sqpdfo", batch, 0)
