"""Executors, other threads, and Ctrl-C."""
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from problems import DISC, bowl, points_of, valley
from pytest import approx

import sextant


def test_processes_give_the_same_designs_as_no_executor():
    with ProcessPoolExecutor(3) as pool:
        result = sextant.minimize(bowl, [0, 0], constraints=DISC, executor=pool)
    assert points_of(result) == points_of(sextant.minimize(bowl, [0, 0], constraints=DISC, batch=3))
    assert result.success and result.nit < result.nfev


def test_a_round_runs_side_by_side():
    all_three = threading.Barrier(3, timeout=100)

    def fun(x):
        all_three.wait()
        return bowl(x)

    with ThreadPoolExecutor(3) as pool:
        assert sextant.minimize(fun, [0, 0], executor=pool, max_evaluations=3).nfev == 3


def test_an_asynchronous_search_goes_on_beside_a_slow_simulation():
    calls, enough = [], threading.Event()

    def fun(x):
        calls.append(x)
        if len(calls) == 8:
            assert enough.wait(100)
        if len(calls) == 14:
            enough.set()
        return valley(x)

    with ThreadPoolExecutor(4) as pool:
        result = sextant.minimize(fun, [-1.2, 1], executor=pool, asynchronous=True)
    assert result.success and result.x == approx([1, 1], abs=1e-2)


def test_an_exception_waits_for_the_simulations_that_are_running():
    all_three, raised = threading.Barrier(3, timeout=100), threading.Event()

    def fun(x):
        all_three.wait()
        if not x.any():
            raised.set()
            raise OSError
        assert raised.wait(100)
        return bowl(x)

    with ThreadPoolExecutor(3) as pool, pytest.raises(OSError) as caught:
        sextant.minimize(fun, [0, 0], executor=pool)
    assert caught.value.sextant_result.nfev == 2


def test_a_function_that_cannot_reach_the_pool_is_no_failed_simulation():
    with ProcessPoolExecutor(1) as pool, pytest.raises(Exception, match="pickle|local object"):
        sextant.minimize(lambda x: 0, [0], executor=pool, failures=Exception)


def test_searches_in_threads_do_not_disturb_each_other():
    def search(seed):
        return points_of(sextant.minimize(valley, [-1.2, seed], seed=seed))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(search, range(8))) == [search(seed) for seed in range(8)]


def test_ctrl_c_interrupts_the_method_and_another_thread_runs_meanwhile():
    generator = np.random.default_rng(1)
    search = sextant.Optimizer(np.zeros(150), limits=[(None, 1)] * 100)
    for x in generator.normal(size=(400, 150)):
        search.add(x, np.sum(np.exp(x)), np.sin(x[:100]) + x[1:101] ** 2)

    def interrupt_the_computation():
        # One new thread is this one, and the next is that of the method.
        while len(os.listdir("/proc/self/task")) <= threads_before + 1:
            pass
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threads_before = len(os.listdir("/proc/self/task"))
    thread = threading.Thread(target=interrupt_the_computation, daemon=True)
    with pytest.raises(KeyboardInterrupt):
        thread.start()
        search.ask(16)
    # The round was abandoned, and can be asked for again.
    assert not search.pending
    assert search.ask(16)


def test_ctrl_c_does_not_wait_for_an_executor(start, folder, eventually):
    script = start("""
        import os, pathlib, threading, sextant
        from concurrent.futures import ThreadPoolExecutor

        def fun(x):
            if x.any():
                pathlib.Path("hangs").touch()
                threading.Event().wait()
            return 1.0

        try:
            sextant.minimize(fun, [0], executor=ThreadPoolExecutor(1))
        except KeyboardInterrupt as error:
            print(error.sextant_result.nfev, flush=True)
            os._exit(0)
        """)
    eventually((folder / "hangs").exists)
    script.send_signal(signal.SIGINT)
    assert script.communicate(timeout=100)[0] == "1\n"


def test_progress(capsys):
    sextant.minimize(bowl, [3, 4], constraints=DISC, progress=True)
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "round 1  simulations 1/300  best 0  infeasible by 24"
    assert lines[-1].startswith("converged: ")
    sextant.minimize(bowl, [0, 0])
    assert capsys.readouterr() == ("", "")
