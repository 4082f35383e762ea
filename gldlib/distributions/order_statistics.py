"""Moments and covariances of the ordered values of a GLD sample.

The sums of beta functions that give them cancel for small shapes, so they are integrated instead.
"""

import math

import numpy as np
from scipy.special import betaln

from gldlib._arguments import Array, Index, whole
from gldlib.distributions.gld import GLD
from gldlib.distributions.lower_half import powers
from gldlib.distributions.quadrature import tanh_sinh


def order_statistic_moments(distribution: GLD, n: int, k: int = 1) -> Array:
    """Return the mean of the k-th power of each of n ordered draws, from smallest to largest.

    Raises
    ------
    ValueError
        If a shape is -1/k or less, so that an extreme draw has no such moment.

    Examples
    --------
    >>> order_statistic_moments(GLD(0.5, 2, 1, 1), 4).round(3).tolist()  # the uniform
    [0.2, 0.4, 0.6, 0.8]
    """
    _check(distribution, whole("n", n, 1), whole("k", k, 1))
    return _about(distribution, np.full(n, -distribution.lambda1), k)


def order_statistic_covariance(distribution: GLD, n: int) -> Array:
    """Return the n by n covariance matrix of n ordered draws. Both shapes must exceed -1/2.

    The work grows a little faster than n squared, and n is at most 1,000.

    Examples
    --------
    >>> (36 * order_statistic_covariance(GLD(0.5, 2, 1, 1), 2)).round(3).tolist()
    [[2.0, 1.0], [1.0, 2.0]]
    """
    _check(distribution, whole("n", n, 1), 2)
    if n > 1000:
        raise ValueError(f"n must be at most 1,000, got {n}")
    means = _about(distribution, np.zeros(n), 1)
    covariance = np.diag(_about(distribution, means, 2))
    # If u is the j-th of n ordered uniforms, the i-th is u v, for an independent beta(i, j - i) v.
    rule = log_u, log_1mu, _ = _rule(4.2, n)
    log_1muv = np.logaddexp(log_1mu[:, None], log_u[:, None] + log_1mu)
    inner = _powers(distribution, log_u[:, None] + log_u, log_1muv)
    outer = _powers(distribution, log_u, log_1mu)
    for j in range(2, n + 1):
        i = np.arange(1, j)
        given_v = (np.exp(_log_weights(rule, j, n + 1 - j)) * (outer - means[j - 1])) @ inner
        row = np.exp(_log_weights(rule, i[:, None], j - i[:, None])) @ given_v
        covariance[j - 1, : j - 1] = covariance[: j - 1, j - 1] = row
    return covariance


def _check(d: GLD, n: int, k: int) -> None:
    if not isinstance(d, GLD):
        raise TypeError(f"distribution must be a GLD, got {type(d).__name__}")
    if min(d.lambda3, d.lambda4) <= -1 / k:
        raise ValueError(
            f"an extreme of {n} draws from {d:.4g} has no moment of order {k}; "
            f"that needs both shapes above {-1 / k:.4g}"
        )


def _about(d: GLD, centres: Array, k: int) -> Array:
    """The k-th moment of each order statistic, less lambda1, about its own centre."""
    n, rule = centres.size, _rule(16, centres.size)
    # Beyond `far` a tail is a pure power, whose growth is moved into the weights lest it overflow.
    far = -600.0
    log_y, log_1my = (np.maximum(logs, far) for logs in rule[:2])
    growth = min(d.lambda3, 0) * (rule[0] - log_y) + min(d.lambda4, 0) * (rule[1] - log_1my)
    x = _powers(d, log_y, log_1my)
    roots = (np.exp(_log_weights(rule, j, n + 1 - j) / k + growth) for j in range(1, n + 1))
    return np.array([(((x - c) * root) ** k).sum() for c, root in zip(centres, roots)])


def _powers(d: GLD, log_y: Array, log_1my: Array) -> Array:
    """The quantile function less lambda1."""
    return powers(log_y, log_1my, d.lambda3, d.lambda4) / d.lambda2


def _rule(reach: float, n: int) -> tuple[Array, Array, Array]:
    """Return log y, log(1 - y) and log d(logit y), in steps that resolve the narrowest beta."""
    steps = 100 * math.ceil(reach * max(0.6, math.sqrt(n) / 22))
    log_y, log_1my, _ = tanh_sinh(reach, steps + 1)
    return log_y, log_1my, np.log(2 * reach / steps * np.hypot(np.pi, log_y - log_1my))


def _log_weights(rule: tuple[Array, Array, Array], p: int | Index, q: int | Index) -> Array:
    """The logarithms of the weights that average over a beta(p, q) distribution."""
    log_y, log_1my, log_step = rule
    return np.asarray(log_y * p + log_1my * q + log_step - betaln(p, q))
