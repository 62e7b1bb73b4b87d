"""Describes a problem and its functions, so that a checkpoint can tell them from others."""
import functools
import hashlib
import numbers
from collections.abc import Iterable
from types import CodeType
from typing import Any

import numpy as np

from ._options import Options
from ._problem import Problem


def _digest(parts: Iterable[object]) -> str:
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:16]


def _numbers_in(value: Any) -> list[float]:
    """Of an argument. Other objects, such as a log or a connection, may differ between runs."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return [float(each) for each in value.flat]
    if isinstance(value, tuple):
        return [number for each in value for number in _numbers_in(each)]
    return [float(value)] if isinstance(value, numbers.Real) else []


def describe_problem(problem: Problem, args: tuple[Any, ...]) -> dict[str, str]:
    """By the name of each argument. A checkpoint in which one differs is refused."""
    return {
        "function": "least_squares" if problem.is_fit else "minimize",
        "number of variables": str(problem.start.size),
        "x0": _digest(_numbers_in(problem.start)),
        "bounds": _digest(_numbers_in((problem.lower, problem.upper))),
        "constraints": _digest(_numbers_in((each.lower, each.upper, each.matrix, each.args))
                               for each in problem.constraints),
        "args": _digest(_numbers_in(args)),
    }


def describe_options(options: Options) -> dict[str, str]:
    """The same, for those options that are part of the problem. Defaults are left out."""
    described: dict[str, list[Any]] = {
        "integrality": options.integers, "values": sorted(options.values.items()),
        "objectives": [2] if options.objectives == 2 else []}
    return {name: _digest(value) for name, value in described.items() if value}


def _describe_code(value: object) -> object:
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, [_describe_code(each) for each in value.co_consts]
    return sorted(map(repr, value)) if isinstance(value, frozenset) else value


def _describe_function(function: Any) -> object:
    if isinstance(function, functools.partial):
        return (_describe_function(function.func),
                _numbers_in((*function.args, *function.keywords.values())))
    code = getattr(function, "__code__", None) or getattr(function.__call__, "__code__", None)
    return _describe_code(code)


def describe_functions(functions: Iterable[Any]) -> str:
    """Their own code, without what they call. A checkpoint in which it differs gets a warning."""
    return _digest(map(_describe_function, functions))
