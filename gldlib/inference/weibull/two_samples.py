"""Comparing two independent samples of lifetimes, and choosing the longer-lived."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Seed, positive
from gldlib.inference.weibull.estimators import Estimate, estimate
from gldlib.inference.weibull.simulation import Pivots, Sizes, pivots, sizes
from gldlib.inference.weibull.summaries import Outcome, Simulated, outcome, share


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns. "greater" means that the first sample has the greater value.

    Attributes
    ----------
    first, second : (shape, scale)
        The maximum likelihood estimates.
    pivots : Pivots

    Examples
    --------
    >>> both = compare([3, 5, 6, 8, 9], [30, 50, 60, 80], rng=1, n_simulations=2000)
    >>> both.shape_test().pvalue > 0.5, both.scale_test("less").pvalue < 0.01
    (True, True)
    """

    first: Estimate
    second: Estimate
    pivots: Pivots

    def shape_test(self, alternative: str = "two-sided", ratio: float = 1) -> Outcome:
        """Return (statistic, pvalue) for the first shape being `ratio` times the second."""
        statistic = self.first.shape / self.second.shape / positive("ratio", ratio)
        return outcome(statistic, self.pivots.shape_pivot(), alternative)

    def scale_test(self, alternative: str = "two-sided") -> Outcome:
        """Return (statistic, pvalue) for equal scales. It assumes that the shapes are equal."""
        (c1, b1), (c2, b2) = self.first, self.second
        statistic = (c1 + c2) / 2 * (math.log(b1) - math.log(b2))
        return outcome(statistic, self.pivots.scale_pivot(), alternative)


def compare(
    first: ArrayLike,
    second: ArrayLike,
    rng: Seed = None,
    *,
    n: Sizes | None = None,
    n_simulations: int | None = None,
) -> Comparison:
    """Fit a Weibull to each of two independent samples, of any sizes, for exact tests.

    Parameters
    ----------
    first, second : array_like
        Positive lifetimes.
    n : int or pair, optional
        The units in each test, if each was stopped at its last listed failure.
    rng, n_simulations
        As for `pivots`.

    Examples
    --------
    >>> import gldlib as gl
    >>> x, y = gl.datasets.load("weibull_two_samples", "value").reshape(2, 30)
    >>> print(f"{compare(x, y, rng=1, n_simulations=2000).scale_test().statistic:.3f}")
    -0.559
    """
    for name, data in (("first", first), ("second", second)):
        try:
            estimate(data)
        except (TypeError, ValueError) as error:
            raise type(error)(f"in the {name} sample, {error}") from None
    counts = np.size(first), np.size(second)
    units, failed = sizes(counts if n is None else n, counts, 2, 2)
    found = pivots(units, failed, n_simulations=n_simulations, rng=rng)
    return Comparison(estimate(first, n=units[0]), estimate(second, n=units[1]), found)


def correct_selection(effect: float, pair: Pivots) -> Simulated:
    """Return the probability that the larger of two scales also has the larger estimate.

    Parameters
    ----------
    effect : float
        (b₁/b₂)^c, where c is the shape of both populations.
    pair : Pivots
        The pivots of two samples.

    Examples
    --------
    >>> print(f"{correct_selection(1.4, pivots((30, 30), n_simulations=20_000, rng=1)):.2f}")
    0.89
    """
    if not isinstance(pair, Pivots):
        raise TypeError(f"pair must be pivots, such as pivots((30, 30)); got {pair!r:.60}")
    if len(pair.n) != 2:
        raise ValueError("pair must be the pivots of two samples, such as pivots((30, 30))")
    first_wins = pair.scale_pivot(1 / positive("effect", effect)) > 0
    return share(int(np.sum(first_wins == (effect >= 1))), first_wins.size)
