"""Every Burr distribution with four given moments."""

import math
from functools import partial

import numpy as np

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.distributions.burr import Burr, burr_moments
from gldlib.fitting.families import FAMILIES, are_alike
from gldlib.fitting.mesh import ShapeEquations
from gldlib.fitting.roots import find_shapes
from gldlib.samples.moments import Moments


def match_burr(moments: Moments) -> list[Distribution]:
    """Return the solutions of Type XII and then those of Type III, each by falling k."""
    mean, variance, skewness, kurtosis = moments
    matches: list[Distribution] = []
    for is_twelve, equations in _EQUATIONS.items():
        roots = find_shapes(equations, skewness / math.sqrt(kurtosis), math.log(kurtosis))
        c, k = _shapes(is_twelve, *np.reshape(roots, (-1, 2)).T)
        centre, deviation = burr_moments(c, k)[:2]
        for i in np.argsort(-k):
            found = Burr(c[i], k[i], -centre[i] / deviation[i], 1 / deviation[i])
            # The types coincide at k = 1, and next to a limit many shapes give one distribution.
            if not any(are_alike(found, other, 1e-8) for other in matches):
                matches.append(found)
    return [FAMILIES[Burr].moved(d, mean, math.sqrt(variance)) for d in matches]


def _shapes(is_twelve: bool, a: Array, b: Array) -> tuple[Array, Array]:
    """Turn the root finder's coordinates, which run from -1 upwards, into c and k.

    They set the powers of the two tails, so that every point has a fourth moment.
    """
    left, right = 1 / (1 + a), 4 + 1 / (1 + b)
    return (left, right / left) if is_twelve else (-right, left / right)


def _statistics(is_twelve: bool, a: Array, b: Array) -> Array:
    _, _, skewness, kurtosis = burr_moments(*_shapes(is_twelve, a, b))
    return np.array([skewness / np.sqrt(kurtosis), np.log(kurtosis)])


_EQUATIONS = {
    is_twelve: ShapeEquations(partial(_statistics, is_twelve), -1, 10_000, whole_plane=True)
    for is_twelve in (True, False)
}
