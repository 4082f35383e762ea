import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from tests.tables import rows

GRID = [(n, theta) for n in (1, 2, 7.5, 60, 1000) for theta in (1e-3, -0.7, 6, 50)]
GRID += [(1, -100), (10_000, 1), (10_000, 100)]


def exact_moment(n, theta, order):
    """The paper's integrals (3) and (4), each of which is a confluent hypergeometric function."""
    b, theta = mp.mpf(n) / 2, mp.mpf(theta)
    half, odd = divmod(order, 2)
    total = mp.mpf(1 - odd)
    for i in range(1 - odd, half + 1):
        a = i + mp.mpf(odd) / 2
        term = mp.gammaprod([b + i, b + 1 if odd else b + 0.5], [b, b + i + 0.5 + odd])
        term *= mp.hyp1f1(a, b + i + 0.5 + odd, -(theta**2) / 2, maxterms=10**6)
        total += (-1) ** i * mp.binomial(half, i) * term * (theta / mp.sqrt(2) if odd else 1)
    return total


def exact_pdf(n, theta, q):
    """Equation (1), with its integral as the sum of an even and an odd series."""
    loss = max(0, -theta * q)  # on the far side the two series cancel
    with mp.workdps(40 + int(loss**2 / 4 + loss * n**0.5)):
        n, theta, q = map(mp.mpf, (n, theta, q))
        z = theta * q
        even = mp.gamma((n + 1) / 2) * mp.hyp1f1((n + 1) / 2, 0.5, z * z / 2, maxterms=10**6)
        odd = mp.gamma(n / 2 + 1) * mp.hyp1f1(n / 2 + 1, 1.5, z * z / 2, maxterms=10**6)
        constant = mp.sqrt(mp.pi) * mp.gamma(n / 2) * mp.exp(theta**2 / 2)
        return (1 - q * q) ** (n / 2 - 1) * (even + mp.sqrt(2) * z * odd) / constant


def test_printed_table():
    for row in rows("hogben_moments"):
        mean, variance, skewness, kurtosis = gl.HogbenQ(row["n"], row["theta"]).moments()
        found = [mean, variance, skewness * variance**1.5, kurtosis * variance**2]
        assert_allclose(found, [row[k] for k in ("mean", "variance", "mu3", "mu4")], 0, 1e-6)


@pytest.mark.parametrize(("n", "theta"), GRID)
def test_moments_against_mpmath(n, theta):
    d, orders = gl.HogbenQ(n, theta), [0, 1, 2, 3, 4, 11, 40]
    with mp.workdps(120):
        exact = [exact_moment(n, theta, order) for order in orders]
        v, m3, m4 = (
            sum(mp.binomial(k, i) * exact[i] * (-exact[1]) ** (k - i) for i in range(k + 1))
            for k in (2, 3, 4)
        )
    assert_allclose([d.raw_moment(order) for order in orders], np.array(exact, float), 1e-10)
    _, variance, skewness, kurtosis = d.moments()
    assert_allclose([variance, kurtosis], [float(v), float(m4 / v**2)], 1e-10)
    assert_allclose(skewness, float(m3 / v**1.5), 1e-10, 1e-10)


@pytest.mark.parametrize(("n", "theta"), GRID[:-1])
def test_density_against_mpmath(n, theta):
    d = gl.HogbenQ(n, theta)
    q = [-0.2, 0, d.median(), 0.3, np.sign(theta) * (1 - 1e-12)]
    assert_allclose(d.logpdf(q), [float(mp.log(exact_pdf(n, theta, x))) for x in q], 0, 1e-10)


@pytest.mark.parametrize(("n", "theta"), GRID)
def test_both_tails_at_zero_are_normal_tails(n, theta):
    d = gl.HogbenQ(n, theta)
    assert_allclose([d.logcdf(0), d.logsf(0)], stats.norm.logcdf([-theta, theta]), 0, 1e-10)


@pytest.mark.parametrize(
    ("n", "theta", "q"), [(9, 8, -0.5), (1, 3, -0.999), (30, 12, 0.3), (200, -2, -0.6), (4, 1, 0.2)]
)
def test_tails_against_the_definition(n, theta, q):
    def integrand(x):  # the chance that W is low enough, given X = x
        chi = x ** (n - 1) * mp.exp(-x * x / 2) / 2 ** (n / 2 - 1) / mp.gamma(n / 2)
        return mp.ncdf(x * q / mp.sqrt(1 - q * q) - theta) * chi / found

    found = gl.HogbenQ(n, theta).cdf(q)
    cuts = [0, 0.05, 0.2, 1, *range(2, 25, 2)]
    assert float(mp.quad(integrand, cuts, method="gauss-legendre")) == pytest.approx(1, abs=1e-10)
    assert gl.HogbenQ(n, -theta).sf(-q) == found


@pytest.mark.parametrize(("n", "theta"), [(40, 0), (60, 6), (1000, -50), (10_000, 100)])
def test_far_quantiles(n, theta):
    d, p = gl.HogbenQ(n, theta), np.array([1e-60, 1e-9, 0.99e-4, 1.01e-4, 0.3])
    assert_allclose([d.cdf(d.ppf(p)), d.sf(d.isf(p))], [p, p], 1e-9)


def test_no_noncentrality_is_a_symmetric_beta():
    d, beta, q = gl.HogbenQ(5, 0), gl.GBD(-1, 2, 1.5, 1.5), [-0.99999, -0.3, 0.8]
    assert_allclose([d.pdf(q), d.cdf(q)], [beta.pdf(q), beta.cdf(q)], 1e-10)
    assert_allclose(d.moments(), beta.moments(), 1e-12)
    assert (d.raw_moment(3), d.raw_moment(4)) == (0, pytest.approx(3 / 48))


def test_very_high_order():
    with mp.workdps(400):
        exact = float(exact_moment(30, 5, 601))
    assert gl.HogbenQ(30, 5).raw_moment(601) == pytest.approx(exact, rel=1e-10, abs=0)


def test_bad_arguments():
    for n, theta, message in [(0, 1, "n must"), (1e5, 1, "n must"), (3, -101, "theta must")]:
        with pytest.raises(ValueError, match=message):
            gl.HogbenQ(n, theta)
    with pytest.raises(ValueError, match="order must be at least 0"):
        gl.HogbenQ(3, 1).raw_moment(-1)
    with pytest.raises(TypeError, match="whole number"):
        gl.HogbenQ(3, 1).raw_moment(1.5)
