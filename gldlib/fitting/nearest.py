"""The member of a family that is nearest a given quantile function, among those that cover.

Nearness is a sum of squares. An error in a quantile counts twice: as the error that it makes in
the cdf, which rules where the density is high, and as a relative error, which rules in the tails.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import pchip_interpolate
from scipy.optimize import leastsq
from scipy.special import expit, logit

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.fitting.families import FAMILIES

LEVELS = np.sin(np.pi / 2 * np.arange(1, 26) / 26) ** 2  # 0.004 to 0.996, closest in the tails
_LOWER, _QUARTER, _MEDIAN, _UPPER = 6, 8, 12, 18  # their places: 0.17, 0.27, 0.5 and 0.83
# The worth of a relative error. Beside a pole no member suits both ends: a smaller weight then
# lets Q(0.99) stray, and a larger one the cdf. Elsewhere it hardly matters.
_TAILS = 0.5
_RARE = 1e-9  # an observation further out than this is covered only in name
_PROBES = np.r_[LEVELS, _RARE, 1 - _RARE, 0, 1]


def nearest(kind: type, curve: Array, ends: tuple[float, float]) -> tuple[float, Distribution]:
    """Return the squared distance and the member, for quantiles at `LEVELS` and a range to hold."""
    origin, unit = curve[_MEDIAN], curve[_UPPER] - curve[_LOWER] or np.ptp(ends)
    wanted, needed = (curve - origin) / unit, (np.array(ends) - origin) / unit
    spread = max(wanted[-3] - wanted[2], 1)  # of all but 3% at each end
    reach, furthest = (spread + np.abs(x) for x in (wanted, needed))

    knots, heights = _cdf_table(wanted)

    def errors(x: Array) -> Array:
        inner, short = x[..., : LEVELS.size], (x[..., -4:-2] - needed) * [1, -1]
        cdf = np.interp(inner, knots, heights) - LEVELS
        relative = np.concatenate([(inner - wanted) / reach, short.clip(0) / furthest], axis=-1)
        return np.concatenate([cdf, _TAILS * relative], axis=-1)

    def least_stretch(shape: Array, shift: float) -> Array:
        return np.asarray(((needed - shift) / shape[..., -2:]).max(axis=-1))

    def placed(theta: Array) -> tuple[Array, float]:
        """A shape and its stretch, which covers whatever the last coordinate is."""
        shape = _standard(kind, *theta[:2])
        return shape, float(np.hypot(least_stretch(shape, theta[2]).clip(0), theta[3]))

    def residuals(theta: Array) -> Array:
        shape, stretch = placed(theta)
        return errors(theta[2] + stretch * shape)

    with np.errstate(all="ignore"):
        angles, shapes = _starts(kind)
        least = least_stretch(shapes, 0)
        i = np.nanargmin((errors(np.maximum(least, 1)[:, None] * shapes) ** 2).sum(axis=1))
        start = np.r_[angles[i], 0, np.sqrt(max(1 - least[i] ** 2, 0.04))]
        theta = _descend(residuals, start)
        distance, stretch = float(np.sum(residuals(theta) ** 2)), placed(theta)[1]
    member = _member(kind, *theta[:2])
    lower, median, upper = member.ppf(LEVELS[[_LOWER, _MEDIAN, _UPPER]])
    factor = unit * stretch / (upper - lower)
    return distance, FAMILIES[kind].moved(
        member, origin + unit * theta[2] - factor * median, factor
    )


def _cdf_table(curve: Array) -> tuple[Array, Array]:
    """Values and their probabilities, close enough together that a search meets no corners.

    Past each end the cdf runs straight on, or a member could spill over a sharp edge at no cost.
    At a pole that would be too steep, and the slope of the whole outer quarter is used.
    """
    odds = np.linspace(-1, 1, 500) * logit(LEVELS[-1])
    runs = [
        np.abs(curve[[i, -1 - i]] - curve[[0, -1]]) / (LEVELS[i] - LEVELS[0]) for i in (1, _QUARTER)
    ]
    low, high = curve[[0, -1]] + [-1, 1] * np.maximum(*runs)
    inside = pchip_interpolate(logit(LEVELS), curve, odds)
    return np.r_[low, inside, high], np.r_[LEVELS[0] - 1, expit(odds), LEVELS[-1] + 1]


def _descend(residuals: Callable[[Array], Array], start: Array) -> Array:
    """Levenberg-Marquardt. MINPACK sizes its steps by the coordinates, so these start at one."""
    options = {"ftol": 1e-4, "epsfcn": 1e-10, "factor": 0.3, "maxfev": 200, "full_output": True}
    end = leastsq(lambda t: residuals(start + t - 1), np.ones(4), diag=np.ones(4), **options)[0]
    return np.asarray(start + end - 1)


def _member(kind: type, *angles: float) -> Distribution:
    """The sine keeps each coordinate within the family's box, and leaves the search smooth."""
    low, high = FAMILIES[kind].box
    return FAMILIES[kind].member(low + np.subtract(high, low) * (1 + np.sin(angles)) / 2)


@lru_cache(8)  # a step in the shift or the stretch leaves the shape as it was
def _standard(kind: type, *angles: float) -> Array:
    x = _member(kind, *angles).ppf(_PROBES)
    return np.asarray((x - x[_MEDIAN]) / (x[_UPPER] - x[_LOWER]))


@cache
def _starts(kind: type) -> tuple[Array, Array]:
    steps = np.linspace(-1.4, 1.4, 18)
    angles = np.array([(a, b) for a in steps for b in steps])
    return angles, np.array([_standard(kind, *pair) for pair in angles])
