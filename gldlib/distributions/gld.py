"""The generalized lambda distribution, in Ramberg and Schmeiser's form."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.distributions.gld_moments import mean_of_powers, standardised
from gldlib.distributions.gld_tail import LowerHalf, powers
from gldlib.distributions.inversion import log_complement
from gldlib.distributions.regions import region_boundary, shape_region, turning_points
from gldlib.samples.moments import Moments


class Extremum(NamedTuple):
    """A peak or a dip of a density, strictly inside its support."""

    x: float
    density: float
    kind: str  # "maximum" or "minimum"


@dataclass(frozen=True, repr=False)
class GLD(Distribution):
    r"""The generalized lambda distribution, defined by its quantile function.

    .. math:: Q(y) = \lambda_1 + \frac{y^{\lambda_3} - (1 - y)^{\lambda_4}}{\lambda_2}

    Parameters
    ----------
    lambda1 : float
        Location.
    lambda2 : float
        Inverse scale: positive if neither shape is negative, otherwise negative.
    lambda3, lambda4 : float
        Shapes of the left and the right tail. A negative shape makes its tail unbounded.

    Raises
    ------
    ValueError
        If Q does not increase, with the reason.

    Examples
    --------
    >>> d = GLD(0, 0.1975, 0.1349, 0.1349)  # close to the standard normal
    >>> print(d.region, f"{d.ppf(0.975):.3f}", f"{d.cdf(1):.3f}")
    3 1.968 0.842
    """

    lambda1: float
    lambda2: float
    lambda3: float
    lambda4: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if reason := self._fault():
            raise ValueError(f"{self:.6g} is not a distribution: {reason}")

    def _fault(self) -> str:
        low, high = sorted([self.lambda3, self.lambda4])
        if low == high == 0:
            return "with lambda3 = lambda4 = 0 the quantile function is constant"
        if not self.region:
            name = "lambda4" if self.lambda4 > 0 else "lambda3"
            least = region_boundary(max(low, -1))
            return (
                "its quantile function both rises and falls; beside a shape of "
                f"{low:g}, {name} must be at most 0 or at least {least:.8g}"
            )
        if self.lambda2 == 0 or (self.lambda2 > 0) != (self.region == 3):
            sign = "positive" if self.region == 3 else "negative"
            return f"the shapes lie in Region {self.region}, where lambda2 must be {sign}"
        if low < -500 or 1 / abs(self.lambda2) == math.inf:
            return "its quantiles overflow; shapes must be at least -500 and 1/lambda2 finite"
        return ""

    @cached_property
    def region(self) -> int:
        """The region of the shape plane, 1 to 6, that holds (lambda3, lambda4)."""
        return int(shape_region(self.lambda3, self.lambda4))

    def support(self) -> tuple[float, float]:
        """Return the lowest and the highest possible value."""
        return self._left.end, 0.0 - self._right.end

    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none.

        The k-th moment exists when both shapes exceed -1/k.
        """
        a, b = self.lambda3, self.lambda4

        def divergence(order: int) -> float:
            """0 if the odd moment exists; an infinity if one tail spoils it, nan if both do."""
            return (math.inf if b <= -1 / order else 0) - (math.inf if a <= -1 / order else 0)

        if min(a, b) <= -1:
            return Moments(divergence(1), math.nan, math.nan, math.nan)
        mean = self.lambda1 + mean_of_powers(a, b) / self.lambda2
        if min(a, b) <= -1 / 2:
            return Moments(mean, math.inf, math.nan, math.nan)
        deviation, third, fourth = standardised(np.array([a]), np.array([b]))[:, 0].tolist()
        deviation /= self.lambda2
        skewness = divergence(3) or (third if self.lambda2 > 0 else 0.0 - third)
        kurtosis = fourth if min(a, b) > -1 / 4 else math.inf
        return Moments(mean, deviation * deviation, skewness, kurtosis)

    def extrema(self) -> list[Extremum]:
        """Return the density's interior peaks and dips, from left to right: none, one or two.

        Examples
        --------
        >>> [e.kind for e in GLD(0, 1, 1.5, 2.5).extrema()]
        ['minimum', 'maximum']
        """
        a, b = self.lambda3, self.lambda4
        y = np.array(turning_points(a, b))
        # The density rises at first where Q'' starts negative, and the smaller power leads Q''.
        leading = a * (a - 1) if a < 2 else -b * (b - 1) if a > 2 else 2 - b * (b - 1)
        kinds = ["maximum", "minimum"] if leading / self.lambda2 < 0 else ["minimum", "maximum"]
        with np.errstate(divide="ignore", over="ignore"):
            density = np.exp(self._left.log_density(np.log(y), np.log1p(-y)))
        return list(map(Extremum, self.ppf(y).tolist(), density.tolist(), kinds))

    @cached_property
    def _left(self) -> LowerHalf:
        return LowerHalf(*self.params)

    @cached_property
    def _right(self) -> LowerHalf:
        """The upper half, seen in a mirror: the lower half of -X."""
        return LowerHalf(-self.lambda1, self.lambda2, self.lambda4, self.lambda3)

    def _ppf(self, q: Array) -> Array:
        s = powers(np.log(q), np.log1p(-q), self.lambda3, self.lambda4)
        return self.lambda1 + s / self.lambda2

    def _isf(self, q: Array) -> Array:
        s = powers(np.log1p(-q), np.log(q), self.lambda3, self.lambda4)
        return self.lambda1 + s / self.lambda2

    def _nearer_tail(self, x: Array) -> tuple[NDArray[np.bool_], Array]:
        """Return which points lie in the lower half, and the log of the smaller tail at each."""
        lower = x <= self._left.median
        log_tail = np.empty_like(x)
        log_tail[lower] = self._left.log_probability(x[lower])
        log_tail[~lower] = self._right.log_probability(-x[~lower])
        return lower, log_tail

    def _logcdf(self, x: Array) -> Array:
        lower, log_tail = self._nearer_tail(x)
        return np.where(lower, log_tail, log_complement(log_tail))

    def _logsf(self, x: Array) -> Array:
        lower, log_tail = self._nearer_tail(x)
        return np.where(lower, log_complement(log_tail), log_tail)

    def _logpdf(self, x: Array) -> Array:
        lower, near = self._nearer_tail(x)
        far = log_complement(near)
        inside = self._left.log_density(np.where(lower, near, far), np.where(lower, far, near))
        low, high = self.support()
        return np.where((low <= x) & (x <= high), inside, -np.inf)
