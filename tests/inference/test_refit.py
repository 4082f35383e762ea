import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gldlib as gl


@pytest.fixture(scope="module")
def mixed():
    x = gl.datasets.load("bootstrap_problem_sample")
    return gl.bootstrap_fit(x, method="moments", family="egld", n_resamples=150, rng=1)


def test_standard_errors_agree_with_fresh_samples_from_the_truth():
    truth, options = gl.GBD(0, 1, 2, 3), {"method": "moments", "family": "gbd"}
    with pytest.warns(gl.SupportWarning):
        fits = [gl.fit(x, **options).best for x in truth.rvs((300, 1000), 1)]
    r = gl.bootstrap_fit(
        truth.ppf((np.arange(1000) + 0.5) / 1000), n_resamples=300, rng=2, **options
    )
    q = [0.5, 0.99]
    assert_allclose(r.quantiles(q).standard_error, np.std([d.ppf(q) for d in fits], 0), rtol=0.2)
    assert_allclose(r.parameters().standard_error, np.std([d.params for d in fits], 0), rtol=0.25)
    assert_allclose(r.interval(gl.GBD.mean).standard_error, truth.std() / 1000**0.5, rtol=0.12)


def test_quantiles_use_every_best_fit(mixed):
    assert {type(refit.best) for refit in mixed.refits} == {gl.GLD, gl.GBD}
    r = mixed.quantiles(0.9)
    assert r.estimate == mixed.model.ppf(0.9)
    assert all("quantile_interval" in repr(printout) for printout in (mixed, r))
    assert_allclose(r.bootstrap_distribution, [refit.best.ppf(0.9) for refit in mixed.refits])


def test_parameters_stay_on_the_branch_and_say_what_was_lost(mixed):
    with pytest.warns(RuntimeWarning, match="no fit on the model's branch"):
        r = mixed.parameters()
    assert mixed.n_switched > r.n_failed > 0  # a candidate on the branch need not be the best
    assert r.bootstrap_distribution.shape == (4, 150 - r.n_failed)
    assert r.bootstrap_distribution[2:].max() <= 1
    means = {round(refit.best.mean(), 6) for refit in mixed.refits}
    assert {round(gl.GLD(*p).mean(), 6) for p in r.bootstrap_distribution.T} <= means
    assert "lambda3" in repr(r)
    assert f"{r.n_failed} more had no fit on the model's branch" in repr(r)


def test_a_histogram_is_resampled_as_counts():
    h = gl.Histogram(np.arange(9), [4, 20, 45, 60, 40, 20, 8, 3])
    r = gl.bootstrap_fit(h, method="moments", n_resamples=100, rng=1)
    error = np.sqrt(gl.sample_moments(h).variance / h.n)
    assert_allclose(r.interval(gl.GLD.mean).standard_error, error, rtol=0.2)


def test_nan_is_refused_and_a_result_is_picklable(mixed):
    with pytest.raises(ValueError, match="nan for 151 of the 151"):
        mixed.interval(lambda d: np.nan)
    assert repr(pickle.loads(pickle.dumps(mixed))) == repr(mixed)


def test_a_confidence_level_is_sent_to_where_it_belongs():
    with pytest.raises(TypeError, match="result's quantiles"):
        gl.bootstrap_fit(gl.datasets.load("cadmium"), confidence_level=0.9)
