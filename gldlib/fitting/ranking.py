"""Putting candidates in the order in which a statistician would choose them."""

import math
from collections.abc import Sequence

from gldlib.distributions.base import Distribution
from gldlib.distributions.burr import Burr
from gldlib.distributions.gbd import GBD
from gldlib.distributions.halves import Lambda
from gldlib.fitting.result import Fit
from gldlib.fitting.targets import Sample, Target

# The distance from a sample to its own true distribution is about 0.87 / sqrt(n), give or take
# 0.26 / sqrt(n). A flaw counts as this much distance, so it decides only among close rivals.
_FLAW = 0.5


def rank(
    candidates: Sequence[Distribution], target: Target, method: str, *, reorder: bool = True
) -> Fit:
    """Order by distance plus a handicap for each flaw. Ties keep the order given."""
    distances = [target.distance(candidate) for candidate in candidates]
    left_out = [target.left_out(candidate) for candidate in candidates]

    def score(i: int) -> float:
        flaws = (left_out[i] > 0) + oddness(candidates[i])
        return round(distances[i] + flaws * _FLAW / math.sqrt(target.n), 9)

    order = sorted(range(len(candidates)), key=score if reorder else None)
    if method == "auto" and isinstance(target, Sample):
        limit = score(order[0]) + _FLAW / math.sqrt(target.n)
        rivals = [i for i in order if score(i) <= limit]
        pilot = target.thinned(2000)
        order[: len(rivals)] = sorted(rivals, key=lambda i: -_evidence(candidates[i], pilot))
    return Fit(
        tuple(candidates[i] for i in order),
        tuple(distances[i] for i in order),
        tuple(left_out[i] for i in order),
        method,
        target.n,
    )


def _evidence(candidate: Distribution, sample: Sample) -> float:
    """The log-likelihood, less a handicap for flaws. Unlike the distance, it sees the tails."""
    return round(float(candidate.logpdf(sample.values).sum()) - 4 * oddness(candidate), 4)


def oddness(candidate: Distribution) -> float:
    """A GLD shape above 1 ends its tail in a cliff; above 10, in a thin shelf and a kink too."""
    if isinstance(candidate, GBD):  # a negative exponent is a pole
        return sum(exponent < 0 for exponent in candidate.params[2:]) / 2
    if isinstance(candidate, Burr):  # so is a cdf that starts like a power below 1
        return (candidate._powers[0] < 1) / 2
    if not isinstance(candidate, Lambda):
        return 0
    return sum((shape > 1) + (shape > 10) for shape in candidate.params[2:]) / 2
