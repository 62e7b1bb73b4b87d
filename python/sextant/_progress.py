"""Shows a search to the person who waits for it."""
import math
import time

from scipy.optimize import OptimizeResult

from ._search import Search

# A quick function would otherwise print more lines than anyone can read.
_LEAST_SECONDS_BETWEEN_LINES = 1.0


class Progress:
    """Prints on stdout, as SciPy's `disp` does."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._shown_at = -math.inf

    def show_round(self) -> None:
        if time.monotonic() - self._shown_at >= _LEAST_SECONDS_BETWEEN_LINES:
            self._shown_at = time.monotonic()
            print(self._line(), flush=True)

    def show_end(self, result: OptimizeResult) -> None:
        print(f"{self._line()}\n{result.reason}: {result.message}", flush=True)

    def _line(self) -> str:
        search = self._search
        most_rounds = search.options.max_rounds
        line = f"round {search.rounds}" + ("" if most_rounds is None else f" of {most_rounds}")
        line += f"  simulations {search.simulations}"
        if most_rounds is None or search.options.max_evaluations is not None:
            line += f"/{search.driver.budget()}"
        if not (best := search.driver.best()):
            return line + "  all failed"
        standing = best[1]
        if standing.feasible and search.options.objectives == 2:
            return f"{line}  designs on the front {len(search.driver.front())}"
        line += (f"  cost {0.5 * standing.objective:.7g}" if search.problem.is_fit
                 else f"  best {standing.objective:.7g}")
        return line if standing.feasible else f"{line}  infeasible by {standing.violation:.2g}"
