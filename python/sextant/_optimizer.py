"""Ask and tell."""
import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ._constraints import Constraint, read_constraints
from ._limits import check_order, read_bounds, read_pairs
from ._numbers import Array, as_count, as_list, as_objectives
from ._options import read_options
from ._problem import Outcome, Problem, read_start
from ._result import result_of
from ._search import Search


class Optimizer:
    """A search whose simulations you run yourself. Any thread may call it.

        search = sextant.Optimizer(x0, bounds=bounds, limits=[(None, 2.4e8)])
        while points := search.ask(8):
            for x in points:
                search.tell(x, mass(x), [stress(x)])
        search.result()

    `limits` has a pair (lower, upper) for each value that you tell besides the objective.
    `constraints` takes only `LinearConstraint`, which holds at every point. The options are those
    of `sextant.minimize` that do not concern the calling of functions, such as `max_evaluations`,
    `tolerance`, `integrality`, `values`, `search` and `checkpoint`. With `objectives=2`, tell a
    pair as the objective.

    With `max_rounds`, each `ask` that gives points is a round, and it gives none until the last
    round is told in full. With `asynchronous=True` it does not wait, and a round is as many points
    as were ever outstanding and asked for together.
    """

    def __init__(self, x0: ArrayLike, *, bounds: Any = None, limits: Any = None,
                 constraints: Any = (), **options: Any) -> None:
        start = read_start(x0)
        lower, upper = check_order(read_pairs(() if limits is None else limits, "limits"), "limits")
        problem = Problem(start, *read_bounds(bounds, start),
                          read_constraints(constraints, start.size))
        if problem.simulated:
            raise TypeError(f"{problem.simulated[0].name} is no LinearConstraint; an Optimizer "
                            "calls no function, so give `limits`, and tell their values")
        if lower.size > 0:
            problem = replace(problem, constraints=[Constraint("limits", lower, upper),
                                                    *problem.constraints])
        self._limit_count = lower.size
        self._search = Search(problem, read_options(options, start.size, has_loop=False), [])
        self._lock = threading.Lock()
        self._pending = {tuple(x): id for id, x in self._search.interrupted}

    def ask(self, count: int = 1) -> list[Array]:
        """At most `count` points to simulate, and none once the search has stopped.

        You may ask while results are outstanding. If Sextant needs those first, you also get none,
        and `stopped` is false.
        """
        if type(count) is not int or count < 1:
            count = as_count(count, "count")
        designs = []
        with self._lock:
            try:
                with self._search.interrupts:
                    designs = self._search.ask(count)
                    self._pending.update((tuple(x), id) for id, x in designs)
                    return [np.array(x) for _, x in designs]
            except KeyboardInterrupt:
                self._search.interrupted += designs  # The caller has not got them.
                raise

    def tell(self, x: ArrayLike, objective: ArrayLike | None,
             values: Sequence[float] | ArrayLike = ()) -> None:
        """The result at a point from `ask`, in any order, with a value for each of `limits`.

        None or NaN as the objective says that the simulation has failed.
        """
        point = tuple(as_list(x, "x"))
        outcome = self._outcome_of(objective, values)
        with self._lock, self._search.interrupts:
            if point not in self._pending:
                self._search.problem.read_point(x, "x")
                raise ValueError(f"x = {list(point)} is no point that waits for its result; tell "
                                 "each point of ask() once and with all its digits, and give other "
                                 "results to add()")
            self._search.tell(self._pending[point], outcome)
            del self._pending[point]

    def add(self, x: ArrayLike, objective: ArrayLike | None,
            values: Sequence[float] | ArrayLike = ()) -> None:
        """A result that was not asked for, at no cost in budget. A known point is left as it is."""
        point = self._search.problem.read_point(x, "x")
        outcome = self._outcome_of(objective, values)
        with self._lock, self._search.interrupts:
            if tuple(point) in self._pending:
                self._search.tell(self._pending.pop(tuple(point)), outcome)
            elif all(each != point for each, _ in self._search.designs.values()):
                self._search.add(point, outcome)

    @property
    def pending(self) -> list[Array]:
        """The points that wait for their results."""
        with self._lock:
            return [np.array(each) for each in self._pending]

    @property
    def stopped(self) -> bool:
        """Whether `ask` has found that the search is over."""
        with self._lock:
            return self._search.stop() is not None

    def result(self) -> OptimizeResult:
        """The best point so far, as `sextant.minimize` gives it."""
        with self._lock:
            return result_of(self._search)

    def close(self) -> None:
        """Frees the checkpoint for another process."""
        self._search.close()

    def _outcome_of(self, objective: Any, values: Any) -> Outcome:
        objectives = as_objectives(math.nan if objective is None else objective, "objective",
                                   self._search.options.objectives)
        if any(map(math.isnan, objectives)):
            return "it was told as a failure"
        told = as_list(values, "values")
        if len(told) != self._limit_count:
            raise ValueError(f"values has {len(told)} entries, but there are {self._limit_count} "
                             "limits; give a value for each")
        return [objectives, told] if told else [objectives]
