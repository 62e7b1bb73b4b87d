"""Warnings that point at the user's own line."""
import inspect
import warnings

from scipy.optimize import OptimizeWarning


def warn(message: str, category: type[Warning] = OptimizeWarning) -> None:
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("sextant.", "scipy.")):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
