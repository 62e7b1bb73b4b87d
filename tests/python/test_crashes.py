"""A simulation that ends its process."""
import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from problems import bowl, points_of

import sextant


def is_fatal(x):
    return x[0] > 0 and x[1] == 0


def crashing(x):
    return os.kill(os.getpid(), signal.SIGKILL) if is_fatal(x) else bowl(x)


def failed_points(result):
    return [tuple(each["x"]) for each in result.evaluations if each["failure"]]


def meet(barrier):
    global ALL_THREE
    ALL_THREE = barrier


def crashing_beside_two_others(x):
    if not os.path.exists("crashed"):
        ALL_THREE.wait(100)
        if not is_fatal(x):
            threading.Event().wait(100)
        Path("crashed").touch()
    return crashing(x)


@pytest.mark.parametrize("asynchronous", [False, True])
def test_only_the_design_that_ends_its_process_fails(asynchronous):
    with ProcessPoolExecutor(3, initializer=meet, initargs=[multiprocessing.Barrier(3)]) as pool:
        result = sextant.minimize(crashing_beside_two_others, [0, 0], executor=pool,
                                  failures=BrokenExecutor, asynchronous=asynchronous)
    assert result.success and not multiprocessing.active_children()
    assert failed_points(result) == list(filter(is_fatal, points_of(result))) != []
    assert result.evaluations[1]["failure"].startswith("BrokenProcessPool: ")


def test_a_crash_gives_the_same_rounds_as_nan():
    rounds = []
    with ProcessPoolExecutor(3) as pool:
        result = sextant.minimize(crashing, [0, 0], executor=pool, failures=BrokenExecutor,
                                  callback=rounds.append)
    expected = sextant.minimize(lambda x: np.nan if is_fatal(x) else bowl(x), [0, 0], batch=3)
    assert points_of(result) == points_of(expected) and len(rounds) == expected.nit


def crashing_once(x):
    if not os.path.exists("crashed"):
        Path("crashed").touch()
        os._exit(1)
    return bowl(x)


def test_a_crash_that_does_not_come_again_fails_nothing():
    with ProcessPoolExecutor(1) as pool:
        result = sextant.minimize(crashing_once, [0, 0], executor=pool, failures=BrokenExecutor)
    assert result.success and not failed_points(result)


class OtherPool(ProcessPoolExecutor):
    pass


@pytest.mark.parametrize("kind, failures", [(ProcessPoolExecutor, ()), (OtherPool, BrokenExecutor)])
def test_restarts_get_past_the_design(kind, failures):
    def search():
        with kind(3) as pool:
            return sextant.minimize(crashing, [0, 0], executor=pool, failures=failures,
                                    checkpoint="run.json", max_evaluations=3)

    for failed in 0, 1:
        with pytest.raises(BrokenExecutor) as caught:
            search()
        assert len(failed_points(caught.value.sextant_result)) == failed
        assert "run again" in caught.value.__notes__[0]
    result = search()
    assert result.nfev == 3 and list(map(is_fatal, failed_points(result))) == [True]


def test_a_pool_that_breaks_without_any_design_fails_none():
    for _ in range(3):
        with ProcessPoolExecutor(2, initializer=os._exit, initargs=[1]) as pool:
            with pytest.raises(BrokenExecutor) as caught:
                sextant.minimize(bowl, [0, 0], executor=pool, failures=BrokenExecutor,
                                 checkpoint="run.json")
        assert not caught.value.sextant_result.evaluations


def test_large_tasks_that_wait_for_a_broken_pool_do_not_hang_it(start):
    script = start("""
        import os, sextant
        from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

        def fun(x, data):
            return x @ x if x.any() else os._exit(1)

        with ProcessPoolExecutor(1) as pool:
            print(sextant.minimize(fun, [0, 0], args=(bytes(10**7),), executor=pool, batch=3,
                                   failures=BrokenExecutor, max_evaluations=3).nfev)
        """)
    assert script.communicate(timeout=100)[0] == "3\n"
