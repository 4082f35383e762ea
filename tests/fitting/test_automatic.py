import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

TRUTHS = [
    *(stats.norm(), stats.t(3), stats.cauchy(), stats.logistic(), stats.laplace()),
    *(stats.uniform(), stats.expon(), stats.gamma(0.5), stats.gamma(2), stats.gamma(8)),
    *(stats.lognorm(0.5), stats.lognorm(2), stats.weibull_min(0.8), stats.weibull_min(3)),
    *(stats.beta(2, 5), stats.arcsine(), stats.beta(5, 0.7), stats.pareto(2), stats.pareto(0.7)),
    *(stats.gumbel_l(), stats.triang(0.2), stats.levy()),
]
P = np.arange(1, 200) / 200
RNG = np.random.default_rng(0)
GAMMA = RNG.gamma(2, size=80)


@pytest.mark.parametrize("truth", TRUTHS, ids=lambda d: f"{d.dist.name}{d.args}")
def test_the_fit_is_nearer_the_truth_than_the_data_are(truth):
    samples = truth.rvs((6, 100), random_state=1)
    fits = [gl.fit(x).best for x in samples]
    errors = [np.abs(d.cdf(truth.ppf(P)) - P).max() for d in fits]
    assert np.mean(errors) < np.mean([gl.kolmogorov_smirnov(x, truth) for x in samples])
    assert all((d.pdf(x) > 0).all() for d, x in zip(fits, samples))
    assert sum(isinstance(d, gl.GLD) and max(d.params[2:]) > 10 for d in fits) <= 1


@pytest.mark.parametrize(
    ("x", "within"),
    [
        (np.r_[RNG.normal(0, 1, 60), RNG.normal(6, 1, 40)], 0.16),
        (RNG.normal(0, 3, 200).round(), 0.11),
        (np.repeat([1, 2, 3, 7], [5, 10, 3, 2]), 0.3),  # no continuous cdf is closer than 0.25
        (np.r_[RNG.normal(size=99), 1e6], 0.1),
        (np.array([0, 1] * 10), 0.4),
        (np.array([1, 2, 4, 9]), 0.25),
        (RNG.standard_t(4, 50_000), 0.006),
    ],
    ids=["bimodal", "rounded", "lumpy", "outlier", "two values", "four values", "large"],
)
def test_awkward_samples_get_a_close_covering_fit(x, within):
    best = gl.fit(x).best
    assert best.support()[0] < x.min() < x.max() < best.support()[1]
    assert stats.kstest(x, best.cdf).statistic < within


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e-9, 0), (1, 1e6), (1, 1e9)])
@pytest.mark.parametrize("x", [GAMMA, GAMMA**3], ids=["matched", "searched"])
def test_units_do_not_change_the_shapes(x, scale, shift):
    assert_allclose(
        gl.fit(x * scale + shift).best.params[2:], gl.fit(x).best.params[2:], 1e-2, 1e-3
    )


def test_among_close_rivals_the_tails_decide():
    x = gl.datasets.load("cadmium")
    result = gl.fit(x)
    assert min(result.distances[1:]) < result.distances[0]
    assert 0 < result.best.ppf(0.01) < x.min() < x.max() < result.best.ppf(0.99) < 120


@pytest.mark.parametrize("seed", [36, 81, 91])
def test_a_close_percentile_fit_with_a_wild_tail_does_not_end_the_search(seed):
    truth = stats.lognorm(1)
    assert gl.fit(truth.rvs(100, random_state=seed)).best.ppf(0.99) < 2 * truth.ppf(0.99)


def test_containers_and_missing_values():
    expected, holed = gl.fit(GAMMA), [*GAMMA, None]
    for data in (list(GAMMA), pd.Series(GAMMA), pl.Series(GAMMA), pd.DataFrame({"x": GAMMA})):
        assert gl.fit(data) == expected
    masked = np.ma.masked_less([*GAMMA, -1], 0)
    with_na = pd.Series([*GAMMA, pd.NA], dtype=object)
    for data in (holed, pd.Series(holed, dtype="Float64"), with_na, pl.Series(holed), masked):
        with pytest.raises(ValueError, match=r"missing.*nan_policy='omit'"):
            gl.fit(data)
        assert gl.fit(data, nan_policy="omit") == expected


@pytest.mark.parametrize("family", ["gld", "gbd", "fkml"])
def test_a_named_family_and_a_histogram(family):
    result = gl.fit(gl.datasets.load("friction_histogram"), family=family)
    assert {type(d).__name__.lower() for d in result.candidates} == {family}
    assert result.distances[0] < 0.04
