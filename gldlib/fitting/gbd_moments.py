"""The GBD with four given moments, which is a closed form."""

import math

from gldlib.distributions.base import Distribution
from gldlib.distributions.gbd import GBD
from gldlib.samples.moments import Moments

# On the gamma line the exponents are infinite. Their sum is held at this, which matches the
# kurtosis to about eight digits; any larger, and beta1 + beta2 would lose more than that gains.
_LARGEST = 1e9


def match_gbd(moments: Moments) -> list[Distribution]:
    """Return the GBD with these moments, or nothing if they lie beyond the gamma line."""
    mean, variance, skewness, kurtosis = moments
    above_floor = kurtosis - 1 - skewness**2
    below_gamma = 3 + 1.5 * skewness**2 - kurtosis
    if above_floor < 1e-9 * kurtosis or below_gamma < -1e-12 * kurtosis:
        return []
    r = 3 * above_floor / max(below_gamma, 3 * above_floor / _LARGEST)
    lean = (r + 2) * abs(skewness)
    root = math.sqrt(lean**2 + 16 * (r + 1))
    # The beta's shapes are r (1 -+ lean / root) / 2; the smaller is written so as not to cancel.
    smaller = 8 * r * (r + 1) / (root * (root + lean))
    p, q = (smaller, r - smaller) if skewness >= 0 else (r - smaller, smaller)
    if smaller < 1e-12:  # an exponent could not be told from -1
        return []
    width = math.sqrt(variance) * root / 2
    return [GBD(mean - width * p / r, width, p - 1, q - 1)]
