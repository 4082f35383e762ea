"""Drawing imaginary data like the real data, and fitting them as the real data were fitted."""

import inspect
import threading
import warnings
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, one_of, real_array
from gldlib._warning import warn
from gldlib.fitting.bivariate import fit_bivariate
from gldlib.fitting.fit import fit
from gldlib.inference.censoring import imitate
from gldlib.samples.censored import Censored, as_censored
from gldlib.samples.checking import as_sample, observations
from gldlib.samples.histogram import Histogram
from gldlib.samples.intervals import Intervals, as_intervals
from gldlib.samples.pairs import as_pairs

T = TypeVar("T")
Data: TypeAlias = Array | Histogram | Censored | Intervals  # the last only if there are weights

REFIT_BATCH = 10  # changing it changes what a seed gives
_FILTERS = threading.Lock()  # warning filters are global, and workers may be threads


def as_data(data: ArrayLike, nan_policy: str = "raise") -> Array:
    """Return a checked sample of shape (n,), or pairs of shape (n, 2)."""
    array = observations(data)
    if array.shape[1:] == (2,) and len(array) > 1:
        omit = one_of("nan_policy", nan_policy, ["raise", "omit"]) == "omit"
        return as_pairs(array[~np.isnan(array).any(axis=1)] if omit else array)
    if array.ndim > 1 and array.shape[1:] != (1,):
        raise ValueError(f"data must have shape (n,), or (n, 2) for pairs; got {array.shape}")
    return as_sample(array, 2, nan_policy=nan_policy)


def as_fitted(data: Any, options: dict[str, Any]) -> Data:
    """Return checked data of any kind, taking out of `options` those that describe them."""
    policy, weights = options.pop("nan_policy", "raise"), options.pop("weights", None)
    if weights is None and isinstance(data, Histogram):
        return data
    if weights is None and as_censored(data) is None:
        return as_data(data, policy)
    return _public(as_intervals(data, weights, policy))


def _public(rows: Intervals | Array) -> Data:
    if isinstance(rows, Intervals) and not np.ptp(rows.weights):
        return Censored(rows.low, rows.high)
    return rows


def best_fit(data: Data, /, **options: Any) -> Any:
    """Return the distribution that `fit` prefers, or for pairs that of `fit_bivariate`."""
    if not isinstance(data, np.ndarray) or data.ndim == 1:
        return fit(data, **options).best
    return fit_bivariate(data[:, 0], data[:, 1], **options)


def draw(model: Any, like: Array, count: int, rng: np.random.Generator) -> Array:
    """Return a stack of `count` resamples, each shaped like `like`."""
    n = len(like)
    if isinstance(model, str):
        return like[rng.integers(n, size=(count, n))]
    seed = "rng" if "rng" in inspect.signature(model.rvs).parameters else "random_state"
    values = real_array("the model's draws", model.rvs(size=count * n, **{seed: rng}))
    if values.shape[1:] != like.shape[1:]:
        raise ValueError(
            f"the model draws observations of shape {values.shape[1:]}, but the data's have shape "
            f"{like.shape[1:]}; pairs need a model of pairs, such as a GLD2"
        )
    return values.reshape(count, *like.shape)


def refits(
    fitter: Callable[[Data], T], model: Any, like: Data, count: int, rng: np.random.Generator
) -> list[tuple[Data, T]]:
    """Return (resample, its fit) for those of `count` resamples that have a fit."""
    found = []
    if isinstance(like, Censored):
        like = as_intervals(like)
    for _ in range(count):
        resample: Data
        if isinstance(like, Histogram):  # the outer classes are open, as in the chi-square test
            below = np.maximum.accumulate(np.r_[0, model.cdf(like.edges[1:-1]), 1])
            resample = Histogram(like.edges, rng.multinomial(like.n, np.diff(below)))
        elif isinstance(like, Intervals):
            resample = _public(imitate(like, model, rng))
        else:
            resample = draw(model, like, 1, rng)[0]
        with _FILTERS, warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # advice meant for real data
            try:
                found.append((resample, fitter(resample)))
            except ValueError:  # the options suited the real data, so the fault is this resample's
                continue
    return found


def warn_of_losses(kept: int, total: int, reason: str) -> None:
    """A few losses are only counted. Many make the survivors a biased choice."""
    if kept < 0.9 * total:
        message = f"{total - kept} of {total} resamples {reason}; the result rests on the others"
        warn(message, RuntimeWarning)
