import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

CADMIUM = gl.datasets.load("cadmium")


def test_cadmium_prefers_the_smooth_covering_fit_to_a_closer_one():
    result = gl.fit(CADMIUM, "moments")
    assert_allclose(result.best.params, (41.7897, 0.01134, 0.09853, 0.3606), rtol=5e-4)
    assert result.distances[1] < result.distances[0]
    for d, distance, left_out in zip(result.candidates, result.distances, result.left_out):
        assert distance == pytest.approx(stats.kstest(CADMIUM, d.cdf).statistic)
        assert left_out == (d.pdf(CADMIUM) == 0).sum()


def test_the_table():
    result = gl.fit(CADMIUM, "moments")
    for text, low in ((repr(result), "-46.36"), (result._repr_html_(), "−46.36")):
        for part in ("GLD(41.7897, 0.01134, 0.09853, 0.3606)", f"{low} to 129.9", "left out"):
            assert part in text
    assert "GLD(1000000041.79" in repr(gl.fit(CADMIUM + 1e9, "moments"))
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_histogram():
    best = gl.fit(gl.datasets.load("friction_histogram"), "moments").best
    assert_allclose(best.params, (0.02889, 18.1935, 0.05744, 0.1850), rtol=3e-4)


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1, 1e9), (1e100, 0)])
def test_units_do_not_change_the_shapes(scale, shift):
    moved = gl.fit(CADMIUM * scale + shift, "moments").best
    assert_allclose(moved.params[2:], gl.fit(CADMIUM, "moments").best.params[2:], rtol=1e-6)


def test_leaving_out_observations_is_never_silent():
    with pytest.warns(gl.SupportWarning, match=r"leaves out \d+ of the 20"):
        result = gl.fit(np.repeat([1, 2, 3, 7], [5, 10, 3, 2]), "moments")
    assert result.left_out[0] > 0


@pytest.mark.parametrize(
    ("data", "error", "cause"),
    [
        ([], ValueError, "empty"),
        ([3] * 10, ValueError, "constant"),
        ([1, 2, 3], ValueError, "too short"),
        (["1", "2", "3", "4"], TypeError, "real numbers, but holds '1'"),
        (np.array([1, 2, "x", 4], dtype=object), TypeError, "holds 'x'"),
        ([1j, 2, 3, 4], TypeError, "real numbers"),
        ([1, 2, np.nan, 4, 5], ValueError, "missing.*position 2"),
        ([1, 2, None, 4, 5], ValueError, "missing"),
        (np.ma.masked_equal([1, 2, -99, 4, 5], -99), ValueError, "missing"),
        ([1, 2, np.inf, 4, 5], ValueError, "infinite"),
        (np.ones((5, 2)), ValueError, "one-dimensional"),
        ([[1, 2], [3]], ValueError, "equal length"),
        (CADMIUM * 1e200, ValueError, "change the units"),
        (gl.Histogram([0, 1, 2], [9, 0]), ValueError, "2 classes"),
        ([0, 1] * 10, gl.NoFitError, "skewness 0 with kurtosis 1"),
    ],
)
def test_bad_data_names_the_cause(data, error, cause):
    with pytest.raises(error, match=cause):
        gl.fit(data, "moments")


@pytest.mark.parametrize(
    ("target", "error", "cause"),
    [
        (stats.t(4), gl.NoFitError, "no finite kurtosis"),
        (stats.cauchy(), gl.NoFitError, "no finite mean"),
        (stats.gamma(-1), ValueError, "check its parameters"),
        (stats.poisson(3), TypeError, "continuous"),
        ([1, 2, 3, 4], TypeError, "use fit"),
    ],
)
def test_bad_distributions(target, error, cause):
    with pytest.raises(error, match=cause):
        gl.approximate(target, "moments")


def test_an_unknown_method_lists_the_known():
    with pytest.raises(ValueError, match="'moments'"):
        gl.fit(CADMIUM, "guess")


def test_the_distance_from_a_known_distribution_includes_the_end_of_the_support():
    result = gl.approximate(gl.HogbenQ(1, 1), family="gbd")
    end = result.best.support()[1]  # just short of the pole at 1, where the gap is widest
    beyond = stats.nct(1, 1).sf(end / np.sqrt(1 - end**2))
    assert result.distances[0] == pytest.approx(beyond, rel=1e-9)
