"""Plackett's copula, arranged so that no digits cancel at any odds ratio or in any corner.

A probability travels with its complement, and the odds ratio as two weights, psi = w1 / w0.
"""

import math
from typing import TypeAlias

import numpy as np

from gldlib._arguments import Array

Tails: TypeAlias = tuple[Array, Array]  # a probability and one minus it, each to full precision


def cdf(u: Tails, v: Tails, psi: float) -> Array:
    """Return C(u, v), from whichever form of the quadratic's root adds like signs."""
    w0, w1 = _weights(psi)
    root = _root(u, v, psi)[1]
    s = w0 * (u[1] * v[1] - u[0] * v[0]) + w1 * (u[0] + v[0])
    with np.errstate(divide="ignore", invalid="ignore"):
        value = np.where(s > 0, 2 * w1 * u[0] * (v[0] / (s + root)), (root - s) / (2 * (w0 - w1)))
    return np.asarray(np.minimum(np.abs(value), np.minimum(u[0], v[0])))  # rounding can overshoot


def logpdf(u: Tails, v: Tails, psi: float) -> Array:
    """Return the logarithm of the copula's density, for 0 < psi < inf."""
    w0, w1 = _weights(psi)
    mixed = w0 * (u[0] * v[0] + u[1] * v[1]) + w1 * (u[0] * v[1] + u[1] * v[0])
    return np.asarray(math.log(w0 * w1) + np.log(mixed) - 3 * np.log(_root(u, v, psi)[1]))


def conditional_cdf(u: Tails, v: Tails, psi: float) -> Array:
    """Return P(V <= v | U = u), which is (1 - t / root) / 2."""
    w0, w1 = _weights(psi)
    t, root = _root(u, v, psi)
    with np.errstate(divide="ignore", invalid="ignore"):
        smaller = 2 * (w0 * w1 / root) * (v[0] * v[1] / (root + np.abs(t)))
    # The root vanishes only on the line that holds a Fréchet limit, where the cdf has jumped.
    return np.where(root == 0, 1.0, np.where(t > 0, smaller, 1 - smaller))


def conditional_ppf(u: Array, q: Array, psi: float) -> Array:
    """Return the v at which `conditional_cdf` is q, for u and q strictly between 0 and 1."""
    w0, w1 = _weights(psi)
    a, b = w0 * (1 - u) + w1 * u, w0 * u + w1 * (1 - u)
    m = math.sqrt(w0 * w1) * (1 - 2 * q) / np.sqrt(q * (1 - q))
    # The square root z of the odds of v solves b z**2 + m z = a.
    half = (np.abs(m) + np.sqrt(m * m + 4 * a * b)) / 2
    odds = np.where(m > 0, a / half, half / b) ** 2
    return np.asarray(odds / (1 + odds))


def spearman(psi: float) -> float:
    """Return the rank correlation, (sinh t - t) / (cosh t - 1) with t = log(psi)."""
    if psi in (0, math.inf):
        return 1.0 if psi else -1.0
    t = math.log(psi)
    if abs(t) < 0.03:
        return t / 3 - t**3 / 90 + t**5 / 2520
    return 1 / math.tanh(t / 2) - t / 2 / math.sinh(t / 2) / math.sinh(t / 2)


def _weights(psi: float) -> tuple[float, float]:
    return (1.0, psi) if psi <= 1 else (1 / psi, 1.0)


def _root(u: Tails, v: Tails, psi: float) -> tuple[Array, Array]:
    """Return t = S - 2 psi v and the root of the discriminant, t**2 + 4 psi v (1 - v), times w0."""
    w0, w1 = _weights(psi)
    t = (w0 * u[1] + w1 * u[0]) * v[1] - (w0 * u[0] + w1 * u[1]) * v[0]
    return t, np.hypot(t, 2 * math.sqrt(w0 * w1) * np.sqrt(v[0] * v[1]))
