"""Runs a search on the user's functions, here or on an executor."""
import contextlib
from concurrent.futures import FIRST_COMPLETED, Future, wait

from scipy.optimize import OptimizeResult

from ._callback import Callback
from ._functions import Functions
from ._options import Options
from ._problem import Outcome
from ._progress import Progress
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
            if self._progress:
                self._allow(self._progress.show_round)
            if ending := self._ending():
                self._wind_up(may_wait=True)
                return ending
        return None

    def _simulate_round(self) -> bool:
        """If it is asynchronous, only up to the next result. False once the search has stopped."""
        search, executor = self._search, self._options.executor
        asked = search.ask(self._options.batch - len(self._running))
        if not asked and not self._running:
            return False
        for id, x in asked:
            if executor is None:
                search.tell(id, self._functions(x, self._allow))
            else:
                self._running[self._allow(executor.submit, self._functions, x)] = id
        while self._running:
            for future in self._finished(may_wait=True):
                search.tell(self._running.pop(future), future.result())
            if self._options.asynchronous:
                break
        return True

    def _ending(self) -> Ending | None:
        """The user's own reasons to stop."""
        search, options = self._search, self._options
        if self._callback and self._allow(self._callback, best_so_far(search)):
            return "callback", "The callback has stopped the search."
        if options.target is not None and (best := search.driver.best()):
            if best[1].feasible and best[1].objective <= options.target:
                return "target", f"A feasible design reaches the target of {options.target:g}."
        if options.max_rounds is not None and search.rounds >= options.max_rounds:
            # With its budget spent, the driver still looks whether the last result was the answer.
            if search.simulations < search.driver.budget() and not search.interrupted:
                return "budget", f"The limit of {options.max_rounds} rounds is reached."
        return None

    def _wind_up(self, may_wait: bool) -> None:
        """Starts no more simulations, and keeps the results of those that have started."""
        for future in [each for each in self._running if each.cancel()]:
            del self._running[future]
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
            error.add_note(f"Sextant has {len(result.evaluations)} results so far. They are in "
                           "this exception's `sextant_result`, and in any checkpoint.")
