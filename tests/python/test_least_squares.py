import numpy as np
import pytest
import scipy.optimize
from pytest import approx

import sextant

TIMES = np.linspace(0, 3, 20)
MEASURED = 5 * np.exp(-0.7 * TIMES) + 0.05 * np.sin(40 * TIMES)


def decay(x, measured=MEASURED):
    return x[0] * np.exp(-x[1] * TIMES) - measured


def test_it_agrees_with_scipy_and_gives_the_errors():
    ours, theirs = sextant.least_squares(decay, [1, 1]), scipy.optimize.least_squares(decay, [1, 1])
    assert ours.success
    assert (ours.x, ours.cost) == (approx(theirs.x, rel=1e-5), approx(theirs.cost))
    assert np.array_equal(ours.fun, decay(ours.x))
    covariance = np.linalg.inv(theirs.jac.T @ theirs.jac) * 2 * theirs.cost / 18
    assert ours.standard_errors == approx(np.sqrt(np.diag(covariance)), rel=1e-2)
    assert ours.degrees_of_freedom == 18


@pytest.mark.parametrize("bounds", [
    ([0, 0], [4, 9]), [(0, 4), (0, 9)], (0, 4), (-np.inf, [4, np.inf]), [(None, 4), (None, None)],
    scipy.optimize.Bounds(0, [4, 9]), ([0, 1e-3], [4, 1])])
def test_bounds_in_either_form(bounds):
    result = sextant.least_squares(decay, [1, 1], bounds=bounds)
    assert (result.x[0], result.at_limits) == (4, [0])
    assert np.isnan(result.standard_errors[0])


def test_bounds_that_can_be_read_in_two_ways_are_refused():
    with pytest.raises(ValueError, match=r"Bounds\(lower, upper\)"):
        sextant.least_squares(decay, [1, 6], bounds=[(0, 2), (5, 9)])


def test_args_and_kwargs():
    for arguments in {"args": (2 * MEASURED,)}, {"kwargs": {"measured": 2 * MEASURED}}:
        assert sextant.least_squares(decay, [1, 1], **arguments).x == approx([10, 0.7], rel=2e-2)


def test_variables_that_the_data_cannot_tell_apart_get_no_error():
    result = sextant.least_squares(lambda x: decay([x[0] * x[1], x[2]]), [1, 2, 1])
    assert result.undetermined == [0, 1]
    assert list(np.isnan(result.standard_errors)) == [True, True, False]


def test_faulty_residuals():
    assert sextant.least_squares(lambda x: decay(x) if x[0] != 1 else np.nan, [1, 1]).success
    failed = sextant.least_squares(lambda x: [np.nan], [1, 1])
    assert not failed.success and np.isnan(failed.standard_errors).all()
    with pytest.raises(ValueError, match="residuals gave 19 values, but 20 before"):
        sextant.least_squares(lambda x: decay(x)[int(x[0] != 1):], [1, 1])
