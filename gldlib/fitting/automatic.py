"""The method for someone who just wants a good fit: pool the matches, and search if need be."""

import contextlib
import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit, logit

from gldlib._arguments import Array
from gldlib.distributions.base import Distribution
from gldlib.distributions.fkml import FKML
from gldlib.distributions.gbd import GBD
from gldlib.distributions.gld import GLD
from gldlib.fitting import likelihood, lmoments, moments, percentiles
from gldlib.fitting.cover import closest_covering
from gldlib.fitting.families import FAMILIES
from gldlib.fitting.ranking import oddness
from gldlib.fitting.result import NoFitError
from gldlib.fitting.targets import Known, Sample, Target

_KINDS: dict[str, list[type]] = {"egld": [GLD, GBD], "gld": [GLD], "gbd": [GBD], "fkml": [FKML]}
_MATCHES: dict[type, list[Callable[[Target, str], list[Distribution]]]] = {
    GLD: [moments.by_moments, lmoments.by_lmoments, percentiles.by_percentiles],
    GBD: [moments.by_moments],
    FKML: [lmoments.by_lmoments],
}
_CLOSE = 0.7  # in units of 1 / sqrt(n); most fits from the right family are closer than this
_PILOT = 20_000  # candidates come from this many order statistics, and are judged on all


def automatically(target: Target, family: str) -> list[Distribution]:
    """Return the matched solutions that cover the data, and searched ones if none is good."""
    pilot, pool, steadiest = target.thinned(_PILOT), [], None
    for kind in _KINDS[family]:
        for match in _MATCHES[kind]:
            with contextlib.suppress(NoFitError):
                matches = match(pilot, kind.__name__.lower())
                pool += matches
                if match is lmoments.by_lmoments:
                    steadiest = matches[0]
    if isinstance(target, Known):
        if not pool:
            raise NoFitError(f"no matching method has a solution in the family {family!r}")
        return pool
    kept = [d for d in pool if not target.left_out(d)]
    noise = 1 / math.sqrt(target.n)
    # L-moments give the most trustworthy tails. Without a covering match of theirs, a percentile
    # fit can look close and still be wild beyond its outer percentiles.
    vouched = steadiest is None or (steadiest in kept and not oddness(steadiest))
    if vouched and any(not oddness(d) and target.distance(d) < _CLOSE * noise for d in kept):
        return kept
    kept += filter(None, (_search(target, kind, pool) for kind in _KINDS[family]))
    # Far from the family (two humps, say) quantiles are a poor guide to the gap between cdfs.
    far = all(target.distance(d) > max(2 * _CLOSE * noise, 0.05) for d in kept)
    if far and family != "gbd" and isinstance(target, Sample):
        with contextlib.suppress(NoFitError):
            optima = likelihood.by_starship(target.thinned(500), family.removeprefix("e"))
            kept += [d for d in optima if not target.left_out(d)]
    if not kept:
        raise NoFitError(f"no member of the family {family!r} covers the data; try 'egld'")
    return kept


def _search(target: Target, kind: type, pool: list[Distribution]) -> Distribution | None:
    """The covering member nearest the data's quantiles, each weighted by its precision."""
    count = int(min(target.n, 24))
    p = np.sin(np.pi / 2 * np.arange(1, count + 1) / (count + 1)) ** 2
    p = p.clip(1 / (target.n + 1), target.n / (target.n + 1))
    low, high = (target.quantiles(expit(logit(p) + side)) for side in (-0.8, 0.8))
    widths = high - low
    typical = np.median(widths[widths > 0]) if widths.any() else np.ptp(target.ends())
    # Tied values make a width zero, and must not get all the weight.
    floor = typical * (1e-6 if widths.all() else 0.5)
    weights = np.sqrt(p * (1 - p)) * typical / np.maximum(widths, floor)

    def summary(source: Target) -> Array:
        return np.asarray(weights * source.quantiles(p))

    family = FAMILIES[kind]
    smooth = [d for d in pool if isinstance(d, kind) and oddness(d) < 1]
    starts = [*filter(None, map(family.point, smooth)), *family.landmarks]
    return closest_covering(target, summary, weights, family, starts)
