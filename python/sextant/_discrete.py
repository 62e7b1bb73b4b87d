"""Reads which values the variables may take."""
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._numbers import as_vector, shown, spread


def read_integrality(given: Any, size: int) -> list[int]:
    """The indices of the integer variables, from a flag for each as SciPy takes them."""
    flags = spread(as_vector(given, "integrality"), size, "integrality")
    # SciPy's milp has further codes, and a list of indices is an easy mistake.
    if not np.all((flags == 0) | (flags == 1)):
        raise ValueError(f"integrality is {shown(given)}; give True or False for each variable")
    return [int(index) for index in np.flatnonzero(flags)]


def _by_index(given: Any, size: int) -> Mapping[Any, Any]:
    if isinstance(given, Mapping):
        return given
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError("values must be a list with an entry for each variable, or a dict by "
                        f"index, but is {shown(given)}")
    entries = dict(enumerate(given))
    if len(entries) != size:
        raise ValueError(f"values has {len(entries)} entries, but x0 has {size}; give a list or "
                         "None for each variable, as in [None, [1, 1.5, 2]]")
    return entries


def _allowed_values(given: Any, name: str) -> list[float]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of the allowed numbers, or None, "
                        f"but is {shown(given)}")
    entries = list(given)
    if any(isinstance(each, str) for each in entries):
        raise TypeError(f"{name} has text; give numbers. To choose among things that have no "
                        "order, such as materials, run a search for each")
    if not entries:
        raise ValueError(f"{name} is empty; list the allowed numbers, or give None")
    return sorted(set(as_vector(entries, name).tolist()))


def read_values(given: Any, size: int) -> dict[int, list[float]]:
    """By the index of each variable that has them, its allowed values in rising order."""
    values = {}
    for index, entry in _by_index(given, size).items():
        if not isinstance(index, numbers.Integral) or not 0 <= int(index) < size:
            raise ValueError(f"values has the key {shown(index)}; give the index of a variable, "
                             f"from 0 to {size - 1}")
        if entry is not None:
            values[int(index)] = _allowed_values(entry, f"values[{index}]")
    return values
