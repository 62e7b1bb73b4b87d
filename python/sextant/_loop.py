"""Runs a search on the user's functions, here or on an executor."""
import contextlib
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait

from scipy.optimize import OptimizeResult

from ._callback import Callback
from ._functions import Functions
from ._options import Options
from ._pool import end_if_broken, pool_like
from ._problem import Outcome
from ._progress import Progress
from ._python_310 import add_note
from ._result import Ending, add_fit_statistics, best_so_far, result_of
from ._search import Search


class Loop:
    def __init__(self, search: Search, functions: Functions, options: Options,
                 callback: Callback | None) -> None:
        self._search = search
        self._functions = functions
        self._options = options
        self._callback = callback
        self._allow = search.interrupts.allow
        self._progress = Progress(search) if options.progress else None
        self._executor = options.executor
        self._running: dict[Future[Outcome], int] = {}

    def run(self) -> OptimizeResult:
        """An exception leaves with the results so far, as its `sextant_result`."""
        try:
            with self._search.interrupts:
                try:
                    return self._result()
                except BaseException as error:
                    _attach(result_of(self._search), error)
                    raise
        except KeyboardInterrupt as error:
            if not hasattr(error, "sextant_result"):  # It has waited for the end of the block.
                _attach(result_of(self._search), error)
            raise

    def _result(self) -> OptimizeResult:
        with contextlib.ExitStack() as at_end:
            at_end.callback(self._end_own_pool)
            at_end.callback(self._search.close)
            at_end.callback(self._wind_up, may_wait=False)
            try:
                ending = self._iterate()
            except Exception:
                # Simulations are expensive, so only Ctrl-C abandons those that are running.
                self._wind_up(may_wait=True)
                raise
        result: OptimizeResult = self._allow(result_of, self._search, ending)
        if self._search.problem.is_fit:
            self._allow(add_fit_statistics, self._search, result)
        if self._progress:
            self._allow(self._progress.show_end, result)
        return result

    def _iterate(self) -> Ending | None:
        while self._simulate_round():
            if self._search.crashed:  # Their round is not over.
                continue
            if self._progress:
                self._allow(self._progress.show_round)
            if ending := self._ending():
                self._wind_up(may_wait=True)
                return ending
        return None

    def _simulate_round(self) -> bool:
        """If it is asynchronous, only up to the next result. False once the search has stopped."""
        search, executor = self._search, self._executor
        asked = search.ask(1 if search.crashed else self._options.batch - len(self._running))
        if not asked and not self._running:
            return False
        if executor is None:
            for id, x in asked:
                search.tell(id, self._functions(x, self._allow))
            return True
        if search.crashed:
            # No design is to blame if the executor breaks even without one.
            trial: Future[bool] = self._allow(executor.submit, callable, self._functions)
            self._allow(trial.result)
        try:
            for id, x in asked:
                self._running[self._allow(executor.submit, self._functions, x)] = id
            while self._running:
                for future in self._finished(may_wait=True):
                    search.tell(self._running.pop(future), future.result())
                if self._options.asynchronous:
                    break
        except BrokenExecutor as error:
            self._recover_from(error)
        return True

    def _recover_from(self, error: BrokenExecutor) -> None:
        self._collect(may_wait=True)
        self._search.crash(f"{type(error).__name__}: {error}")
        pool = self._executor
        if isinstance(pool, ProcessPoolExecutor):
            self._allow(end_if_broken, pool)
        if type(pool) is not ProcessPoolExecutor or not isinstance(error, self._options.failures):
            add_note(error, "A simulation may have ended its process. With a checkpoint, run again "
                            "to go on. With a ProcessPoolExecutor, failures=BrokenExecutor goes on "
                            "at once.")
            raise error
        self._executor = pool_like(pool)

    def _end_own_pool(self) -> None:
        if self._executor and self._executor is not self._options.executor:
            self._executor.shutdown(wait=not self._running)

    def _ending(self) -> Ending | None:
        """The user's own reasons to stop."""
        search, options = self._search, self._options
        if self._callback and self._allow(self._callback, best_so_far(search)):
            return "callback", "The callback has stopped the search."
        if options.target is not None and (best := search.driver.best()):
            if best[1].feasible and best[1].objective <= options.target:
                return "target", f"A feasible design reaches the target of {options.target:g}."
        # Here every start of new points counts as a round. The driver would allow a batch for each.
        if (options.asynchronous and options.max_rounds is not None and not search.interrupted
                and search.rounds >= options.max_rounds
                and search.simulations < options.max_rounds * options.batch):
            return "budget", f"The limit of {options.max_rounds} rounds is reached."
        return None

    def _wind_up(self, may_wait: bool) -> None:
        """Starts no more simulations, and keeps the results of those that have started."""
        for future in [each for each in self._running if each.cancel()]:
            del self._running[future]
        self._collect(may_wait)

    def _collect(self, may_wait: bool) -> None:
        while done := self._finished(may_wait):
            for future in done:
                id = self._running.pop(future)
                # One error is enough. Its design stays pending, and a checkpoint repeats it.
                if future.exception() is None:
                    with contextlib.suppress(ValueError, OSError, RuntimeError):
                        self._search.tell(id, future.result())

    def _finished(self, may_wait: bool) -> list[Future[Outcome]]:
        if may_wait and self._running:
            self._allow(wait, self._running, None, FIRST_COMPLETED)
        return [each for each in self._running if each.done()]


def _attach(result: OptimizeResult, error: BaseException) -> None:
    # An exception that is a frozen dataclass takes no attribute.
    with contextlib.suppress(AttributeError):
        setattr(error, "sextant_result", result)
        if result.evaluations:
            add_note(error, f"Sextant has {len(result.evaluations)} results so far. They are in "
                            "this exception's `sextant_result`, and in any checkpoint.")
