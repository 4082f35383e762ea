import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import gldlib as gl
from tests.fitting.test_moments import spread


@pytest.mark.parametrize(("c", "k"), [(2, 3), (0.6, 0.4), (-5, 0.1), (-0.7, 6)])
def test_against_scipy(c, k):
    d, theirs = gl.Burr(c, k, 1, 2), (stats.burr12 if c > 0 else stats.burr)(abs(c), k, 1, 2)
    x = d.ppf(np.linspace(0.05, 0.99, 12))
    for name in ("pdf", "cdf", "sf"):
        assert_allclose(getattr(d, name)(x), getattr(theirs, name)(x), rtol=1e-11)


def test_far_tails_and_powers_that_overflow():
    assert gl.Burr(2, 3).cdf(1e-100) == pytest.approx(3e-200, rel=1e-12, abs=0)
    assert gl.Burr(2, 3).logcdf(1e-200) == pytest.approx(math.log(3) - 400 * math.log(10))
    assert gl.Burr(-2, 3).isf(3e-200) == pytest.approx(1e100, rel=1e-12)
    uniform = gl.Burr(-1e5, 1e-5)
    assert_allclose([uniform.cdf(0.3), uniform.ppf(0.3), uniform.pdf(0.3)], [0.3, 0.3, 1])


@mp.workdps(80)
def exact(c, k):
    c, k = mp.mpf(c), mp.mpf(k)
    m, m2, m3, m4 = (k * mp.beta(1 + r / c, k - r / c) for r in (1, 2, 3, 4))
    v = m2 - m * m
    third, fourth = m3 - 3 * m * m2 + 2 * m**3, m4 - 4 * m * m3 + 6 * m * m * m2 - 3 * m**4
    return [float(value) for value in (m, v, third / v**1.5, fourth / v**2)]


def test_moments_against_mpmath():
    rng = np.random.default_rng(9)
    for i in range(300):
        left, right = spread(rng, 0.2, 1e6), 4 + spread(rng, 1e-3, 1e6)
        c, k = (left, right / left) if i % 2 else (-right, left / right)
        ours, theirs = gl.Burr(c, k).moments(), exact(c, k)
        assert_allclose(ours[:2], theirs[:2], rtol=1e-9)
        assert_allclose(ours[2:], theirs[2:], rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(
    ("c", "k", "finite"),
    [(2, 0.25, 0), (2, 0.5, 0), (2, 1, 1), (-3, 9, 2), (1, 4, 3), (-4.1, 0.1, 4)],
)
def test_moments_that_do_not_exist_are_never_finite(c, k, finite):
    moments = gl.Burr(c, k).moments()
    assert np.isfinite(moments).tolist() == [r < finite for r in range(4)]
    assert finite == 4 or moments[finite] == math.inf


@pytest.mark.parametrize("d", [gl.Burr(2, 3, 1, 2), gl.Burr(-6, 0.4), gl.Burr(-6, 0.1, 5)])
def test_the_mode_is_the_highest_point(d):
    x = np.linspace(d.loc, d.ppf(0.9), 20_001)
    assert d.mode() == pytest.approx(x[d.pdf(x).argmax()], abs=x[1] - x[0])


@pytest.mark.parametrize("cut", [1e-9, 0.2, 0.499])
def test_trimmed_means(cut):
    # Q(y) = 1/(1 - y)**2 - 1 has no mean, but an elementary integral.
    assert gl.Burr(1, 0.5).trimmed_mean(cut) == pytest.approx(1 / cut / (1 - cut) - 1, rel=1e-9)
    d = gl.Burr(-6, 0.4, 3, 2)
    area = integrate.tanhsinh(d.ppf, cut, 1 - cut).integral
    assert d.trimmed_mean(cut) == pytest.approx(area / (1 - 2 * cut), rel=1e-9)
    assert (d.trimmed_mean(0), d.trimmed_mean(0.5)) == (d.mean(), d.median())


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gl.Burr(0, 1), "not zero"),
        (lambda: gl.Burr(2, -1), "k must be positive"),
        (lambda: gl.Burr(2, 1, 0, 0), "scale must be positive"),
        (lambda: gl.Burr(math.inf, 1), "c must be finite"),
        (lambda: gl.Burr(2, 1).trimmed_mean(20), "between 0 and 1/2"),
    ],
)
def test_errors(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
