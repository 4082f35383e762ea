"""The three things one can fit: a sample, a histogram or a known distribution.

A method asks its target for statistics; the ranking asks it how far away a candidate is.
"""

import math
import warnings
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.distributions.quadrature import tanh_sinh
from gldlib.goodness.edf import kolmogorov_smirnov, sorted_distance
from gldlib.samples.checking import as_sample
from gldlib.samples.histogram import Histogram
from gldlib.samples.moments import Moments, sample_moments


class Target(ABC):
    n: float  # the number of observations; infinite for a known distribution

    @abstractmethod
    def moments(self) -> Moments: ...

    @abstractmethod
    def quantiles(self, p: Array) -> Array: ...

    def quantile_rule(self, start: float, stop: float) -> tuple[Array, Array, Array]:
        """Probabilities, quantiles and weights that integrate over start < p < stop."""
        raise NotImplementedError

    def thinned(self, size: int) -> "Target":
        """A stand-in with at most `size` observations and the same shape."""
        return self

    @abstractmethod
    def ends(self) -> tuple[float, float]:
        """The interval that a covering fit must hold."""

    def distance(self, candidate: Distribution) -> float:
        """The largest gap between the two cdfs. A method and the ranking may both ask."""
        if candidate not in self._distances:
            self._distances[candidate] = self._distance(candidate)
        return self._distances[candidate]

    @cached_property
    def _distances(self) -> dict[Distribution, float]:
        return {}

    @abstractmethod
    def _distance(self, candidate: Distribution) -> float: ...

    @abstractmethod
    def left_out(self, candidate: Distribution) -> float:
        """How many observations, or how much probability, the candidate makes impossible."""


class Classes(NamedTuple):
    """For each of some ranks: the ranks that share its class, and the limits of that class."""

    first: NDArray[np.int64]
    last: NDArray[np.int64]
    low: Array
    high: Array


class Observed(Target):
    n: int

    @abstractmethod
    def classes(self, ranks: NDArray[np.int64]) -> Classes:
        """Say where the observations of these ranks, counted from 1, are known to lie."""


class Sample(Observed):
    def __init__(self, data: ArrayLike, nan_policy: str = "raise") -> None:
        self.values = np.sort(as_sample(data, 4, varied=True, nan_policy=nan_policy))
        self.n = self.values.size
        if not 1e-150 < (width := float(self.values[-1]) - float(self.values[0])) < 1e150:
            raise ValueError(f"the data span {width:g}, whose square is no float; change the units")

    def thinned(self, size: int) -> "Sample":
        if self.n <= size:
            return self
        values = self.values[((np.arange(size) + 0.5) * self.n / size).astype(int)]
        if values[0] == values[-1]:  # nearly constant data
            values[[0, -1]] = self.values[[0, -1]]
        return Sample(values)

    def moments(self) -> Moments:
        return sample_moments(self.values)

    def quantiles(self, p: Array) -> Array:
        """The (n + 1)p-th smallest value, interpolated; the extremes where that is out of range."""
        position = ((self.n + 1) * p - 1).clip(0, self.n - 1)
        below = np.minimum(position.astype(int), self.values.size - 2)
        low, high = self.values[below], self.values[below + 1]
        return np.asarray(low + (position - below) * (high - low))

    def classes(self, ranks: NDArray[np.int64]) -> Classes:
        """A tied value is taken as rounded, to the distance of the nearest other value."""
        x, value = self.values, self.values[ranks - 1]
        start, stop = np.searchsorted(x, value), np.searchsorted(x, value, "right")
        below = np.where(start > 0, value - x[start - 1], np.inf)
        above = np.where(stop < self.n, x[stop % self.n] - value, np.inf)
        half = np.where(stop - start > 1, np.minimum(below, above) / 2, 0)
        return Classes(start + 1, stop, value - half, value + half)

    def ends(self) -> tuple[float, float]:
        """The range with half a gap to spare: on the very end, a density is often zero."""
        values = self.values
        outermost = values.size if values.size < 1000 else 500
        margins = []
        for side in (np.unique(values[:outermost])[:4], np.unique(values[-outermost:])[-4:]):
            margins.append(np.diff(side).mean() / 2 if side.size > 1 else np.ptp(values) / self.n)
        return float(values[0] - margins[0]), float(values[-1] + margins[1])

    def _distance(self, candidate: Distribution) -> float:
        return sorted_distance(self.values, candidate)

    def left_out(self, candidate: Distribution) -> int:
        low, high = candidate.support()
        inside = np.searchsorted(self.values, high, "right") - np.searchsorted(self.values, low)
        return self.values.size - int(inside)


class Grouped(Observed):
    def __init__(self, histogram: Histogram) -> None:
        self.histogram, self.n = histogram, histogram.n

    def moments(self) -> Moments:
        return sample_moments(self.histogram)

    def quantiles(self, p: Array) -> Array:
        return np.interp(p, self.histogram.cumulative, self.histogram.edges)

    def quantile_rule(self, start: float, stop: float) -> tuple[Array, Array, Array]:
        """Three Gauss nodes to a class: exact, since the quantile function is straight there."""
        knots = np.unique(self.histogram.cumulative.clip(start, stop))
        nodes, weights = np.polynomial.legendre.leggauss(3)
        half = np.diff(knots)[:, None] / 2
        p = (knots[:-1, None] + half * (1 + nodes)).ravel()
        return p, self.quantiles(p), (half * weights).ravel()

    def classes(self, ranks: NDArray[np.int64]) -> Classes:
        counts, edges = self.histogram.counts, self.histogram.edges
        last = np.cumsum(counts)
        i = np.searchsorted(last, ranks)
        return Classes(last[i] - counts[i] + 1, last[i], edges[i], edges[i + 1])

    def ends(self) -> tuple[float, float]:
        filled = self.histogram.midpoints[self.histogram.counts > 0]
        return float(filled[0]), float(filled[-1])

    def _distance(self, candidate: Distribution) -> float:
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
        if is_scipy and np.isnan(distribution.ppf(0.5)):
            raise ValueError("the distribution's quantiles are nan; check its parameters")

    def moments(self) -> Moments:
        if isinstance(self.distribution, Distribution):
            return self.distribution.moments()
        mean, variance, skewness, excess = map(float, self.distribution.stats(moments="mvsk"))
        return Moments(mean, variance, skewness, excess + 3)

    def quantiles(self, p: Array) -> Array:
        return np.asarray(self.distribution.ppf(p))

    def quantile_rule(self, start: float, stop: float) -> tuple[Array, Array, Array]:
        """A tanh-sinh rule from each end to the middle; from the top it uses the upper tail."""
        log_y, _, weights = tanh_sinh(4.6, 93)
        half = (stop - start) / 2
        lower, upper = (end + half * np.exp(log_y) for end in (start, 1 - stop))
        with warnings.catch_warnings(action="ignore"):  # not every ppf can go out to 1e-68
            x = np.r_[self.distribution.ppf(lower), self.distribution.isf(upper)]
        usable = np.isfinite(x)
        return np.r_[lower, 1 - upper][usable], x[usable], half * np.tile(weights, 2)[usable]

    def ends(self) -> tuple[float, float]:
        low, high = self.distribution.support()
        return float(low), float(high)

    @cached_property
    def _probes(self) -> Array:
        return self.quantiles(self._GRID)

    def _distance(self, candidate: Distribution) -> float:
        return float(np.abs(candidate.cdf(self._probes) - self._GRID).max())

    def left_out(self, candidate: Distribution) -> float:
        low, high = candidate.support()
        return float(self.distribution.cdf(low) + self.distribution.sf(high))


def observed(data: ArrayLike | Histogram, nan_policy: str = "raise") -> Sample | Grouped:
    return Grouped(data) if isinstance(data, Histogram) else Sample(data, nan_policy)


def any_target(source: Any) -> Target:
    return Known(source) if hasattr(source, "ppf") else observed(source)
