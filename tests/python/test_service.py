"""Campaigns from Python, on the real programs."""
import datetime
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas
import pytest
from pytest import approx

import sextant

BOWL = {"name": "bowl", "variables": {"x": {"start": 3, "min": None}},
        "objective": {"minimize": "height"}, "simulation": {"command": "echo height = {{(x-1)^2}}"}}
PROGRAMS = Path(sextant.__file__).with_name("programs") / "bin"


def once(simulation, **campaign):
    """The one evaluation of a campaign that has a budget of one."""
    [row] = sextant.run({**BOWL, "simulation": simulation, "solver": {"max_evaluations": 1},
                         **campaign}).evaluations()
    return row


def test_run_a_file_and_look_at_it_later(folder):
    subprocess.run([PROGRAMS / "sextant", "init", "my can"], check=True, capture_output=True)
    campaign = sextant.run(Path("my can/campaign.toml"), workers=2, folder="state")
    assert (campaign.state, campaign.reason) == ("finished", "converged")
    best = campaign.best
    assert best.feasible and best.variables["radius"] == approx(3.5, rel=1e-3)
    assert best.details["constraints"]["grip"]["state"] == "active"

    [stored] = sextant.Client("state").campaigns()
    table = pandas.DataFrame(stored.evaluations()).set_index("id")
    assert list(table.columns[:6]) == ["round", "status", "radius", "height", "area", "volume"]
    assert table.objective[best.id] == best.objective
    stored.report("can.html")
    assert "<html" in (folder / "can.html").read_text()


def test_text_in_a_dict_stays_text(folder):
    text = 'a "b" \\n \n é 😀 \x7f = [$HOME]'
    (folder / "input.txt").write_text("")
    row = once({"command": 'printf %s "$TEXT" >"$SEXTANT_CAMPAIGN_DIR/seen"; echo height = 1',
                "env": {"TEXT": text}, "files": [Path(".")],
                "timeout": datetime.timedelta(minutes=1)},
               name="größe", variables={"wing.span": np.float32(2), "round": np.int64(5)})
    assert (folder / "seen").read_text() == text
    assert (row["wing.span"], row["round (value)"], row["round"]) == (2, 5, 1)


@pytest.mark.parametrize("change, words", [
    ({"solver": {"tolerence": 1}}, "^solver.tolerence: unknown key; did you mean 'tolerance'"),
    ({"variables": {"x": {1, 2}}}, "^variables.x: {1, 2} is no value"),
    ({"simulation": lambda a, b: 0}, "a parameter for each of the variables x"),
    ({"simulation": lambda x, lock=threading.Lock(): 0}, "cannot be sent to the workers.*lock"),
])
def test_a_faulty_campaign_is_refused_by_its_key(change, words):
    with pytest.raises(sextant.InvalidCampaign, match=words):
        sextant.run({**BOWL, **change})


def test_a_campaign_without_a_result_is_no_exception():
    campaign = sextant.run({**BOWL, "simulation": {"command": "exit 1"}})
    assert (campaign.reason, campaign.best) == ("simulation_failing", None)
    with pytest.raises(sextant.InvalidCampaign, match="has no campaign 'other'"):
        campaign.client.campaign("other")


def test_submit_steer_and_wait():
    client = sextant.Client()
    with pytest.raises(sextant.CampaignError, match="coordinator"):
        client.submit(BOWL)
    client.start()
    try:
        client.start()
        campaign = client.submit({**BOWL, "solver": {"max_evaluations": 2}})
        with pytest.raises(TimeoutError, match="0 workers"):
            campaign.wait(timeout=0)
        client.stop()
        with pytest.raises(sextant.CampaignError, match="no coordinator runs"):
            campaign.wait()
        client.start()
        campaign.pause()
        assert campaign.wait().state == "paused"
        campaign.resume()
        with subprocess.Popen([PROGRAMS / "sextant-worker"]) as worker:
            try:
                assert campaign.wait().reason == "budget"
                campaign.resume(max_evaluations=50)
                assert campaign.wait().best.variables == {"x": approx(1)}
            finally:
                worker.terminate()
        remote = sextant.Client("nowhere", access="sextant-data/client.access")
        assert remote.campaign("bowl").reason == "converged"
    finally:
        client.stop()


def test_ctrl_c_pauses_a_run_and_ends_its_simulations(start, folder, eventually):
    script = start(f"""
        import sextant
        command = 'echo $$ >pid; mv pid "$SEXTANT_CAMPAIGN_DIR"; exec sleep 999'
        sextant.run({BOWL!r} | {{"simulation": {{"command": command}}}}, workers=1)
        """)
    eventually((folder / "pid").exists)
    script.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in script.communicate()[1]
    assert sextant.Client().campaign("bowl").state == "paused"
    eventually(lambda: not os.path.exists("/proc/" + (folder / "pid").read_text().strip()))


SCRIPT = """
    import json, sys
    import xml.sax.saxutils
    import sextant
    {above}
    print("the script has run", file=open({log!r}, "a"))
    CENTRE = {{"x": 0}}
    CENTRE["x"] = {centre}

    def power(base, n):
        return 1 if n == 0 else base * power(base, n - 1)

    def simulate(x, y):
        assert xml.sax.saxutils.escape("<") == "&lt;"
        return {{"height": sum(power(each, 2) for each in [x - CENTRE["x"], y]), "both": (x, y)}}

    campaign = sextant.run({{"variables": {{"x": 1, "y": 1}}, "objective": {{"minimize": "height"}},
                            "constraints": {{"positive": "both >= 0.5"}}, "simulation": simulate}},
                           fresh="fresh" in sys.argv)
    print(json.dumps([round(each, 2) for each in campaign.best.outputs["both"]]))
    """


def test_a_function_of_a_script_is_a_simulation_and_only_its_edits_count(start, output_of, folder):
    def script(centre, above=""):
        return SCRIPT.format(centre=centre, above=above, log=str(folder / "log"))

    assert output_of(script(2), PYTHONHASHSEED="1") == "[2.0, 0.5]\n"
    assert (folder / "log").read_text() == "the script has run\n"
    assert output_of(script(2, above="\n\n    other = 1"), PYTHONHASHSEED="2") == "[2.0, 0.5]\n"
    assert "keep_results=True" in start(script(3)).communicate()[1]
    assert output_of(script(3), "fresh") == "[3.0, 0.5]\n"


def test_a_closure_may_take_a_dict_and_return_a_number():
    offset = np.float32(4)
    row = once(lambda design: design["x"] + offset, objective={"minimize": "value"})
    assert row["value"] == 7


def test_an_exception_or_nan_fails_the_simulation():
    def simulate(x):
        raise OSError(f"no mesh for {x}")

    row = once({"command": simulate, "timeout": "1m"})
    assert row["status"] == "failed"
    assert 'raise OSError(f"no mesh' in Path("sextant-data/runs/bowl/1/stderr.log").read_text()
    row = once(lambda x: {"height": np.array([1, np.nan])}, name="nan",
               objective={"minimize": "sum(height)"})
    assert row["status"] == "failed"


def test_an_edit_of_the_functions_module_is_noticed(folder, monkeypatch):
    module = folder / "users_model.py"
    module.write_text("def simulate(x):\n    return {'height': 5}\n")
    monkeypatch.syspath_prepend(folder)
    from users_model import simulate
    assert once(simulate)["height"] == 5
    module.write_text("def simulate(x):\n    return {'height': 66}\n")
    with pytest.raises(sextant.InvalidCampaign, match="has changed"):
        once(simulate)


def test_a_campaign_file_can_name_a_function(folder):
    (folder / "model.py").write_text("def simulate(x):\n    return {'height': x + 1}\n")
    row = once({"command": f"{sys.executable} -m sextant model:simulate", "files": "model.py"})
    assert row["height"] == 4


def test_generated_code_of_the_api_is_still_found(output_of, folder):
    (folder / "sextant/v1").mkdir(parents=True)
    (folder / "sextant/v1/campaign_pb2.py").write_text("print('generated')")
    assert output_of("import sextant; from sextant.v1 import campaign_pb2; sextant.run") == (
        "generated\n")


def test_a_misspelt_value_does_not_leave_a_parameter_at_its_default():
    with pytest.raises(sextant.InvalidCampaign, match="cases.heavy.laod: .* did you mean 'load'"):
        sextant.run({"variables": {"x": 3}, "objective": {"minimize": "max(value)"},
                     "simulation": lambda x, load=1: (x - load)**2,
                     "cases": {"light": {"label": "as usual"}, "heavy": {"laod": 4}}})


def test_cases_with_functions_of_their_own():
    def mesh(x):
        Path("grid").write_text(str(x))
        return {"cells": 10}

    def solve(x, load, label, mesh):
        assert Path(mesh["folder"], "grid").read_text() == str(x) and mesh["cells"] == 10
        if label == "it's heavy" and os.environ["SEXTANT_EVALUATION"] == "2":
            raise ValueError("no licence")
        return {"stress": load / x}

    campaign = sextant.run({
        "variables": {"x": {"start": 3, "min": 0.1}}, "objective": {"minimize": "x"},
        "constraints": {"strength": "stress <= 2"}, "simulation": solve, "solver": {"batch": 1},
        "cases": {"mesh": {"simulation": mesh},
                  "light": {"load": 1, "label": "", "after": "mesh"},
                  "heavy": {"load": np.float64(4), "label": "it's heavy", "after": ["mesh"]}}})
    best = campaign.best
    assert best.variables["x"] == approx(2, rel=1e-3)
    assert best.cases["light"]["stress"] == approx(0.5, rel=1e-3)
    assert best.governing_cases == {"strength": ["heavy"]}
    table = pandas.DataFrame(campaign.evaluations()).set_index("id")
    assert table.failed_case.dropna().to_dict() == {2: "heavy"}
    assert table["heavy.stress"][1] == approx(4 / 3)


SETS = """
    import functools, http, sys, types, sextant, sextant._function_file
    if "as the release before" in sys.argv:
        sextant._function_file._has_varying_order = lambda thing: False
    NAMES = set(sys.argv[1])
    SAME = NAMES
    OWNER = functools.partial(print)
    OWNER.peers = {OWNER, "p", "q"}
    NESTED = [{"key": frozenset({("a", 1), ("b", None), frozenset("xyz"), b"c"})},
              types.SimpleNamespace(codes=set(http.HTTPStatus), functions={min, max, sum})]

    def simulate(x, default=frozenset("uvw")):
        assert SAME is NAMES and OWNER in OWNER.peers and frozenset("zyx") in NESTED[0]["key"]
        return len(NAMES) + ("k" in {"k", "l", "m"}) + len(default)

    print(sextant.run({"variables": {"x": 1}, "objective": {"minimize": "value"},
                       "simulation": simulate, "solver": {"max_evaluations": 1}}).best.objective)
    """


def test_a_function_that_names_sets_changes_only_when_they_do(start, output_of):
    for seed in "1", "2", "3":
        assert float(output_of(SETS, "abcdef", PYTHONHASHSEED=seed)) == 10
    assert "keep_results=True" in start(SETS, "abcdeg").communicate()[1]


def test_a_campaign_with_unsorted_sets_goes_on_under_its_fixed_seed(output_of):
    script = SETS.replace("{OWNER, ", "{").replace("OWNER in", "'p' in").replace("min, max, ", "")
    script = script.replace("None", "2")  # The hashes of all these are addresses.
    first = output_of(script, "abcdef", "as the release before", PYTHONHASHSEED="1")
    assert output_of(script, "abcdef", PYTHONHASHSEED="1") == first
