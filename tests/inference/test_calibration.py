import numpy as np
import pytest
from scipy import stats

import gldlib as gl
from gldlib.goodness.edf import finite_anderson_darling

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


@pytest.mark.filterwarnings("ignore:. of 24 resamples had no fit")
def test_anderson_darling_rejects_a_fit_that_leaves_out_far_values():
    rng, truth = np.random.default_rng(2), gl.GLD(0, 1, 0.2, 0.3)

    def pvalue(x):
        return gl.goodness_of_fit(x, "ad", method="percentiles", n_resamples=24, rng=rng).pvalue

    spoiled = [pvalue(np.r_[truth.rvs(77, rng), 5.0, 6.0, 7.0]) for _ in range(10)]
    assert np.mean(np.array(spoiled) <= 0.05) >= 0.7
    assert np.mean([pvalue(truth.rvs(80, rng)) for _ in range(15)]) > 0.35


@pytest.mark.filterwarnings("ignore:. of 9 resamples had no fit")
def test_anderson_darling_keeps_its_level_where_moments_shorten_the_tails():
    rng = np.random.default_rng(3)
    p = [
        gl.goodness_of_fit(x, "ad", method="moments", n_resamples=9, rng=rng).pvalue
        for x in gl.GLD(0, -1, -0.04, -0.1).rvs((80, 80), rng)
    ]
    assert 0.08 < np.mean(np.array(p) <= 0.2) < 0.3  # resampling the fit itself gives 0.4


def test_a_value_outside_the_support_scores_by_its_distance():
    uniform = gl.GLD(0.5, 2, 1, 1)
    x = np.array([0.2, 0.6, 1.5])
    above = [np.log(0.8), np.log(0.4), -np.log(6) - ((1.5 - 5 / 6) / 0.25) ** 2]
    logs = np.log([0.2, 0.6, 1]) + above[::-1]
    assert finite_anderson_darling(x, uniform) == pytest.approx(-3 - logs @ [1, 3, 5] / 3)
    assert finite_anderson_darling(1 - x, uniform) == pytest.approx(-3 - logs @ [1, 3, 5] / 3)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"family": "fkml"},
        {"method": "percentiles", "u": 0.15, "cover": True},
        {"method": "tail_means", "located_by": "quartiles"},
    ],
    ids=str,
)
def test_every_option_of_fit_works_and_missing_values_can_be_omitted(options):
    x, pairs = PAIRS[:, 0], np.vstack([PAIRS, [[np.nan, 5], [5, np.nan]]])
    few = {"n_resamples": 3, "rng": 1, **options}
    for clean, holed in (x, np.r_[np.nan, x]), (PAIRS, pairs):
        omitting = gl.goodness_of_fit(holed, nan_policy="omit", **few)
        assert repr(omitting) == repr(gl.goodness_of_fit(clean, **few))
    refits = gl.bootstrap_fit(np.r_[np.nan, x], nan_policy="omit", **few)
    assert refits.model == gl.fit(x, **options).best
    assert refits.refits == gl.bootstrap_fit(x, **few).refits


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
