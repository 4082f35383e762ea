"""Distances between two distributions."""

from typing import NamedTuple

import numpy as np

from gldlib._arguments import whole
from gldlib.distributions.base import Continuous, require_continuous


class SupDistances(NamedTuple):
    """The largest gaps between two densities and between two cdfs."""

    pdf: float
    cdf: float


def sup_distances(fitted: Continuous, target: Continuous, points: int = 249) -> SupDistances:
    """Return the largest gaps in density and in cdf, over a grid of the fit's quantiles.

    The grid is ``fitted.ppf(i / (points + 1))`` for i from 1 to `points`, and the default is
    that of Karian and Dudewicz. The cdf gap is within ``1 / (points + 1)`` of its supremum.
    The density gap has no such bound: it can miss a jump or a pole.

    Examples
    --------
    >>> from scipy import stats
    >>> from gldlib import GLD
    >>> gaps = sup_distances(GLD(0, 0.1975, 0.1349, 0.1349), stats.norm())
    >>> round(gaps.pdf, 3), round(gaps.cdf, 3)
    (0.003, 0.001)
    """
    require_continuous(fitted=fitted, target=target)
    count = whole("points", points, 1)
    y = np.arange(1, count + 1) / (count + 1)
    x = fitted.ppf(y)
    first, second = fitted.pdf(x), target.pdf(x)
    differ = first != second  # two poles at one place are no gap
    density_gap = np.abs(first[differ] - second[differ]).max(initial=0)
    return SupDistances(float(density_gap), float(np.abs(target.cdf(x) - y).max()))
