"""Ctrl-C, or a write that fails, at any moment."""
import contextlib
import errno
import itertools
import os
import signal
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor

import pytest
from problems import bowl, points_of

import sextant
import sextant._checkpoint

# Not an enclosed variable, which a checkpoint would compare.
FINISHED = []


@pytest.fixture(autouse=True)
def quick_disk_and_usual_handler(monkeypatch):
    monkeypatch.setattr(os, "fdatasync", lambda file: None)
    # A shell ignores the signal for what it starts in the background.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@contextlib.contextmanager
def ctrl_c(is_armed, moment, presses=1):
    """Once it is armed, presses Ctrl-C after that many returns from calls in the package.

    Yields a list, which then has the KeyboardInterrupt.
    """
    moments, caught, pressed = itertools.count(), [], []

    def press(frame, event, _):
        if (event in ("return", "c_return") and frame.f_globals["__name__"].startswith("sextant")
                and is_armed() and moment <= next(moments) < moment + presses):
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    sys.setprofile(press)
    try:
        yield caught
    except KeyboardInterrupt as error:
        caught.append(error)
    finally:
        sys.setprofile(None)
    assert bool(caught) == bool(pressed)


class AtOnce(Executor):
    """All simulations of a round have finished when the first result is stored."""

    def submit(self, function, x):
        profile = sys.getprofile()
        sys.setprofile(None)
        future = Future()
        future.set_result(function(x))
        sys.setprofile(profile)
        return future


@pytest.mark.parametrize("presses", [1, 1000])
@pytest.mark.parametrize("executor", [None, AtOnce()])
def test_ctrl_c_at_any_moment_loses_no_finished_result(executor, presses, monkeypatch):
    monkeypatch.setattr(sextant._checkpoint, "_LEAST_STALE_BYTES", 0)

    def search(**options):
        return sextant.minimize(lambda x: FINISHED.append(tuple(x)) or bowl(x), [0, 0], batch=2,
                                checkpoint=f"{moment}.json", **options)

    without_result = 0
    for moment in itertools.count():
        FINISHED.clear()
        with ctrl_c(lambda: FINISHED, moment, presses) as caught:
            search(executor=executor, max_evaluations=4)
        if not caught:
            break
        if hasattr(caught[0], "sextant_result"):
            assert sorted(points_of(caught[0].sextant_result)) == sorted(FINISHED)
        else:
            without_result += 1
        assert search(max_evaluations=4).nfev == len(FINISHED) == 4
    # Those are the returns by which the result reaches the caller.
    assert moment > 100 and without_result <= 4


def test_an_optimizer_goes_on_after_ctrl_c_at_any_moment():
    def finish(search):
        while points := search.ask():
            search.tell(points[0], bowl(points[0]))

    for moment in itertools.count():
        search = sextant.Optimizer([0, 0], max_evaluations=3, checkpoint=f"{moment}.json")
        with ctrl_c(lambda: True, moment) as caught:
            finish(search)
        for x in search.pending:
            search.tell(x, bowl(x))
        finish(search)
        again = sextant.Optimizer([0, 0], checkpoint=f"{moment}.json")
        assert search.result().nfev == again.result().nfev == 3
        search.close()
        again.close()
        if not caught:
            break
    assert moment > 100


def test_points_that_ctrl_c_kept_from_the_caller_are_offered_again(monkeypatch):
    search = sextant.Optimizer([0, 0], checkpoint="run.json")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fdatasync", lambda file: signal.raise_signal(signal.SIGINT))
        search.ask()
    assert list(search.ask()[0]) == [0, 0]
    search.close()


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_write_that_failed_leaves_no_damage(share, monkeypatch):
    def fill_the_disk(file, data, offset, pwrite=os.pwrite):
        pwrite(file, data[:int(share * len(data))], offset)
        raise OSError(errno.ENOSPC, "No space left on device")

    search = sextant.Optimizer([0, 0], checkpoint="run.json")
    first, second, third = search.ask(3)
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, "pwrite", fill_the_disk)
        search.tell(first, 1.2345678901234567)
    search.tell(second, 2)
    search.close()
    with contextlib.closing(sextant.Optimizer([0, 0], checkpoint="run.json")) as again:
        assert again.result().nfev == 2


def interrupted_at_once(x):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        return 1
    return 0


def test_a_simulation_can_be_interrupted_here_and_in_a_pool():
    with ProcessPoolExecutor(1) as pool:
        for executor in None, pool:
            result = sextant.minimize(interrupted_at_once, [0], executor=executor, max_rounds=2)
            assert [each["fun"] for each in result.evaluations] == [1, 1]
