"""The generalized lambda distribution, in Ramberg and Schmeiser's form."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gldlib.distributions.base import with_divergence
from gldlib.distributions.gld_moments import mean_of_powers, standardised
from gldlib.distributions.lambda_family import Lambda
from gldlib.distributions.lower_half import LowerHalf
from gldlib.distributions.regions import mixed_region, region_boundary, shape_region, turning_points
from gldlib.samples.moments import Moments


class Extremum(NamedTuple):
    """A peak or a dip of a density, strictly inside its support."""

    x: float
    density: float
    kind: str  # "maximum" or "minimum"


@dataclass(frozen=True, repr=False)
class GLD(Lambda):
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

    _half = LowerHalf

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
        a, b = self.lambda3, self.lambda4
        if a * b > 0:  # the usual case, which searches meet thousands of times
            return 3 if a > 0 else 4
        return int(mixed_region(a, b) if a * b < 0 else shape_region(a, b))

    @property
    def _branch(self) -> tuple[object, ...]:
        return *super()._branch, self.lambda3 * self.lambda4 < 0

    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none.

        The k-th moment exists when both shapes exceed -1/k.
        """
        a, b = self.lambda3, self.lambda4
        mean = self.lambda1 + mean_of_powers(a, b) / self.lambda2 if min(a, b) > -1 else math.nan
        deviation, third, fourth = standardised(np.array([a]), np.array([b]))[:, 0].tolist()
        deviation /= self.lambda2
        skewness = third if self.lambda2 > 0 else 0.0 - third
        return Moments(*with_divergence(a, b, mean, deviation * deviation, skewness, fourth))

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
