import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

NORMAL = stats.norm()
X = NORMAL.rvs(200, random_state=1)


def test_chi_square_agrees_with_scipy():
    edges = [-np.inf, -1, -0.3, 0, 0.5, 1.2, np.inf]
    ours = gl.chi_square_test(X, NORMAL, edges[1:-1], n_estimated=2)
    theirs = stats.chisquare(np.histogram(X, edges)[0], 200 * np.diff(NORMAL.cdf(edges)), ddof=2)
    assert_allclose([ours.statistic, ours.pvalue], theirs)
    assert ours.df == 3


def test_the_closure_rule_places_a_value_on_a_cut():
    left, right = (
        gl.chi_square_test([-1, 0, 0, 1], NORMAL, [0], n_estimated=0, closed=side)
        for side in ("left", "right")
    )
    assert (left.observed.tolist(), left.classes) == ([1, 3], ["(-∞, 0)", "[0, ∞)"])
    assert (right.observed.tolist(), right.classes) == ([3, 1], ["(-∞, 0]", "(0, ∞)"])


def test_chi_square_of_the_friction_histogram():
    friction = gl.datasets.load("friction_histogram")
    best = gl.fit(friction, "moments").best
    test = gl.chi_square_test(friction, best, np.arange(0.02, 0.056, 0.005), n_estimated=4)
    assert_allclose([test.statistic, test.pvalue], [1.6000, 0.8088], atol=1e-4)
    with pytest.raises(ValueError, match="not one of the histogram's edges"):
        gl.chi_square_test(friction, best, [0.022], n_estimated=0)


def test_chi_square_at_its_limits():
    few = gl.chi_square_test(X, NORMAL, [-1, 0, 1], n_estimated=4)
    assert "too few classes" in repr(few)
    with pytest.raises(ValueError, match="2 more class"):
        _ = few.pvalue
    assert gl.chi_square_test([0.2, 0.7, 3], stats.uniform(), [0.5, 1], n_estimated=0).pvalue == 0
    with pytest.raises(ValueError, match="outside the support"):
        gl.chi_square_test([0.2, 0.7], stats.uniform(), [0.5, 1], n_estimated=0)


def test_edf_statistics_agree_with_scipy():
    assert gl.kolmogorov_smirnov(X, NORMAL) == pytest.approx(stats.kstest(X, "norm").statistic)
    theirs = stats.goodness_of_fit(
        stats.norm, X, known_params={"loc": 0, "scale": 1}, statistic="ad", n_mc_samples=2, rng=0
    )
    assert gl.anderson_darling(X, NORMAL) == pytest.approx(theirs.statistic)
    assert gl.anderson_darling(X, stats.uniform()) == np.inf


@pytest.mark.parametrize("decimals", [1, 12])
def test_the_shortcut_for_large_samples_is_exact(decimals):
    x = NORMAL.rvs(150_001, random_state=2).round(decimals)
    assert gl.kolmogorov_smirnov(x, NORMAL) == pytest.approx(
        stats.kstest(x, "norm").statistic, 1e-12
    )


def test_the_band_holds_the_truth_as_often_as_it_claims():
    samples = np.sort(np.random.default_rng(0).random((4000, 30)))
    band = gl.ecdf_band(samples[0], 0.9)
    inside = (band.lower <= samples) & (samples <= np.r_[band.half_width, band.upper[:-1]])
    assert inside.all(axis=1).mean() == pytest.approx(0.9, abs=0.015)


def test_sup_distances_match_the_printed_ones():
    best = gl.approximate(stats.t(5), "moments").best
    assert_allclose(gl.sup_distances(best, stats.t(5)), [0.03581, 0.01488], atol=1e-5)
