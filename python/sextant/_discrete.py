"""Reads which values or options the variables may take."""
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._numbers import as_number, as_vector, shown, spread

# The name of each option of a choice, and its properties.
Choice = list[tuple[str, dict[str, float]]]


def read_integrality(given: Any, size: int) -> list[int]:
    """The indices of the integer variables, from a flag for each as SciPy takes them."""
    flags = spread(as_vector(given, "integrality"), size, "integrality")
    # SciPy's milp has further codes, and a list of indices is an easy mistake.
    if not np.all((flags == 0) | (flags == 1)):
        raise ValueError(f"integrality is {shown(given)}; give True or False for each variable")
    return [int(index) for index in np.flatnonzero(flags)]


def by_index(given: Any, size: int, name: str, example: str) -> dict[int, Any]:
    """Without the entries that are None."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list with an entry for each variable, or a dict by "
                        f"index, but is {shown(given)}")
    entries = dict(given if isinstance(given, Mapping) else enumerate(given))
    if not isinstance(given, Mapping) and len(entries) != size:
        raise ValueError(f"{name} has {len(entries)} entries, but x0 has {size}; give a list or "
                         f"None for each variable, as in [None, {example}]")
    for index in entries:
        if not isinstance(index, numbers.Integral) or not 0 <= int(index) < size:
            raise ValueError(f"{name} has the key {shown(index)}; give the index of a variable, "
                             f"from 0 to {size - 1}")
    return {int(index): entry for index, entry in entries.items() if entry is not None}


def _allowed_values(given: Any, name: str) -> list[float]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of the allowed numbers, or None, "
                        f"but is {shown(given)}")
    entries = list(given)
    if any(isinstance(each, str) for each in entries):
        raise TypeError(f"{name} has text; give numbers. To choose among things that have no "
                        "order, such as materials, give `choices`")
    if not entries:
        raise ValueError(f"{name} is empty; list the allowed numbers, or give None")
    return sorted(set(as_vector(entries, name).tolist()))


def read_values(given: Any, size: int) -> dict[int, list[float]]:
    """By the index of each variable that has them, its allowed values in rising order."""
    return {index: _allowed_values(entry, f"values[{index}]")
            for index, entry in by_index(given, size, "values", "[1, 1.5, 2]").items()}


def _options(given: Any, name: str) -> Choice:
    has_order = isinstance(given, Iterable) and not isinstance(given, (str, set, frozenset))
    entries = list(given.items() if isinstance(given, Mapping) else
                   ((each, {}) for each in given)) if has_order else []
    if not entries or not all(isinstance(option, str) and isinstance(properties, Mapping)
                              for option, properties in entries):
        raise TypeError(f"{name} must be a list of the options' names, or a dict of each one's "
                        f"properties, as in {{'steel': {{'E': 210e3}}}}, but is {shown(given)}")
    return [(option, {str(key): as_number(value, f"{name}[{option!r}][{key!r}]")
                      for key, value in properties.items()}) for option, properties in entries]


def read_choices(given: Any, size: int) -> dict[int, Choice]:
    """By the index of each variable that is a choice."""
    return {index: _options(entry, f"choices[{index}]")
            for index, entry in by_index(given, size, "choices", "['steel', 'wood']").items()}
