"""The generalized lambda distribution in the form of Freimer, Kollia, Mudholkar and Lin."""

import math
from dataclasses import dataclass

import numpy as np

from gldlib._arguments import Array, positive
from gldlib.distributions.base import with_divergence
from gldlib.distributions.lambda_family import Lambda
from gldlib.distributions.lower_half import LowerHalf
from gldlib.distributions.quadrature import tanh_sinh
from gldlib.samples.moments import Moments

# With this shape, (y**a - 1) / a is log y to the last digit, and the tail is unbounded.
_ZERO = -(2.0**-170)


def _nonzero(shape: float) -> float:
    return shape if abs(shape) > -_ZERO else _ZERO


@dataclass(frozen=True, repr=False)
class FKML(Lambda):
    r"""The lambda distribution of Freimer, Kollia, Mudholkar and Lin, valid for all shapes.

    .. math:: Q(y) = \lambda_1 + \frac{1}{\lambda_2}\left(\frac{y^{\lambda_3} - 1}{\lambda_3}
              - \frac{(1 - y)^{\lambda_4} - 1}{\lambda_4}\right)

    Parameters
    ----------
    lambda1 : float
        Location.
    lambda2 : float
        Inverse scale, positive.
    lambda3, lambda4 : float
        Shapes of the left and the right tail. A positive shape bounds its tail; at zero the
        fraction becomes a logarithm.

    Examples
    --------
    >>> logistic = FKML(0, 1, 0, 0)
    >>> print(f"{logistic.cdf(1):.4f}", f"{logistic.moments().kurtosis:.4f}")
    0.7311 4.2000
    """

    @staticmethod
    def _half(location: float, rate: float, a: float, b: float) -> LowerHalf:
        a, b = _nonzero(a), _nonzero(b)
        return LowerHalf(location, rate * a, a, b, a / b)

    def __post_init__(self) -> None:
        super().__post_init__()
        positive("lambda2", self.lambda2)
        is_held = all(1e-308 < abs(half.rate) < math.inf for half in (self._left, self._right))
        if min(self.lambda3, self.lambda4) < -500 or not is_held:
            raise ValueError(f"the quantiles of {self:.6g} overflow; shapes must be at least -500")

    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none.

        The k-th moment exists when both shapes exceed -1/k.
        """
        a, b = np.array([self.lambda3, self.lambda4])
        log_y, log_1my, weights = tanh_sinh(4.6, 921)
        with np.errstate(all="ignore"):
            # Each power's own moments are closed forms; only the tamer mixed ones are integrated.
            (u, u2, u3, u4), (v, v2, v3, v4) = _centred(a, log_y), _centred(b, log_1my)
            product = u * v * weights
            second = u2 + v2 - 2 * product.sum()
            third = u3 - v3 - 3 * product @ (u - v) if a != b else 0
            fourth = u4 + v4 - product @ (4 * u * u - 6 * u * v + 4 * v * v)
            mean = self.lambda1 + (a - b) / (1 + a) / (1 + b) / self.lambda2
            variance = second / self.lambda2 / self.lambda2
            values = mean, variance, third / second**1.5, fourth / second**2
        return Moments(*with_divergence(self.lambda3, self.lambda4, *map(float, values)))


def _centred(a: float, log_y: Array) -> tuple[Array, float, float, float]:
    """The Box-Cox power less its mean, and its second, third and fourth central moments."""
    p = 1 / (1 + a)
    second = p * p / (1 + 2 * a)
    shared = second * p / (1 + 3 * a)
    c = _nonzero(a)
    centred = np.expm1(c * log_y) / c + p if a < 1 else (np.exp(a * log_y) - p) / a
    return centred, second, 2 * (a - 1) * shared, 3 * shared * p * (2 * a * a - a + 3) / (1 + 4 * a)
