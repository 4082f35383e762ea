import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import gldlib as gl


@pytest.mark.parametrize(
    ("first", "second", "l1", "l2_squared"),
    [
        (
            stats.norm(),
            stats.norm(1),
            4 * special.ndtr(0.5) - 2,
            (1 - math.exp(-0.25)) / math.pi**0.5,
        ),
        (stats.expon(), stats.expon(0, 0.5), 0.5, 1 / 6),
        (stats.cauchy(), stats.cauchy(2), 1, 1 / (2 * math.pi)),
        (stats.uniform(), gl.GLD(5.5, 2, 1, 1), 2, 2),
        (gl.GBD(1e6, 1e-3, 0, 0), gl.GBD(1e6, 1e-3, 1, 0), 0.5, 1e3 / 3),
    ],
)
def test_closed_forms(first, second, l1, l2_squared):
    assert gl.l1_distance(first, second) == pytest.approx(l1, abs=1e-7)
    assert gl.overlap(second, first) == pytest.approx(1 - l1 / 2, abs=1e-7)
    assert gl.l2_distance(first, second) == pytest.approx(l2_squared**0.5, rel=1e-6)


@pytest.mark.parametrize("target", [stats.gamma(5), stats.laplace(), stats.beta(2, 2)])
def test_a_fit_against_brute_force(target):
    best = gl.approximate(target, "moments").best
    low, high = target.ppf([1e-14, 1 - 1e-14])
    x = np.linspace(2 * low - high, 2 * high - low, 600_001)  # the ends, which are kinks, are nodes
    gap = abs(best.pdf(x) - target.pdf(x))
    outside = best.cdf(x[0]) + best.sf(x[-1])
    assert gl.l1_distance(best, target) == pytest.approx(
        integrate.simpson(gap, x=x) + outside, abs=1e-7
    )
    assert gl.l2_distance(best, target) == pytest.approx(
        integrate.simpson(gap**2, x=x) ** 0.5, rel=1e-6
    )


@pytest.mark.parametrize("exponent", [-0.1, -0.3, -0.45])
def test_poles(exponent):
    exact = math.sqrt((exponent + 1) ** 2 / (2 * exponent + 1) - 1)
    for d in (gl.GBD(3, 1, exponent, 0), gl.GBD(3, 1, 0, exponent)):
        assert gl.l2_distance(d, stats.uniform(3)) == pytest.approx(exact, rel=1e-3)
        assert gl.l2_distance(d, d) == gl.l1_distance(d, d) == 0
    assert gl.l2_distance(stats.chi2(1), stats.expon()) == math.inf
    assert gl.l1_distance(gl.GBD(3, 1, -0.5, 0), stats.uniform(3)) == pytest.approx(0.5, abs=1e-7)
