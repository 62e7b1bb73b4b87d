import json
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from problems import DISC, Recorded, bowl, points_of, valley
from pytest import approx
from scipy.optimize import OptimizeWarning

import sextant
import sextant._checkpoint

SCRIPT = """
    import os, signal, sys, sextant

    def fun(x):
        with open("calls", "a+") as calls:
            calls.seek(0)
            if len(calls.readlines()) == int(sys.argv[1]):
                os.kill(os.getpid(), signal.SIGKILL)
            print(x.tolist(), file=calls)
        return (1 - x[0]) ** 2 + 10 * (x[1] - x[0] ** 2) ** 2

    limit = {"type": "ineq", "fun": lambda x: [1 - x @ x, x[0] + 2]}
    result = sextant.minimize(fun, [-1.2, 1], constraints=limit, batch=3, checkpoint="run.json")
    print(result.x.tolist(), result.nfev, result.nit, result.message)
    """


def search(fun=valley, x0=(-1.2, 1), **options):
    return sextant.minimize(fun, x0, checkpoint="run.json", **options)


def test_a_killed_script_makes_the_calls_of_an_undisturbed_one(start, output_of, folder):
    undisturbed = output_of(SCRIPT, "-1"), (folder / "calls").read_text()
    for name in "calls", "run.json":
        os.remove(name)
    for calls in 0, 1, 3, 11:
        assert start(SCRIPT, str(calls)).wait() == -signal.SIGKILL
    for _ in range(2):
        assert (output_of(SCRIPT, "-1"), (folder / "calls").read_text()) == undisturbed


def test_a_write_that_was_cut_short_anywhere_loses_only_its_own_record(folder):
    whole = search(max_evaluations=4)
    text = (folder / "run.json").read_bytes()
    assert len(json.loads(text)) == 1 + 2 * 4
    last = text.rindex(b"\n,") + 1
    for cut in range(last, len(text)):
        # The first byte of a record replaces the bracket, and leaves the line end after it.
        (folder / "run.json").write_bytes(text[:cut] + b"]\n"[cut - last:])
        fun = Recorded(valley)
        with pytest.warns(OptimizeWarning):
            assert points_of(search(fun, max_evaluations=4)) == points_of(whole)
        assert fun.points in ([], points_of(whole)[-1:])


def test_a_larger_budget_goes_on_and_a_smaller_one_holds():
    with pytest.raises(ZeroDivisionError):
        search(lambda x: 1 / 0, batch=4)
    assert search(batch=4, max_evaluations=2).nfev == 2
    assert search(batch=4, max_evaluations=9).reason == "budget"
    assert search(batch=2).success


def test_a_search_goes_on_once_its_broken_function_is_mended():
    def fun(x):
        return valley(x) if os.path.exists("licence") else np.nan

    assert search(fun, constraints=DISC).reason == "simulation_failing"
    Path("licence").touch()
    assert search(fun, constraints=DISC).success


def test_an_optimizer_offers_its_pending_points_again_or_takes_their_results():
    first = sextant.Optimizer([0, 0], checkpoint="run.json")
    points = first.ask(3)
    first.tell(points[1], 1)
    second = sextant.Optimizer([0, 0], checkpoint="run.json")
    second.tell(points[2], 2)
    assert np.array_equal(second.ask(3), points[:1])
    with pytest.raises(RuntimeError, match="another search has taken it over"):
        first.tell(points[0], 3)
    first.close()
    second.close()


@pytest.mark.parametrize("change, name", [
    ({"x0": [1, 2, 3]}, "number of variables"), ({"x0": [1, 2]}, "x0"),
    ({"bounds": [(-5, 5)]}, "bounds"), ({"constraints": DISC}, "constraints"),
    ({"args": (np.ones(3),)}, "args")])
def test_the_checkpoint_of_another_problem_is_refused_by_name(change, name, folder):
    search(max_evaluations=3)
    before = (folder / "run.json").read_bytes()
    with pytest.raises(ValueError, match=f"run.json belongs to another problem.* its {name};"):
        search(**change)
    assert (folder / "run.json").read_bytes() == before


def test_results_from_other_code_are_not_passed_off_in_silence():
    search()
    with pytest.warns(OptimizeWarning, match="run.json has results from other code"):
        assert "other code" in search(bowl).message


@pytest.mark.parametrize("text", ["{}", "[1, 2]", "x,y\n1,2\n", '[{"sextant_checkpoint": 1'])
def test_another_file_is_left_as_it_is(text, folder):
    (folder / "run.json").write_text(text)
    with pytest.raises(ValueError, match="run.json is no checkpoint"):
        search()
    assert (folder / "run.json").read_text() == text


def test_a_second_process_is_refused(start):
    first = sextant.Optimizer([0], checkpoint="run.json")
    script = start("import sextant; sextant.Optimizer([0], checkpoint='run.json')")
    assert "another process is using the checkpoint run.json" in script.communicate()[1]
    first.close()


def test_stale_states_are_dropped(monkeypatch, folder):
    monkeypatch.setattr(sextant._checkpoint, "_LEAST_STALE_BYTES", 0)
    search(max_evaluations=15)
    assert (folder / "run.json").read_text().count('"state"') < 15
    assert points_of(search()) == points_of(sextant.minimize(valley, [-1.2, 1]))


def test_a_checkpoint_of_format_1_opens_whole():
    shutil.copy(Path(__file__).with_name("checkpoint-1.json"), "run.json")
    resumed = sextant.Optimizer([0, 0], limits=[(None, 1)], checkpoint="run.json")
    assert (resumed.result().nfev, len(resumed.pending)) == (5, 1)
    while points := resumed.ask(3):
        for x in points:
            resumed.tell(x, bowl(x), [x @ x])
    assert resumed.result().x == approx([0.6, 0.8], abs=1e-2)
    resumed.close()


def test_each_design_keeps_its_purpose_and_search(folder):
    def provenances():
        optimizer = sextant.Optimizer([0, 0], checkpoint="run.json")
        optimizer.ask(2)
        optimizer.close()
        return [optimizer._search.driver.provenance(id) for id in (1, 2)]

    proposed = provenances()
    header, first_round = json.loads((folder / "run.json").read_text())
    assert list(map(tuple, first_round["provenances"])) == proposed
    first_round["provenances"] = [[4, 7], [8, 0]]
    (folder / "run.json").write_text(json.dumps([header, first_round]))
    assert provenances() == [(4, 7), (8, 0)]
