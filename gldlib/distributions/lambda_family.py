"""What GLD and FKML share: a quantile function that is inverted one half at a time."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.distributions.inversion import BLOCK, LOG_HALF, log_complement
from gldlib.distributions.lower_half import LowerHalf


@dataclass(frozen=True, repr=False)
class Lambda(Distribution):
    """A lambda family: exchanging the shapes and negating the location gives that of -X."""

    lambda1: float
    lambda2: float
    lambda3: float
    lambda4: float

    @property
    def params(self) -> tuple[float, ...]:
        """The parameters, in the constructor's order."""
        return self.lambda1, self.lambda2, self.lambda3, self.lambda4

    def support(self) -> tuple[float, float]:
        """Return the lowest and the highest possible value."""
        return self._left.end, 0.0 - self._right.end

    @property
    def _roughness(self) -> float:
        """A shape above 1 ends its tail in a jump; above 10, in a thin shelf and a kink too."""
        return sum((shape > 1) + (shape > 10) for shape in (self.lambda3, self.lambda4)) / 2

    @property
    def _branch(self) -> tuple[object, ...]:
        return type(self), self.lambda3 > 1, self.lambda4 > 1

    @staticmethod
    @abstractmethod
    def _half(location: float, rate: float, a: float, b: float) -> LowerHalf: ...

    @cached_property
    def _left(self) -> LowerHalf:
        return self._half(*self.params)

    @cached_property
    def _right(self) -> LowerHalf:
        """The upper half, seen in a mirror."""
        return self._half(-self.lambda1, self.lambda2, self.lambda4, self.lambda3)

    @cached_property
    def _middle(self) -> float:
        return float(self._left.quantile(np.array(LOG_HALF), np.array(LOG_HALF)))

    def _ppf(self, q: Array) -> Array:
        x = np.empty_like(q)
        for start in range(0, q.size, BLOCK):
            part = q[start : start + BLOCK]
            x[start : start + BLOCK] = self._left.quantile(np.log(part), np.log1p(-part))
        return x

    def _isf(self, q: Array) -> Array:
        return self._left.quantile(np.log1p(-q), np.log(q))

    def _log_tails(self, x: Array) -> tuple[Array, Array]:
        """Return log F(x) and log(1 - F(x)), solving for whichever is smaller."""
        is_lower = x <= self._middle
        lower, upper = np.flatnonzero(is_lower), np.flatnonzero(~is_lower)
        below, above = np.empty((2, x.size))
        below[lower] = near = self._left.log_probability(x[lower])
        above[lower] = log_complement(near)
        above[upper] = near = self._right.log_probability(-x[upper])
        below[upper] = log_complement(near)
        return below, above

    def _logcdf(self, x: Array) -> Array:
        return self._log_tails(x)[0]

    def _logsf(self, x: Array) -> Array:
        return self._log_tails(x)[1]

    def _logpdf(self, x: Array) -> Array:
        return self._logs(x)[2]

    def _logs(self, x: Array) -> tuple[Array, Array, Array]:
        """Return log F(x), log(1 - F(x)) and log f(x), for the price of one inversion."""
        (low, high), tails = self.support(), self._log_tails(x)
        return *tails, np.where((low <= x) & (x <= high), self._left.log_density(*tails), -np.inf)
