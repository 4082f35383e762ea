"""The order of a matching method's solutions, which all have the statistics that were asked for."""

import math
from collections.abc import Sequence

from gldlib.distributions.base import Distribution
from gldlib.fitting.targets import Target

# The distance from a sample to its own true distribution is about 0.87 / sqrt(n), give or take
# 0.26 / sqrt(n). A flaw counts as this much distance, so it decides only among close rivals.
_FLAW = 0.5


def rank(candidates: Sequence[Distribution], target: Target) -> list[Distribution]:
    """Order by distance plus a handicap for each flaw. Ties keep the order given."""

    def score(d: Distribution) -> float:
        flaws = (target.left_out(d) > 0) + d._roughness
        return round(target.distance(d) + flaws * _FLAW / math.sqrt(target.n), 9)

    return sorted(candidates, key=score)
