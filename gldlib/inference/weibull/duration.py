"""How long a life test can be expected to last."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, special

from gldlib._arguments import positive, real_array
from gldlib.inference.weibull.simulation import Sizes, sizes


def expected_duration(
    shape: float, scales: ArrayLike, n: Sizes, failures: Sizes | None = None
) -> float:
    """Return the mean time until life tests that run side by side have all finished.

    Parameters
    ----------
    shape : float
        The Weibull shape of every unit, at least 0.01.
    scales : float or array_like
        The scale in each test.
    n, failures : int, or one for each test
        The units on test, and the failures at which it is stopped; by default all.

    Examples
    --------
    >>> print(f"{expected_duration(1, 6, n=3):.4f} {expected_duration(1, [1.4, 1], n=10):.2f}")
    11.0000 4.44
    """
    if (shape := positive("shape", shape)) < 0.01:
        raise ValueError(f"shape must be at least 0.01, or the mean overflows; got {shape}")
    logs = np.log([positive("scales", b) for b in real_array("scales", scales).ravel().tolist()])
    if not logs.size:
        raise ValueError("scales is empty")
    units, r = map(np.array, sizes(n, failures, logs.size, 1))
    shift = shape * (logs - logs.max())  # time is measured by v = c log(t / the largest scale)

    def running(v: float) -> float:
        unfinished = special.betainc(units - r + 1, r, np.exp(-np.exp(v - shift)))
        return math.exp(v / shape) * -math.expm1(np.log1p(-unfinished).sum())

    # Each test's early, middle and late finish tell the integrator where to look.
    survivors = special.betaincinv(units - r + 1, r, [[1e-9], [0.5], [1 - 1e-5]])
    marks = (np.log(-np.log(survivors)) + shift).ravel()
    start = marks.reshape(3, -1)[2].max() - 30
    with np.errstate(divide="ignore", over="ignore"):
        area = integrate.quad(running, start, 6.5, points=marks[marks > start], epsabs=0, limit=200)
    return float(math.exp(logs.max()) * (math.exp(start / shape) + area[0] / shape))
