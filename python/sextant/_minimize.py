"""The functions that run a whole search."""
import functools
from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from . import _core
from ._callback import read_callback
from ._constraints import read_constraints
from ._functions import Functions
from ._limits import read_bounds, read_bounds_of_fit
from ._loop import Loop
from ._numbers import as_count, shown
from ._options import Options, read_options
from ._problem import Problem, read_start
from ._search import Search
from ._warnings import warn

_OF_STUDY = ("batch", "executor", "failures", "checkpoint", "keep_results", "earlier", "noise",
             "seed")


def minimize(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), *, bounds: Any = None,
             constraints: Any = (), callback: Callable[..., Any] | None = None,
             options: Mapping[str, Any] | None = None, **keywords: Any) -> OptimizeResult:
    """Minimizes `fun(x, *args)` from the start `x0`, without derivatives.

    `bounds`, `constraints` and `callback` are as in `scipy.optimize.minimize`. Each function is
    called once for each point, and never outside the bounds or a `LinearConstraint`. A value of
    NaN says that the simulation has failed, and the search goes around that point.

    Parameters
    ----------
    max_evaluations : int, default 100 * (len(x0) + 1)
        The most points that are simulated.
    max_rounds : int
        The most rounds of `batch` points. It replaces the default of `max_evaluations`. The search
        plans for whichever of the two ends first.
    worthwhile : str or float
        Stop as converged once less than this is left to gain: a share such as "0.5%", or a number
        in the objective's units.
    tolerance, feasibility : float, default 1e-4
        On optimality, and on each constraint as a share of max(1, abs(its limit)).
    executor : concurrent.futures.Executor
        Runs the simulations of a round side by side.
    batch : int, default the executor's number of workers, or 1
        The most points in a round.
    asynchronous : bool
        Start a new simulation whenever one ends, without waiting for the round.
    checkpoint : path
        A file that keeps each result. The same call then goes on where the last one was.
    keep_results : bool
        The checkpoint's results hold, although the functions or their data have changed.
    earlier : list of dict
        Results that you have already, such as another result's `evaluations`.
    failures : exception class, or a tuple of them
        These stand for a failed simulation. Any other exception ends the search, and has the
        results so far as its `sextant_result`. `BrokenExecutor` covers a point that ends its
        process in a `ProcessPoolExecutor`.
    progress : bool
        Print how the search is going.
    scale, log : array_like
        For each variable, a meaningful change, and whether to search in its logarithm.
    integrality : array_like of bool
        For each variable, whether it takes only whole numbers, as in `differential_evolution`.
    values : list, or dict by index
        For each variable, a list of the only values that it may take, or None.
    choices : list, or dict by index
        For each variable that has no order, a list of its options' names, or a dict of each one's
        properties. Its entry in `x` is the option's position. The result's `options` has the best
        point with each.
    search : {"local", "global"}, default "local"
        A global search looks for all optima within the bounds, which every variable must have.
    scatter : list, or dict by index
        For each variable that scatters, its law, as in `{0: {"normal": "2%"}}`. The result's
        `scatter` is then as `sextant.scatter` gives it.
    probability : float, or list
        With which each inequality must hold under that scatter, or that for each constraint.
        Functions are then also called at scattered copies, which may lie outside the bounds.
    deviations : float
        Minimize the objective's mean under that scatter, plus so many standard deviations.
    objectives : {1, 2}, default 1
        With 2, `fun` returns two numbers, and the search is for their front.
    target : float
        Stop at the first feasible point with this objective or less.
    noise, seed, initial_radius, method
        See docs/python.md, which also lists the names of SciPy's options that are understood.

    Returns
    -------
    OptimizeResult
        `x`, `fun` and `maxcv` are those of the best point that was simulated. `success` is true
        only if it is feasible and has converged, or has reached `target`. `reason` and `message`
        say why the search stopped, and `evaluations` lists every result. A global search adds
        `optima`, best first. Two objectives add `front`, and `x` is then best in the first.
        `nearly_feasible` is a point that is markedly better and just misses a limit, or None.
    """
    return _minimize(fun, x0, args, bounds, constraints, callback, {**(options or {}), **keywords},
                     is_strict=True)


def sqpdfo(fun: Callable[..., Any], x0: ArrayLike, args: Any = (), *, bounds: Any = None,
           constraints: Any = (), callback: Callable[..., Any] | None = None,
           **options: Any) -> OptimizeResult:
    """Sextant as a method of SciPy: `scipy.optimize.minimize(fun, x0, method=sextant.sqpdfo)`.

    `options` takes the keywords of `sextant.minimize`, and the usual options of COBYLA, COBYQA and
    SLSQP, such as `maxiter` and `disp`. An unknown one gives a warning, as it does in SciPy.
    """
    return _minimize(fun, x0, args, bounds, constraints, callback, options, is_strict=False)


def least_squares(residuals: Callable[..., ArrayLike], x0: ArrayLike, *, bounds: Any = None,
                  args: Any = (), kwargs: Mapping[str, Any] | None = None,
                  callback: Callable[..., Any] | None = None, **options: Any) -> OptimizeResult:
    """Minimizes the sum of the squares of `residuals(x, *args, **kwargs)`.

    It models each residual, which takes far fewer simulations than `minimize` on their sum.
    `bounds` is `(lower, upper)` as in `scipy.optimize.least_squares`, or as in `minimize`. The
    options are those of `minimize`, except `objectives`.

    Returns
    -------
    OptimizeResult
        As that of `minimize`, but `fun` has the residuals, and `cost` is half the sum of their
        squares. `standard_errors` and `correlations` are scaled by the variance of the residuals.
        They are NaN where the data do not determine them, and `omissions` then says why.
    """
    start = read_start(x0)
    problem = Problem(start, *read_bounds_of_fit(bounds, start), [], is_fit=True)
    read = read_options(_without_derivatives(options), start.size)
    if read.objectives == 2:
        raise ValueError("least_squares has one objective, the sum of the squares; for "
                         "objectives=2, give that sum and the other objective to minimize()")
    if read.target is not None:
        read.target *= 2  # The user's is one of the cost.
    if (gain := read.settings.worthwhile) and not gain.is_share and gain.amount > 0:
        read.settings.worthwhile = _core.Worthwhile(2 * gain.amount, False)
    if kwargs and callable(residuals):
        residuals = functools.partial(residuals, **kwargs)
    return _run(problem, residuals, args, callback, read)


def scatter(fun: Callable[..., Any], x: ArrayLike, laws: Any, args: Any = (), *,
            constraints: Any = (), monte_carlo: int = 0, max_evaluations: int | None = None,
            **options: Any) -> dict[str, Any]:
    """How often the point `x` breaks each constraint, and how much `fun` varies, under scatter.

    `laws` is as the option `scatter` of `minimize`. The functions are called only where models
    leave the answer in doubt, at most `max_evaluations` times, or by default 20 (d + 1) times for
    d variables that scatter. With `monte_carlo`, the figures are counted on so many random points
    instead. The options are `batch`, `executor`, `failures`, `checkpoint`, `keep_results`,
    `earlier`, `noise` and `seed`.

    Returns
    -------
    dict
        With the keys of `sextant scatter --json`, such as `yield`, and with `evaluations`.
    """
    for name in options:
        if name not in _OF_STUDY:
            raise TypeError(f"there is no option {name!r} here; choose from {', '.join(_OF_STUDY)}")
    start = read_start(x)
    problem = Problem(start, *read_bounds(None, start), read_constraints(constraints, start.size))
    read = read_options({**options, "scatter": laws}, start.size)
    if not read.scatter.laws:
        raise ValueError("laws is empty; give one, as in {0: {'normal': '2%'}}")
    read.scatter.study = _core.ScatterOptions(
        as_count(monte_carlo, "monte_carlo", least=0),
        None if max_evaluations is None else as_count(max_evaluations, "max_evaluations"))
    result = _run(problem, fun, args, None, read)
    return {**result.scatter, "evaluations": result.evaluations}


def _minimize(fun: Any, x0: Any, args: Any, bounds: Any, constraints: Any, callback: Any,
              options: dict[str, Any], is_strict: bool) -> OptimizeResult:
    start = read_start(x0)
    problem = Problem(start, *read_bounds(bounds, start), read_constraints(constraints, start.size))
    read = read_options(_without_derivatives(options), start.size, is_strict=is_strict)
    return _run(problem, fun, args, callback, read)


def _without_derivatives(options: dict[str, Any]) -> dict[str, Any]:
    if options.get("jac") is True:
        raise ValueError("jac=True is not taken; let the function return its value alone")
    for name in ("jac", "hess", "hessp"):
        if callable(options.pop(name, None)):
            warn(f"Sextant uses no derivatives, so {name} is ignored.", RuntimeWarning)
    return options


def _run(problem: Problem, function: Any, args: Any, callback: Any,
         options: Options) -> OptimizeResult:
    if not callable(function):
        raise TypeError(f"{problem.output_names[0]} must be a function, but is {shown(function)}")
    args = args if isinstance(args, tuple) else (args,)
    wants_stop = read_callback(callback)
    calls = [(function, args), *((each.function, each.args) for each in problem.simulated)]
    functions = Functions([(*call, f"the value of {name}")
                           for call, name in zip(calls, problem.output_names)],
                          problem.is_fit, options.objectives, options.failures)
    search = Search(problem, options, [each for each, _ in calls], args)
    return Loop(search, functions, options, wants_stop).run()
