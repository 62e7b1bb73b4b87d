"""The compiled module, from python/binding. A faulty problem raises ValueError."""
from typing import overload

version: str


class Scatter:
    def __init__(self, law: int, size: float, is_share: bool, lower: float, upper: float,
                 /) -> None: ...


def parse_scatter_share(text: str, name: str, /) -> float: ...


class ScatterOptions:
    def __init__(self, monte_carlo: int, most_simulations: int | None, /) -> None: ...


class Estimate:
    value: float
    interval: tuple[float, float]


class FailureRate:
    constraint: int
    failure: Estimate


class QuantityScatter:
    name: str
    means: list[Estimate]
    deviations: list[Estimate]
    shares: list[Estimate]


class ScatterFigures:
    inputs: list[int]
    share_passing: Estimate
    rates: list[FailureRate]
    simulation_failure: Estimate
    quantities: list[QuantityScatter]
    results: int
    failed: int
    is_finished: bool
    is_monte_carlo: bool
    notes: list[str]


class Variable:
    scatter: Scatter | None

    def __init__(self, name: str, start: float, lower: float, upper: float, scale: float | None,
                 logarithmic: bool, integer: bool, values: list[float], /) -> None: ...


def choice(name: str, options: list[tuple[str, dict[str, float]]], start: float,
           /) -> list[Variable]: ...


class Constraint:
    name: str
    probability: float | None

    def __init__(self, name: str, lower: float, upper: float, tolerance: float | None,
                 coefficients: list[float] | None, /) -> None: ...


class Worthwhile:
    amount: float
    is_share: bool

    @overload
    def __init__(self, amount: float, is_share: bool, /) -> None: ...
    @overload
    def __init__(self, share: str, /) -> None: ...


class DriverOptions:
    def __init__(self, max_evaluations: int | None, max_rounds: int | None, asynchronous: bool,
                 /) -> None: ...


class Settings:
    method: str
    tolerance: float
    feasibility: float
    noise: float | None
    worthwhile: Worthwhile | None
    seed: int
    initial_radius: float | None
    is_global: bool
    options: dict[str, bool | float | str | dict[str, float]]


class Stop:
    reason: str
    explanation: str


class Standing:
    objective: float
    violation: float
    feasible: bool


class FitStatistics:
    degrees_of_freedom: int
    standard_errors: list[float]
    correlations: list[list[float]]
    at_limits: list[int]
    undetermined: list[int]


class Insight:
    fit: FitStatistics | None
    omissions: list[str]


class Driver:
    def __init__(self, variables: list[Variable], constraints: list[Constraint], is_fit: bool,
                 has_second_objective: bool, settings: Settings, options: DriverOptions,
                 deviations: float | None, study: ScatterOptions | None, /) -> None: ...

    def ask(self, count: int, /) -> list[tuple[int, list[float]]]: ...
    def tell(self, id: int, values: list[list[float]], /) -> bool: ...
    def explain(self) -> Insight: ...
    def scatter(self) -> ScatterFigures: ...
    def assess(self) -> None: ...
    def best(self) -> tuple[int, Standing] | None: ...
    def optima(self) -> list[tuple[int, bool]]: ...
    def best_by_option(self, choice: int, /) -> list[int]: ...
    def front(self) -> list[int]: ...
    def nearly_feasible(self) -> tuple[int, list[tuple[str, float, float]]] | None: ...
    def standing(self, id: int, /) -> Standing: ...
    def method_seconds(self) -> float: ...
    def starting_point(self) -> list[float]: ...
    def stop(self) -> Stop | None: ...
    def resume(self) -> None: ...
    def budget(self) -> int: ...
    def budget_stop(self) -> Stop: ...
    def budget_covers(self, id: int, running: int, /) -> bool: ...
    def provenance(self, id: int, /) -> tuple[int, int]: ...

    def restore(self, id: int, point: list[float], round: int,
                provenance: tuple[int, int] | None, /) -> None: ...

    def state(self) -> tuple[str, int, int]: ...
    def set_state(self, state: tuple[str, int, int], /) -> None: ...


class InputEffect:
    variable: int
    first: float
    total: float
    total_error: float
    is_negligible: bool
    values: list[float]
    means: list[float]


class Interaction:
    first_variable: int
    second_variable: int
    share: float


class QuantityEffects:
    name: str
    r2: float | None
    why_not_ranked: str
    more_simulations: int
    inputs: list[InputEffect]
    interactions: list[Interaction]


class Side:
    variable: int
    is_above: bool
    threshold: float
    is_option: bool


class FailureRegion:
    sides: list[Side]
    failed_inside: int
    inside: int
    failed: int
    finished: int


class BoxEffects:
    quantities: list[QuantityEffects]
    negligible: list[int]
    failures: FailureRegion
    notes: list[str]


class PredictedQuantity:
    name: str
    is_list: bool
    values: list[float]
    errors: list[float]


class PredictedDesign:
    quantities: list[PredictedQuantity]
    warnings: list[str]


class BoxModel:
    def __init__(self, variables: list[Variable], constraints: list[Constraint],
                 designs: list[list[float]],
                 results: list[tuple[dict[str, float], dict[str, list[float]]] | None],
                 /) -> None: ...

    def effects(self) -> BoxEffects: ...
    def predict(self, variables: list[Variable], x: list[float], /) -> PredictedDesign: ...


def sample_box(variables: list[Variable], constraints: list[Constraint], count: int, seed: int,
               /) -> list[list[float]]: ...


def method_names() -> list[str]: ...
def option_names(method: str, /) -> list[str]: ...
def has_failure_value(values: list[float], /) -> bool: ...
