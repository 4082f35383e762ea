"""The lower half of a lambda distribution, worked in log y so that no probability is too small."""

import math
from dataclasses import dataclass

import numpy as np

from gldlib._arguments import Array
from gldlib.distributions.inversion import LOG_HALF, solve_lower_half


def powers(log_y: Array, log_1my: Array, a: float, b: float, weight: float = 1) -> Array:
    """Return (y**a - 1) - weight * ((1 - y)**b - 1) from log y and log(1 - y)."""
    if weight == 1 and min(a, b) >= 1:  # both powers can be tiny, and the 1s would swamp them
        return np.exp(a * log_y) - np.exp(b * log_1my)
    # expm1: the powers cancel near the origin
    return np.expm1(_log_power(a, log_y)) - weight * np.expm1(_log_power(b, log_1my))


def _log_power(exponent: float, logarithm: Array) -> Array:
    """Return the log of a power, with 0**0 = 1."""
    return exponent * logarithm if exponent else np.zeros_like(logarithm)


@dataclass(frozen=True)
class LowerHalf:
    """Probabilities and densities at and below the median of Q = location + `powers` / rate."""

    location: float
    rate: float
    a: float
    b: float
    weight: float = 1  # as in a GLD

    @property
    def end(self) -> float:
        """The lower end of the support."""
        if self.a < 0:
            return -math.inf
        return self.location - 1 / self.rate if self.a else self.location

    def quantile(self, log_y: Array, log_1my: Array) -> Array:
        return self.location + powers(log_y, log_1my, self.a, self.b, self.weight) / self.rate

    def log_density(self, log_y: Array, log_1my: Array) -> Array:
        """Return log f at Q(y), which is -log Q'(y)."""
        nothing, a, b = np.full_like(log_y, -np.inf), self.a, self.weight * self.b
        left, right = (
            math.log(abs(factor)) + _log_power(shape - 1, log) if factor else nothing
            for factor, shape, log in ((a, self.a, log_y), (b, self.b, log_1my))
        )
        if min(a, b) < 0 < max(a, b):  # the negative term is the larger
            larger, smaller = (left, right) if self.a < 0 else (right, left)
            log_slope = larger + np.log(-np.expm1(np.minimum(smaller - larger, 0)))
        else:
            log_slope = np.logaddexp(left, right)
        return np.asarray(math.log(abs(self.rate)) - log_slope)

    def log_probability(self, x: Array) -> Array:
        """Return log F(x)."""
        s = (x - self.location) * self.rate
        if self.a < 0:
            level, target = self._unbounded_level, -np.arcsinh(s)
        else:
            gap = np.maximum(x - self.end, 0) * abs(self.rate)
            level, target = self._bounded_level, self._log_gap(s, gap)
            target[gap == 0] = -np.inf
        log_y = solve_lower_half(level, target, max(1, abs(self.a), abs(self.b)))
        beyond = np.isneginf(log_y)
        if self.a and beyond.any():  # so far out that (1 - y)**b is exactly 1
            log_y[beyond] = (np.log1p(s[beyond]) if self.a < 0 else target[beyond]) / self.a
        return np.minimum(log_y, LOG_HALF)

    def _terms(self, log_y: Array) -> tuple[Array, Array, Array, Array]:
        """Return y**a, the second term of `powers`, the whole of it, and its slope in log y."""
        a, b, weight, y = self.a, self.b, self.weight, np.exp(log_y)
        log_right = b * np.log1p(-y)
        left, right, second = np.exp(a * log_y), np.exp(log_right), weight * np.expm1(log_right)
        s = left - right if weight == 1 and min(a, b) >= 1 else np.expm1(a * log_y) - second
        return left, second, s, a * left + weight * b * right * y / (1 - y)

    def _unbounded_level(self, log_y: Array) -> tuple[Array, Array]:
        """-asinh(s), which is straight in log y far out and keeps a small s exactly."""
        _, _, s, slope = self._terms(log_y)
        size = np.abs(s)
        return -np.arcsinh(s), -slope / np.where(size < 1e100, np.sqrt(1 + s * s), size)

    def _bounded_level(self, log_y: Array) -> tuple[Array, Array]:
        """The log of the distance from the lower end, in units of 1/|rate|."""
        left, right, s, slope = self._terms(log_y)
        gap = np.abs(left - right if self.a else right)
        return self._log_gap(s, gap), np.abs(slope) / gap

    def _log_gap(self, s: Array, gap: Array) -> Array:
        if self.a > 0 and self.rate > 0:  # gap = 1 + s, and away from the end s has more digits
            return np.where(gap < 0.5, np.log(gap), np.log1p(np.maximum(s, -0.75)))
        return np.log(gap)
