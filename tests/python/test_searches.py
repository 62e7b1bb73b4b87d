"""Discrete variables, global searches and two objectives."""
import json

import numpy as np
import pytest
import scipy.optimize
from problems import Recorded, bowl, points_of
from pytest import approx

import sextant

GAUGES = [3, 1, 1.2, 1.5, 2]
WIDE = [(-3, 3)]


def plate(x):
    """On whole numbers and GAUGES, least at (6, 1.5)."""
    return (x[0] - 6.3) ** 2 + (x[1] - 1.4) ** 2


def wells(x):
    """Least at -2.0305, with another optimum at 1.968."""
    return (x[0] ** 2 - 4) ** 2 + x[0]


def pair(x):
    """Its front lies between 1 and 2."""
    return (x[0] - 1) ** 2, (x[0] - 2) ** 2


def through_scipy(fun, x0, bounds=None, **options):
    return scipy.optimize.minimize(fun, x0, method=sextant.sqpdfo, bounds=bounds, options=options)


def by_ask_and_tell(fun, x0, **options):
    search = sextant.Optimizer(x0, **options)
    while points := search.ask(2):
        for x in reversed(points):
            search.tell(x, fun(x))
    return search.result()


each_way = pytest.mark.parametrize("minimize", [sextant.minimize, through_scipy, by_ask_and_tell])


@each_way
def test_the_function_gets_only_allowed_values(minimize):
    fun = Recorded(plate)
    result = minimize(fun, [11.6, 2.9], integrality=[True, False], values=[None, GAUGES])
    assert result.success and result.x.tolist() == [6, 1.5]
    assert (12, 3) in fun.points[:2]
    assert all(n == round(n) and t in GAUGES for n, t in fun.points)
    assert "optima" not in result and "front" not in result


def test_one_flag_stands_for_all_variables_and_values_may_be_a_dict():
    assert sextant.minimize(plate, [1, 5], integrality=True).x.tolist() == [6, 1]
    assert sextant.minimize(plate, [1, 1], values={0: range(0, 20, 5)}).x == approx([5, 1.4], 1e-2)


@each_way
def test_a_global_search_lists_the_optima(minimize):
    result = minimize(wells, [2.5], bounds=WIDE, search="global")
    assert [each.x[0] for each in result.optima] == approx([-2.0305, 1.968], abs=0.01)
    assert all(each.converged and each.fun == wells(each.x) for each in result.optima)
    assert result.success and result.x == result.optima[0].x


@each_way
def test_two_objectives_give_the_front(minimize):
    result = minimize(pair, [-2], bounds=WIDE, objectives=2)
    places = [each.x[0] for each in result.front]
    assert (places[0], places[-1]) == approx((1, 2), abs=0.02)
    assert 0 < min(np.diff(places)) and max(np.diff(places)) < 0.3
    assert all(tuple(each.fun) == pair(each.x) for each in result.front)
    assert result.success and tuple(result.fun) == tuple(result.front[0].fun)


def test_a_front_keeps_to_constraints_and_goes_around_failures():
    result = sextant.minimize(lambda x: np.nan if x[0] < -1.5 else pair(x), [-2], bounds=WIDE,
                              constraints={"type": "ineq", "fun": lambda x: [9, 2.25 - x[0] ** 2]},
                              objectives=2)
    assert np.isnan(result.evaluations[0]["fun"]).tolist() == [True, True]
    assert result.front[-1].x[0] == approx(1.5, abs=0.01)
    assert result.front[-1].constr[0] == approx([9, 0], abs=0.03)
    again = sextant.minimize(pair, [-2], bounds=WIDE, objectives=2, max_evaluations=0,
                             constraints={"type": "ineq", "fun": lambda x: 1 / 0},
                             earlier=result.evaluations)
    assert [each.id for each in again.front] == [each.id for each in result.front]


def test_a_fit_takes_whole_numbers_and_a_global_search():
    times = np.linspace(0, 1, 9)
    fit = sextant.least_squares(lambda x: x[0] * times ** x[1] - 2 * times ** 3.1, [1, 1],
                                bounds=[(0.1, 5), (1, 6)], integrality=[False, True])
    assert fit.x[1] == 3 and np.isnan(fit.standard_errors).tolist() == [False, True]
    fit = sextant.least_squares(lambda x: [x[0] ** 2 - 4, 0.1 * (x[0] + 2)], [2.5], bounds=WIDE,
                                search="global")
    assert [each.cost for each in fit.optima] == approx([0, 0.08], abs=1e-3)


@pytest.mark.parametrize("fun, options", [
    (wells, {"search": "global"}), (pair, {"objectives": 2}),
    (pair, {"objectives": 2, "search": "global", "values": [np.arange(-30, 31) / 10]})])
def test_an_interrupted_search_goes_on_to_the_same_points(fun, options):
    whole = sextant.minimize(fun, [2.5], bounds=WIDE, **options)
    calls = []

    def breaking(x):
        calls.append(x)
        if len(calls) in (1, whole.nfev // 2):
            raise ConnectionError
        return fun(x)

    for _ in range(2):
        with pytest.raises(ConnectionError):
            sextant.minimize(breaking, [2.5], bounds=WIDE, checkpoint="run.json", **options)
    for _ in range(2):
        result = sextant.minimize(breaking, [2.5], bounds=WIDE, checkpoint="run.json", **options)
        assert points_of(result) == points_of(whole) and len(calls) == whole.nfev + 2
        name = "front" if "objectives" in options else "optima"
        assert [each.id for each in result[name]] == [each.id for each in whole[name]]


def test_a_local_checkpoint_goes_on_as_a_global_search():
    local = sextant.minimize(wells, [2.5], bounds=WIDE, checkpoint="run.json")
    assert local.x == approx([1.968], abs=0.01)
    result = sextant.minimize(wells, [2.5], bounds=WIDE, checkpoint="run.json", search="global")
    assert points_of(result)[:local.nfev] == points_of(local)
    assert [each.x[0] for each in result.optima] == approx([-2.0305, 1.968], abs=0.01)


@pytest.mark.parametrize("name, value", [("integrality", True), ("values", {0: [1, 2]}),
                                         ("objectives", 2)])
def test_a_checkpoint_of_another_problem_is_refused_both_ways(name, value, folder):
    sextant.Optimizer([1], checkpoint="plain.json").close()
    sextant.Optimizer([1], checkpoint="other.json", **{name: value}).close()
    for options in {"checkpoint": "plain.json", name: value}, {"checkpoint": "other.json"}:
        with pytest.raises(ValueError, match=f"differs in its {name}"):
            sextant.Optimizer([1], **options)
    # The release before takes only format 1.
    assert [json.loads((folder / each).read_text())[0]["sextant_checkpoint"]
            for each in ("plain.json", "other.json")] == [1, 2]


@pytest.mark.parametrize("options, words", [
    ({"integrality": [True] * 3}, "integrality has 3 entries"),
    ({"integrality": [0, 2]}, "give True or False"),
    ({"values": [1, 1.5, 2]}, "values has 3 entries"),
    ({"values": [1, 2]}, r"values\[0\] must be a list"),
    ({"values": [None, []]}, r"values\[1\] is empty"),
    ({"values": [None, ["steel"]]}, "give `choices`"),
    ({"values": {2: [1]}}, "from 0 to 1"),
    ({"values": {1: [1, np.nan]}}, r"x\[1\]"),
    ({"search": "wide"}, "give 'local' or 'global'"),
    ({"search": "global"}, r"x\[0\].*global|global.*x\[0\]"),
    ({"objectives": 3}, "third objective"),
    ({"objectives": 2}, "must be two numbers"),
    ({"objectives": 2, "target": 0}, "target is for one objective"),
    ({"integrality": True, "method": "mads"}, "mads")])
def test_mistakes_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        sextant.minimize(bowl, [1, 1], **options)


def test_a_fit_has_no_second_objective():
    with pytest.raises(ValueError, match="least_squares has one objective"):
        sextant.least_squares(pair, [1], objectives=2)


def test_a_campaigns_function_gets_an_int():
    campaign = sextant.run({
        "variables": {"n": {"start": 2, "values": range(1, 4), "integer": True}, "x": 2},
        "objective": {"minimize": "value"}, "solver": {"max_evaluations": 1},
        "simulation": lambda n, x: 10 * (type(n) is int) + (type(x) is float)})
    assert campaign.best.objective == 11 and type(campaign.best.variables["n"]) is int
    assert campaign.optima == campaign.front == []


def test_a_campaign_has_its_optima_and_its_front():
    plan = {"variables": {"x": {"start": 2.5, "min": -3, "max": 3}},
            "simulation": {"command": "echo a = {{(x^2 - 4)^2 + x}}; echo b = {{-x}}"}}
    campaign = sextant.run({**plan, "name": "optima", "objective": {"minimize": "a"},
                            "solver": {"search": "global", "batch": 2}})
    assert [(round(each.variables["x"]), each.converged) for each in campaign.optima] == [
        (-2, True), (2, True)]

    campaign = sextant.run({**plan, "name": "front",
                            "objective": {"maximize": "b", "minimize": "x^2"},
                            "solver": {"max_evaluations": 12, "batch": 2}})
    front = campaign.front
    assert len(front) > 1 and front[0].objectives == campaign.best.objectives
    assert all(each.objectives == (each.outputs["b"], approx(each.variables["x"] ** 2))
               for each in front)
    assert campaign.evaluations()[0]["second_objective"] == 6.25
