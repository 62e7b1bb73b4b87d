"""Calls a callback in the way that SciPy does."""
import inspect
from collections.abc import Callable
from typing import Any

from scipy.optimize import OptimizeResult

from ._numbers import shown

# It gets the best design so far, and returns whether to stop.
Callback = Callable[[OptimizeResult], bool]


def read_callback(callback: Any) -> Callback | None:
    """From `callback(x)`, `callback(intermediate_result)` or `callback(x, state)`."""
    if callback is None:
        return None
    if not callable(callback):
        raise TypeError(f"callback must be a function, but is {shown(callback)}")
    try:
        parameters = dict(inspect.signature(callback).parameters)
    except ValueError:  # Some built-in functions have no signature.
        parameters = {}
    required = sum(each.default is each.empty and each.kind <= each.POSITIONAL_OR_KEYWORD
                   for each in parameters.values())

    def wants_stop(result: OptimizeResult) -> bool:
        try:
            if set(parameters) == {"intermediate_result"}:
                callback(intermediate_result=result)
            elif required == 2:
                return bool(callback(result.x, result))
            else:
                callback(result.x)
        except StopIteration:
            return True
        return False

    return wants_stop
