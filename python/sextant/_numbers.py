"""Turns the user's values into numbers, or refuses them by name."""
import math
import numbers
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_FLOATS = frozenset((float, np.float64))


def shown(value: object) -> str:
    """A value, short enough for a message."""
    return reprlib.repr(value)


def as_array(value: Any, name: str) -> Array:
    """A copy. NumPy alone would take None for NaN, read text, and drop an imaginary part."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf":
            return array.astype(np.float64)
        if array.dtype.kind == "O" and not any(isinstance(each, str) for each in array.flat):
            return np.array([float(each) for each in array.flat]).reshape(array.shape)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} must be a real number or an array of them, but is {shown(value)}")


def as_vector(value: Any, name: str) -> Array:
    array = as_array(value, name)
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
    return list(as_array(value, name).ravel().tolist())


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
