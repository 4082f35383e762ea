import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

pytestmark = pytest.mark.filterwarnings("ignore::gldlib.FitWarning")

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
@pytest.mark.parametrize("x", [GAMMA, GAMMA**3], ids=["skewed", "very skewed"])
def test_units_do_not_change_the_shapes(x, scale, shift):
    assert_allclose(
        gl.fit(x * scale + shift).best.params[2:], gl.fit(x).best.params[2:], 1e-2, 1e-3
    )


def test_a_mirror_image_gets_the_mirrored_fit():
    assert_allclose(gl.fit(-GAMMA).best.isf(P), -gl.fit(GAMMA).best.ppf(P), atol=0.01)


@pytest.mark.parametrize("truth", [gl.GLD(0, -1, -0.07, -0.23), gl.GBD(1, 2, 0.37, 3.1)], ids=repr)
def test_a_huge_sample_finds_a_member_that_is_not_in_the_catalogue(truth):
    best = gl.fit(truth.rvs(300_000, rng=1)).best
    assert type(best) is type(truth)
    assert np.abs(best.cdf(truth.ppf(P)) - P).max() < 0.003
    assert best.sf(truth.ppf(0.999)) == pytest.approx(0.001, rel=0.2)


def test_small_lognormal_samples_seldom_get_a_wild_tail_or_lose_much():
    truth = stats.lognorm(1)
    fits = [gl.fit(x).best for x in truth.rvs((100, 30), random_state=2)]
    errors = np.array([d.ppf(0.99) for d in fits]) - truth.ppf(0.99)
    assert np.mean(np.abs(errors) > truth.ppf(0.99) - truth.median()) <= 0.04
    assert np.mean([truth.cdf(d.support()[0]) + truth.sf(d.support()[1]) for d in fits]) < 0.004


def test_rounding_does_not_move_the_fit():
    x = np.random.default_rng(3).normal(50, 3, 400)
    edges = np.arange(30.5, 70)
    for coarse in x.round(), gl.Histogram(edges, np.histogram(x, edges)[0]):
        assert_allclose(gl.fit(coarse).best.ppf(P), gl.fit(x).best.ppf(P), atol=0.25)


def test_a_known_distribution_gets_the_closest_match():
    matches = [gl.approximate(stats.gamma(5), m).distances[0] for m in ("moments", "percentiles")]
    result = gl.approximate(stats.gamma(5), "auto")
    assert isinstance(result.best, gl.GBD)
    assert result.distances[0] < 1e-5 < min(matches)


@pytest.mark.parametrize("seed", [36, 81, 91])
def test_samples_whose_percentile_fit_has_a_wild_tail(seed):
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
