"""Each family as a search sees it: two free coordinates for shape, then a shift and a stretch."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gldlib.distributions.base import Distribution
from gldlib.distributions.gbd import GBD
from gldlib.distributions.gld import GLD

Point = Sequence[float]


class Family(NamedTuple):
    member: Callable[[Point], Distribution]  # a standard member, for any two coordinates
    point: Callable[[Distribution], Point | None]  # its inverse; None where the map does not reach
    moved: Callable[[Distribution, float, float], Distribution]  # to shift + stretch * X
    landmarks: Sequence[Point]  # where to start when nothing better is known


def _clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def _gld_member(point: Point) -> Distribution:
    """Regions 3 and 4 as one strip, so that a search can pass through the origin."""
    r, w = _clip(point[0], -5, 12), _clip(point[1], 0, 1)
    r = r if abs(r) > 1e-9 else -1e-9
    return GLD(
        0, math.copysign(min(1, abs(r)), r), math.sinh(r * w) / 4, math.sinh(r * (1 - w)) / 4
    )


def _gld_point(d: Distribution) -> Point | None:
    left, right = (math.asinh(4 * shape) for shape in d.params[2:])
    return None if left * right < 0 else (left + right, left / (left + right))


def _inverse_scale_moved(d: Distribution, shift: float, stretch: float) -> Distribution:
    location, rate = d.params[:2]
    changes = {"lambda1": shift + stretch * location, "lambda2": rate / stretch}
    return dataclasses.replace(d, **changes)


def _gbd_member(point: Point) -> Distribution:
    return GBD(0, 1, *(math.expm1(_clip(value, -5, 12)) for value in point))


def _gbd_moved(d: Distribution, shift: float, stretch: float) -> Distribution:
    low, width, *exponents = d.params
    return GBD(shift + stretch * low, stretch * width, *exponents)


FAMILIES: dict[type, Family] = {
    GLD: Family(
        _gld_member,
        _gld_point,
        _inverse_scale_moved,
        [(r, w) for r in (-3, -1, 1, 3) for w in (0.05, 0.5, 0.95)],
    ),
    GBD: Family(
        _gbd_member,
        lambda d: [math.log1p(exponent) for exponent in d.params[2:]],
        _gbd_moved,
        [(p, q) for p in (-1, 0.5, 3) for q in (-1, 0.5, 3)],
    ),
}
