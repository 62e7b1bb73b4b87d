"""The driver, with the evaluations that it has proposed and been told.

A checkpoint stores each change as a *record*. Round 0 holds designs from elsewhere. It has no
provenances, and neither have the rounds that earlier releases wrote.

    {"round": 3, "asked": 8, "designs": [[id, x], ...], "provenances": [[purpose, search], ...],
     "state": ...}
    {"id": 17, "outputs": [[objective, ...], [constraint, ...]]}
    {"id": 18, "failure": "why"}
    {"crashed": [19, 20]}
"""
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._checkpoint import Checkpoint, Record
from ._fingerprint import Fingerprint
from ._interrupts import Interrupts
from ._options import Options
from ._problem import Outcome, Problem
from ._scatter import keys_of
from ._warnings import warn

# Its id, and a value for each variable.
Design = tuple[int, list[float]]

_FAILURE_VALUE = "a value is NaN, or another that stands for a failure"


class Search:
    """`functions` and `args` serve only to recognize the checkpoint of another problem."""

    def __init__(self, problem: Problem, options: Options, functions: list[Any],
                 args: tuple[Any, ...] = ()) -> None:
        self.problem = problem
        # By id: each design with its round, and the outcome of each that has ended.
        self.designs: dict[int, tuple[list[float], int]] = {}
        self.outcomes: dict[int, Outcome] = {}
        self.rounds = 0
        # Those that have ended, without results from elsewhere.
        self.simulations = 0
        # Designs whose simulations did not finish, and that were not asked for again yet.
        self.interrupted: list[Design] = []
        # The ids of those without a result that were running when an executor broke.
        self.crashed: set[int] = set()
        self.caveat = ""
        self.options = options
        # Callers of `ask`, `tell` and `add` enter it, so that each change is made whole.
        self.interrupts = Interrupts()
        self._sizes = [options.objectives, *(each.lower.size for each in problem.simulated)]
        self.driver = problem.make_driver(options, self._sizes[1:])
        # Only the first success shows how many values each function gives. These are the records
        # before it, from which a driver for those sizes is then brought to the same point.
        self._early: list[Record] | None = []
        self._checkpoint: Checkpoint | None = None
        if options.checkpoint is not None:
            fingerprint = Fingerprint(problem, options, functions, args)
            self._load(Checkpoint(options.checkpoint, fingerprint))
            self.caveat = fingerprint.caveat
        try:
            if self.caveat:
                warn(self.caveat)
            self._add_earlier(options.earlier)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._checkpoint:
            self._checkpoint.close()

    def ask(self, count: int) -> list[Design]:
        if self.interrupted:
            return self._ask_again(count)
        if designs := self.interrupts.allow(self.driver.ask, count):
            self.rounds += 1
            for id, x in designs:
                self.designs[id] = x, self.rounds
            if self._checkpoint or self._early is not None:
                self._keep({"round": self.rounds, "asked": count, "designs": designs,
                            "provenances": [self.driver.provenance(id) for id, _ in designs],
                            "state": self.driver.state()})
        return designs

    def tell(self, id: int, outcome: Outcome) -> None:
        """Raises ValueError, and changes nothing, for outputs of the wrong size."""
        if self._early is not None or list(map(len, outcome)) != self._sizes:
            outcome = self._checked(outcome)
        if isinstance(outcome, str):
            self.driver.tell(id, [])
        elif not self.driver.tell(id, outcome):
            outcome = _FAILURE_VALUE
        self.outcomes[id] = outcome
        self.crashed.discard(id)
        self.simulations += self.designs[id][1] > 0
        if self.interrupted:
            self.interrupted = [each for each in self.interrupted if each[0] != id]
        if self._checkpoint or self._early is not None:
            self._keep({"id": id, "failure" if isinstance(outcome, str) else "outputs": outcome})

    def add(self, x: list[float], outcome: Outcome) -> None:
        """A result from elsewhere, at no cost in budget."""
        self.problem.check_options(x, self.options, "x")
        outcome = self._checked(outcome)
        id = self.driver.state()[2] + 1
        # The method starts again from the evaluations, as after Driver::import().
        self._apply({"round": 0, "designs": [(id, x)], "state": ("", id, id)})
        self.tell(id, outcome)

    def crash(self, why: str) -> None:
        """The executor has broken, and the designs that were running are to be asked for again.

        Any of them may be the cause, or none. So a design fails only if it has been running at an
        earlier crash too, and now ran alone.
        """
        waiting = {id for id, _ in self.interrupted}
        running = [id for id, _ in self._unfinished() if id not in waiting]
        if len(running) == 1 and running[0] in self.crashed:
            self.tell(running[0], why)
        else:
            self._apply({"crashed": running})
        self.interrupted = self._unfinished()

    def scatter(self) -> dict[str, Any]:
        """Of the best design, or in a study of x0."""
        rows = self.problem.rows(self.options, self._sizes[1:])
        return keys_of(self.driver.scatter(), [each.name for each in rows],
                       self.problem.places(self.options))

    def stop(self) -> _core.Stop | None:
        if self.interrupted and not self.driver.budget_covers(self.interrupted[0][0], 0):
            return self.driver.budget_stop()
        return self.driver.stop()

    def _unfinished(self) -> list[Design]:
        return [(id, x) for id, (x, _) in self.designs.items() if id not in self.outcomes]

    def _ask_again(self, count: int) -> list[Design]:
        running = len(self.designs) - len(self.outcomes) - len(self.interrupted)
        designs = [each for k, each in enumerate(self.interrupted[:count])
                   if self.driver.budget_covers(each[0], running + k)]
        self.interrupted = [each for each in self.interrupted if each not in designs]
        return designs

    def _checked(self, outcome: Outcome) -> Outcome:
        """A failure may have any size. The first success fixes the sizes."""
        if isinstance(outcome, str):
            return outcome
        if any(map(_core.has_failure_value, outcome)):
            return _FAILURE_VALUE
        sizes = list(map(len, outcome))
        for name, size, expected in zip(self.problem.output_names, sizes, self._sizes, strict=True):
            if size != expected and self._early is None:
                raise ValueError(f"{name} gave {size} values, but {expected} before; "
                                 "it must always give the same number")
            if size != expected and expected != 1:
                raise ValueError(f"{name} gave {size} values, but has {expected} limits")
        early, self._early = self._early, None
        if early is not None and sizes[1:] != self._sizes[1:]:
            self._replace_driver(sizes[1:], early)
        self._sizes = sizes
        return outcome

    def _replace_driver(self, sizes: list[int], records: list[Record]) -> None:
        self.driver = self.problem.make_driver(self.options, sizes)
        if not all(_repeat(self.driver, each) for each in records):
            # A setting has changed since the checkpoint was written.
            self.driver = self.problem.make_driver(self.options, sizes)
            for each in records:
                _restore(self.driver, each)
        self._keep({"state": self.driver.state()})

    def _keep(self, record: Record) -> None:
        if self._early is not None:
            self._early.append(record)
        if self._checkpoint:
            self._checkpoint.append(record)

    def _apply(self, record: Record) -> None:
        if "id" in record:
            self.tell(record["id"], record["outputs" if "outputs" in record else "failure"])
            return
        _restore(self.driver, record)
        self.crashed.update(record.get("crashed", ()))
        for id, x in record.get("designs", ()):
            self.designs[id] = x, record["round"]
            self.rounds = max(self.rounds, record["round"])
        self._keep(record)

    def _load(self, checkpoint: Checkpoint) -> None:
        try:
            for record in checkpoint.records:
                self._apply(record)
        except (LookupError, TypeError, ValueError, RuntimeError) as error:
            checkpoint.close()
            raise ValueError(f"the checkpoint {checkpoint.name} is damaged; "
                             "give another path") from error
        checkpoint.records.clear()
        self.driver.resume()
        self.driver.assess()
        self.interrupted = self._unfinished()
        self._checkpoint = checkpoint

    def _add_earlier(self, earlier: Iterable[Mapping[str, Any]]) -> None:
        known = {tuple(x) for x, _ in self.designs.values()}
        for i, row in enumerate(earlier):
            x, outcome = self.problem.read_evaluation(row, f"earlier[{i}]", self.options.objectives)
            if tuple(x) not in known:
                known.add(tuple(x))
                with self.interrupts:
                    self.add(x, outcome)


def _restore(driver: _core.Driver, record: Record) -> None:
    """Of any record but that of a success."""
    if "id" in record:
        driver.tell(record["id"], [])
    designs = record.get("designs", ())
    provenances = record.get("provenances", [None] * len(designs))
    for (id, x), provenance in zip(designs, provenances, strict=True):
        driver.restore(id, x, record["round"], provenance)
    if "state" in record:
        driver.set_state(record["state"])


def _repeat(driver: _core.Driver, record: Record) -> bool:
    """As `_restore`, but asks for a round again. Returns whether it got the same designs."""
    if "asked" in record:
        return driver.ask(record["asked"]) == [tuple(each) for each in record["designs"]]
    _restore(driver, record)
    return True
