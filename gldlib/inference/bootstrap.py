"""The bootstrap: the uncertainty of any statistic, from resamples of a model or of the data."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, Seed, one_of, real_array, whole
from gldlib._warning import warn
from gldlib.fitting.result import Fit
from gldlib.inference.batches import Workers, run_batches
from gldlib.inference.intervals import BootstrapResult, require_enough
from gldlib.inference.resamples import as_data, best_fit, draw

_BATCH_VALUES, _BATCH_RESAMPLES = 2**18, 100  # changing either changes what a seed gives


def bootstrap(
    data: ArrayLike,
    statistic: Callable[..., ArrayLike],
    model: Any = None,
    n_resamples: int = 2000,
    confidence_level: float = 0.95,
    method: str = "percentile",
    rng: Seed = None,
    workers: Workers = 1,
    *,
    progress: bool = False,
) -> BootstrapResult:
    """Return a standard error and a confidence interval for a statistic.

    Parameters
    ----------
    data : array_like
        A sample, or pairs of shape (n, 2).
    statistic : callable
        Takes an array shaped like `data` and returns a number or an array. If it has an `axis`
        argument, that is set to the axis of the observations, and it gets many resamples at once.
    model : distribution, Fit or "empirical", optional
        What to resample. The default is ``fit(data).best``, or `fit_bivariate` for pairs: the
        generalized bootstrap. "empirical" draws from the data: the ordinary bootstrap.
    n_resamples : int
        A percentile interval needs at least 2 / (1 - `confidence_level`).
    confidence_level : float
    method : {"percentile", "standard"}
        The middle of the resampled values, or the estimate ± z standard errors.
    rng : int or Generator, optional
    workers : int or concurrent.futures.Executor
        A number of processes, or where to run. It has no effect on the result.
    progress : bool
        Show a progress bar, which needs tqdm.

    Warns
    -----
    RuntimeWarning
        If the statistic is nan for some resamples. They are counted and left out.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> r = bootstrap(x, np.mean, gl.fit(x, method="moments").best, rng=1)
    >>> print(f"{r.estimate:.1f} ± {r.standard_error:.0f}")
    57.2 ± 4
    """
    sample = as_data(data)
    count = whole("n_resamples", n_resamples, 2)
    require_enough(count, confidence_level, one_of("method", method, ["percentile", "standard"]))
    if not callable(statistic):
        raise TypeError(f"statistic must be a function, such as np.mean; got {statistic!r:.60}")
    options = {"axis": 0} if _takes_axis(statistic) else {}
    single = partial(statistic, **options)
    estimate = real_array("the statistic", single(sample.copy()))
    if np.isnan(estimate).any():
        raise ValueError("the statistic is nan (or None) for the data themselves")

    model = _model(sample, model)
    resamples = partial(draw, model, sample)
    size = next(k for k in range(2, 99) if k not in estimate.shape)  # tells the axes apart
    trial = resamples(size, np.random.default_rng(0))
    task = partial(_looped, single, estimate.shape)
    if options:
        task = _vectorised_if_equal(statistic, task, trial)
    batch = min(_BATCH_RESAMPLES, max(1, _BATCH_VALUES // sample.size))
    parts = run_batches(partial(_batch, task, resamples), count, batch, rng, workers, progress)

    values = np.concatenate(parts)
    failed = np.isnan(values).reshape(count, -1).any(axis=1)
    kept, lost = np.moveaxis(values[~failed], 0, -1), int(failed.sum())
    result = BootstrapResult(estimate[()], kept, model, lost, confidence_level, method)
    if lost:
        message = f"the statistic is nan for {lost} of {count} resamples; the interval omits them"
        warn(message, RuntimeWarning)
    return result


def _model(sample: Array, model: Any) -> Any:
    if model is None:
        return best_fit(sample)
    if isinstance(model, Fit):
        return model.best
    if isinstance(model, str):
        return one_of("model", model, ["empirical"])
    if not hasattr(model, "rvs"):
        raise TypeError(f"model must be a distribution, 'empirical' or None; got {model!r:.60}")
    if hasattr(model, "support") and np.isnan(model.support()).any():
        raise ValueError("model has invalid parameters")
    return model


def _takes_axis(statistic: Callable[..., ArrayLike]) -> bool:
    """Whether `axis` is ours to set: a functools.partial may have fixed it already."""
    try:
        named = "axis" in inspect.signature(statistic).parameters
    except ValueError:  # some built-in functions have no signature
        return False
    return named and "axis" not in getattr(statistic, "keywords", {})


def _batch(
    task: Callable[[Array], Array], resamples: Callable[..., Array], count: int, rng: Seed
) -> Array:
    return task(resamples(count, rng))


def _looped(statistic: Callable[..., ArrayLike], shape: tuple[int, ...], stack: Array) -> Array:
    values = np.empty((len(stack), *shape))
    for i, resample in enumerate(stack):
        value = real_array("the statistic", statistic(resample))
        if value.shape != shape and not (value.ndim == 0 and np.isnan(value)):
            raise ValueError(f"the statistic changed its shape from {shape} to {value.shape}")
        values[i] = value
    return values


def _stacked(statistic: Callable[..., ArrayLike], place: int, stack: Array) -> Array:
    # The copy matters: a view, such as one column of the sorted stack, would keep it all alive.
    return np.moveaxis(real_array("the statistic", statistic(stack, axis=1)), place, 0).copy()


def _vectorised_if_equal(
    statistic: Callable[..., ArrayLike], looped: "partial[Array]", trial: Array
) -> "partial[Array]":
    """Vectorise only if that repeats the loop's values, and learn where the resamples end up.

    np.quantile puts them last, np.mean of pairs first, and a careless `axis` mixes them up.
    """
    expected = looped(trial.copy())
    for place in range(expected.ndim):
        try:
            values = _stacked(statistic, place, trial.copy())
        except Exception:  # it works on one sample, and that is all we can insist on
            break
        if values.shape == expected.shape and np.allclose(values, expected, 1e-9, 0, True):
            return partial(_stacked, statistic, place)
    return looped
