"""Campaigns, through the `sextant` command and its JSON."""
import csv
import json
import os
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _programs
from ._campaign_file import campaign_text
from ._function_file import unsort_sets

FilePath = str | os.PathLike[str]
# Values by variable, and options by choice, for one design or for several.
Changes = Mapping[str, float | str] | Sequence[Mapping[str, float | str]]

_LEADING_COLUMNS = ("id", "round", "status")
_TRAILING_COLUMNS = ("objective", "violation", "feasible", "worker", "seconds", "failure")
# A wait looks at the campaign again after a tenth of the time that it has lasted, within these.
_SHORTEST_PAUSE = 0.1
_LONGEST_PAUSE = 30.0


@dataclass(frozen=True)
class Design:
    """A simulated design. `details` has all keys that `sextant best --json` has for it."""

    id: int
    # A number for each variable, and its option's name for each choice.
    variables: dict[str, Any]
    outputs: dict[str, float | list[float]]
    objective: float | None
    violation: float
    feasible: bool
    details: dict[str, Any] = field(repr=False)
    # In a campaign with two objectives, both.
    objectives: tuple[float, float] | None = None
    # Of one of a campaign's optima, whether the search there has converged.
    converged: bool | None = None
    # With cases: the outputs of each, and for each constraint the cases that govern it.
    cases: dict[str, dict[str, float | list[float]]] = field(default_factory=dict, repr=False)
    governing_cases: dict[str, list[str]] = field(default_factory=dict, repr=False)
    # With the properties of its options, such as "skin.E".
    constants: dict[str, float] = field(default_factory=dict, repr=False)


class Client:
    """The campaigns of one state folder: `folder`, else $SEXTANT_DIR, else ./sextant-data.

    On a machine that cannot read that folder, give a copy of its client.access as `access`.
    """

    def __init__(self, folder: FilePath | None = None, *, access: FilePath | None = None) -> None:
        self.folder = Path(folder or os.environ.get("SEXTANT_DIR") or "sextant-data").absolute()
        self._place = (f"--access={Path(access).absolute()}" if access else f"--dir={self.folder}")

    def __repr__(self) -> str:
        return f"Client({str(self.folder)!r})"

    def start(self, listen: str | None = None) -> None:
        """Starts the coordinator in the background, unless one runs. It outlives this process.

        Give `listen="0.0.0.0"` if workers run on other machines.
        """
        _programs.call("sextantd", [self._place, "--detach", "--unless-running",
                                    *([f"--listen={listen}"] if listen else [])])

    def stop(self) -> None:
        """Ends the coordinator. Its campaigns go on when it is started again."""
        self._call("stop")

    def submit(self, campaign: FilePath | Mapping[str, Any], *, keep_results: bool = False,
               fresh: bool = False) -> "Campaign":
        """Hands a campaign to the coordinator that runs, and returns at once. See `run`."""
        return self._hand_over("submit", campaign, _flags(keep_results, fresh), progress=False)

    def eval(self, campaign: FilePath | Mapping[str, Any], designs: Changes, *,
             base: int | str | None = None, **options: Any) -> list[Design]:
        """Simulates designs at no cost in budget, and waits for them.

        What a design does not give is as in `base`: an id, "start" or "best". By default that is
        the best design once a search has run, and else the start. The options are `workers`,
        `keep_results`, `fresh` and `progress`, as for `run`.
        """
        with _design_flags(designs, base) as flags:
            return self._explore("eval", campaign, flags, [], **options)

    def sample(self, campaign: FilePath | Mapping[str, Any], count: int,
               **options: Any) -> list[Design]:
        """Fills the box between the bounds until the sample has `count` designs. See `eval`."""
        return self._explore("sample", campaign, [], [str(count)], **options)

    def sweep(self, campaign: FilePath | Mapping[str, Any],
              ranges: Mapping[str, tuple[float, float, int] | None], *,
              base: int | str | None = None, **options: Any) -> list[Design]:
        """Simulates each combination of the ranges, which are (low, high, count). See `eval`.

        For a choice, None stands for all of its options.
        """
        words = [name if each is None else "{}={!r}:{!r}:{}".format(
                 name, *map(float, each[:2]), *each[2:]) for name, each in ranges.items()]
        with _design_flags({}, base) as flags:
            return self._explore("sweep", campaign, flags, words, **options)

    def scatter(self, campaign: FilePath | Mapping[str, Any], *, base: int | str | None = None,
                monte_carlo: int | None = None, max_evaluations: int | None = None,
                workers: int | None = None, keep_results: bool = False, fresh: bool = False,
                progress: bool = False) -> dict[str, Any]:
        """Studies `base`, by default the best design, and gives `sextant scatter --json`."""
        given = {"from": base, "monte-carlo": monte_carlo, "max-evaluations": max_evaluations}
        flags = [f"--{name}={value}" for name, value in given.items() if value is not None]
        flags += _flags(keep_results, fresh, workers)
        return dict(self._send("scatter", campaign, flags, progress))

    def campaign(self, name: str) -> "Campaign":
        """A stored campaign. It needs no running coordinator."""
        return Campaign(self, self._json("status", "--", name)["name"])

    def campaigns(self) -> list["Campaign"]:
        """All stored campaigns."""
        return [Campaign(self, each["name"]) for each in self._json("list")]

    def _call(self, command: str, *words: str, text: str = "", progress: bool = False) -> str:
        return _programs.call("sextant", [command, self._place, *words], text=text,
                              progress=progress)

    def _json(self, command: str, *words: str) -> Any:
        return json.loads(self._call(command, "--json", *words))

    def _explore(self, command: str, campaign: Any, flags: list[str], arguments: list[str], *,
                 workers: int | None = None, keep_results: bool = False, fresh: bool = False,
                 progress: bool = False) -> list[Design]:
        flags = flags + _flags(keep_results, fresh, workers)
        return [_design(each) for each in self._send(command, campaign, flags, progress, arguments)]

    def _hand_over(self, command: str, campaign: Any, flags: list[str],
                   progress: bool) -> "Campaign":
        return Campaign(self, self._send(command, campaign, flags, progress)["name"])

    def _send(self, command: str, campaign: Any, flags: list[str], progress: bool,
              arguments: Sequence[str] = ()) -> Any:
        if not isinstance(campaign, (str, os.PathLike, Mapping)):
            raise TypeError("campaign must be the path of a campaign file, or a dict of the same "
                            f"shape, but is a {type(campaign).__name__}")
        with tempfile.TemporaryDirectory() as scratch:
            file, text = (("-", campaign_text(campaign, Path(scratch)))
                          if isinstance(campaign, Mapping) else (os.fspath(campaign), ""))
            words = command, "--json", *flags, "--", file, *arguments
            try:
                answer = self._call(*words, text=text, progress=progress)
            except _programs.InvalidCampaign:
                if not unsort_sets(Path(scratch)):
                    raise
                answer = self._call(*words, text=text, progress=progress)
        return json.loads(answer)


class Campaign:
    """A stored campaign. Each method and property reads its present state."""

    def __init__(self, client: Client, name: str) -> None:
        self.client = client
        self.name = name

    def __repr__(self) -> str:
        return f"{self.client!r}.campaign({self.name!r})"

    def status(self) -> dict[str, Any]:
        """The keys of `sextant status --json`."""
        return dict(self._json("status"))

    @property
    def state(self) -> str:
        """"running", "paused" or "finished"."""
        return str(self.status()["state"])

    @property
    def reason(self) -> str | None:
        """Why it has stopped, such as "converged" or "budget". None while it runs."""
        return self.status()["reason"]  # type: ignore[no-any-return]

    @property
    def best(self) -> Design | None:
        """The best feasible design, else the least infeasible. None before the first success."""
        best = self._best()
        return _design(best) if best else None

    @property
    def nearly_feasible(self) -> Design | None:
        """A design that is markedly better than `best`, and just misses a limit.

        `details["misses"]` says which limits, and by how much.
        """
        near = self.status()["nearly_feasible"]
        return _design(near) if near else None

    @property
    def optima(self) -> list[Design]:
        """Of a global search, the distinct optima so far, best first. A better one may exist."""
        return [_design(each) for each in self._best().get("optima", ())]

    @property
    def front(self) -> list[Design]:
        """With two objectives, the designs that no other beats in both, beginning with `best`."""
        return [_design(each) for each in self._best().get("front", ())]

    @property
    def options(self) -> dict[str, dict[str, Design | None]]:
        """For each choice, the best design that was simulated with each of its options."""
        return {choice: {name: each and _design(each) for name, each in options.items()}
                for choice, options in self._best().get("options", {}).items()}

    def evaluations(self) -> list[dict[str, Any]]:
        """A row for each evaluation, as `sextant export` has it. `pandas.DataFrame` takes them."""
        return [_flat(each) for each in self._json("export")]

    def show(self, design: int | str) -> Design:
        """Any stored design, as `best` has it: by its id, "start" or "best"."""
        return _design(self.client._json("show", "--", self.name, str(design)))

    def effects(self) -> dict[str, Any]:
        """Which variables matter: the keys of `sextant effects --json`."""
        return dict(self._json("effects"))

    def predict(self, designs: Changes, *, base: int | str | None = None) -> list[dict[str, Any]]:
        """For each design, the keys of `sextant predict --json`. See `Client.eval`."""
        with _design_flags(designs, base) as flags:
            return list(self.client._json("predict", *flags, "--", self.name))

    def wait(self, timeout: float | None = None) -> "Campaign":
        """Returns the campaign once it has finished or paused. Ctrl-C ends only the wait.

        Raises TimeoutError after `timeout` seconds, and CampaignError if no coordinator runs it.
        """
        begun = time.monotonic()
        while (status := self.status())["state"] == "running":
            waited = time.monotonic() - begun
            if not status["live"]:
                raise _programs.CampaignError(
                    f"no coordinator runs the campaign {self.name!r}; Client.start() starts one")
            if timeout is not None and waited >= timeout:
                raise TimeoutError(f"the campaign {self.name!r} is still running, with "
                                   f"{status['workers']} workers, after {timeout:g} s")
            pause = min(max(waited / 10, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            time.sleep(pause if timeout is None else min(pause, timeout - waited))
        return self

    def pause(self) -> None:
        """Starts no more simulations."""
        self.client._call("pause", "--", self.name)

    def resume(self, max_evaluations: int | None = None, *, max_rounds: int | None = None) -> None:
        """Goes on after a pause, or with a larger budget."""
        budget = [] if max_evaluations is None else [f"--max-evaluations={max_evaluations}"]
        budget += [] if max_rounds is None else [f"--max-rounds={max_rounds}"]
        self.client._call("resume", *budget, "--", self.name)

    def cancel(self) -> None:
        """Ends the campaign and its simulations, and keeps its results."""
        self.client._call("cancel", "--", self.name)

    def report(self, file: FilePath) -> None:
        """Writes the result and its plots as one HTML page."""
        self.client._call("report", f"--output={os.fspath(file)}", "--", self.name)

    def _best(self) -> dict[str, Any]:
        return {} if self.status()["best"] is None else dict(self._json("best"))

    def _json(self, command: str) -> Any:
        return self.client._json(command, "--", self.name)


def run(campaign: FilePath | Mapping[str, Any], workers: int | None = None, *,
        folder: FilePath | None = None, keep_results: bool = False, fresh: bool = False,
        progress: bool = False) -> Campaign:
    """Runs a campaign on this machine until it stops, or goes on with a stored one.

    `campaign` is the path of a campaign file, or a dict of the same shape. In a dict, paths start
    from the working directory, and a function may stand for `simulation` or for its `command`,
    also in a case.

    `workers` simulations run at a time; by default, one for each CPU. `folder` is the state folder,
    as for `Client`. After an edit of the simulation, give `keep_results` if the stored results
    still hold, and `fresh` if they do not. Look at the campaign's `reason` before using its `best`.
    """
    flags = _flags(keep_results, fresh, workers)
    return Client(folder)._hand_over("run", campaign, flags, progress)


def _flags(keep_results: bool, fresh: bool, workers: int | None = None) -> list[str]:
    if workers is not None and (not hasattr(workers, "__index__") or workers < 1):
        raise ValueError(f"workers must be a whole number of 1 or more, but is {workers!r}")
    return (["--keep-results"] * bool(keep_results) + ["--fresh"] * bool(fresh)
            + [f"--workers={workers}"] * bool(workers))


def _value_text(value: float | str) -> str:
    return value if isinstance(value, str) else repr(float(value))


@contextmanager
def _design_flags(designs: Changes, base: int | str | None) -> Iterator[list[str]]:
    flags = [] if base is None else [f"--from={base}"]
    if isinstance(designs, Mapping):
        yield flags + [f"--set={name}={_value_text(value)}" for name, value in designs.items()]
        return
    names = list(designs[0]) if len(designs) > 0 else []
    if not names or any(set(each) != set(names) for each in designs):
        raise ValueError("designs must be a dict of values by variable, or a list of such dicts "
                         "that all name the same variables")
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".csv") as file:
        csv.writer(file).writerows([names, *([_value_text(each[name]) for name in names]
                                             for each in designs)])
        file.flush()
        yield [*flags, f"--designs={file.name}"]


def _design(keys: dict[str, Any]) -> Design:
    objectives = keys.get("objectives")
    return Design(keys["id"], keys["variables"], keys["outputs"], keys["objective"],
                  keys["violation"], keys["feasible"], keys,
                  (objectives[0], objectives[1]) if objectives else None, keys.get("converged"),
                  _outputs_by_case(keys),
                  {name: each["governing_cases"] for name, each in keys["constraints"].items()
                   if "governing_cases" in each}, keys.get("constants", {}))


def _outputs_by_case(keys: dict[str, Any]) -> dict[str, dict[str, Any]]:
    cases: dict[str, dict[str, Any]] = {name: {} for name in keys.get("cases", ())}
    for name, value in keys["outputs"].items():
        case, _, output = name.partition(".")
        if output and case in cases:
            cases[case][output] = value
    return cases


def _flat(evaluation: dict[str, Any]) -> dict[str, Any]:
    trailing = {"objective": evaluation["objective"]}
    if "objectives" in evaluation:
        trailing["second_objective"] = evaluation["objectives"] and evaluation["objectives"][1]
    trailing |= {key: evaluation[key] for key in _TRAILING_COLUMNS}
    if "failed_case" in evaluation:
        trailing["failed_case"] = evaluation["failed_case"]
    fixed = (*_LEADING_COLUMNS, *trailing)
    inputs = evaluation["variables"] | evaluation.get("constants", {})
    values = evaluation["outputs"] | inputs
    return {**{key: evaluation[key] for key in _LEADING_COLUMNS},
            **{f"{name} (value)" if name in fixed else name: values[name]
               for name in (*inputs, *evaluation["outputs"])},
            **trailing}
