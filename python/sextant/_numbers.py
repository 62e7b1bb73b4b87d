"""Turns the user's values into numbers, or refuses them by name."""
import math
import numbers
import reprlib
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_FLOATS = frozenset((float, np.float64))


def shown(value: object) -> str:
    """A value, short enough for a message."""
    return reprlib.repr(value)


def is_missing(value: Any) -> bool:
    """Whether it is one of the ways in which Python, NumPy and pandas say "no value"."""
    pandas = sys.modules.get("pandas")
    return (value is None or value is np.ma.masked
            or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
            or (isinstance(value, (float, np.generic)) and bool(value != value)))


def mask_of(value: Any) -> Any:
    """False, unless it is a masked array."""
    return np.ma.getmask(value)  # type: ignore[no-untyped-call]


def _floats(value: Any, takes_none: bool) -> Any:
    """Takes each part by itself, since NumPy drops the masks of arrays in a list."""
    if is_missing(value) and (takes_none or value is not None):
        return math.nan
    if isinstance(value, Sequence) and not isinstance(value, (str, bytes, bytearray, memoryview)):
        return [_floats(each, takes_none) for each in value]
    array = np.asanyarray(value)
    if array.dtype.kind in "biuf":
        return np.where(mask_of(array), math.nan, np.asarray(array))
    if array.ndim > 0:
        return np.reshape([_floats(each, takes_none) for each in array.flat], array.shape)
    if array.dtype.kind != "O":
        raise TypeError
    return float(value) if array[()] is value else _floats(array[()], takes_none)


def as_array(value: Any, name: str, takes_none: bool = False) -> Array:
    """A copy, with NaN for what is missing.

    NumPy alone would take what lies under a mask, read text, and drop an imaginary part.
    """
    try:
        return np.array(_floats(value, takes_none), dtype=np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a real number or an array of them, "
                        f"but is {shown(value)}") from None


def as_vector(value: Any, name: str, takes_none: bool = False) -> Array:
    array = as_array(value, name, takes_none)
    if array.ndim > 1:
        raise ValueError(f"{name} must have one dimension, but has the shape {array.shape}")
    return np.atleast_1d(array)


def as_list(value: Any, name: str) -> list[float]:
    """All its numbers, whatever its shape. The usual kinds are quick, since each call pays this."""
    if isinstance(value, float):
        return [float(value)]
    if type(value) is np.ndarray and value.ndim == 1 and value.dtype == np.float64:
        return value.tolist()  # type: ignore[no-any-return]
    if type(value) in (list, tuple) and _FLOATS.issuperset(map(type, value)):
        return list(map(float, value))
    # None alone comes from a function that lacks its `return`.
    return list(as_array(value, name, takes_none=value is not None).ravel().tolist())


def as_number(value: Any, name: str) -> float:
    """An array of one element counts as a number, as it does in SciPy."""
    if isinstance(value, float):
        return float(value)
    array = as_array(value, name)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, but has the shape {array.shape}")
    return float(array.item())


def as_objectives(value: Any, name: str, count: int) -> list[float]:
    """One number or two. A single NaN stands for the failure of both."""
    if count == 1:
        try:
            return [as_number(value, name)]
        except ValueError as error:
            if np.shape(value) != (2,):
                raise
            raise ValueError(f"{error}; for two objectives, pass objectives=2") from None
    values = as_list(value, name)
    if len(values) == 1 and not math.isfinite(values[0]):
        return values * count
    if len(values) != count:
        raise ValueError(f"with objectives=2, {name} must be two numbers, but is {shown(value)}")
    return values


def as_count(value: Any, name: str, least: int = 1) -> int:
    """A float such as 1e4 counts as a whole number."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise TypeError(f"{name} must be a whole number, but is {shown(value)}")
    if value < least:
        raise ValueError(f"{name} is {value}; give {least} or more")
    return int(value // 1)


def spread(values: Array, size: int, name: str) -> Array:
    """One value for each variable, of which a single one stands for all."""
    if values.size not in (1, size):
        raise ValueError(f"{name} has {values.size} entries, but x0 has {size}; "
                         "give one for each variable")
    return np.broadcast_to(values, size).copy()
