"""Moments of S = Y**a - (1 - Y)**b for uniform Y: the GLD before its location and scale.

The textbook sums of beta functions cancel badly; both routes here are chosen so as not to.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from gldlib._arguments import Array, real_array
from gldlib.distributions.quadrature import tanh_sinh
from gldlib.distributions.regions import shape_region

_SMALL = 0.15  # with both shapes below this in size, integrate; otherwise use the closed form

_LOG_Y, _LOG_1MY, _WEIGHTS = tanh_sinh(4, 81)


def shape_moments(lambda3: ArrayLike, lambda4: ArrayLike) -> tuple[Array, Array]:
    """Return the skewness and the kurtosis of the GLD, for whole arrays of shapes.

    Both are nan where the shapes make no GLD or the fourth moment does not exist.

    Examples
    --------
    >>> skewness, kurtosis = shape_moments([1, 0.1349], [1, 0.1349])
    >>> kurtosis.round(3).tolist()
    [1.8, 3.0]
    """
    a, b = np.broadcast_arrays(real_array("lambda3", lambda3), real_array("lambda4", lambda4))
    region = np.asarray(shape_region(a, b))
    exists = (region > 0) & (np.minimum(a, b) > -0.25)
    skewness, kurtosis = np.full(a.shape, np.nan), np.full(a.shape, np.nan)
    _, third, kurtosis[exists] = standardised(a[exists], b[exists])
    skewness[exists] = np.where(region[exists] == 3, third, -third)
    return skewness[()], kurtosis[()]


def mean_of_powers(a: float, b: float) -> float:
    """Return the mean of S."""
    return (b - a) / (1 + a) / (1 + b)


def standardised(a: Array, b: Array) -> Array:
    """Return three rows for flat `a` and `b`: standard deviation, skewness and kurtosis of S.

    An entry whose moment does not exist is meaningless; the caller knows which those are.
    """
    size = np.maximum(np.abs(a), np.abs(b))
    small = size < _SMALL
    central = np.empty((3, a.size))
    with np.errstate(all="ignore"):
        if small.any():
            central[:, small] = _by_quadrature(a[small], b[small], size[small])
        if not small.all():
            central[:, ~small] = _in_closed_form(a[~small], b[~small])
        second, third, fourth = central
        deviation = np.sqrt(second)
        skewness = np.where(a == b, 0.0, third / second / deviation)
        return np.array([deviation * np.where(small, size, 1), skewness, fourth / second / second])


def _by_quadrature(a: Array, b: Array, size: Array) -> tuple[Array, Array, Array]:
    """Central moments of S / size, which stays of order one however small the shapes are."""
    s = (np.expm1(a[:, None] * _LOG_Y) - np.expm1(b[:, None] * _LOG_1MY)) / size[:, None]
    s -= (s @ _WEIGHTS)[:, None]
    square = s * s
    return square @ _WEIGHTS, (square * s) @ _WEIGHTS, (square * square) @ _WEIGHTS


_POWERS_OF_U, _POWERS_OF_V = np.array([[1, 2, 1, 3, 2, 1], [1, 1, 2, 1, 2, 3]])[:, :, None]


def _in_closed_form(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """Central moments of U - V, from those of U = Y**a and V = (1 - Y)**b and their covariances."""
    p, u2, u3, u4 = _power_moments(a)
    q, v2, v3, v4 = _power_moments(b)
    first, second = 1 + _POWERS_OF_U * a, 1 + _POWERS_OF_V * b
    c11, c21, c12, c31, c22, c13 = _beta(first, second) - 1 / first / second  # cov(U**j, V**k)
    u2v, uv2 = c21 - 2 * p * c11, c12 - 2 * q * c11
    u3v, uv3 = c31 - 3 * p * (c21 - p * c11), c13 - 3 * q * (c12 - q * c11)
    u2v2 = u2 * v2 + c22 - 2 * p * c12 - 2 * q * c21 + 4 * p * q * c11
    return u2 + v2 - 2 * c11, u3 - v3 - 3 * (u2v - uv2), u4 + v4 - 4 * (u3v + uv3) + 6 * u2v2


def _power_moments(a: Array) -> tuple[Array, Array, Array, Array]:
    """Mean and central moments of Y**a, factored so that nothing cancels or overflows."""
    p = 1 / (1 + a)
    ratio = a * p
    second = ratio * ratio / (1 + 2 * a)
    shared = second * ratio / (1 + 3 * a)
    fourth = 3 * shared * a * (ratio * (2 * a - 1) + 3 * p) / (1 + 4 * a)
    return p, second, 2 * shared * (a - 1), fourth


def _beta(p: Array, q: Array) -> Array:
    """The beta function. SciPy's loses up to seven digits when one argument is large."""
    result: Array = special.beta(p, q)
    large = np.maximum(p, q) > 100
    if large.any():
        low, high = np.minimum(p, q)[large], np.maximum(p, q)[large]
        total = low + high
        log_ratio = low * (1 - np.log(total)) - (high - 0.5) * np.log1p(low / high)
        log_ratio += _stirling_remainder(high) - _stirling_remainder(total)
        result[large] = np.exp(special.gammaln(low) + log_ratio)
    return result


def _stirling_remainder(x: Array) -> Array:
    inverse_square = 1 / (x * x)
    return (1 / 12 - inverse_square * (1 / 360 - inverse_square / 1260)) / x
