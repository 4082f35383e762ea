import dataclasses
import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import gldlib as gl
from gldlib.distributions import plackett

UNIFORM = gl.GLD(0.5, 2, 1, 1)
SKEWED = gl.GLD(1, -0.5, -0.05, -0.2)
PSIS = [1e-9, 1e-4, 0.3, 1 - 1e-9, 1 - 1e-15, 1, 1 + 1e-15, 1 + 1e-9, 1.02, 1.04, 4, 1e5, 1e10]
LOGITS = [-60, -23, -9, -1, -1e-5, 0, 1e-5, 1, 9, 23, 60]


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(150):
        yield


def textbook(u, v, psi):
    """The cdf, the density and the conditional cdf, as they are usually printed."""
    psi = mp.mpf(psi)
    s = 1 + (u + v) * (psi - 1)
    root = mp.sqrt(s * s - 4 * psi * (psi - 1) * u * v)
    return (
        u * v if psi == 1 else (s - root) / (2 * (psi - 1)),
        psi * (1 + (psi - 1) * (u + v - 2 * u * v)) / root**3,
        (1 - (s - 2 * psi * v) / root) / 2,
    )


def expit(x):
    return 1 / (1 + mp.exp(-x))


@pytest.mark.parametrize("psi", PSIS)
def test_against_mpmath_far_into_the_corners(psi):
    h = gl.GLD2(stats.logistic(), stats.logistic(), psi)
    x, y = np.array(LOGITS)[:, None], np.array(LOGITS)
    exact = np.array([[textbook(expit(a), expit(b), psi) for b in y] for a in LOGITS], float)
    np.testing.assert_allclose(h.cdf(x, y), exact[..., 0], rtol=1e-10)
    np.testing.assert_allclose(h.pdf(x, y) / h.x.pdf(x) / h.y.pdf(y), exact[..., 1], rtol=1e-10)
    np.testing.assert_allclose(h.conditional_cdf(x, y), exact[..., 2], rtol=1e-10)


@pytest.mark.parametrize("psi", PSIS)
def test_on_the_edges_of_the_square(psi):
    h = gl.GLD2(UNIFORM, UNIFORM, psi)
    for u in (0, 0.25, 1):
        for v in (0, 0.75, 1):
            exact = np.array(textbook(mp.mpf(u), mp.mpf(v), psi), float)
            found = h.cdf(u, v), h.pdf(u, v), h.conditional_cdf(u, v)
            np.testing.assert_allclose(found, exact, rtol=1e-10, atol=1e-100)


@pytest.mark.parametrize("psi", PSIS)
def test_rectangles_keep_their_digits(psi):
    edges = np.array([-np.inf, -23, -9, -1, 0, 1, 9, 23, np.inf])
    h = gl.GLD2(stats.logistic(), stats.logistic(), psi)
    found = h.rectangle(edges[:-1, None], edges[1:, None], edges[:-1], edges[1:])
    cdf = np.array([[textbook(expit(a), expit(b), psi)[0] for b in edges] for a in edges])
    np.testing.assert_allclose(found, np.diff(np.diff(cdf), axis=0).astype(float), rtol=1e-9)


@pytest.mark.parametrize("psi", PSIS)
def test_the_conditional_quantile_and_spearman(psi):
    for u in (1e-16, 1e-6, 0.3, 1 - 1e-12):
        for q in (1e-16, 0.1, 0.5, 0.8, 1 - 1e-12):
            v = mp.mpf(float(plackett.conditional_ppf(np.array(u), np.array(q), psi)))
            low, high = v * (1 - 1e-13), min(v * (1 + 1e-13), 1)
            assert textbook(mp.mpf(u), low, psi)[2] < q < textbook(mp.mpf(u), high, psi)[2]
    p = mp.mpf(psi)
    exact = 0 if psi == 1 else float((p + 1) / (p - 1) - 2 * p * mp.log(p) / (p - 1) ** 2)
    assert gl.GLD2(UNIFORM, UNIFORM, psi).spearman() == pytest.approx(exact, rel=1e-10, abs=0)


def test_the_density_integrates_to_a_rectangle():
    h = gl.GLD2(SKEWED, gl.GBD(2, 7, 1, 4), 6)
    x, y = np.linspace(0.9, 2, 201), np.linspace(3, 5, 201)
    volume = integrate.simpson(integrate.simpson(h.pdf(x[:, None], y), x=y), x=x)
    assert h.rectangle(0.9, 2, 3, 5) == pytest.approx(volume, rel=1e-6)


@pytest.mark.parametrize("psi", [1e-9, 0.05, 1, 3.653, 1e10])
def test_draws_follow_the_distribution(psi):
    h = gl.GLD2(SKEWED, gl.GBD(2, 7, 1, 4), psi)
    x, y = h.rvs(20_000, rng=5).T
    assert stats.kstest(x, h.x.cdf).pvalue > 0.01
    assert stats.kstest(y, h.y.cdf).pvalue > 0.01
    assert stats.spearmanr(x, y).statistic == pytest.approx(h.spearman(), abs=0.02)
    assert np.mean((x <= 1.2) & (y <= 3.5)) == pytest.approx(h.cdf(1.2, 3.5), abs=0.01)
    np.testing.assert_array_equal(h.rvs(3, rng=5), np.c_[x, y][:3])


def test_the_frechet_limits():
    u, v = np.linspace(0, 1, 9)[:, None], np.linspace(0, 1, 9)
    for psi, cdf, sign in [(0, np.maximum(u + v - 1, 0), -1), (math.inf, np.minimum(u, v), 1)]:
        h = gl.GLD2(UNIFORM, UNIFORM, psi)
        np.testing.assert_allclose(h.cdf(u, v), cdf, atol=1e-14)
        x, y = h.rvs(100, rng=1).T
        np.testing.assert_allclose(y - 0.5, sign * (x - 0.5), atol=1e-14)
        assert h.spearman() == sign
        assert h.rectangle(0, 0.5, 0, 0.5) == pytest.approx(0.5 * (sign > 0))
        assert h.conditional_cdf(0.5, [0.4, 0.5, 0.6]).tolist() == [0, 1, 1]
        with pytest.raises(ValueError, match="no density"):
            h.pdf(0.5, 0.5)


def test_outside_the_support_and_missing_values():
    h = gl.GLD2(gl.GBD(0, 1, -0.5, 0), UNIFORM, 3)
    assert h.pdf([0, 0.5, -np.inf], [2, -1, 0.5]).tolist() == [0, 0, 0]
    assert h.cdf([-1, np.inf, 2], [0.5, np.inf, 0.25]) == pytest.approx([0, 1, 0.25])
    for method in (h.pdf, h.cdf, h.conditional_cdf, lambda x, y: h.rectangle(x, 1, y, 1)):
        assert np.isnan(method([np.nan, 0.5], [0.5, np.nan])).all()
        assert isinstance(method(0.5, 0.5), float)


def test_it_is_a_value():
    h = gl.GLD2(SKEWED, UNIFORM, 4)
    assert {h} == {pickle.loads(pickle.dumps(h)), eval(repr(h), vars(gl))}
    assert h != gl.GLD2(UNIFORM, SKEWED, 4)
    with pytest.raises(dataclasses.FrozenInstanceError):
        h.psi = 2


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gl.GLD2(UNIFORM, UNIFORM, -0.5), ValueError, "odds ratio"),
        (lambda: gl.GLD2(UNIFORM, UNIFORM, math.nan), ValueError, "psi"),
        (lambda: gl.GLD2(UNIFORM, UNIFORM, "4"), TypeError, "psi"),
        (lambda: gl.GLD2(UNIFORM, [1, 2], 4), TypeError, "marginal y"),
        (lambda: gl.GLD2(stats.poisson(2), UNIFORM, 4), TypeError, "continuous"),
        (lambda: gl.GLD2(stats.norm(0, -1), UNIFORM, 4), ValueError, "invalid"),
        (lambda: gl.GLD2(UNIFORM, UNIFORM, 4).rvs(2.5), TypeError, "size"),
        (lambda: gl.GLD2(UNIFORM, UNIFORM, 4).rectangle(0, 1, 1, 0), ValueError, "y_low"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
