"""Ask and tell."""
import random

import numpy as np
import pytest
from problems import DISC, bowl, valley
from pytest import approx

import sextant


def test_results_may_come_in_any_order_and_while_others_are_asked_for():
    search = sextant.Optimizer([0, 0], limits=[(None, 1)])
    order, running = random.Random(3), []
    while not search.stopped:
        running += search.ask(2) if len(running) < 4 else []
        if running:
            x = running.pop(order.randrange(len(running)))
            search.tell(list(x), bowl(x), [x @ x])
        assert len(search.pending) == len(running)
    assert search.ask(2) == []
    assert search.result().success and search.result().x == approx([0.6, 0.8], abs=1e-2)


def test_the_result_before_the_end_is_no_success():
    search = sextant.Optimizer([1, 2], limits=[(0, 1), (0, 1)])
    assert (search.result().success, search.result().reason) == (False, None)
    first, second, third = search.ask(3)
    search.tell(first, None)
    search.tell(third, np.nan)
    search.tell(second, 7, [0.5, 3])
    result = search.result()
    assert (result.fun, result.maxcv, result.nfev, result.success) == (7, 2, 3, False)
    assert list(result.constr[0]) == [0.5, 3]


def test_a_mistake_in_telling_changes_nothing():
    search = sextant.Optimizer([0.1, 0.2], limits=[(None, 1)])
    [x] = search.ask()
    for arguments, words in [((x.astype(np.float32), 1, [0]), "all its digits"),
                             ((x, 1), "values has 0 entries, but there are 1 limits"),
                             ((x, [1, 2], [0]), "objective must be one number"),
                             ((x[:1], 1, [0]), "x must have 2 finite numbers")]:
        with pytest.raises(ValueError, match=words):
            search.tell(*arguments)
    search.tell(x, 1, [0])
    with pytest.raises(ValueError, match="once"):
        search.tell(x, 2, [0])
    assert search.result().fun == 1


def test_added_results_cost_no_budget_and_are_not_asked_for():
    search = sextant.Optimizer([0, 0], max_evaluations=2)
    for x in [0, 0], [1, 1], [1, 1]:
        search.add(x, valley(x))
    while points := search.ask(5):
        for x in points:
            assert list(x) not in ([0, 0], [1, 1])
            search.tell(x, valley(x))
    result = search.result()
    assert (result.reason, result.nfev, len(result.evaluations)) == ("budget", 2, 4)
    assert list(result.x) == [1, 1]


def test_what_needs_functions_is_refused():
    with pytest.raises(TypeError, match="give `limits`"):
        sextant.Optimizer([0, 0], constraints=DISC)
    with pytest.raises(TypeError, match="no option 'executor'"):
        sextant.Optimizer([0, 0], executor=4)
    with pytest.raises(ValueError, match=r"limits\[0\] must be a pair"):
        sextant.Optimizer([0, 0], limits=(None, 1))
