"""Describes a problem, its functions and their data, as the header of a checkpoint.

    {"sextant_checkpoint": 3, "problem": {argument: digest}, "functions": digest,
     "data": {place: [digest, ...]}, "held": {place: [digest, ...]}}

`data` is what the functions are given, and `held` is what they hold themselves. A place has several
digests if searches have changed what is there, as they do with a log: one from each search's end.
"""
import functools
import hashlib
import numbers
import re
from collections.abc import Iterable
from types import CodeType
from typing import Any

import numpy as np

from ._digest import digest, held_by
from ._numbers import as_list
from ._options import Options
from ._problem import Problem

Header = dict[str, Any]

# 2 added options that are part of the problem, and 3 added `data`. A checkpoint has the lowest
# format that it needs, so that an earlier release refuses only what it would not check.
_FORMAT = 3


def _digest_of_repr(parts: Iterable[object]) -> str:
    """`problem` and `functions` have had these digests since format 1."""
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:16]


def _numbers_in(value: Any) -> list[float]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        return as_list(value, "an array")
    if isinstance(value, tuple):
        return [number for each in value for number in _numbers_in(each)]
    return [float(value)] if isinstance(value, numbers.Real) else []


def _is_only_numbers(value: Any) -> bool:
    return all(map(_is_only_numbers, value)) if type(value) is tuple else bool(_numbers_in(value))


def _describe_options(options: Options) -> dict[str, str]:
    """Those that are part of the problem. Defaults are left out."""
    described: dict[str, list[Any]] = {
        "integrality": options.integers, "values": sorted(options.values.items()),
        "choices": sorted(options.choices.items()),
        "objectives": [2] if options.objectives == 2 else []}
    return {name: _digest_of_repr(value) for name, value in described.items() if value}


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


class Fingerprint:
    """`functions` are the objective and then the constraints, and `args` are the objective's."""

    def __init__(self, problem: Problem, options: Options, functions: list[Any],
                 args: tuple[Any, ...]) -> None:
        self._problem, self._options, self._args = problem, options, args
        # By place, as a message names it.
        self._data: dict[str, object] = {f"args[{k}]": each for k, each in enumerate(args)}
        self._held: dict[str, object] = {}
        names = problem.output_names[:1]
        for i, constraint in enumerate(problem.constraints):
            names += [f"constraints[{i}]"] if constraint.function else []
            self._data |= {f"constraints[{i}]['args'][{k}]": each
                           for k, each in enumerate(constraint.args)}
        for name, function in zip(names, functions):
            while isinstance(function, functools.partial):
                keywords = "kwargs" if problem.is_fit else f"{name}.keywords"
                self._data |= {f"{name}.args[{k}]": each for k, each in enumerate(function.args)}
                self._data |= {f"{keywords}[{k!r}]": each for k, each in function.keywords.items()}
                name, function = f"{name}.func", function.func
            self._held |= {f"{k!r} of {name}": each for k, each in held_by(function).items()}
        self.header: Header = {
            "sextant_checkpoint": _FORMAT if self._data else 2 if _describe_options(options) else 1,
            "problem": self._describe_problem(with_args=False),
            "functions": _digest_of_repr(map(_describe_function, functions)),
            "data": {place: [digest(each)] for place, each in self._data.items()},
            "held": {place: [digest(each)] for place, each in self._held.items()}}
        # Why the checkpoint's results may not hold, if it was not refused.
        self.caveat = ""

    def continue_from(self, stored: Header, records: list[dict[str, Any]], name: str) -> None:
        """Takes into `header` what the results came from. Refuses another problem."""
        if stored["sextant_checkpoint"] > _FORMAT:
            raise ValueError(f"the checkpoint {name} is from a later release of Sextant; "
                             "install that one")
        problem = self._describe_problem(with_args="data" not in stored)
        for argument in problem | stored["problem"]:
            if stored["problem"].get(argument) != problem.get(argument):
                raise ValueError(_refusal(name, argument))
        if self._options.keep_results or not any("id" in each for each in records):
            return
        data = stored.get("data", self.header["data"])
        for place in self._data | data:
            if place not in self._data or self.header["data"][place][0] not in data.get(place, ()):
                argument = re.split(r"\W", place)[0]
                raise ValueError(f"{_refusal(name, argument)}. If the results hold although "
                                 f"{place} has changed, pass keep_results=True")
        self.header["data"] = data
        if any("outputs" in each for each in records) and (doubts := self._take_functions(stored)):
            self.caveat = (f"The checkpoint {name} has results from {doubts[0]}. If that computed "
                           "other values, this answer is wrong: delete the checkpoint. If not, "
                           "pass keep_results=True.")

    def note_changes(self) -> bool:
        """Lets the data pass as the search leaves them. Returns whether `header` has changed."""
        changed = False
        for key, places in ("data", self._data), ("held", self._held):
            for place, value in places.items():
                if (left := digest(value)) not in self.header[key][place]:
                    self.header[key][place].append(left)
                    changed = True
        return changed

    def _take_functions(self, stored: Header) -> list[str]:
        """Returns what the results may have come from, other than these functions and data."""
        doubts = ["other code"] if stored["functions"] != self.header["functions"] else []
        self.header["functions"] = stored["functions"]
        for place, digests in stored.get("held", {}).items():
            if place in self._held and self.header["held"][place][0] not in digests:
                doubts.append(f"another value in {place}")
                del self._held[place]  # So `note_changes` does not let it pass.
            self.header["held"][place] = digests
        if "data" not in stored:
            doubts += [f"an earlier release, which did not record {place}"
                       for place, value in self._data.items() if not _is_only_numbers(value)]
        return doubts

    def _describe_problem(self, with_args: bool) -> dict[str, str]:
        """By the name of each argument. Headers without `data` have the numbers of args here."""
        problem = self._problem
        return {
            "function": "least_squares" if problem.is_fit else "minimize",
            "number of variables": str(problem.start.size),
            "x0": _digest_of_repr(_numbers_in(problem.start)),
            "bounds": _digest_of_repr(_numbers_in((problem.lower, problem.upper))),
            "constraints": _digest_of_repr(
                _numbers_in((each.lower, each.upper, each.matrix, each.args if with_args else ()))
                for each in problem.constraints),
            "args": _digest_of_repr(_numbers_in(self._args if with_args else ())),
        } | _describe_options(self._options)


def _refusal(checkpoint: str, argument: str) -> str:
    return (f"the checkpoint {checkpoint} belongs to another problem, which differs in its "
            f"{argument}; give another path, or delete that file")
