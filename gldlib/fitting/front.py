"""The two front doors, `fit` and `approximate`, and the table of methods behind them."""

import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from gldlib._arguments import one_of
from gldlib.distributions.base import Distribution
from gldlib.fitting.moments import by_moments
from gldlib.fitting.ranking import rank
from gldlib.fitting.result import Fit, SupportWarning
from gldlib.fitting.targets import Known, Target, observed
from gldlib.samples.histogram import Histogram

# A method returns at least one candidate, or raises NoFitError with its own explanation.
_METHODS: dict[str, Callable[[Target, str], list[Distribution]]] = {"moments": by_moments}


def fit(data: ArrayLike | Histogram, method: str = "moments", family: str | None = None) -> Fit:
    """Fit a distribution to data, and rank every solution.

    Candidates are ranked by the largest gap between their cdf and the data's. Where gaps differ
    by no more than sampling noise, one that covers every observation and has smooth tails wins.

    Parameters
    ----------
    data : array_like or Histogram
    method : {"moments"}
    family : {"gld"}, optional

    Raises
    ------
    NoFitError
        If the method has no solution in the family.

    Warns
    -----
    SupportWarning
        If the best fit's support leaves out observations.

    Examples
    --------
    >>> import gldlib as gl
    >>> result = gl.fit(gl.datasets.load("cadmium"), method="moments")
    >>> print(f"{result.best:.4g}")
    GLD(41.79, 0.01134, 0.09853, 0.3606)
    """
    result = _solve(observed(data), method, family)
    if result.left_out[0]:
        low, high = result.best.support()
        warnings.warn(
            f"the best fit's support, {low:.4g} to {high:.4g}, leaves out "
            f"{result.left_out[0]} of the {result.n} observations",
            SupportWarning,
            stacklevel=2,
        )
    return result


def approximate(distribution: Any, method: str = "moments", family: str | None = None) -> Fit:
    """Approximate a known distribution, and rank every solution by the gap between the cdfs.

    Parameters
    ----------
    distribution : frozen SciPy distribution or Distribution
    method, family
        As for `fit`.

    Examples
    --------
    >>> from scipy import stats
    >>> print(f"{approximate(stats.t(5)).best:.4g}")
    GLD(0, -0.2481, -0.1359, -0.1359)
    """
    return _solve(Known(distribution), method, family)


def _solve(target: Target, method: str, family: str | None) -> Fit:
    solve = _METHODS[one_of("method", method, _METHODS)]
    return rank(solve(target, "gld" if family is None else family), target, method)
