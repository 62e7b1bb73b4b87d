"""Reads the options of a search, under Sextant's names or under SciPy's."""
import difflib
import os
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._discrete import Choice, read_choices, read_integrality, read_values
from ._numbers import Array, as_count, as_number, as_vector, shown, spread
from ._scatter import ScatterOptions, take_scatter_options
from ._warnings import warn

_SETTINGS = ("tolerance", "feasibility", "noise", "initial_radius")
_OF_SEARCH = (*_SETTINGS, "method", "seed", "max_evaluations", "scale", "log", "checkpoint",
              "keep_results", "earlier", "integrality", "values", "search", "objectives",
              "max_rounds", "worthwhile", "asynchronous", "choices", "scatter", "probability",
              "deviations")
_OF_LOOP = ("batch", "executor", "failures", "progress", "target")

_SCIPY_NAMES = {
    "maxfev": "max_evaluations", "maxfun": "max_evaluations", "max_nfev": "max_evaluations",
    "maxiter": "max_rounds", "disp": "progress", "verbose": "progress", "f_target": "target",
    "x_scale": "scale", "rhobeg": "first_step", "initial_tr_radius": "first_step",
    "catol": "allowed_violation", "feasibility_tol": "allowed_violation",
}
# Each says how accurate the answer must be, so the smallest one counts.
_SCIPY_TOLERANCES = ("tol", "ftol", "xtol", "gtol", "xatol", "fatol", "final_tr_radius")
# These concern finite differences, or only what one of SciPy's methods prints or stores.
_SCIPY_INTERNALS = ("eps", "finite_diff_rel_step", "diff_step", "iprint", "debug", "store_history",
                    "history_size", "filter_size")
# These change the problem that is solved, so a warning would not be enough.
_SCIPY_LOSS = ("loss", "f_scale")
# Rounding may keep a constraint from being met more closely.
_LEAST_FEASIBILITY = 1e-8
# The driver counts in 64 bits.
_LARGEST_COUNT = 2**62


@dataclass
class Options:
    settings: _core.Settings = field(default_factory=_core.Settings)
    max_evaluations: int | None = None
    scale: Array | None = None
    log: Array | None = None
    # The indices of the integer variables, and by index the allowed values of any variable.
    integers: list[int] = field(default_factory=list)
    values: dict[int, list[float]] = field(default_factory=dict)
    choices: dict[int, Choice] = field(default_factory=dict)
    scatter: ScatterOptions = field(default_factory=ScatterOptions)
    objectives: int = 1
    allowed_violation: float | None = None
    checkpoint: str | None = None
    keep_results: bool = False
    earlier: Iterable[Mapping[str, Any]] = ()
    max_rounds: int | None = None
    asynchronous: bool = False

    batch: int = 1
    executor: Executor | None = None
    failures: tuple[type[BaseException], ...] = ()
    progress: bool = False
    target: float | None = None


def _with_own_names(given: Mapping[str, Any]) -> dict[str, Any]:
    named: dict[str, Any] = {}
    tolerances = []
    for key, value in given.items():
        # Sextant always scales, which is what COBYQA's scale=True and x_scale="jac" ask for.
        is_automatic = key in ("scale", "x_scale") and isinstance(value, (bool, str))
        if value is None or key in _SCIPY_INTERNALS or is_automatic:
            continue
        if key in _SCIPY_LOSS:
            if given.get("loss", "linear") != "linear":
                raise ValueError("loss must be 'linear'; apply any other to the residuals yourself")
        elif key in _SCIPY_TOLERANCES:
            tolerances.append(as_number(value, key) or sys.float_info.epsilon)
            if not tolerances[-1] > 0:
                raise ValueError(f"{key} is {value}; give a positive value")
        elif key in ("maxiter", "maxfev", "maxfun", "max_nfev") and value != np.inf:
            named.setdefault(_SCIPY_NAMES[key], as_count(value, key, least=0))
        elif key in _SCIPY_NAMES:
            named.setdefault(_SCIPY_NAMES[key], value)
        else:
            named[key] = value
    if tolerances:
        named.setdefault("tolerance", min(tolerances))
        # Else the best design would be one that gains by violating a constraint a little.
        named.setdefault("feasibility", min(max(min(tolerances), _LEAST_FEASIBILITY),
                                            _core.Settings().feasibility))
    return named


def _method_option(value: Any, name: str) -> bool | float | str | dict[str, float]:
    if isinstance(value, Mapping):
        return {str(key): as_number(each, name) for key, each in value.items()}
    return value if isinstance(value, (bool, str)) else as_number(value, name)


def _take_settings(named: dict[str, Any]) -> _core.Settings:
    settings = _core.Settings()
    method = named.pop("method", settings.method)
    if method not in _core.method_names():
        raise ValueError(f"method is {shown(method)}; leave it out, or choose from: "
                         + ", ".join(_core.method_names()))
    settings.method = method
    search = named.pop("search", "local")
    if not isinstance(search, str) or search not in ("local", "global"):
        raise ValueError(f"search is {shown(search)}; give 'local' or 'global'")
    settings.is_global = search == "global"
    for name in _SETTINGS:
        if name in named:
            setattr(settings, name, as_number(named.pop(name), name))
    if "worthwhile" in named:
        gain = named.pop("worthwhile")
        settings.worthwhile = (_core.Worthwhile(gain) if isinstance(gain, str)
                               else _core.Worthwhile(as_number(gain, "worthwhile"), False))
    settings.seed = as_count(named.pop("seed", 0), "seed", least=0) % 2**64
    settings.options = {name: _method_option(named.pop(name), name)
                        for name in _core.option_names(method) if name in named}
    return settings


def _take_limit(named: dict[str, Any], name: str) -> int | None:
    if name not in named:
        return None
    value = named.pop(name)
    return _LARGEST_COUNT if value == np.inf else min(as_count(value, name, 0), _LARGEST_COUNT)


def _take_objectives(named: dict[str, Any]) -> int:
    count = as_count(named.pop("objectives", 1), "objectives")
    if count > 2:
        raise ValueError(f"objectives is {count}, and Sextant takes at most 2; make a constraint "
                         "of a third objective, or add it to another with a weight")
    return count


def _take_search_options(named: dict[str, Any], size: int) -> Options:
    options = Options(_take_settings(named), _take_limit(named, "max_evaluations"),
                      objectives=_take_objectives(named), earlier=named.pop("earlier", ()),
                      keep_results=bool(named.pop("keep_results", False)),
                      max_rounds=_take_limit(named, "max_rounds"),
                      asynchronous=bool(named.pop("asynchronous", False)),
                      scatter=take_scatter_options(named, size))
    if "integrality" in named:
        options.integers = read_integrality(named.pop("integrality"), size)
    if "values" in named:
        options.values = read_values(named.pop("values"), size)
    if "choices" in named:
        options.choices = read_choices(named.pop("choices"), size)
    if both := options.choices.keys() & options.values.keys():
        raise ValueError(f"x[{min(both)}] has both `choices` and `values`; keep one of them")
    if "first_step" in named:
        named.setdefault("scale", named.pop("first_step"))
        options.settings.initial_radius = options.settings.initial_radius or 1.0
    for name in ("scale", "log"):
        if name in named:
            setattr(options, name, spread(as_vector(named.pop(name), name), size, name))
    if "allowed_violation" in named:
        allowed = as_number(named.pop("allowed_violation"), "catol")
        options.allowed_violation = allowed or sys.float_info.epsilon
    if "checkpoint" in named:
        path = named.pop("checkpoint")
        if not isinstance(path, (str, os.PathLike)):
            raise TypeError(f"checkpoint must be the path of a file, but is {shown(path)}")
        options.checkpoint = os.fspath(path)
    return options


def _exception_types(given: Any) -> tuple[type[BaseException], ...]:
    types = tuple(given) if isinstance(given, (tuple, list, set)) else (given,)
    if not all(isinstance(each, type) and issubclass(each, Exception) for each in types):
        raise TypeError("failures must be a subclass of Exception, or a tuple of them, "
                        f"but is {shown(given)}")
    return types


def _take_loop_options(named: dict[str, Any], options: Options) -> None:
    options.executor = named.pop("executor", None)
    if options.executor is not None and not hasattr(options.executor, "submit"):
        raise TypeError("executor must be one of concurrent.futures, such as "
                        f"ProcessPoolExecutor(4), but is {shown(options.executor)}")
    options.batch = as_count(named.pop("batch", getattr(options.executor, "_max_workers", 1)),
                             "batch")
    options.failures = _exception_types(named.pop("failures", ()))
    options.progress = bool(named.pop("progress", False))
    if "target" in named:
        if options.objectives == 2:
            raise ValueError("target is for one objective; with objectives=2, remove it, and stop "
                             "the search by max_evaluations or by a callback")
        options.target = as_number(named.pop("target"), "target")


def read_options(given: Mapping[str, Any], size: int, *, has_loop: bool = True,
                 is_strict: bool = True) -> Options:
    """For `size` variables. Unless it is strict, an unknown option only warns, as in SciPy."""
    named = _with_own_names(given)
    options = _take_search_options(named, size)
    if has_loop:
        _take_loop_options(named, options)
        # SciPy's users expect no warning for a small `maxiter`.
        if given.get("max_rounds") and (options.max_rounds or 0) * options.batch <= size:
            warn(f"max_rounds={options.max_rounds} with batch={options.batch} allows fewer points "
                 f"than the {size + 1} that show what each variable does; raise one of the two.")
    for name in named:
        known = [*_OF_SEARCH, *_core.option_names(options.settings.method)]
        known += _OF_LOOP if has_loop else ()
        near = difflib.get_close_matches(name, known, n=1)
        cure = f"did you mean {near[0]!r}?" if near else "the options are " + ", ".join(known)
        if is_strict:
            raise TypeError(f"there is no option {name!r}; {cure}")
        warn(f"Unknown solver options: {name}; {cure}")
    return options
