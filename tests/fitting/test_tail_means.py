import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from tests.fitting.test_moments import has, spread

YIELDS = gl.datasets.load("chemical_yield")


def test_the_printed_example():
    assert_allclose(gl.tail_mean_statistics(YIELDS), [24.186, 14.494, 1.5901, 2.8607], rtol=2e-5)
    best = gl.fit(YIELDS, "tail_means").best
    assert_allclose(best.params, [22.706, 0.0006184, 0.0008252, 0.001742], rtol=2e-3)


@pytest.mark.parametrize("n", [4, 7, 20, 53])
def test_a_fraction_of_an_observation_is_some_of_its_twenty_copies(n):
    x = np.random.default_rng(n).gamma(2, size=n)
    parts = np.sort(np.repeat(x, 20)).reshape(20, n).mean(axis=1)
    middle = parts[5:15].mean()
    q3 = (parts[-1] - middle) / (middle - parts[0])
    q4 = (parts[-1] - parts[0]) / (parts[10:].mean() - parts[:10].mean())
    assert_allclose(gl.tail_mean_statistics(x), [x.mean(), x.var(), q3, q4])


@pytest.mark.parametrize(
    ("source", "q4"),
    [
        (stats.norm(1e6), 10 * math.exp(-(stats.norm.ppf(0.05) ** 2) / 2)),
        (stats.laplace(), 1 + math.log(10)),
        (stats.t(2), math.sqrt(19)),
        (gl.Histogram([0, 1, 3], [5, 10]), 1.9),
    ],
)
def test_known_values(source, q4):
    assert_allclose(gl.tail_mean_statistics(source)[2:], [1, q4], rtol=1e-9)


def test_planted_shapes_are_recovered():
    rng = np.random.default_rng(8)
    for _ in range(150):
        a, b = (
            spread(rng, 0.001, 30) if rng.random() < 0.6 else -spread(rng, 0.001, 0.8) for _ in "ab"
        )
        if gl.shape_region(a, b):
            truth = gl.GLD(1, 2 if min(a, b) > 0 else -2, a, b)
            mean, variance, q3, q4 = gl.tail_mean_statistics(truth)
            iqr = truth.ppf(0.75) - truth.ppf(0.25)
            matches = gl.match_tail_means(q3=q3, q4=q4, median=truth.median(), iqr=iqr)
            assert has(matches, truth.params, rtol=1e-5), truth
            if variance < math.inf:
                assert has(gl.match_tail_means(mean, variance, q3, q4), truth.params, 1e-5), truth


@pytest.mark.parametrize("target", [stats.logistic(), stats.expon(), stats.uniform()])
def test_limits_and_members_come_back_exactly(target):
    assert gl.approximate(target, "tail_means").distances[0] < 1e-8


def test_quartiles_locate_what_has_no_variance():
    with pytest.raises(gl.NoFitError, match="try located_by='quartiles'"):
        gl.approximate(stats.t(1.5), "tail_means")
    result = gl.approximate(stats.t(1.5), "tail_means", located_by="quartiles")
    assert result.best.ppf(0.75) == pytest.approx(stats.t(1.5).ppf(0.75))
    assert_allclose(*(gl.tail_mean_statistics(d)[2:] for d in (result.best, stats.t(1.5))))


@pytest.mark.parametrize("located_by", ["moments", "quartiles"])
def test_covering(located_by):
    x = gl.datasets.load("radon")
    assert any(gl.fit(x, "tail_means", located_by=located_by).left_out)
    for d in gl.fit(x, "tail_means", cover=True, located_by=located_by).candidates:
        assert d.support()[0] < x.min() < x.max() < d.support()[1]


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1, 1e9), (1e100, 0)])
def test_units_do_not_change_the_shapes(scale, shift):
    moved = gl.fit(YIELDS * scale + shift, "tail_means").best
    assert_allclose(moved.params[2:], gl.fit(YIELDS, "tail_means").best.params[2:], rtol=1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gl.match_tail_means(0, 1, 1, 12), "between 1 and 10"),
        (lambda: gl.match_tail_means(0, 1, -1, 3), "q3 must be positive"),
        (lambda: gl.match_tail_means(0, q3=1, q4=3, iqr=1), "no mixture"),
        (lambda: gl.approximate(stats.cauchy(), "tail_means"), "no mean"),
        (lambda: gl.fit([0, 1] * 10, "tail_means"), "no GLD has Q3 = 1 with Q4 = 1"),
        (lambda: gl.fit([0] * 9 + [1], "tail_means"), "tied at one end"),
        (lambda: gl.fit([-1, 2] + [0] * 9, "tail_means", located_by="quartiles"), "are tied"),
        (lambda: gl.fit(YIELDS, "tail_means", located_by="mode"), "'quartiles'; got 'mode'"),
        (lambda: gl.fit(YIELDS, "moments", located_by="quartiles"), "belongs to method='tail"),
    ],
)
def test_errors(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
