"""The three things one can fit: a sample, a histogram or a known distribution.

A method asks its target for statistics; the ranking asks it how far away a candidate is.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gldlib.distributions.base import Distribution
from gldlib.goodness.edf import kolmogorov_smirnov
from gldlib.samples.checking import as_sample
from gldlib.samples.histogram import Histogram
from gldlib.samples.moments import Moments, sample_moments


class Target(ABC):
    n: float  # the number of observations; infinite for a known distribution

    @abstractmethod
    def moments(self) -> Moments: ...

    @abstractmethod
    def distance(self, candidate: Distribution) -> float:
        """The largest gap between the two cdfs."""

    @abstractmethod
    def left_out(self, candidate: Distribution) -> float:
        """How many observations, or how much probability, the candidate makes impossible."""


class Sample(Target):
    def __init__(self, data: ArrayLike) -> None:
        self.values = np.sort(as_sample(data, 4, varied=True))
        self.n = self.values.size

    def moments(self) -> Moments:
        return sample_moments(self.values)

    def distance(self, candidate: Distribution) -> float:
        return kolmogorov_smirnov(self.values, candidate)

    def left_out(self, candidate: Distribution) -> int:
        low, high = candidate.support()
        inside = np.searchsorted(self.values, high, "right") - np.searchsorted(self.values, low)
        return self.values.size - int(inside)


class Grouped(Target):
    def __init__(self, histogram: Histogram) -> None:
        self.histogram, self.n = histogram, histogram.n

    def moments(self) -> Moments:
        return sample_moments(self.histogram)

    def distance(self, candidate: Distribution) -> float:
        return kolmogorov_smirnov(self.histogram, candidate)

    def left_out(self, candidate: Distribution) -> int:
        """Only a class wholly outside the support is certainly left out."""
        low, high = candidate.support()
        edges = self.histogram.edges
        return int(self.histogram.counts[(edges[1:] <= low) | (edges[:-1] >= high)].sum())


class Known(Target):
    _GRID = np.arange(1, 2000) / 2000

    def __init__(self, distribution: Any) -> None:
        is_scipy = all(hasattr(distribution, name) for name in ("pdf", "ppf", "stats"))
        if not (is_scipy or isinstance(distribution, Distribution)):
            raise TypeError(
                "distribution must be continuous and frozen, such as scipy.stats.gamma(5); got "
                f"{type(distribution).__name__}. For data, use fit()"
            )
        self.distribution, self.n = distribution, math.inf
        self.quantiles = distribution.ppf(self._GRID)
        if np.isnan(self.quantiles).any():
            raise ValueError("the distribution's quantiles are nan; check its parameters")

    def moments(self) -> Moments:
        if isinstance(self.distribution, Distribution):
            return self.distribution.moments()
        mean, variance, skewness, excess = map(float, self.distribution.stats(moments="mvsk"))
        return Moments(mean, variance, skewness, excess + 3)

    def distance(self, candidate: Distribution) -> float:
        return float(np.abs(candidate.cdf(self.quantiles) - self._GRID).max())

    def left_out(self, candidate: Distribution) -> float:
        low, high = candidate.support()
        return float(self.distribution.cdf(low) + self.distribution.sf(high))


def observed(data: ArrayLike | Histogram) -> Sample | Grouped:
    return Grouped(data) if isinstance(data, Histogram) else Sample(data)
