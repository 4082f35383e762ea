"""How far a fit would move with another sample: intervals for its quantiles and parameters."""

import copy
import dataclasses
import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Seed, real_array, whole
from gldlib.distributions.base import Distribution
from gldlib.fitting.fit import fit
from gldlib.fitting.result import Fit
from gldlib.inference.batches import Workers, run_batches
from gldlib.inference.intervals import BootstrapResult
from gldlib.inference.resamples import REFIT_BATCH, Data, as_fitted, refits, warn_of_losses
from gldlib.samples.censored import Censored
from gldlib.samples.histogram import Histogram

_LIMIT = (
    "Not for far quantiles: there these intervals miss too often, and on the unsafe side. "
    "Use quantile_interval."
)


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class FitBootstrap:
    """A fit, and the fits to samples drawn from it. Each method returns a percentile interval.

    Attributes
    ----------
    model : Distribution
        The best fit to the data.
    refits : tuple of Fit
    n_failed : int
        The resamples that had no fit.
    """

    model: Distribution
    refits: tuple[Fit, ...]
    n_failed: int

    @property
    def n_switched(self) -> int:
        """How many refits preferred another family or branch to the model's."""
        return sum(refit.best._branch != self.model._branch for refit in self.refits)

    def interval(
        self, function: Callable[[Distribution], ArrayLike], confidence_level: float = 0.95
    ) -> BootstrapResult:
        """Return an interval for any property of a distribution, such as ``lambda d: d.sf(9)``."""
        return self._result(function, [r.best for r in self.refits], confidence_level)

    def quantiles(self, q: ArrayLike, confidence_level: float = 0.95) -> BootstrapResult:
        """Return intervals for the quantiles at the probabilities `q`."""
        result = self.interval(lambda d: d.ppf(q), confidence_level)
        return dataclasses.replace(
            result, _labels=[f"Q({y:.10g})" for y in np.ravel(q)], _remark=_LIMIT
        )

    def parameters(self, confidence_level: float = 0.95) -> BootstrapResult:
        """Return intervals for the parameters, on the model's own branch.

        Parameters of different branches cannot be compared. So from each refit this takes the
        nearest candidate, best or not, of the model's family (and Burr type) that has each lambda
        shape on the same side of 1, and is a GLD of mixed signs only if the model is. A refit with
        no such candidate counts as failed, and losing over a tenth gives a RuntimeWarning.
        """
        if not self.model._is_plain:
            raise ValueError(
                f"the parameters of a {type(self.model).__name__} are not all numbers; "
                "ask interval() for what you need, such as lambda d: d.mean()"
            )
        own = self.model._branch
        on_branch = ([d for d in r.candidates if d._branch == own] for r in self.refits)
        followed = [min(found, key=partial(_gap, self.model)) for found in on_branch if found]
        reason = "had no fit on the model's branch"
        result = self._result(lambda d: d.params, followed, confidence_level, reason)
        warn_of_losses(len(followed), len(self.refits) + self.n_failed, reason)
        return dataclasses.replace(result, _labels=[f.name for f in dataclasses.fields(self.model)])

    def _result(
        self,
        function: Callable[[Distribution], ArrayLike],
        fits: Sequence[Distribution],
        level: float,
        reason: str = "had no fit",
    ) -> BootstrapResult:
        values = real_array("the function", np.array([function(d) for d in (self.model, *fits)]))
        if missing := np.isnan(values).reshape(len(values), -1).any(axis=1).sum():
            raise ValueError(f"the quantity is nan for {missing} of the {len(values)} fits")
        lost = len(self.refits) + self.n_failed - len(fits)
        spread = np.moveaxis(values[1:], 0, -1)
        return BootstrapResult(values[0], spread, self.model, lost, level, "percentile", (), reason)

    def __repr__(self) -> str:
        return (
            f"{len(self.refits)} refits of {self.model:.4g}\n"
            f"{self.n_switched} preferred another family or branch; {self.n_failed} more failed\n"
            f"{textwrap.fill(_LIMIT, 88)}"
        )


def bootstrap_fit(
    data: ArrayLike | Histogram | Censored,
    *,
    n_resamples: int = 1000,
    rng: Seed = None,
    workers: Workers = 1,
    progress: bool = False,
    **options: Any,
) -> FitBootstrap:
    """Fit the data, then draw samples from the best fit and fit each in the same way.

    This shows how a fit moves with the sample. Its intervals for quantiles near or beyond the
    ends of the data cover far less often than they claim: use `quantile_interval` for those.

    Parameters
    ----------
    data : array_like, Histogram or Censored
        Resamples are censored and weighted as the data are.
    n_resamples, rng, workers, progress
        As for `bootstrap`.
    **options
        Passed to `fit`.

    Returns
    -------
    FitBootstrap
        Ask it for ``quantiles(q)``, ``parameters()`` or ``interval(function)``.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> r = bootstrap_fit(x, method="moments", n_resamples=100, rng=1)
    >>> low, high = r.quantiles(0.9).confidence_interval
    >>> print(low < r.model.ppf(0.9) < high)
    True
    """
    if "confidence_level" in options:
        raise TypeError("give confidence_level to the result's quantiles, parameters or interval")
    count = whole("n_resamples", n_resamples, 2)
    like = as_fitted(data, options)
    model = fit(like, **options).best
    task = partial(_fits, partial(fit, **options), model, like)
    fits = [
        f for part in run_batches(task, count, REFIT_BATCH, rng, workers, progress) for f in part
    ]
    warn_of_losses(len(fits), count, "had no fit")
    return FitBootstrap(model, tuple(fits), count - len(fits))


def _fits(
    fitter: Callable[[Data], Fit], model: Any, like: Data, count: int, rng: np.random.Generator
) -> list[Fit]:
    # A copy of a fit leaves its resample behind.
    return [copy.copy(result) for _, result in refits(fitter, model, like, count, rng)]


def _gap(first: Distribution, second: Distribution) -> float:
    a, b = (np.arcsinh(d.params[d._SHAPES]) for d in (first, second))
    return float(np.abs(a - b).sum())
