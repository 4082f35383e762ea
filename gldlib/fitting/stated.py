"""A smooth distribution through a few stated quantiles, such as an expert gives."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
from scipy.optimize import least_squares, minimize_scalar
from scipy.special import boxcox, logit, ndtr, ndtri

from gldlib._arguments import Array, finite, fraction
from gldlib._warning import warn
from gldlib.distributions.base import Distribution
from gldlib.distributions.bent import Bend, bounds
from gldlib.distributions.fkml import FKML
from gldlib.fitting.fit_input import Target
from gldlib.fitting.humps import NORMAL_SHAPE
from gldlib.fitting.result import Fit, FitWarning, Ruler
from gldlib.fitting.structure import Support, bent, choose_bend

_EXACT = 1e-8  # a smaller miss, in log-odds, is rounding
# If misses are certain, a shape that strays by 1 from the normal's counts as a miss of this size.
# Otherwise a tail that no quantile holds would go to any length for a trifling gain.
_PULL = 0.1
_GROSS = 0.02  # a larger one, in probability, gets a warning


class Stated(Target):
    def __init__(self, quantiles: Mapping[float, float]) -> None:
        if not hasattr(quantiles, "items"):
            raise TypeError(
                "quantiles must map probabilities to values, as in {0.1: 12, 0.5: 20, 0.9: 45}; "
                f"got {quantiles!r:.60}"
            )
        pairs = sorted(
            (fraction("a probability", p), finite("a quantile", x)) for p, x in quantiles.items()
        )
        if len(pairs) < 3:
            raise ValueError(f"a shape needs at least three quantiles, got {len(pairs)}")
        for (p, x), (q, y) in itertools.pairwise(pairs):
            if not (p < q and 1e-150 < y - x < 1e150):
                fault = "out of order" if y <= x else "too near or too far apart for a float"
                raise ValueError(f"the quantiles are {fault}: Q({p:g}) = {x:g}, Q({q:g}) = {y:g}")
        self.n, (self.p, self.x) = math.inf, np.transpose(pairs)

    def quantiles(self, p: Array) -> Array:
        return np.asarray(np.interp(p, self.p, self.x))

    def _distance(self, candidate: Distribution) -> float:
        return float(np.abs(candidate.cdf(self.x) - self.p).max())

    def left_out(self, candidate: Distribution) -> int:
        low, high = candidate.support()
        return int(np.sum((self.x < low) | (self.x > high)))

    def misses(self, candidate: Distribution) -> list[str]:
        found = []
        if self.distance(candidate) > 1e-6:
            ruler = Ruler(candidate)
            listed = "; ".join(
                f"Q({p:g}) is {ruler.place(fitted, 4)} for {x:.10g}"
                for p, fitted, x in zip(self.p, candidate.ppf(self.p), self.x)
            )
            found.append(f"No member passes through all these quantiles. In the nearest, {listed}.")
        if not self.p[0] < 0.5 < self.p[-1]:
            side = "below" if self.p[0] >= 0.5 else "above"
            found.append(
                f"No quantile {side} the median was stated, so that half of the fit is a guess. "
                "State one there."
            )
        return found


def fit_quantiles(quantiles: Mapping[float, float], support: Support = None) -> Fit:
    """Return a smooth distribution that has the stated quantiles, or comes nearest to them.

    It is an FKML. Three quantiles leave one shape free, and the member taken has tails nearest
    those of a shifted lognormal through them, which for even spacing is the normal; if they are
    very skewed, it is bent onto that lognormal's range. Four are matched exactly if the family
    allows. More seldom can be, and `cautions` then lists the misses. Beyond the outermost
    quantiles the tails are the family's guess.

    Parameters
    ----------
    quantiles : dict
        Three or more probabilities, each with the value that has that probability below it.
    support : (low, high), optional
        As for `fit`.

    Warns
    -----
    FitWarning
        If a stated probability is missed by more than 0.02.

    Examples
    --------
    >>> cost = fit_quantiles({0.1: 12, 0.5: 20, 0.9: 45}, support=(0, None)).best
    >>> cost.ppf([0.1, 0.5, 0.9]).round(6).tolist()
    [12.0, 20.0, 45.0]
    """
    stated, (low, high) = Stated(quantiles), bounds(support)
    if (outside := stated.x[(stated.x <= low) | (stated.x >= high)]).size:
        raise ValueError(f"the quantile {outside[0]:g} is not inside support={support!r}")
    through = _nearest(stated.p, stated.x, bend := _bend(low, high, stated))
    # A larger shape makes the density rise abruptly from its end. A bend there makes it smooth.
    if stated.p.size == 3 and max(through.params[2:]) > 0.5:
        least, most = _lognormal(stated.p, stated.x, np.array([0.0, 1.0]))
        bend = _bend(max(low, least), min(high, most), stated)
        through = _nearest(stated.p, stated.x, bend)
    result = Fit._of([bent(through, bend)], stated, "quantiles")
    if result.distances[0] > _GROSS:
        warn(" ".join(result.cautions), FitWarning)
    return result


def _bend(low: float, high: float, stated: Stated) -> Bend | None:
    """With no data to hold the tails, only a wide knee keeps them from piling up at two bounds."""
    if math.isfinite(high - low):
        return Bend(low, high, high - low)
    return choose_bend(low, high, *stated.quantiles(np.array([0.25, 0.75])))


def _nearest(p: Array, values: Array, bend: Bend | None) -> FKML:
    """Search shapes up to 2. Larger ones bend the density sharply, and must be exact to win."""
    if p[0] < 1e-9 or p[-1] > 1 - 1e-9 or np.diff(p).min() < 1e-12 * p[-1]:
        raise ValueError("the probabilities are too near 0, 1 or one another to fix a shape")
    straighten = bend.backward if bend else np.asarray
    x = straighten(values)
    if not np.isfinite(x).all() or np.diff(x).min() <= 1e-12 * np.ptp(x):
        raise ValueError("the quantiles are too near one another, or a bound, to fix a shape")
    origin, unit = x[x.size // 2], np.ptp(x)
    z, start = (x - origin) / unit, np.full(2, NORMAL_SHAPE)
    if p.size == 3:
        levels = ndtr(ndtri(p[[0, 2]]) + np.array([-1, 1]))
        outer = straighten(_lognormal(p, values, levels))  # infinite if it leaves the support
        outer = (np.where(np.isinf(outer), _lognormal(p, x, levels), outer) - origin) / unit
        # They are held loosely, and the longer tail counts for more, as it does in any total.
        reach = np.abs(outer - z[[0, 2]])
        loose = 0.01 * reach / reach.max()
        firmness = np.insert(loose, 1, np.ones(3))
        start = _descend(np.insert(levels, 1, p), np.insert(outer, 1, z), firmness, start, 2)[1]
    miss, shapes = _descend(p, z, 1, start, 2)
    if miss > _EXACT:
        starts = itertools.product([0, 1.5, 6, 40], repeat=2)
        found = [_descend(p, z, 1, np.array(start), 200) for start in starts]
        exact = [end for miss, end in found if miss < _EXACT]
        nearest = _descend(p, z, 1, start, 2, _PULL)[1]
        shapes = min(exact, key=lambda end: np.abs(end).max(), default=nearest)
    shift, stretch = _line(p, z, 1, shapes)[0]
    return FKML(origin + unit * shift, 1 / (unit * stretch), *shapes)


def _line(p: Array, x: Array, firmness: Array | int, shapes: Array) -> tuple[Array, Array]:
    """For given shapes, return the best shift and stretch, and the misses in log-odds."""
    curve = boxcox(p, shapes[0]) - boxcox(1 - p, shapes[1])
    weights = firmness / np.gradient(x, logit(p))
    columns = np.c_[np.ones(p.size), curve / np.ptp(curve)] * weights[:, None]
    coefficients = np.linalg.lstsq(columns, x * weights)[0]
    return coefficients / [1, np.ptp(curve)], columns @ coefficients - x * weights


def _descend(
    p: Array, x: Array, firmness: Array | int, start: Array, highest: float, pull: float = 0
) -> tuple[float, Array]:
    """Return the largest miss, and the shapes, where least squares ends."""
    options = {"bounds": (-10, highest), "gtol": 1e-15, "max_nfev": 100}

    def residuals(shapes: Array) -> Array:
        return np.append(_line(p, x, firmness, shapes)[1], pull * (shapes - NORMAL_SHAPE))

    end = least_squares(residuals, start, **options)
    return float(np.abs(end.fun).max()), np.asarray(end.x)


def _lognormal(p: Array, x: Array, levels: Array) -> Array:
    """A lower and an upper quantile of the shifted, perhaps mirrored, lognormal through three."""
    z, gaps = ndtri(np.r_[p[[0, 2]], levels]) - ndtri(p[1]), x[[0, 2]] - x[1]

    def error(sigma: float) -> float:
        below, above = boxcox(np.exp(z[:2]), sigma) / gaps
        return float(np.log(above / below) ** 2)

    sigma = minimize_scalar(error, bounds=(-4, 4)).x or 1e-9
    curve = np.expm1(sigma * z) / sigma
    return np.asarray(x[1] + gaps * curve[2:] / curve[:2])
