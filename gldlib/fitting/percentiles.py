"""The method of percentiles: match a median, a spread and two ratios of percentile gaps."""

import math
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, finite, fraction, positive, real_array
from gldlib.distributions.base import Distribution
from gldlib.distributions.gld import GLD
from gldlib.distributions.inversion import LOG_HALF
from gldlib.distributions.lower_half import powers
from gldlib.distributions.regions import shape_region
from gldlib.fitting.fit_input import Target
from gldlib.fitting.mesh import ShapeEquations
from gldlib.fitting.observed import Sample, any_target
from gldlib.fitting.result import NoFitError
from gldlib.fitting.roots import find_shapes


class Percentiles(NamedTuple):
    """The four percentile statistics, rho1 to rho4.

    The spread runs from the quantile at u to that at 1 - u. The tail ratio is its part below the
    median over its part above, and the tail weight is the interquartile range over the spread.
    """

    median: float
    spread: float
    tail_ratio: float
    tail_weight: float

    def __repr__(self) -> str:
        return f"Percentiles({', '.join(f'{k}={v:.6g}' for k, v in self._asdict().items())})"


def percentile_statistics(source: Any, u: float = 0.1) -> Percentiles:
    """Return the median, spread, tail ratio and tail weight of data or of a distribution.

    Parameters
    ----------
    source : array_like, Histogram or distribution
        A sample's quantile at p is its (n + 1)p-th smallest value, interpolated. A histogram's
        observations are spread evenly within each class.
    u : float
        The outer percentiles are at u and 1 - u, with 0 < u < 1/4.

    Raises
    ------
    NoFitError
        If there are too few observations for `u`, or percentiles are tied.

    Examples
    --------
    >>> percentile_statistics([1, 2, 3, 4, 5, 6, 7, 8, 13])
    Percentiles(median=5, spread=12, tail_ratio=0.5, tail_weight=0.416667)
    """
    return _measure(any_target(source), _checked(u))


def shape_percentiles(
    lambda3: ArrayLike, lambda4: ArrayLike, u: float = 0.1
) -> tuple[Array, Array]:
    """Return the GLD's tail ratio and tail weight for arrays of shapes; nan where invalid.

    Examples
    --------
    >>> [round(float(rho), 3) for rho in shape_percentiles(1, 1)]
    [1.0, 0.625]
    """
    a, b = np.broadcast_arrays(real_array("lambda3", lambda3), real_array("lambda4", lambda4))
    with np.errstate(all="ignore"):
        log_ratio, log_odds = _statistics(_checked(u), a.ravel(), b.ravel()).reshape(2, *a.shape)
        blank = np.where(shape_region(a, b) > 0, 0, np.nan)
        return np.exp(log_ratio) + blank, 1 / (1 + np.exp(-log_odds)) + blank


def match_percentiles(
    median: float, spread: float, tail_ratio: float, tail_weight: float, u: float = 0.1
) -> list[Distribution]:
    """Return every GLD that has the given percentile statistics, smallest shapes first.

    Shapes are searched from -30 up to where (1 - u)**shape is 1e-10 and a shape no longer
    shows in the percentiles: 218 for u = 0.1, and never more than 10,000.

    Parameters
    ----------
    median, spread, tail_ratio, tail_weight : float
        As from `percentile_statistics`; rho1 to rho4 in Karian and Dudewicz.
    u : float
        The outer percentiles are at u and 1 - u, with 0 < u < 1/4.

    Examples
    --------
    >>> from scipy import stats
    >>> matches = match_percentiles(*percentile_statistics(stats.norm()))
    >>> print(len(matches), f"{matches[0]:.4g}")
    6 GLD(0, 0.2142, 0.1488, 0.1488)
    """
    median, spread, u = finite("median", median), positive("spread", spread), _checked(u)
    ratio, weight = positive("tail_ratio", tail_ratio), fraction("tail_weight", tail_weight)
    shapes = find_shapes(_equations(u), math.log(ratio), math.log(weight / (1 - weight)))
    gaps = _gaps(u, *np.reshape(shapes, (-1, 2)).T).sum(axis=0)
    rates = [gap / spread for gap in gaps.tolist()]
    half = np.array(LOG_HALF)
    return [
        GLD(median - float(powers(half, half, a, b)) / rate, rate, a, b)
        for (a, b), rate in zip(shapes, rates, strict=True)
    ]


def by_percentiles(target: Target, family: str, u: float = 0.1) -> list[Distribution]:
    """Match the target's percentiles, or explain why that cannot be done."""
    rho = _measure(target, _checked(u))
    if matches := match_percentiles(*rho, u):
        return matches
    raise NoFitError(
        f"no GLD has tail ratio {rho.tail_ratio:.4g} with tail weight {rho.tail_weight:.4g} at "
        f"u = {u:g}; try another u, or method='moments' with family='egld'"
    )


def summary(target: Target, u: float = 0.1) -> Array:
    """The same information as the four statistics, as a location and three lengths."""
    low, first, median, third, high = target.quantiles(_probabilities(u))
    return np.array([median, median - low, high - median, third - first])


def _checked(u: float) -> float:
    if not 1e-15 < finite("u", u) < 0.25:
        raise ValueError(f"u must lie strictly between 0 and 1/4, got {u}")
    return float(u)


def _probabilities(u: float) -> Array:
    return np.array([u, 0.25, 0.5, 0.75, 1 - u])


def _measure(target: Target, u: float) -> Percentiles:
    if isinstance(target, Sample) and (target.n + 1) * u < 1 - 1e-9:
        raise NoFitError(
            f"u = {u:g} needs at least {math.ceil(1 / u - 1 - 1e-9)} observations; with "
            f"{target.n}, u must be at least 1/{target.n + 1}"
        )
    median, left, right, middle = summary(target, u).tolist()
    if min(left, right, middle, left + right - middle) <= 1e-14 * (left + right):
        shown = ", ".join(f"{q:g}" for q in target.quantiles(_probabilities(u)))
        raise NoFitError(
            f"the percentiles at u, 1/4, 1/2, 3/4 and 1 - u are tied ({shown}); try a smaller u, "
            "method='moments', or a Histogram if the values were rounded"
        )
    return Percentiles(median, left + right, left / right, middle / (left + right))


def _gaps(u: float, a: Array, b: Array) -> Array:
    """The four gaps between the five percentiles of y**a - (1 - y)**b."""
    (logs, ratios), shapes = _logs(u), np.concatenate([a, b])
    falls = np.exp(logs * shapes) * np.expm1(ratios * shapes)  # expm1: they cancel near the origin
    return np.asarray(-(falls[:, : a.size] + falls[::-1, a.size :]))


@lru_cache(maxsize=32)
def _logs(u: float) -> tuple[Array, Array]:
    """The log of each gap's upper probability, and of its lower one over that."""
    logs = np.array([*map(math.log, (u, 0.25, 0.5, 0.75)), math.log1p(-u)])[:, None]
    return logs[1:], logs[:-1] - logs[1:]


def _statistics(u: float, a: Array, b: Array) -> Array:
    """The log of the tail ratio and the log-odds of the tail weight."""
    g1, g2, g3, g4 = _gaps(u, a, b)
    return np.log([(g1 + g2) / (g3 + g4), (g2 + g3) / (g1 + g4)])


@lru_cache(maxsize=32)
def _equations(u: float) -> ShapeEquations:
    highest = min(10_000, math.log(1e-10) / math.log1p(-u))
    return ShapeEquations(partial(_statistics, u), lowest=-30, highest=highest, pole=False)
