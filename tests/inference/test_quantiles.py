import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from gldlib.fitting.observed import Sample
from gldlib.inference.quantiles import limits
from tests import awkward

X = gl.datasets.load("cadmium")


@pytest.mark.parametrize("n", [30, 200])
@pytest.mark.parametrize(
    "truth",
    [stats.norm(), stats.lognorm(1), stats.t(3), stats.beta(3, 1), stats.dweibull(2.5)],
    ids=lambda d: d.dist.name,
)
def test_the_limits_cover_a_known_truth(truth, n):
    q, rng = np.array([0.01, 0.1, 0.5, 0.9, 0.99]), np.random.default_rng(n)
    found = np.array([limits(Sample(x), q, 0.9, rng) for x in truth.rvs((150, n), rng)])
    covered = ((found[:, 0] <= truth.ppf(q)) & (truth.ppf(q) <= found[:, 1])).mean(axis=0)
    assert covered.min() >= 0.75
    assert 0.85 < covered.mean() < 0.95


def test_inside_the_sample_each_limit_is_within_a_rank_of_the_exact_one():
    x = np.arange(1.0, 201)
    for q in (0.1, 0.5, 0.9):
        exact = stats.quantile_test(x, p=q).confidence_interval(0.9)
        low, high = limits(Sample(x), np.array(q), 0.9, 1)
        assert exact.low <= low <= exact.low + 1
        assert exact.high - 1 <= high <= exact.high


def test_a_short_lognormal_sample():
    estimate, low, high = gl.quantile_interval(awkward.read("durations"), 0.99, rng=1)
    assert low < 60 < high < 400
    assert estimate < 120


def test_shapes_options_and_seeds():
    q = np.array([[0.5, 0.9], [0.01, 0.99]])
    result = gl.quantile_interval([*X, np.nan], q, 0.9, 1, method="lmoments", nan_policy="omit")
    assert_allclose(result.estimate, gl.fit(X, "lmoments").best.ppf(q))
    assert np.all((result.low <= result.estimate) & (result.estimate <= result.high))
    alone = gl.quantile_interval(X, 0.99, confidence_level=0.9, rng=1, method="lmoments")
    assert list(alone) == [part[1, 1] for part in result]
    assert all(isinstance(part, float) for part in alone)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert "Q(0.99)" in result._repr_html_()


def test_limits_rise_with_q_and_widen_with_confidence():
    q = np.linspace(0.001, 0.999, 200)
    narrow, wide = (np.array(limits(Sample(X), q, level, 1)) for level in (0.8, 0.99))
    assert (np.diff(narrow) >= -0.02 * X.std()).all()
    assert (wide[0] <= narrow[0]).all()
    assert (wide[1] >= narrow[1]).all()


def test_an_end_that_the_data_cannot_bound_is_infinite():
    _, low, high = gl.quantile_interval(X, [0, 1e-6, 0.999, 1 - 1e-6, 1], rng=1)
    assert np.isneginf(low).tolist() == [True, True, False, False, False]
    assert np.isposinf(high).tolist() == [False, False, False, True, True]


def test_rounded_data_and_histograms_get_the_limits_of_their_classes():
    x = np.random.default_rng(1).normal(50.2, 2, 2000)
    edges = np.arange(35.5, 65)
    for coarse in x.round(), gl.Histogram(edges, np.histogram(x, edges)[0]):
        assert gl.quantile_interval(coarse, 0.5, rng=1)[1:] == (49.5, 50.5)


@pytest.mark.parametrize(
    ("q", "level", "words"), [(99, 0.9, "q must"), (np.nan, 0.9, "q must"), (0.5, 90, "confidence")]
)
def test_bad_arguments(q, level, words):
    with pytest.raises(ValueError, match=words):
        gl.quantile_interval(X, q, level)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: gl.quantile_interval(x, 0.9, rng=1),
        lambda x: gl.bootstrap(x, np.mean, n_resamples=40, rng=1),
        lambda x: gl.bootstrap_fit(x, n_resamples=2, rng=1),
        lambda x: gl.goodness_of_fit(x, n_resamples=2, rng=1),
    ],
)
def test_a_caution_points_at_the_users_line(call):
    with pytest.warns(gl.FitWarning, match="-999") as caught:
        call(np.r_[X, -999, -999])
    assert {warning.filename for warning in caught} == {__file__}
