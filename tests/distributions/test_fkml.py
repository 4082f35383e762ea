import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

mp.mp.dps = 120


def box_cox(y, shape):
    return (y**shape - 1) / shape if shape else mp.log(y)


@pytest.mark.parametrize("shape", [-0.5, 0, 1e-9, 0.14, 2])
def test_equal_shapes_are_tukeys_lambda(shape):
    tukey = stats.tukeylambda(shape)
    x = tukey.ppf(np.linspace(0.01, 0.99, 15))
    assert_allclose(
        gl.FKML(0, 1, shape, shape).cdf(x), tukey.cdf(x), rtol=1e-6 if shape == 1e-9 else 1e-10
    )


@pytest.mark.parametrize(("a", "b"), [(0, 0), (0, 5), (-1e-9, -2), (-0.7, 0.3), (1e-9, 1)])
def test_far_tails(a, b):
    y = [mp.mpf(10) ** -k for k in (1, 5, 30, 300)]
    x = np.array([float(box_cox(p, a) - box_cox(1 - p, b)) for p in y])
    assert_allclose(gl.FKML(0, 1, a, b).cdf(x), np.array(y, float), rtol=1e-11)
    assert_allclose(gl.FKML(0, 1, b, a).sf(-x), np.array(y, float), rtol=1e-11)


@pytest.mark.parametrize("a", [-0.2499, -1e-8, 1e-3, 0.7, 30])
@pytest.mark.parametrize("b", [-0.2, 1e-10, 2, 1e4])
def test_moments_against_the_closed_form_in_high_precision(a, b):
    p, q = mp.mpf(a), mp.mpf(b)
    m1, m2, m3, m4 = (
        sum(
            mp.binomial(k, i) * p ** (i - k) * (-q) ** -i * mp.beta(p * (k - i) + 1, q * i + 1)
            for i in range(k + 1)
        )
        for k in (1, 2, 3, 4)
    )
    v = m2 - m1**2
    third, fourth = m3 - 3 * m1 * m2 + 2 * m1**3, m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
    expected = [m1 - 1 / p + 1 / q, v, third / v**1.5, fourth / v**2]
    assert_allclose(gl.FKML(0, 1, a, b).moments(), np.array(expected, float), rtol=1e-9, atol=1e-14)


def test_limits_and_faults():
    assert gl.FKML(0, 1, 0, 0).logcdf(-1e4) == -1e4
    assert_allclose(gl.FKML(0, 1, 1, -0.6).moments()[1:], [np.inf, np.nan, np.nan])
    assert gl.FKML(0, 1, 1, -1).mean() == np.inf
    with pytest.raises(ValueError, match="lambda2 must be positive"):
        gl.FKML(0, -1, 0, 0)
