"""Samples, effects and predictions, in this process and as campaigns."""
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import LinearConstraint

import sextant

BOUNDS = [(-1, 1)] * 3
PLANE = {"name": "plane", "simulation": {"command": "echo f = {{2*a + b}}"},
         "variables": {name: {"start": 0, "min": -1, "max": 1} for name in "ab"}}


def test_a_sample_keeps_to_constraints_and_allowed_values():
    points = sextant.sample([(0, 1), (0, 1), (1, 4)], 30, integrality=[0, 0, 1],
                            constraints=LinearConstraint([1, 1, 0], ub=1))
    assert points.shape == (30, 3) and np.all(points[:, 0] + points[:, 1] <= 1)
    assert set(points[:, 2]) == {1, 2, 3, 4}
    with pytest.raises(ValueError, match="two finite numbers for each variable"):
        sextant.sample([(0, None)], 3)
    with pytest.raises(TypeError, match="no option 'batch'"):
        sextant.sample(BOUNDS, 3, batch=2)


def test_a_model_takes_numbers_lists_and_failures():
    x = sextant.sample(BOUNDS, 48)
    f = np.where(x[:, 1] > 0.5, np.nan, 2 * x[:, 0] + x[:, 1])
    model = sextant.BoxModel(x, {"f": f, "pair": x[:, :2]}, BOUNDS)
    effects = model.effects()
    assert effects["outputs"]["f"]["total"] == approx([0.8, 0.2, 0], abs=2e-3)
    assert effects["negligible"] == [2]
    assert effects["failures"]["region"] == [{"variable": 1, "above": 0.5}]
    predicted = model.predict([0.5, -0.25, 0])
    assert predicted["outputs"]["pair"] == approx([0.5, -0.25], abs=1e-3)
    assert 0 < predicted["errors"]["f"] < 1e-2 and not predicted["warnings"]
    with pytest.raises(ValueError, match="each of the 48 points"):
        sextant.BoxModel(x, f[1:], BOUNDS)


def test_a_campaign_is_explored():
    client = sextant.Client()
    assert len(client.sample(PLANE, 16, workers=2)) == 16
    first, second = client.eval(PLANE, [{"a": 1, "b": 0}, {"b": -0.5, "a": 0}])
    assert (first.outputs["f"], second.outputs["f"]) == (2, -0.5)
    swept = client.sweep(PLANE, {"b": (-1, 1, 3)}, base=first.id)
    assert [each.outputs["f"] for each in swept] == [1, 2, 3] and swept[1].id == first.id

    campaign = client.campaign("plane")
    assert campaign.effects()["outputs"]["f"]["total"]["a"] == approx(0.8, abs=2e-3)
    [predicted] = campaign.predict({"a": 0.25}, base=second.id)
    assert predicted["outputs"]["f"] == approx(0, abs=1e-3)
    assert campaign.show(second.id).variables == {"a": 0, "b": -0.5}
    with pytest.raises(sextant.InvalidCampaign, match="'c' is no variable"):
        client.eval(PLANE, {"c": 1})
    with pytest.raises(ValueError, match="'c' is no variable"):
        campaign.predict([{"a": 0, "c": 1}, {"a": 1, "c": 1}])
