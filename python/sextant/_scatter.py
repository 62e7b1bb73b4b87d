"""Reads the options on scatter, and gives its figures the keys of `sextant scatter --json`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._discrete import by_index
from ._numbers import as_number, shown

_LAWS = ("normal", "lognormal", "uniform")


@dataclass
class ScatterOptions:
    # By the index of each variable that scatters.
    laws: dict[int, _core.Scatter] = field(default_factory=dict)
    # For all inequalities, or an entry for each of the user's constraints.
    probability: float | list[float | None] | None = None
    # The objective is its mean plus so many of its standard deviations.
    deviations: float | None = None
    # Set if x0 is to be studied, and nothing searched.
    study: _core.ScatterOptions | None = None

    @property
    def changes_search(self) -> bool:
        return self.probability is not None or self.deviations is not None

    def probability_of(self, constraint: int, is_equality: bool) -> float | None:
        if isinstance(self.probability, list):
            return self.probability[constraint]
        return None if is_equality else self.probability


def _read_law(given: Any, index: int) -> _core.Scatter:
    name = f"scatter[{index}]"
    laws = [each for each in _LAWS if each in given] if isinstance(given, Mapping) else []
    if len(laws) != 1 or not set(given) <= {*laws, "min", "max"}:
        raise ValueError(f"{name} is {shown(given)}; give a dict with one of {', '.join(_LAWS)}, "
                         "and perhaps min and max, as in {'normal': '2%'}")
    size = given[laws[0]]
    is_share = isinstance(size, str)
    return _core.Scatter(
        _LAWS.index(laws[0]),
        _core.parse_scatter_share(size, f"x[{index}]") if is_share else as_number(size, name),
        is_share, as_number(given.get("min", -math.inf), name),
        as_number(given.get("max", math.inf), name))


def take_scatter_options(named: dict[str, Any], size: int) -> ScatterOptions:
    options = ScatterOptions()
    if "scatter" in named:
        laws = by_index(named.pop("scatter"), size, "scatter", "{'normal': '2%'}")
        options.laws = {index: _read_law(each, index) for index, each in laws.items()}
    if "probability" in named:
        given = named.pop("probability")
        options.probability = (
            [None if each is None else as_number(each, "probability") for each in given]
            if isinstance(given, Iterable) and not isinstance(given, str)
            else as_number(given, "probability"))
    if "deviations" in named:
        options.deviations = as_number(named.pop("deviations"), "deviations")
        if not 0 <= options.deviations < math.inf:
            raise ValueError(f"deviations is {options.deviations}; give 0 or a positive number")
    if options.changes_search and not options.laws:
        raise ValueError("probability and deviations need the option scatter, as in "
                         "scatter={0: {'normal': '2%'}}")
    return options


def keys_of(figures: _core.ScatterFigures, rows: list[str], places: list[int]) -> dict[str, Any]:
    """`rows` has the names of the constraints, and `places` is as `Problem.places` gives it."""
    def moments_of(quantity: _core.QuantityScatter) -> dict[str, Any]:
        shares, intervals = np.zeros(len(places) - 1), np.zeros((len(places) - 1, 2))
        for place, share in zip(figures.inputs, quantity.shares):
            k = places.index(place)
            shares[k], intervals[k] = share.value, share.interval
        mean, deviation = quantity.means[0], quantity.deviations[0]
        return {"mean": mean.value, "mean_interval": mean.interval, "deviation": deviation.value,
                "deviation_interval": deviation.interval, "shares": shares,
                "share_intervals": intervals}

    moments = {each.name: moments_of(each) for each in figures.quantities}
    return {
        "method": "monte_carlo" if figures.is_monte_carlo else "models",
        "finished": figures.is_finished, "results": figures.results, "failed": figures.failed,
        "yield": figures.share_passing.value, "yield_interval": figures.share_passing.interval,
        "simulation_failure": figures.simulation_failure.value,
        "simulation_failure_interval": figures.simulation_failure.interval,
        "constraints": {rows[each.constraint]: {"failure": each.failure.value,
                                                "interval": each.failure.interval,
                                                **moments.get(rows[each.constraint], {})}
                        for each in figures.rates},
        "outputs": {name: each for name, each in moments.items() if name == "fun"},
        "notes": figures.notes}
