"""Measures what the Python package adds to each call, and how soon Ctrl-C works.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/python/overhead.py
"""
import functools
import os
import signal
import statistics
import tempfile
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.optimize

import sextant

REPEATS = 9
BUDGET = 100


class Timed:
    """A function that adds up its own time."""

    seconds = 0.0

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def __call__(self, x: Any) -> Any:
        begun = time.perf_counter()
        value = self.function(x)
        Timed.seconds += time.perf_counter() - begun
        return value


valley = Timed(scipy.optimize.rosen)
disc = Timed(lambda x: [x.size - 0.5 - x @ x, x[0] + 3])
residuals = Timed(lambda x: np.concatenate([10 * (x[1:] - x[:-1] ** 2), 1 - x]))


def through_scipy(start: Any, constraints: Any = (), **options: Any) -> Any:
    return scipy.optimize.minimize(valley, start, method=sextant.sqpdfo, constraints=constraints,
                                   options=options)


def ask_and_tell(start: Any, **options: Any) -> Any:
    search = sextant.Optimizer(start, **options)
    while points := search.ask():
        search.tell(points[0], valley(points[0]))
    return search.result()


def with_checkpoint(start: Any, **options: Any) -> Any:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        return sextant.minimize(valley, start, checkpoint=f"{folder}/run.json", **options)


def measure(search: Callable[..., Any], size: int) -> tuple[float, float, float]:
    """In microseconds: what the package adds to a search and to each call, and the method's time.

    It is taken to add all time but that of the functions and the method.
    """
    added = []
    for budget in 1, BUDGET:
        Timed.seconds = 0.0
        begun = time.perf_counter()
        result = search(np.resize([-1.2, 1], size), max_evaluations=budget)
        added.append(1e6 * (time.perf_counter() - begun - Timed.seconds - result.method_seconds))
    return (added[0], (added[1] - added[0]) / (result.nfev - 1),
            1e6 * result.method_seconds / result.nfev)


def seconds_to_interrupt() -> float:
    """In a round that takes many seconds."""
    search = sextant.Optimizer(np.zeros(300), limits=[(None, 1)] * 299)
    for x in np.random.default_rng(0).normal(size=(900, 300)):
        search.add(x, np.sum(np.exp(x)), np.sin(x[1:]) + x[:-1] ** 2)
    delay = 0.3
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    begun = time.perf_counter()
    try:
        search.ask(16)
    except KeyboardInterrupt:
        return time.perf_counter() - begun - delay
    raise SystemExit("The round was over before the signal came.")


def main() -> None:
    searches: dict[str, Callable[..., Any]] = {
        "scipy.optimize.minimize": through_scipy,
        "with constraints": functools.partial(through_scipy,
                                              constraints={"type": "ineq", "fun": disc}),
        "with a batch of 16": functools.partial(through_scipy, batch=16),
        "Optimizer": ask_and_tell,
        "least_squares": functools.partial(sextant.least_squares, residuals),
        "with a checkpoint": with_checkpoint}
    print("microseconds             variables  to a search  to a call  the method, for a call")
    for name, search in searches.items():
        for size in 2, 8, 20:
            once, each, method = map(statistics.median,
                                     zip(*(measure(search, size) for _ in range(REPEATS))))
            print(f"{name:24} {size:9} {once:12.0f} {each:10.0f} {method:23.0f}", flush=True)
    print(f"Ctrl-C took {seconds_to_interrupt():.2f} s")


main()
