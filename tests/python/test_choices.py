"""Choices and constants, in this process and in campaigns."""
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import sextant

METALS = {"steel": {"rho": 7.8, "allow": 4}, "ti": {"rho": 4.4, "allow": 8},
          "al": {"rho": 2.7, "allow": 3}}
BY_POSITION = list(METALS.values())


def mass(x):
    return BY_POSITION[int(x[0])]["rho"] * x[1]


def tie(**options):
    strong = NonlinearConstraint(lambda x: 12 / x[1] / BY_POSITION[int(x[0])]["allow"], 0, 1)
    return sextant.minimize(mass, [0, 8], bounds=[(0, 2), (0.5, 10)],
                            **{"constraints": strong, "choices": {0: METALS}, **options})


@pytest.mark.parametrize("options", [METALS, list(METALS)])
def test_x_has_the_position_of_the_option(options):
    result = tie(choices=[options, None])
    assert result.success and result.x == pytest.approx([1, 1.5], abs=1e-3)
    assert list(result.options[0]) == list(METALS)
    assert result.options[0]["ti"].fun == result.fun


def test_a_linear_constraint_keeps_its_columns_beside_properties():
    result = tie(constraints=LinearConstraint([[0, 1]], 3, np.inf))
    assert result.x == pytest.approx([2, 3])
    assert min(each["x"][1] for each in result.evaluations) >= 3


def test_a_checkpoint_goes_on_exactly_and_is_for_these_options(tmp_path):
    tie(checkpoint=tmp_path / "tie.json", max_evaluations=100,
        callback=lambda intermediate_result: _stop_after(intermediate_result, 6))
    resumed = tie(checkpoint=tmp_path / "tie.json", max_evaluations=100)
    assert ([each["x"].tolist() for each in resumed.evaluations]
            == [each["x"].tolist() for each in tie(max_evaluations=100).evaluations])
    with pytest.raises(ValueError, match="differs in its choices"):
        tie(checkpoint=tmp_path / "tie.json", choices={0: list(METALS)})


def _stop_after(result, count):
    if result.nfev >= count:
        raise StopIteration


def test_a_fit_has_an_error_for_each_entry_of_x():
    t = np.linspace(0.5, 2.5, 5)
    laws = {name: {"power": k + 1} for k, name in enumerate(["linear", "square", "cubic"])}
    result = sextant.least_squares(lambda x: x[1] * t ** (1 + x[0]) - 3 * t**2 + np.sin(9 * t) / 99,
                                   [0, 1], choices={0: laws})
    assert result.x == pytest.approx([1, 3], abs=0.01)
    assert np.isnan(result.standard_errors[0]) and 0 < result.standard_errors[1] < 0.01
    assert result.correlations.shape == (2, 2)


def test_a_sample_and_its_model():
    box = {"bounds": [(0, 2), (1, 2)], "choices": {0: METALS}}
    points = sextant.sample(count=30, **box)
    assert set(points[:, 0]) == {0, 1, 2}
    model = sextant.BoxModel(points, [mass(x) for x in points], **box)
    assert model.effects()["outputs"]["fun"]["total"] == pytest.approx([0.84, 0.19], abs=0.03)
    assert model.predict([1, 1.5])["outputs"]["fun"] == pytest.approx(6.6, abs=0.02)


@pytest.mark.parametrize("options, words", [
    ({"choices": {0: "steel"}}, r"choices\[0\] must be a list of the options' names"),
    ({"choices": {0: {"a", "b"}}}, "must be a list"),
    ({"choices": {1: ["a", "b"]}}, r"x0\[1\] is 8, and a choice"),
    ({"choices": {0: list("abcd")}}, r"bounds of x\[0\] leave out options"),
    ({"values": {0: [0, 1]}}, "has both"),
    ({"method": "mads"}, r"the choice x\[0\]"),
    ({"constraints": LinearConstraint([[1, 1]], 3, 9)}, "follows no order")])
def test_mistakes_are_named(options, words):
    with pytest.raises((TypeError, ValueError), match=words):
        tie(**options)


def by_keywords(area, metal, metal_rho, load):
    return {"mass": metal_rho * area, "stress": load / area, "letters": len(metal)}


def by_dict(inputs):
    return by_keywords(inputs["area"], inputs["metal"], inputs["metal.rho"], inputs["load"])


@pytest.mark.parametrize("function, stored_safety", [(by_keywords, 2), (by_dict, 1.5)])
def test_a_campaign_knows_which_constants_its_function_reads(tmp_path, function, stored_safety):
    spec = {"name": "tie", "variables": {"area": {"min": 0.5, "max": 10}},
            "choices": {"metal": METALS}, "constants": {"load": 8, "safety": 1.5},
            "constraints": {"strong": "safety * stress <= metal.allow"},
            "objective": {"minimize": "mass"}, "simulation": function}
    client = sextant.Client(tmp_path / "state")
    designs = client.sweep(spec, {"metal": None})
    assert [each.outputs["letters"] for each in designs] == [5, 2, 2]
    spec["constants"]["safety"] = 2
    design, = client.eval(spec, [{"metal": "al", "area": 6}])
    assert design.constants == {"metal.allow": 3, "metal.rho": 2.7, "load": 8, "safety": 2}
    assert client.campaign("tie").evaluations()[0]["safety"] == stored_safety
    assert client.campaign("tie").options["metal"]["al"].id == design.id
