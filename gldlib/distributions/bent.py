"""A distribution bent onto a range: squeezed near each bound, and left as it is far from them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gldlib._arguments import Array, finite, positive
from gldlib.distributions.base import Distribution, quantile_nodes, tail_shapes, with_divergence
from gldlib.samples.moments import Moments


class Bend(NamedTuple):
    """An increasing map of the whole line onto (low, high)."""

    low: float
    high: float
    knee: float

    def _sides(self) -> list[tuple[float, int]]:
        """The finite bounds, each with the direction from it into the range."""
        return [(end, sign) for end, sign in ((self.low, 1), (self.high, -1)) if math.isfinite(end)]

    @np.errstate(over="ignore")
    def forward(self, y: Array) -> Array:
        x = y.clip(self.low, self.high)
        for end, sign in self._sides():
            x = x + sign * self.knee * np.log1p(np.exp(-np.abs(y - end) / self.knee))
        inside = np.nextafter([self.low, self.high], [np.inf, -np.inf])  # no draw on a bound
        return np.where(np.isinf(y), x, x.clip(*inside))

    def backward(self, x: Array) -> Array:
        y = x = x.clip(self.low, self.high)
        with np.errstate(divide="ignore", over="ignore"):
            for end, sign in self._sides():
                y = y + sign * self.knee * np.log(-np.expm1(-np.abs(x - end) / self.knee))
        return y

    def log_slope(self, x: Array) -> Array:
        """The log of the slope of `backward`."""
        total = np.zeros_like(x)
        for end, _ in self._sides():
            knees = np.maximum(np.abs(x - end) / self.knee, 5e-324)
            total = np.logaddexp(total, -np.log(np.expm1(knees)))
        return total


@dataclass(frozen=True, repr=False)
class Bent(Distribution):
    r"""A distribution bent onto a range, as `fit` returns for ``support=``.

    With :math:`Y` from `inner`, bounds :math:`a` and :math:`b` and the knee :math:`s`, it is

    .. math:: X = a + s \log(1 + e^{(Y - a)/s}) - s \log(1 + e^{(Y - b)/s}).

    Within a knee of a bound this acts as an exponential does. A few knees away X is Y, so a tail
    on an open side stays as heavy as it was.

    Parameters
    ----------
    inner : Distribution
    low, high : float
        The bounds; one may be None or infinite.
    knee : float
        Positive, and in the units of the data.

    Examples
    --------
    >>> from gldlib import FKML
    >>> d = Bent(FKML(3, 1, 0, 0), 0, None, 1)
    >>> print(d.support(), f"{d.ppf(0.001):.3f} {d.ppf(0.999):.3f} {d.inner.ppf(0.999):.3f}")
    (0.0, inf) 0.020 9.907 9.907
    """

    inner: Distribution
    low: float
    high: float
    knee: float

    def __post_init__(self) -> None:
        if not isinstance(self.inner, Distribution) or self.inner._atoms:
            raise TypeError(f"inner must be a continuous gldlib distribution, got {self.inner!r}")
        values = *bounds((self.low, self.high)), positive("knee", self.knee)
        for name, value in zip(("low", "high", "knee"), values):
            object.__setattr__(self, name, value)

    @property
    def _bend(self) -> Bend:
        return Bend(self.low, self.high, self.knee)

    @property
    def _bounds(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def _branch(self) -> tuple[object, ...]:
        return type(self), *self.inner._branch

    def support(self) -> tuple[float, float]:
        """Return the lowest and the highest possible value."""
        low, high = self._bend.forward(np.array(self.inner.support())).tolist()
        return low, high

    def _straight(self, x: Array) -> Array:
        """The inner values. Rounding must not move one across an end of the inner support."""
        (low, high), ends = self.support(), self.inner.support()
        return np.select([x <= low, x >= high], ends, self._bend.backward(x).clip(*ends))

    def _logpdf(self, x: Array) -> Array:
        low, high = self.support()
        inside = (low <= x) & (x <= high) & (self.low < x) & (x < self.high)
        result = np.full(x.shape, -np.inf)
        x = x[inside]
        result[inside] = self.inner._logpdf(self._straight(x)) + self._bend.log_slope(x)
        return result

    def _logcdf(self, x: Array) -> Array:
        return self.inner._logcdf(self._straight(x))

    def _logsf(self, x: Array) -> Array:
        return self.inner._logsf(self._straight(x))

    def _ppf(self, q: Array) -> Array:
        return self._bend.forward(self.inner._ppf(q))

    def _isf(self, q: Array) -> Array:
        return self._bend.forward(self.inner._isf(q))

    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none.

        They are integrals of the quantile function. One that only just exists, with a tail index
        within 2% of its limit, has fewer than six right digits.
        """
        centre, unit = self.median(), float(self.ppf(0.9) - self.ppf(0.1)) or self.knee
        with np.errstate(all="ignore"):
            _, x, weights = quantile_nodes(self)
            z = (x - centre) / unit
            mean = weights @ z
            second, third, fourth = (
                np.sum((weights ** (1 / k) * (z - mean)) ** k) for k in (2, 3, 4)
            )
            shape = third / second**1.5, fourth / second**2
            values = centre + unit * mean, unit * unit * second, *shape
        return Moments(*with_divergence(*tail_shapes(self), *map(float, values)))


def bounds(support: object) -> tuple[float, float]:
    """Return a range's two bounds, infinite where None was given."""
    if support is None:
        return -math.inf, math.inf
    if np.shape(np.array(support, dtype=object)) != (2,):
        raise ValueError(
            f"support must be a pair, such as (0, None) or (0, 1); got {support!r:.60}"
        )
    low, high = (
        open_end
        if end is None or (isinstance(end, float) and end == open_end)
        else finite("a bound", end) + 0.0
        for end, open_end in zip(support, (-math.inf, math.inf))  # type: ignore[call-overload]
    )
    if not low < high:
        raise ValueError(f"support must run from a lower bound to a higher one, got {support!r}")
    return low, high
