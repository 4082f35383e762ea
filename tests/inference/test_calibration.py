import numpy as np
import pytest
from scipy import stats

import gldlib as gl

pytestmark = pytest.mark.filterwarnings("ignore::gldlib.SupportWarning")

X = gl.datasets.load("cadmium")
PAIRS = gl.datasets.load("twins")
BETA = gl.GBD(0, 1, 1, 2)
GBD = {"method": "moments", "family": "gbd"}  # a closed form, so thousands of refits are quick
EDGES = np.linspace(0, 1, 11)


@pytest.mark.filterwarnings("ignore:. of 9 resamples had no fit")
@pytest.mark.parametrize(
    ("statistic", "draw"),
    [
        ("ks", lambda rng: BETA.rvs(100, rng)),
        ("chi_square", lambda rng: gl.Histogram(EDGES, np.histogram(BETA.rvs(200, rng), EDGES)[0])),
        ("rosenblatt", lambda rng: gl.GLD2(BETA, BETA, 4).rvs(80, rng)),
    ],
)
def test_p_values_are_about_uniform_under_the_null(statistic, draw):
    rng = np.random.default_rng(6)
    p = [
        gl.goodness_of_fit(draw(rng), statistic, n_resamples=9, rng=rng, **GBD).pvalue
        for _ in range(150)
    ]
    fifths = np.histogram(p, np.linspace(0.001, 1.001, 6))[0]
    assert stats.chisquare(fifths).pvalue > 0.01


def test_the_tabulated_p_value_is_far_too_large():
    test = gl.goodness_of_fit(X, method="moments", n_resamples=199, rng=1)
    plain = stats.kstest(X, test.model.cdf)
    assert test.statistic == pytest.approx(plain.statistic)
    assert 0.02 < test.pvalue < 0.15 < 0.7 < plain.pvalue


def test_wrong_models_are_rejected():
    rng = np.random.default_rng(1)
    spiked = np.r_[rng.uniform(0, 1, 200), rng.normal(0.5, 0.01, 100)]
    assert gl.goodness_of_fit(spiked, n_resamples=49, rng=1, **GBD).pvalue < 0.025
    x = BETA.rvs(200, rng)
    folded = np.column_stack([x, BETA.ppf(np.abs(2 * BETA.cdf(x) - 1))])
    for options in {}, {"statistic": "chi_square", "cuts": ([0.25, 0.4, 0.55], [0.4])}:
        assert gl.goodness_of_fit(folded, n_resamples=49, rng=1, **options, **GBD).pvalue == 1 / 50


def test_statistics_and_options_are_those_of_the_plain_functions():
    def run(*arguments, **options):
        return gl.goodness_of_fit(*arguments, n_resamples=3, rng=1, **options)

    test = run(X, "ad", method="percentiles", u=0.2, cover=True)
    assert test.model == gl.fit(X, "percentiles", u=0.2, cover=True).best
    assert test.statistic == gl.anderson_darling(X, test.model)
    test = run(X, "chi_square", cuts=[30, 50, 60, 70, 85], method="moments")
    assert test.statistic == pytest.approx(5.6087, abs=1e-4)
    test = run(PAIRS, "chi_square", cuts=([5, 6], [4, 5.5]), method="moments", psi="likelihood")
    assert test.model == gl.fit_bivariate(*PAIRS.T, "moments", psi="likelihood")
    plain = gl.chi_square_rectangles(PAIRS, test.model, [5, 6], [4, 5.5], n_estimated=0)
    assert test.statistic == pytest.approx(plain.statistic)


def test_an_empty_class_outside_the_support_adds_nothing():
    near, far = (
        gl.goodness_of_fit(X, "chi_square", cuts=cuts, n_resamples=20, rng=1, **GBD)
        for cuts in ([40, 60, 80], [-1e9, 40, 60, 80, 1e9])
    )
    assert far.null_distribution == pytest.approx(near.null_distribution)


def test_each_resample_meets_its_own_fit_and_ties_count():
    def mismatch(x, model):
        return float(abs(x.mean() - model.mean()) > 1e-6)

    test = gl.goodness_of_fit(X, mismatch, n_resamples=20, rng=1, **GBD)
    assert not test.null_distribution.any()
    assert test.pvalue == 1


def test_failed_refits_are_counted_and_many_are_warned_of():
    near_gamma = stats.gamma(8).ppf((np.arange(300) + 0.5) / 300)
    with pytest.warns(RuntimeWarning, match="of 100 resamples had no fit"):
        test = gl.goodness_of_fit(near_gamma, n_resamples=100, rng=1, **GBD)
    assert test.n_failed == 100 - test.null_distribution.size > 10
    assert f"{test.n_failed} had no fit" in repr(test)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (X, {"statistic": "rosenblatt"}, "for a sample must be one of"),
        (PAIRS, {"statistic": "ks"}, "for pairs must be one of"),
        (gl.Histogram([0, 1, 2, 3], [3, 5, 2]), {"statistic": "ad"}, "for a histogram"),
        (X, {"statistic": "chi_square"}, "needs cuts"),
        (PAIRS, {"statistic": "chi_square", "cuts": [5, 6]}, "two lists"),
        (X, {"cuts": [50]}, "belongs to"),
        (X, {"statistic": lambda x, d: np.nan}, "not nan"),
        (X, {"statistic": lambda x, d: x}, "one number"),
        (X, {"family": "normal"}, "family"),
    ],
)
def test_bad_arguments(data, options, words):
    with pytest.raises(ValueError, match=words):
        gl.goodness_of_fit(data, method="moments", **options)
