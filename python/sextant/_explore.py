"""Samples of the box between the bounds, and a model of results in it, in this process."""
import bisect
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._constraints import read_constraints
from ._limits import check_order, read_pairs
from ._numbers import Array, as_count, as_list, shown
from ._options import Options, read_options
from ._problem import Problem

_OPTIONS = ("choices", "integrality", "log", "seed", "values")


def _read_box(bounds: Any, constraints: Any, options: Mapping[str, Any]) -> tuple[Problem, Options]:
    for name in options:
        if name not in _OPTIONS:
            raise TypeError(f"there is no option {name!r} here; choose from {', '.join(_OPTIONS)}")
    lower, upper = check_order(read_pairs(bounds, "bounds"), "bounds")
    if lower.size == 0 or not np.all(np.isfinite([lower, upper])):
        raise ValueError(f"bounds is {shown(bounds)}; give two finite numbers for each variable")
    read = read_options(options, lower.size, has_loop=False)
    start = lower / 2 + upper / 2
    start[list(read.choices)] = 0
    problem = Problem(start, lower, upper, read_constraints(constraints, lower.size))
    if problem.simulated:
        raise TypeError(f"{problem.simulated[0].name} is no LinearConstraint; only those can be "
                        "kept without simulating")
    return problem, read


def sample(bounds: Any, count: int, *, constraints: Any = (), **options: Any) -> Array:
    """`count` points that fill the box evenly, a row for each. A larger sample begins with them.

    `constraints` takes only `LinearConstraint`. The options are `log`, `integrality`, `values`,
    `choices` and `seed`, as in `sextant.minimize`. There are fewer points only if the allowed
    values run out.
    """
    problem, read = _read_box(bounds, constraints, options)
    return np.array(_core.sample_box(problem.variables(read), problem.rows(read, []),
                                     as_count(count, "count"), read.settings.seed))


def _read_outputs(outputs: Any, count: int) -> dict[str, Array]:
    named = outputs if isinstance(outputs, Mapping) else {"fun": outputs}
    arrays = {}
    for name, values in named.items():
        try:
            arrays[str(name)] = array = np.array(values, dtype=float)
        except (TypeError, ValueError):
            array = np.empty(0)
        if array.ndim not in (1, 2) or len(array) != count:
            raise ValueError(f"the output {name!r} must have a number or a row of numbers for each "
                             f"of the {count} points, with NaN where the simulation failed")
    return arrays


class BoxModel:
    """A model of simulations' results over the whole box, which knows its own error.

        points = sextant.sample(bounds, 40)
        model = sextant.BoxModel(points, {"mass": masses, "stress": stresses}, bounds)
        model.effects()["outputs"]["mass"]["total"]

    Each output has a number for each point, or for a list a row. An array in place of the dict is
    the output "fun". NaN marks a simulation that failed. The other arguments are as for `sample`.
    """

    def __init__(self, points: ArrayLike, outputs: Any, bounds: Any, *, constraints: Any = (),
                 **options: Any) -> None:
        self._problem, read = _read_box(bounds, constraints, options)
        self._options, self._variables = read, self._problem.variables(read)
        designs = [self._read_point(each, f"points[{k}]")
                   for k, each in enumerate(np.atleast_1d(np.asarray(points, dtype=object)))]
        arrays = _read_outputs(outputs, len(designs))
        results: list[tuple[dict[str, float], dict[str, list[float]]] | None] = []
        for k in range(len(designs)):
            own = {name: each[k].tolist() for name, each in arrays.items()}
            has_failed = any(_core.has_failure_value(np.ravel(each).tolist())
                             for each in own.values())
            results.append(None if has_failed else (
                {name: each for name, each in own.items() if not isinstance(each, list)},
                {name: each for name, each in own.items() if isinstance(each, list)}))
        self._model = _core.BoxModel(self._variables, self._problem.rows(read, []), designs,
                                     results)
        self._places = self._problem.places(read)

    def effects(self) -> dict[str, Any]:
        """Which variables matter, with the keys of `sextant effects --json`.

        Shares are arrays with an entry for each variable, and variables are given by their indices.
        Each output also has `main_effects`: by variable, its values and the output's means at them.
        """
        effects = self._model.effects()
        region = effects.failures
        return {
            "outputs": {each.name: self._effects_of(each) for each in effects.quantities},
            "negligible": list(map(self._index_of, effects.negligible)),
            "failures": {
                "region": list(map(self._side_of, region.sides)),
                **{key: getattr(region, key)
                   for key in ("failed", "finished", "failed_inside", "inside")}},
            "notes": effects.notes}

    def predict(self, x: ArrayLike) -> dict[str, Any]:
        """The `outputs` at a point, their standard `errors`, and any `warnings`."""
        predicted = self._model.predict(self._variables, self._read_point(x, "x"))
        quantities = predicted.quantities
        return {"outputs": {each.name: np.array(each.values) if each.is_list else each.values[0]
                            for each in quantities},
                "errors": {each.name: np.array(each.errors) if each.is_list else each.errors[0]
                           for each in quantities},
                "warnings": predicted.warnings}

    def _read_point(self, given: Any, name: str) -> list[float]:
        point = as_list(given, name)
        if len(point) != self._problem.start.size:
            raise ValueError(f"{name} has {len(point)} numbers; give one for each of the "
                             f"{self._problem.start.size} pairs in bounds")
        self._problem.check_options(point, self._options, name)
        return point

    def _index_of(self, place: int) -> int:
        """In x, of a variable, or of a property's choice."""
        return bisect.bisect_right(self._places, place) - 1

    def _side_of(self, side: _core.Side) -> dict[str, Any]:
        index = self._index_of(side.variable)
        found: dict[str, Any] = {"variable": index}
        if side.is_option:
            return found | {"option": self._options.choices[index][int(side.threshold)][0]}
        if offset := side.variable - self._places[index]:
            found["property"] = sorted(self._options.choices[index][0][1])[offset - 1]
        return found | {"above" if side.is_above else "below": side.threshold}

    def _effects_of(self, quantity: _core.QuantityEffects) -> dict[str, Any]:
        inputs = {self._index_of(each.variable): each for each in quantity.inputs}

        def shares(key: str) -> Array | None:
            if not inputs:
                return None
            return np.array([getattr(inputs.get(i), key, math.nan)
                             for i in range(self._problem.start.size)])

        return {"r2": quantity.r2,
                **{key: shares(key) for key in ("first", "total", "total_error")},
                "negligible": sorted(i for i, each in inputs.items() if each.is_negligible),
                "interactions": [{"variables": [self._index_of(each.first_variable),
                                                self._index_of(each.second_variable)],
                                  "share": each.share} for each in quantity.interactions],
                "main_effects": {i: (np.array(each.values), np.array(each.means))
                                 for i, each in inputs.items() if each.means},
                "why_not_ranked": quantity.why_not_ranked or None,
                "more_simulations": quantity.more_simulations}
