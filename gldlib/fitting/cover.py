"""The closest fit whose support holds every observation.

A summary of a distribution (its moments, say) is written so that shifting and stretching act on
it linearly. For given shapes the best shift and stretch that cover the data are then a tiny
non-negative least-squares problem, and only the two shapes are left to search.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize, nnls

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.fitting.families import Family, Point
from gldlib.fitting.fit_input import Known, Target

Summary = Callable[[Target], Array]  # a location and three lengths
_SHIFT = np.array([1.0, 0, 0, 0])  # what a shift of one adds to a summary


def closest_covering(
    target: Target, summary: Summary, family: Family, starts: Sequence[Point]
) -> Distribution | None:
    """Return the covering member whose summary is nearest the target's, from the best start.

    None means that no start could cover.
    """
    origin = float(target.quantiles(np.array([0.5]))[0])
    wanted = summary(target) - origin * _SHIFT
    unit = float(np.linalg.norm(wanted))
    wanted /= unit
    low, high = ((end - origin) / unit for end in target.ends())

    def place(point: Point) -> tuple[float, float, float]:
        member = family.member(point)
        offered = summary(Known(member))
        if not np.isfinite(offered).all():
            return math.inf, 0, 1
        return _place(wanted, offered, (low, high), member.support())

    def misfit(point: Point) -> float:
        return min(place(point)[0], 1e6)  # finite, so that the simplex can compare and move on

    start = np.array(min(starts, key=misfit), dtype=float)
    simplex = start + np.array([[0, 0], [-0.3, 0], [0, 0.15]])
    options = {"initial_simplex": simplex, "xatol": 3e-3, "fatol": 1e-6, "maxfev": 250}
    best = minimize(misfit, start, method="Nelder-Mead", options=options).x
    error, shift, stretch = place(best)
    if error == math.inf:
        return None
    found = family.moved(family.member(best), origin + unit * shift, unit * stretch)
    return found if target.left_out(found) == 0 else None


def _place(
    wanted: Array, offered: Array, needed: tuple[float, float], support: tuple[float, float]
) -> tuple[float, float, float]:
    """Return the least squared error of the shifted and stretched summary, and those two.

    Every (shift, stretch) that covers is the tightest one, plus moves that can only widen it.
    """
    (low, high), (first, last) = needed, support
    if math.isfinite(last - first):  # stretch about either end
        least = (high - low) / (last - first)
        tightest, moves = [low - least * first, least], [[-first, 1], [-last, 1]]
    elif math.isfinite(first):  # stretch about the end, or shift outwards
        tightest, moves = [low, 0], [[-first, 1], [-1, 0]]
    elif math.isfinite(last):
        tightest, moves = [high, 0], [[-last, 1], [1, 0]]
    else:
        tightest, moves = [0, 0], [[0, 1], [1, 0], [-1, 0]]
    columns = np.array([_SHIFT, offered])
    amounts, error = nnls((moves @ columns).T, wanted - tightest @ columns)
    shift, stretch = tightest + amounts @ moves
    return (error**2, shift, stretch) if stretch > 0 else (math.inf, 0, 1)
