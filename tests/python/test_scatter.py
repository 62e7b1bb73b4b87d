"""Studies of scatter and searches under it, in this process and in campaigns."""
import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint
from scipy.stats import norm

import sextant

LAWS = [{"normal": 0.3}, {"normal": "8%"}]
SUM = NonlinearConstraint(sum, -math.inf, 11.25)


def first(x):
    return x[0]


def test_a_study_has_the_keys_of_the_command():
    study = sextant.scatter(first, [5, 5], LAWS, constraints=SUM)
    assert study["constraints"]["constraints"]["failure"] == pytest.approx(norm.sf(2.5), rel=0.03)
    assert study["yield_interval"][0] < norm.cdf(2.5) < study["yield_interval"][1]
    assert study["constraints"]["constraints"]["shares"] == pytest.approx([0.36, 0.64], abs=0.03)
    assert study["outputs"]["fun"]["deviation"] == pytest.approx(0.3, rel=0.01)
    assert study["finished"] and len(study["evaluations"]) < 15


def test_a_study_goes_on_from_its_checkpoint_and_takes_an_executor():
    def count(**options):
        return len(sextant.scatter(first, [5, 5], LAWS, constraints=SUM, checkpoint="study.json",
                                   **options)["evaluations"])

    assert count(monte_carlo=30) == 31
    with ThreadPoolExecutor(3) as pool:
        assert count(monte_carlo=50, executor=pool) == 51


@pytest.mark.parametrize("limit", [NonlinearConstraint(first, -math.inf, 6),
                                   LinearConstraint([[1, 0]], -math.inf, 6)])
@pytest.mark.parametrize("options", [{}, {"deviations": 0}])
def test_a_probability_keeps_a_margin(limit, options):
    result = sextant.minimize(lambda x: (x[1] - 2) ** 2 - x[0], [1, 1], scatter={0: LAWS[0]},
                              constraints=[limit, SUM], probability=[0.99, None], **options)
    # Between the optima at the rate that is allowed, and at the 93% of it that is aimed at.
    assert result.success and -5.3021 <= result.fun <= -5.293
    assert result.scatter["constraints"]["constraints[0]"]["failure"] <= 0.01


def test_deviations_add_to_the_objective():
    result = sextant.minimize(lambda x: (x[0] - 1) ** 2 + (x[0] - 3) * x[1], [0.5, 0],
                              bounds=[(-5, 5), (0, 0)], scatter={1: {"normal": 0.5}}, deviations=2)
    assert result.x[0] == pytest.approx(1.5, abs=0.05)
    assert result.objective == pytest.approx(1.75, abs=0.02)
    assert result.fun == (result.x[0] - 1) ** 2


def test_an_optimizer_keeps_its_best_design_through_a_checkpoint():
    def optimizer():
        return sextant.Optimizer([1.0], limits=[(None, 6)], scatter=LAWS[:1], probability=0.99,
                                 checkpoint="search.json")

    search = optimizer()
    while points := search.ask():
        search.tell(points[0], -points[0][0], points[0])
    best = search.result().x
    assert best[0] == pytest.approx(6 - 0.3 * 2.34, abs=0.02)
    search.close()
    resumed = optimizer()
    assert resumed.result().x == best
    resumed.close()


@pytest.mark.parametrize("options, words", [
    ({"probability": 0.99}, "need the option scatter"),
    ({"scatter": {0: "2%"}}, "give a dict with one of normal"),
    ({"scatter": {0: {"normal": "2"}}}, 'give a share as in "2%"'),
    ({"scatter": LAWS, "probability": [0.9, 0.9]}, "probability has 2 entries"),
    ({"scatter": LAWS, "probability": 99}, "probability is 99"),
    ({"scatter": LAWS, "deviations": -1}, "deviations is -1")])
def test_mistakes_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        sextant.minimize(first, [5, 5], constraints=SUM, **options)


def test_a_client_studies_a_campaign():
    campaign = {"variables": {"x": 5}, "scatter": {"x": {"uniform": 1}},
                "constraints": {"low": "y <= 5.8"}, "simulation": {"command": "echo y = {{x}}"}}
    assert sextant.Client().scatter(campaign, workers=1)["yield"] == pytest.approx(0.9, abs=0.005)
