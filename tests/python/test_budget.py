"""max_rounds, worthwhile, and the point that is nearly feasible."""
from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.optimize
from pytest import approx

import sextant
from problems import points_of, valley

START = [-1.2, 1]


def residuals(x):
    return [1 - x[0], 10 * (x[1] - x[0] ** 2), 3]


def flat_bowl(x):
    """Its last digits take many steps."""
    return 10 + (x[0] - 1) ** 4 + (x[1] - x[0]) ** 4


def test_every_entry_stops_after_max_rounds(capsys):
    options = {"max_rounds": 3, "batch": 3, "progress": True}
    for result in (sextant.minimize(valley, START, **options),
                   sextant.least_squares(residuals, START, **options),
                   scipy.optimize.minimize(valley, START, method=sextant.sqpdfo, options=options)):
        assert (result.nit, result.message) == (3, "The budget of 3 rounds is spent.")
    assert f"round 3 of 3  simulations {result.nfev}  " in capsys.readouterr().out


def test_an_optimizer_waits_for_each_round_unless_it_is_asynchronous():
    search = sextant.Optimizer(START, max_rounds=3)
    while points := search.ask(2):
        assert not search.ask(1) and not search.stopped
        for x in points:
            search.tell(x, valley(x))
    assert (search.result().reason, search.result().nit) == ("budget", 3)
    search = sextant.Optimizer(START, max_rounds=3, asynchronous=True)
    assert search.ask(2) and search.ask(1)


def test_asynchronously_each_start_of_new_points_is_a_round():
    with ThreadPoolExecutor(3) as executor:
        result = sextant.minimize(valley, START, executor=executor, asynchronous=True, max_rounds=4)
    assert (result.reason, result.nit) == ("budget", 4)


def test_a_checkpoint_counts_its_rounds_and_repeats_the_plan(folder):
    options = {"max_rounds": 5, "batch": 3}
    calm = sextant.minimize(valley, START, **options)

    def stop(_):
        raise StopIteration

    for _ in range(3):
        sextant.minimize(valley, START, checkpoint="state.json", callback=stop, **options)
    for _ in range(2):
        resumed = sextant.minimize(valley, START, checkpoint="state.json", **options)
        assert points_of(resumed) == points_of(calm)
    assert sextant.minimize(valley, START, checkpoint="state.json", max_rounds=7, batch=3).nit == 7


def test_rounds_that_are_too_narrow_give_a_warning():
    with pytest.warns(scipy.optimize.OptimizeWarning, match="max_rounds=2 with batch=1"):
        sextant.minimize(valley, START, max_rounds=2)


@pytest.mark.parametrize("options, cure", [
    ({"worthwhile": "0.5 %"}, 'as in "0.5%"'), ({"worthwhile": "150%"}, "below 100%"),
    ({"worthwhile": -1}, "is -1; give a positive"), ({"worthwhile": 1, "method": "mads"}, "remove"),
    ({"worthwhile": 1, "objectives": 2}, "there are two"), ({"max_rounds": -1}, "max_rounds")])
def test_bad_values_are_refused(options, cure):
    with pytest.raises(ValueError, match=cure):
        sextant.Optimizer(START, **options)


@pytest.mark.parametrize("worthwhile", ["1%", 0.1])
def test_worthwhile_stops_early(worthwhile):
    early = sextant.minimize(flat_bowl, START, worthwhile=worthwhile)
    assert early.success and early.nfev < sextant.minimize(flat_bowl, START).nfev


def test_a_point_that_just_misses_a_limit_is_in_the_result():
    search = sextant.Optimizer([1], limits=[(None, 200)])
    search.add([1], 14.17, [150])
    assert search.result().nearly_feasible is None
    search.add([2], 8.86, [200.26])
    near = search.result().nearly_feasible
    assert (near.id, near.x[0], near.fun, near.feasible) == (2, 2, 8.86, False)
    assert near.misses == [{"constraint": "limits", "limit": 200, "amount": approx(0.26)}]


def test_a_campaign_takes_both_keys_and_more_rounds(folder):
    # Its start is feasible, and every other design is far better and just over the limit.
    command = ("if [ $SEXTANT_EVALUATION = 1 ]; then echo mass = 14; echo stress = 150; "
               "else echo mass = {{8 + x}}; echo stress = 200.2; fi")
    campaign = {"name": "box", "variables": {"x": {"start": 0.5, "min": 0, "max": 1}},
                "objective": {"minimize": "mass"}, "constraints": {"strong": "stress <= 200"},
                "simulation": {"command": command},
                "solver": {"max_rounds": 1, "worthwhile": "0.5%"}}
    stored = sextant.run(campaign, workers=1)
    assert (stored.reason, stored.best.id, stored.nearly_feasible.id) == ("budget", 1, 2)
    assert stored.nearly_feasible.details["misses"][0]["constraint"] == "strong"
    stored.resume(max_rounds=2)
    assert sextant.run(campaign, workers=1).status()["rounds"] == 2
