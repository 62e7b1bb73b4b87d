"""A problem as the user has stated it, and the driver for it."""
import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._constraints import Constraint
from ._numbers import Array, as_vector, is_missing, shown
from ._options import Options

# What a simulation gave: the objectives or the residuals, and then each simulated constraint. Or
# why it failed.
Outcome = list[list[float]] | str


def read_start(x0: Any) -> Array:
    start = as_vector(x0, "x0")
    if start.size == 0:
        raise ValueError("x0 is empty; give a start for each variable")
    if not np.all(np.isfinite(start)):
        raise ValueError(f"x0[{np.argmin(np.isfinite(start))}] is not finite; give a number")
    return start


@dataclass(frozen=True)
class Problem:
    start: Array
    lower: Array
    upper: Array
    constraints: list[Constraint]
    is_fit: bool = False

    @property
    def simulated(self) -> list[Constraint]:
        return [each for each in self.constraints if each.matrix is None]

    @property
    def output_names(self) -> list[str]:
        return ["residuals" if self.is_fit else "fun", *(each.name for each in self.simulated)]

    def read_point(self, given: Any, name: str) -> list[float]:
        point = as_vector(given, name)
        if point.size != self.start.size or not np.all(np.isfinite(point)):
            raise ValueError(f"{name} must have {self.start.size} finite numbers, as x0 has, "
                             f"but is {shown(point.tolist())}")
        return list(point.tolist())

    def read_evaluation(self, row: Any, name: str, objectives: int) -> tuple[list[float], Outcome]:
        if not isinstance(row, Mapping) or "x" not in row or "fun" not in row:
            raise TypeError(f"{name} must be a dict with 'x' and 'fun', as in a result's "
                            f"`evaluations`, but is {shown(row)}")
        x = self.read_point(row["x"], f"{name}['x']")
        if not is_missing(failure := row.get("failure")) and failure:
            return x, str(failure)
        if is_missing(row["fun"]):
            return x, "it was given as a failure"
        outputs = [as_vector(each, name, takes_none=True).tolist()
                   for each in (row["fun"], *row.get("constr", ()))]
        has_objectives = self.is_fit or len(outputs[0]) == objectives
        if len(outputs) != len(self.output_names) or not has_objectives:
            wanted = "one number" if objectives == 1 else "two numbers"
            raise ValueError(f"{name} does not fit the problem; it needs {wanted} as 'fun', and "
                             f"{len(self.simulated)} entries in 'constr'")
        return x, outputs

    def check_options(self, x: list[float], options: Options, name: str) -> None:
        for i, choice in options.choices.items():
            if x[i] not in range(len(choice)):
                raise ValueError(f"{name}[{i}] is {x[i]:g}, and a choice; give its option's "
                                 f"position, from 0 to {len(choice) - 1}")

    def variables(self, options: Options) -> list[_core.Variable]:
        """Each choice is followed by its properties."""
        self.check_options(self.start.tolist(), options, "x0")
        variables = []
        for i in range(self.start.size):
            if i not in options.choices:
                variables.append(_core.Variable(
                    f"x[{i}]", self.start[i], self.lower[i], self.upper[i],
                    None if options.scale is None else options.scale[i],
                    options.log is not None and bool(options.log[i]),
                    i in options.integers, options.values.get(i, [])))
                continue
            last = len(options.choices[i]) - 1
            if self.lower[i] > 0 or self.upper[i] < last:
                raise ValueError(f"the bounds of x[{i}] leave out options; give (0, {last}), and "
                                 "remove those options from `choices`")
            variables += _core.choice(f"x[{i}]", options.choices[i], self.start[i])
        places = self.places(options)
        for i, law in options.scatter.laws.items():
            variables[places[i]].scatter = law
        return variables

    def places(self, options: Options) -> list[int]:
        """Of each entry of x among `variables`, and then the number of those."""
        counts = (1 + len(options.choices[i][0][1]) if i in options.choices else 1
                  for i in range(self.start.size))
        return [0, *itertools.accumulate(counts)]

    def rows(self, options: Options, sizes: list[int]) -> list[_core.Constraint]:
        """`sizes` has the number of values of each simulated constraint."""
        rows: list[_core.Constraint] = []
        remaining = iter(sizes)
        *places, count = self.places(options)

        def coefficients(row: Array) -> list[float]:
            whole = np.zeros(count)
            whole[places] = row
            return list(whole.tolist())

        given = options.scatter.probability
        if isinstance(given, list) and len(given) != len(self.constraints):
            raise ValueError(f"probability has {len(given)} entries; give one number, or a number "
                             f"or None for each of the {len(self.constraints)} constraints")
        for j, each in enumerate(self.constraints):
            size = next(remaining) if each.matrix is None else len(each.matrix)
            lower, upper = np.resize(each.lower, size), np.resize(each.upper, size)
            rows += [_core.Constraint(each.name if size == 1 else f"{each.name}[{k}]",
                                      lower[k], upper[k], options.allowed_violation,
                                      None if each.matrix is None else coefficients(each.matrix[k]))
                     for k in range(size)]
            for k, row in enumerate(rows[len(rows) - size:]):
                row.probability = options.scatter.probability_of(j, lower[k] == upper[k])
        return rows

    def make_driver(self, options: Options, sizes: list[int]) -> _core.Driver:
        # The caller decides when to ask. Only to count rounds must the driver wait for their ends.
        limits = _core.DriverOptions(options.max_evaluations, options.max_rounds,
                                     options.asynchronous or options.max_rounds is None)
        return _core.Driver(self.variables(options), self.rows(options, sizes), self.is_fit,
                            options.objectives == 2, options.settings, limits,
                            options.scatter.deviations, options.scatter.study)
