"""Reads bounds and limits, in the forms that SciPy takes."""
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._numbers import Array, as_number, as_vector, mask_of, shown, spread

Limits = tuple[Array, Array]


def _side(values: Any, absent: float, name: str) -> Array:
    """All lower limits, or all upper ones. None stands for no limit."""
    entries = np.array(values, dtype=object, ndmin=1)
    entries[mask_of(values)] = math.nan
    entries[np.equal(entries, np.array(None))] = absent
    return as_vector(entries, name)


def check_order(limits: Limits, name: str) -> Limits:
    for i, (lower, upper) in enumerate(zip(*limits)):
        if not lower <= upper or lower == math.inf or upper == -math.inf:
            raise ValueError(f"{name}: entry {i} has the lower limit {lower} and the upper limit "
                             f"{upper}, and no number lies between them; None means no limit")
    return limits


def read_sides(lower: Any, upper: Any, name: str) -> Limits:
    """From all lower limits and all upper ones. A single number stands for all."""
    sides = _side(lower, -math.inf, name), _side(upper, math.inf, name)
    if sides[0].size != sides[1].size and 1 not in (sides[0].size, sides[1].size):
        raise ValueError(f"{name} has {sides[0].size} lower limits, but {sides[1].size} upper ones")
    lower, upper = np.broadcast_arrays(*sides)
    return lower.copy(), upper.copy()


def read_pairs(pairs: Any, name: str) -> Limits:
    """From a pair (lower, upper) for each entry, or from a `Bounds`."""
    if hasattr(pairs, "lb"):
        return read_sides(pairs.lb, pairs.ub, name)
    if not isinstance(pairs, Iterable) or isinstance(pairs, (str, Mapping)):
        raise TypeError(f"{name} must be a list of (lower, upper) pairs, but is {shown(pairs)}")
    lowers, uppers = [], []
    for i, pair in enumerate(pairs):
        try:
            lower, upper = pair
        except (TypeError, ValueError):
            raise ValueError(f"{name}[{i}] must be a pair (lower, upper), "
                             f"but is {shown(pair)}") from None
        lowers.append(-math.inf if lower is None else as_number(lower, f"{name}[{i}][0]"))
        uppers.append(math.inf if upper is None else as_number(upper, f"{name}[{i}][1]"))
    return np.array(lowers), np.array(uppers)


def _for_each_variable(limits: Limits, size: int) -> Limits:
    return check_order((spread(limits[0], size, "bounds"), spread(limits[1], size, "bounds")),
                       "bounds")


def read_bounds(bounds: Any, start: Array) -> Limits:
    """As `scipy.optimize.minimize` takes them."""
    limits = read_pairs(() if bounds is None else bounds, "bounds")
    if limits[0].size == 0:
        limits = np.array([-math.inf]), np.array([math.inf])
    return _for_each_variable(limits, start.size)


def read_bounds_of_fit(bounds: Any, start: Array) -> Limits:
    """As `read_bounds`, or as (lower, upper), which `scipy.optimize.least_squares` takes."""
    if not isinstance(bounds, (tuple, list, np.ndarray)) or len(bounds) != 2:
        return read_bounds(bounds, start)
    if start.size != 2 or any(np.shape(each) != (2,) for each in bounds):
        return _for_each_variable(read_sides(bounds[0], bounds[1], "bounds"), start.size)

    # Two pairs for two variables can be read either way. The start nearly always tells which.
    sides, pairs = read_sides(bounds[0], bounds[1], "bounds"), read_pairs(bounds, "bounds")
    in_sides, in_pairs = (bool(np.all((lower <= start) & (start <= upper)))
                          for lower, upper in (sides, pairs))
    if in_sides != in_pairs or np.array_equal(sides, pairs):
        return check_order(sides if in_sides else pairs, "bounds")
    if not any(isinstance(each, tuple) for each in bounds) and isinstance(bounds, tuple):
        return check_order(sides, "bounds")
    raise ValueError(f"bounds={shown(bounds)} may be a pair for each variable, or the lower bounds "
                     "and then the upper ones; give scipy.optimize.Bounds(lower, upper)")
