"""Intervals, tests and bounds from one sample of lifetimes."""

import math
from dataclasses import dataclass

import numpy as np

from gldlib._arguments import Array, Seed, fraction, one_of, positive
from gldlib._table import Table, Tabular
from gldlib._warning import warn
from gldlib.inference.weibull.estimators import estimate_checked
from gldlib.inference.weibull.lifetimes import Data, lifetimes
from gldlib.inference.weibull.simulation import Pivots, pivots_of
from gldlib.inference.weibull.summaries import (
    Interval,
    Outcome,
    Simulated,
    interval,
    outcome,
    quantile,
)

_LEAST_GAMMA = 0.8856031944108887  # the minimum of the gamma function


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Tabular):
    """What `analyze` returns. It prints as a table. Limits and p-values are `Simulated`.

    Attributes
    ----------
    shape, scale : float
        The estimates.
    pivots : Pivots
        The simulation behind every limit, which, if exact, also gives the power of the tests.

    Examples
    --------
    >>> import gldlib as gl
    >>> a = analyze(gl.datasets.load("ball_bearings"), rng=1, n_simulations=20_000)
    >>> print(f"{a.reliability(40):.2f} {a.reliability_bound(40, 0.9):.2f}")
    0.80 0.69
    """

    shape: float
    scale: float
    pivots: Pivots

    @property
    def exact(self) -> bool:
        """Whether the levels are exact, as for a complete test or one stopped at a failure."""
        return self.pivots.exact

    @property
    def unbiased_shape(self) -> Simulated:
        """The shape estimate, shrunk so that it is right on average."""
        factor = self.pivots.unbiasing_factor()
        return Simulated(self.shape * factor, self.shape * factor.error)

    def shape_interval(self, level: float = 0.95) -> Interval:
        """Return (low, high), a confidence interval for the shape."""
        return interval(self.shape / self.pivots.shape_pivot(), level)

    def scale_interval(self, level: float = 0.95) -> Interval:
        """Return (low, high), a confidence interval for the scale."""
        return interval(self._log_lives(1), level, np.exp)

    def shape_test(self, shape: float = 1, alternative: str = "two-sided") -> Outcome:
        """Return (statistic, pvalue) for this shape, against a "less" or "greater" one, or both."""
        statistic = self.shape / positive("shape", shape)
        return outcome(statistic, self.pivots.shape_pivot(), alternative)

    def scale_test(self, scale: float, alternative: str = "two-sided") -> Outcome:
        """Return (statistic, pvalue) for this scale, against a "less" or "greater" one, or both."""
        statistic = -self._log_hazard(positive("scale", scale))
        return outcome(statistic, self.pivots.scale_pivot(), alternative)

    def tolerance_limit(
        self, proportion: float, level: float = 0.95, side: str = "lower"
    ) -> Simulated:
        """Return a time that `proportion` of all units outlive, or for "upper" fail before."""
        share = fraction("proportion", proportion)
        k = -math.log(share) if side == "lower" else -math.log1p(-share)
        return self._bound(self._log_lives(k), level, side)

    def mean_bound(self, level: float = 0.95, side: str = "lower") -> Simulated:
        """Return a conservative bound on the mean life: its confidence is at least `level`.

        The "upper" bound holds only for a shape of 1 or more, and warns if that is in doubt.
        """
        factor = _LEAST_GAMMA if side == "lower" else 1
        bound = self._bound(self._log_lives(1) + math.log(factor), level, side)
        if side == "upper" and self.shape_test(1, "greater").pvalue > 1 - level:
            message = "the upper bound needs a shape of at least 1, which these data do not show"
            warn(message, RuntimeWarning)
        return bound

    def reliability(self, time: float) -> float:
        """Return the estimated probability that a unit outlives `time`."""
        return math.exp(-math.exp(min(700, self._log_hazard(time))))

    def reliability_bound(self, time: float, level: float = 0.95) -> Simulated:
        """Return a lower confidence bound on the probability that a unit outlives `time`."""
        return self.pivots._reliability_bound(self._log_hazard(time), level)

    def _log_hazard(self, time: float) -> float:
        return self.shape * (math.log(positive("time", time)) - math.log(self.scale))

    def _log_lives(self, k: float) -> Array:
        """Return the values of log(b k^(1/c)) that the simulated errors would imply."""
        return math.log(self.scale) - self.pivots.scale_pivot(k) / self.shape

    @staticmethod
    def _bound(logs: Array, level: float, side: str) -> Simulated:
        p, lower = fraction("level", level), one_of("side", side, ["lower", "upper"]) == "lower"
        return quantile(logs, 1 - p if lower else p, np.exp)

    def _table(self) -> Table:
        rows = [
            (name, value, *limits, float(f"{max(limit.error for limit in limits):.1g}"))
            for name, value, limits in [
                ("shape", self.shape, self.shape_interval()),
                ("scale", self.scale, self.scale_interval()),
            ]
        ]
        (n,), (r,) = self.pivots.n, self.pivots.failures
        title = f"Weibull fit to {r} failures among {n} units, with 95% intervals"
        note = "The intervals are approximate: this censoring has no exact pivots."
        header = ["", "estimate", "low", "high", "simulation error"]
        return Table(header, rows, title=title, note="" if self.exact else note)


def analyze(
    data: Data,
    rng: Seed = None,
    *,
    n: int | None = None,
    method: str = "mle",
    n_simulations: int | None = None,
) -> Analysis:
    """Fit a Weibull to lifetimes, and simulate the pivots that give intervals and tests.

    These are exact for a complete sample, and for a test stopped at a failure. Under any other
    censoring they are approximate, and the result's `exact` is False.

    Parameters
    ----------
    data, n, method
        As for `estimate`: give censored data, or the failures and `n` if the test was stopped at
        the last of them.
    rng, n_simulations
        As for `pivots`.

    Examples
    --------
    >>> import gldlib as gl
    >>> low, high = analyze(gl.datasets.load("ball_bearings"), rng=1).shape_interval(0.9)
    >>> print(f"{low:.1f} to {high:.1f}")
    1.5 to 2.6
    """
    sample = lifetimes(data, method, n)
    shape, scale = estimate_checked(sample, method)
    return Analysis(shape, scale, pivots_of([sample], method, n_simulations, rng))
