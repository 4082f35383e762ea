"""Fits drawn against what they were fitted to."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.special import expit

from gldlib._arguments import Array, Seed
from gldlib.distributions.base import (
    Continuous,
    Distribution,
    atoms,
    just_below,
    require_distribution,
)
from gldlib.fitting.comparison import CLOSE, FamilyComparison
from gldlib.fitting.observed import observed
from gldlib.fitting.result import Fit
from gldlib.goodness.edf import ecdf_band
from gldlib.inference.quantiles import limits
from gldlib.plot import empirical
from gldlib.samples.checking import as_sample
from gldlib.samples.histogram import Histogram
from gldlib.samples.intervals import as_intervals, as_rows

Fits: TypeAlias = Continuous | Fit | Sequence[Continuous | Fit] | Mapping[str, Continuous | Fit]
Limits: TypeAlias = tuple[float, float] | None

_DASHES = ["-", "--", "-.", ":"]
_MARKERS = "os^Dv"
_GRID = np.linspace(0.002, 0.998, 250)


def density(
    data: Any,
    fits: Fits = (),
    *,
    bins: Any = "auto",
    xlim: Limits = None,
    xlabel: str = "x",
    label: str | None = None,
    weights: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw densities over a histogram of the data, or over a known density.

    Parameters
    ----------
    data : array_like, Histogram, Censored, distribution or None
        Where censoring hides the shape, the plot is hatched.
    fits : distribution, list or dict
        A dict's keys label the curves. Anywhere, a `Fit` stands for its best candidate. An atom
        has no density, so it is marked by a line and left out of the bars.
    bins : int, str or array_like
        As for ``numpy.histogram``.
    xlim : (float, float), optional
    xlabel, label : str
        The name of the variable, and of the data in the legend.
    weights : array_like, optional
        As for `fit`.
    ax : Axes, optional
        Where to draw; by default in a new figure. It is returned.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> ax = density(x, gl.fit(x, method="moments"), xlabel="cadmium")
    """
    ax, curves = _axes(ax), _labelled(fits)
    xlim = xlim or _range(data, curves)
    shown, tallest = list(curves.values()), 0.0
    jumps = {atom: share for fit in (data, *shown) for atom, share in atoms(fit).items()}
    if _is_known(data):
        x = _abscissae(data, xlim)
        ax.fill_between(x, _height(data, x), fc="0.87", ec="0.45", label=label or "target")
        shown.append(data)
    elif data is not None:
        tallest = empirical.bars(ax, data, weights, bins, xlim, jumps, label or "data")
    for fit, style in _styled(curves):
        x = _abscissae(fit, xlim)
        ax.plot(x, _height(fit, x), **style)
    for atom, share in jumps.items():
        ax.axvline(atom, color="0.2", lw=2.5, ls="-", label=f"exactly {atom:g}: {share:.0%}")
    for fit in shown:  # a pole may run off the top; a peak may not
        x = fit.ppf(_GRID)
        values = np.sort(np.nan_to_num(_height(fit, x[~np.isin(x, list(jumps))]), posinf=0))
        if values.size:
            tallest = max(tallest, min(values[-1], 2 * values[values.size * 3 // 4]))
    ax.set(xlim=xlim, ylim=(0, 1.15 * tallest), xlabel=xlabel, ylabel="density")
    ax.legend()
    return ax


def cdf(
    data: Any,
    fits: Fits = (),
    *,
    band: float | None = None,
    xlim: Limits = None,
    xlabel: str = "x",
    label: str | None = None,
    weights: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw cdfs over the empirical cdf of the data, or over a known cdf.

    For censored data that is the estimate of Kaplan and Meier, or of Turnbull.
    `band` is the confidence level of a Kolmogorov band around a sample's cdf. The other
    arguments are as for `density`.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> ax = cdf(x, gl.fit(x, method="moments"), band=0.95)
    """
    ax, curves = _axes(ax), _labelled(fits)
    xlim = xlim or _range(data, curves)
    is_data = data is not None and not _is_known(data)
    if band is not None and not (is_data and isinstance(as_intervals(data, weights), np.ndarray)):
        raise ValueError(
            "a confidence band needs a sample of plain values; for a histogram, weights or "
            "censored data, plot.quantiles draws intervals"
        )
    if _is_known(data):
        x = _abscissae(data, xlim)
        ax.plot(x, data.cdf(x), "-", color="0.72", lw=5, label=label or "target")
    elif isinstance(data, Histogram):
        ax.plot(data.edges, data.cumulative, "o", color="0.3", ms=4, label=label or "data")
    elif is_data:
        x, steps, jumps = empirical.staircase(empirical.estimate(data, weights), xlim)
        joined = "steps-post" if jumps else "default"
        ax.plot(x, steps, "-", ds=joined, color="0.3", lw=1.2, label=label or "data")
        if band is not None:
            reach = ecdf_band(as_rows(as_intervals(data, weights)).low, band).half_width
            edges = (steps - reach).clip(0), (steps + reach).clip(0, 1)
            ax.fill_between(x, *edges, step="post", fc="0.88", label=f"{100 * band:g}% band")
    for fit, style in _styled(curves):
        x = _abscissae(fit, xlim)
        ax.plot(x, fit.cdf(x), **style)
    ax.set(xlim=xlim, ylim=(-0.02, 1.02), xlabel=xlabel, ylabel="cumulative probability")
    ax.legend()
    return ax


def quantiles(
    data: Any,
    fits: Fits = (),
    *,
    band: float = 0.95,
    rng: Seed = None,
    ylabel: str = "x",
    weights: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw quantile functions over the data, with the limits of `quantile_interval` as a band.

    `band` is the confidence level of each quantile by itself, not of the whole curve. The axis
    stretches the tails, and goes a little beyond the data. `rng` seeds the band's outer parts.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> ax = quantiles(x, gl.fit(x), band=0.9, rng=1, ylabel="cadmium")
    """
    sample, curves = observed(data, weights=weights), _labelled(fits)
    p = expit(np.linspace(-1, 1, 161) * np.log(3 * sample.n))
    low, high = limits(sample, p, band, rng, **_shared_structure(list(curves.values())))
    ax = _axes(ax)
    ax.update_datalim([(0.5, end) for end in np.r_[low, high] if np.isfinite(end)])
    shares, x = _positions(data, weights)
    # In a large sample, the points that could be told apart are nearly all in the tails.
    shown = np.unique(np.searchsorted(shares, p).clip(0, x.size - 1)) if x.size > 2000 else ...
    ax.plot(shares[shown], x[shown], "o", color="0.3", ms=3, label="data")
    for fit, style in _styled(curves):
        ax.plot(p, fit.ppf(p), **style)
    view = ax.set_ylim(ax.get_ylim())  # an infinite limit runs to the edge
    ax.fill_between(
        p, low.clip(*view), high.clip(*view), fc="0.87", label=f"{100 * band:g}% intervals"
    )
    ax.set(xscale="logit", xlim=p[[0, -1]], xlabel="probability below", ylabel=ylabel)
    ax.xaxis.set_major_formatter("{x:.12g}")
    ax.xaxis.set_minor_formatter("")
    ax.legend(loc="upper left")
    return ax


def qq(data: Any, fits: Fits, *, weights: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """Plot the data's quantiles against each fit's. This view magnifies the tails.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> ax = qq(x, gl.fit(x, method="moments"))
    """
    p, x = _positions(data, weights)
    points = {name: (fit.ppf(p), x) for name, fit in _labelled(fits).items()}
    return _against_diagonal(points, "quantile", x[x.size // 2], _axes(ax))


def pp(data: Any, fits: Fits, *, weights: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """Plot the data's cumulative probabilities against each fit's. This magnifies the centre.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> ax = pp(x, gl.fit(x, method="moments"))
    """
    p, x = _positions(data, weights)
    points = {  # values on an atom are spread over its jump
        name: (p.clip(fit.cdf(just_below(fit, x)), fit.cdf(x)), p)
        for name, fit in _labelled(fits).items()
    }
    return _against_diagonal(points, "probability", 0.5, _axes(ax))


def diagnostics(
    data: Any,
    fits: Fits,
    *,
    bins: Any = "auto",
    xlabel: str = "x",
    weights: ArrayLike | None = None,
) -> Figure:
    """Return a new figure of four panels: `density`, `cdf`, `qq` and `pp`.

    Examples
    --------
    >>> import gldlib as gl
    >>> x = gl.datasets.load("cadmium")
    >>> len(diagnostics(x, gl.fit(x, method="moments")).axes)
    4
    """
    figure, axes = plt.subplots(2, 2, figsize=(7.2, 5.8), layout="constrained")
    density(data, fits, bins=bins, xlabel=xlabel, weights=weights, ax=axes[0, 0])
    cdf(data, fits, xlabel=xlabel, weights=weights, ax=axes[0, 1])
    qq(data, fits, weights=weights, ax=axes[1, 0])
    pp(data, fits, weights=weights, ax=axes[1, 1])
    for ax, title in zip(axes.flat, ["Density", "Distribution function", "Q-Q plot", "P-P plot"]):
        ax.set_title(title)
    return figure


def comparison(table: FamilyComparison, *, xlabel: str = "x", ax: Axes | None = None) -> Axes:
    """Draw each model of `compare` by its far quantile and by how far its AIC is from the lowest.

    Models in the shaded strip fit about equally well, so their spread is doubt about the quantile.

    Examples
    --------
    >>> import gldlib as gl
    >>> ax = comparison(gl.compare(gl.datasets.load("ball_bearings")), xlabel="life")
    """
    if not isinstance(table, FamilyComparison):
        raise TypeError(f"table must be what compare returns, got {table!r:.60}")
    ax, behind = _axes(ax), np.subtract(table.aic, table.aic[0])
    far, rows = [d.ppf(table.q) for d in table.distributions], np.arange(behind.size)
    ax.axhspan(-0.5, np.sum(behind < CLOSE) - 0.5, fc="0.9", label=f"ΔAIC under {CLOSE}")
    ax.scatter(far, rows, c=["C0" if "GLD" in name else "0.3" for name in table.names], zorder=2)
    ax.set_yticks(rows, [f"{name} ({gap:.1f})" for name, gap in zip(table.names, behind)])
    ax.set(
        ylim=(rows.size - 0.5, -0.5), xlabel=f"{xlabel}: Q({table.q:.10g})", ylabel="model (ΔAIC)"
    )
    ax.legend()
    return ax


def _height(fit: Continuous, x: Array) -> Array:
    """The density, with a gap at each atom."""
    return np.where(np.isin(x, list(atoms(fit))), np.nan, fit.pdf(x))


def _shared_structure(fits: Sequence[Continuous]) -> dict[str, Any]:
    """The `atom` and the `support` that the first fit was given, for the band to respect."""
    if not (fits and isinstance(fits[0], Distribution)):
        return {}
    return {"atom": list(fits[0]._atoms), "support": fits[0]._bounds}


def _axes(ax: Axes | None) -> Axes:
    return plt.subplots()[1] if ax is None else ax


def _is_known(data: Any) -> bool:
    return hasattr(data, "ppf")


def _labelled(fits: Fits) -> Mapping[str, Continuous]:
    def best(fit: Any) -> Any:
        chosen = fit.best if isinstance(fit, Fit) else fit
        require_distribution(fits=chosen)
        return chosen

    if isinstance(fits, Mapping):
        return {name: best(fit) for name, fit in fits.items()}
    if isinstance(fits, Sequence):
        return {f"fit {i}": best(fit) for i, fit in enumerate(fits, 1)}
    fit = best(fits)
    return {type(fit).__name__ if isinstance(fit, Distribution) and fit._is_plain else "fit": fit}


def _styled(curves: Mapping[str, Continuous]) -> Iterator[tuple[Continuous, dict[str, Any]]]:
    for i, ((name, fit), dashes) in enumerate(zip(curves.items(), itertools.cycle(_DASHES))):
        yield fit, {"label": name, "color": f"C{i}", "linestyle": dashes}


def _range(data: Any, curves: Mapping[str, Continuous]) -> tuple[float, float]:
    if isinstance(data, Histogram):
        ends = data.edges
    elif _is_known(data):
        ends = data.ppf(_GRID[[0, -1]])
    elif data is not None:
        rows = as_intervals(data)
        ends = as_sample(rows if isinstance(rows, np.ndarray) else rows.points, varied=True)
    elif curves:
        ends = np.concatenate([fit.ppf(_GRID[[0, -1]]) for fit in curves.values()])
    else:
        raise ValueError("there is nothing to draw: no data and no fits")
    margin = 0.12 * np.ptp(ends)
    return float(ends.min() - margin), float(ends.max() + margin)


def _abscissae(fit: Continuous, xlim: tuple[float, float]) -> Array:
    """An even grid, more points where the probability is, and both sides of each end or atom."""
    ends = np.add.outer(
        [*fit.support(), *atoms(fit)], np.array([-1e-9, 1e-9]) * (xlim[1] - xlim[0])
    )
    x = np.unique(np.concatenate([np.linspace(*xlim, 300), fit.ppf(_GRID), ends.ravel()]))
    return np.asarray(x[(xlim[0] <= x) & (x <= xlim[1])])


def _positions(data: Any, weights: Any) -> tuple[Array, Array]:
    return (_GRID, data.ppf(_GRID)) if _is_known(data) else empirical.positions(data, weights)


def _against_diagonal(
    points: Mapping[str, tuple[Array, Array]], quantity: str, middle: float, ax: Axes
) -> Axes:
    ax.axline((middle, middle), slope=1, color="0.5", lw=1, ls="-", label="perfect fit")
    for i, ((name, xy), marker) in enumerate(zip(points.items(), itertools.cycle(_MARKERS))):
        ax.plot(*xy, marker=marker, ls="", ms=3.5, color=f"C{i}", alpha=0.8, label=name)
    ax.set(xlabel=f"fitted {quantity}", ylabel=f"observed {quantity}")
    ax.legend()
    return ax
