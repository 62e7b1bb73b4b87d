"""The state of a search, as SciPy's `OptimizeResult`."""
import math
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from ._problem import Outcome
from ._search import Search

# SciPy's own methods have 0 for success, and 99 for a callback's stop.
_STATUS = {"converged": 0, "target": 0, "budget": 1, "infeasible": 2, "stalled": 3,
           "simulation_failing": 4, "callback": 99, None: -1}

# A reason to stop, and a sentence on it.
Ending = tuple[str, str]


class Evaluations(list[dict[str, Any]]):
    """A list that does not flood the screen when its result is printed."""

    def __repr__(self) -> str:
        return f"<list of {len(self)} evaluations>"


class Designs(list[OptimizeResult]):
    """The same, for the optima or the front."""

    def __repr__(self) -> str:
        return f"<list of {len(self)} designs>"


def _values_of(search: Search, x: list[float], outcome: Outcome) -> dict[str, Any]:
    is_fit, objectives = search.problem.is_fit, search.options.objectives
    if isinstance(outcome, str):
        outcome = [[] if is_fit else [math.nan] * objectives]
    return {"x": np.array(x),
            "fun": np.array(outcome[0]) if is_fit or objectives == 2 else outcome[0][0],
            "constr": list(map(np.array, outcome[1:]))}


def _design_of(search: Search, id: int, /, **more: Any) -> OptimizeResult:
    """Of a successful evaluation."""
    standing = search.driver.standing(id)
    design = OptimizeResult(_values_of(search, search.designs[id][0], search.outcomes[id]),
                            maxcv=standing.violation, feasible=standing.feasible, **more)
    if search.options.scatter.deviations is not None:
        design.objective = standing.objective
    if search.problem.is_fit:
        design.cost = 0.5 * standing.objective
    return design


def _nearly_feasible_of(search: Search) -> OptimizeResult | None:
    if not (near := search.driver.nearly_feasible()):
        return None
    misses = [{"constraint": name, "limit": limit, "amount": amount}
              for name, limit, amount in near[1]]
    return _design_of(search, near[0], id=near[0], misses=misses)


def _best_by_option(search: Search, index: int) -> dict[str, OptimizeResult | None]:
    ids = search.driver.best_by_option(search.problem.places(search.options)[index])
    return {name: _design_of(search, id, id=id) if id else None
            for (name, _), id in zip(search.options.choices[index], ids, strict=True)}


def _evaluations_of(search: Search) -> Evaluations:
    return Evaluations({"id": id, "round": round, **_values_of(search, x, outcome),
                        "failure": outcome if isinstance(outcome, str) else None}
                       for id, (x, round) in search.designs.items()
                       if (outcome := search.outcomes.get(id)) is not None)


def best_so_far(search: Search) -> OptimizeResult:
    """Without a successful simulation, it has the start and NaN."""
    result = OptimizeResult(nit=search.rounds, nfev=search.simulations)
    if best := search.driver.best():
        result.update(_design_of(search, best[0]))
    else:
        result.update(_values_of(search, search.driver.starting_point(), ""),
                      maxcv=math.nan, feasible=False)
        if search.problem.is_fit:
            result.cost = math.nan
    return result


def result_of(search: Search, ending: Ending | None = None) -> OptimizeResult:
    """`ending` counts only if the driver has not stopped by itself."""
    if stop := search.stop():
        ending = stop.reason, stop.explanation
    reason, message = ending or (None, "The search has not ended.")
    result = best_so_far(search)
    rows = _evaluations_of(search)
    if rows and not search.driver.best():
        message += f" No simulation has succeeded. The last one failed: {rows[-1]['failure']}."
    elif rows and not result.feasible and reason != "infeasible":
        message += " No design so far is feasible."
    result.update(reason=reason, status=_STATUS[reason], evaluations=rows,
                  success=_STATUS[reason] == 0 and result.feasible,
                  message=f"{message} {search.caveat}".strip(),
                  method_seconds=search.driver.method_seconds())
    result.nearly_feasible = _nearly_feasible_of(search)
    if search.options.scatter.laws:
        result.scatter = search.scatter()
    if search.options.choices:
        result.options = {i: _best_by_option(search, i) for i in search.options.choices}
    if search.options.settings.is_global:
        result.optima = Designs(_design_of(search, id, id=id, converged=converged)
                                for id, converged in search.driver.optima())
    if search.options.objectives == 2:
        result.front = Designs(_design_of(search, id, id=id) for id in search.driver.front())
    return result


def add_fit_statistics(search: Search, result: OptimizeResult) -> None:
    size = search.problem.start.size
    result.update(standard_errors=np.full(size, math.nan), at_limits=[], undetermined=[],
                  correlations=np.full((size, size), math.nan), degrees_of_freedom=0)
    insight = search.driver.explain()
    result.update(omissions=insight.omissions, method_seconds=search.driver.method_seconds())
    if fit := insight.fit:
        places = search.problem.places(search.options)[:-1]
        result.update(degrees_of_freedom=fit.degrees_of_freedom,
                      at_limits=list(map(places.index, fit.at_limits)),
                      undetermined=list(map(places.index, fit.undetermined)),
                      standard_errors=np.array(fit.standard_errors)[places],
                      correlations=np.array(fit.correlations)[np.ix_(places, places)])
