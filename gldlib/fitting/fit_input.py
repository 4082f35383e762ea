"""The target that a method fits: a known distribution, or data (see `observed`).

A method asks its target for statistics; the ranking asks it how far away a candidate is.
"""

import math
import warnings
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, Self

import numpy as np

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution, refuse_atoms
from gldlib.distributions.quadrature import tanh_sinh
from gldlib.samples.moments import Moments


class Target(ABC):
    n: float  # the number of observations; infinite for a known distribution

    def moments(self) -> Moments:
        raise NotImplementedError

    @abstractmethod
    def quantiles(self, p: Array) -> Array: ...

    def quantile_rule(self, start: float, stop: float) -> tuple[Array, Array, Array]:
        """Probabilities, quantiles and weights that integrate over start < p < stop."""
        raise NotImplementedError

    def misses(self, candidate: Distribution) -> list[str]:
        """Sentences on what the candidate was asked to match, and does not."""
        return []

    def thinned(self, size: int) -> Self:
        """A stand-in with at most `size` observations and the same shape."""
        return self

    def ends(self) -> tuple[float, float]:
        """The interval that a covering fit must hold."""
        raise NotImplementedError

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


class Known(Target):
    _GRID = np.arange(2001) / 2000

    def __init__(self, distribution: Any) -> None:
        is_scipy = all(hasattr(distribution, name) for name in ("pdf", "ppf", "stats"))
        if not (is_scipy or isinstance(distribution, Distribution)):
            raise TypeError(
                "distribution must be continuous and frozen, such as scipy.stats.gamma(5); got "
                f"{type(distribution).__name__}. For data, use fit()"
            )
        refuse_atoms("distribution", distribution)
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
        on_grid = np.abs(candidate.cdf(self._probes) - self._GRID).max()
        # The gap has a corner at each end of the support, which a grid would step over.
        return float(max(on_grid, *self._outside(candidate)))

    def left_out(self, candidate: Distribution) -> float:
        return sum(self._outside(candidate))

    def _outside(self, candidate: Distribution) -> tuple[float, float]:
        """The probabilities below and above the candidate's support."""
        low, high = candidate.support()
        return float(self.distribution.cdf(low)), float(self.distribution.sf(high))
