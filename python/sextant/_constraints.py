"""Reads constraints, in the forms that SciPy takes."""
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._limits import check_order, read_sides
from ._numbers import Array, as_array, shown
from ._warnings import warn


@dataclass(frozen=True)
class Constraint:
    """lower <= values <= upper, for one value or for several.

    The values are `matrix @ x` if there is a matrix. Otherwise they are simulated, and limits of
    one element stand for however many values there turn out to be.
    """

    name: str
    lower: Array
    upper: Array
    matrix: Array | None = None
    function: Callable[..., Any] | None = None
    args: tuple[Any, ...] = ()


def _checked(function: Any, name: str) -> Callable[..., Any]:
    if not callable(function):
        raise TypeError(f"{name} needs a function as its 'fun', but has {shown(function)}")
    return function  # type: ignore[no-any-return]


def _from_dict(entries: Mapping[str, Any], name: str) -> Constraint:
    kind = entries.get("type")
    if not isinstance(kind, str) or kind.lower() not in ("eq", "ineq"):
        raise ValueError(f"{name} needs 'eq' or 'ineq' as its 'type', but has {shown(kind)}")
    if unknown := [key for key in entries if key not in ("type", "fun", "jac", "args")]:
        warn(f"{name}: the key {unknown[0]!r} is ignored; it takes 'type', 'fun' and 'args'")
    args = entries.get("args", ())
    if not isinstance(args, Iterable):
        args = (args,)
    return Constraint(name, np.zeros(1), np.array([0.0 if kind.lower() == "eq" else math.inf]),
                      function=_checked(entries.get("fun"), name), args=tuple(args))


def _from_linear(linear: Any, name: str, size: int) -> Constraint:
    dense = linear.A.toarray() if hasattr(linear.A, "toarray") else linear.A
    matrix = np.atleast_2d(as_array(dense, f"{name}.A"))
    if matrix.shape[1:] != (size,):
        raise ValueError(f"{name}.A has the shape {matrix.shape}, but x0 has {size} entries; "
                         "give a column for each variable")
    lower, upper = check_order(read_sides(linear.lb, linear.ub, name), name)
    if lower.size not in (1, len(matrix)):
        raise ValueError(f"{name} has {lower.size} limits, but {len(matrix)} rows")
    return Constraint(name, np.resize(lower, len(matrix)), np.resize(upper, len(matrix)), matrix)


def _from_nonlinear(nonlinear: Any, name: str) -> Constraint:
    if np.any(getattr(nonlinear, "keep_feasible", False)):
        warn(f"{name}: keep_feasible is ignored, since only a call shows whether it holds; "
             "bounds and a LinearConstraint hold at every call")
    lower, upper = check_order(read_sides(nonlinear.lb, nonlinear.ub, name), name)
    return Constraint(name, lower, upper, function=_checked(nonlinear.fun, name))


def _read_one(given: Any, name: str, size: int) -> Constraint:
    if isinstance(given, Mapping):
        return _from_dict(given, name)
    if hasattr(given, "lb") and hasattr(given, "A"):
        return _from_linear(given, name, size)
    if hasattr(given, "lb") and hasattr(given, "fun"):
        return _from_nonlinear(given, name)
    raise TypeError(f"{name} must be a dict such as {{'type': 'ineq', 'fun': f}}, "
                    f"a NonlinearConstraint or a LinearConstraint, but is {shown(given)}")


def read_constraints(constraints: Any, size: int) -> list[Constraint]:
    """From one constraint, or from any number of them, for `size` variables."""
    if constraints is None or (isinstance(constraints, Mapping) and not constraints):
        return []
    if isinstance(constraints, (Mapping, str)) or not isinstance(constraints, Iterable):
        return [_read_one(constraints, "constraints", size)]
    return [_read_one(each, f"constraints[{i}]", size) for i, each in enumerate(constraints)]
