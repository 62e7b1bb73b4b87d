"""The user's functions, called at one point."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._numbers import as_list, as_objectives
from ._problem import Outcome
from ._python_310 import plain_call


@dataclass(frozen=True)
class Functions:
    """A process pool pickles it. One call is one simulation, so its functions can share a cache."""

    # Each function with its further arguments, and what an error calls its value.
    calls: list[tuple[Callable[..., Any], tuple[Any, ...], str]]
    is_fit: bool
    objectives: int
    failures: tuple[type[BaseException], ...]

    def __call__(self, x: list[float], call: Callable[..., Any] = plain_call) -> Outcome:
        outputs: list[list[float]] = []
        for function, args, name in self.calls:
            try:
                # Each function gets its own x, and may return a buffer that the next one reuses.
                value = call(function, np.array(x), *args)
            except self.failures as error:
                return f"{type(error).__name__}: {error}"
            outputs.append(as_list(value, name) if outputs or self.is_fit
                           else as_objectives(value, name, self.objectives))
        if not outputs[0]:
            raise ValueError("the value of residuals is empty; return one for each measurement")
        return outputs
