"""Imaginary data from a model, weighted and censored as the real data were."""

from dataclasses import replace

import numpy as np

from gldlib._arguments import Array, Index
from gldlib.distributions.base import Distribution, atoms
from gldlib.samples.intervals import Intervals


def imitate(rows: Intervals, model: Distribution, rng: np.random.Generator) -> Intervals:
    """Draw rows at random. Each keeps its weight, and takes its value from the model.

    A row's value is the model's quantile at a random place within that row's share of the
    empirical cdf. So the weighted values follow the model, and the weights still go with the ranks.
    """
    found, n = rows.estimate, rows.low.size
    chosen, steps = rng.integers(n, size=n), found.cumulative
    shares = rng.uniform(steps[found.first[chosen]], steps[found.stop[chosen]])
    x = model.ppf(shares.clip(2.0**-54, 1 - 2.0**-53))
    rows = _opened(rows, *model._bounds)
    is_bounded = np.isfinite(rows.high - rows.low)
    is_bounded &= (rows.low < rows.high) | ~np.isin(rows.low, list(atoms(model)))
    if is_bounded.any():
        low, high = _rounded(x, rows, np.flatnonzero(is_bounded), rng)
        floor = -_ceilings(-rows.high, -rows.low, rng)
        ceiling = np.maximum(floor, _ceilings(rows.low, rows.high, rng))
    else:  # each unit was inspected just once
        low = high = x
        floor = ceiling = rng.choice(np.where(np.isinf(rows.low), rows.high, rows.low), n)
    low = np.select([x < floor, x > ceiling], [-np.inf, ceiling], low)
    high = np.select([x < floor, x > ceiling], [floor, np.inf], high)
    for atom in atoms(model):  # it is always known whether a value is the atom
        low = np.where(x == atom, atom, np.where(x > atom, np.maximum(low, atom), low))
        high = np.where(x == atom, atom, np.where(x < atom, np.minimum(high, atom), high))
    return Intervals(low, high, rows.counts, rows.weights[chosen])


def _opened(rows: Intervals, least: float, most: float) -> Intervals:
    """Above a bound of 0, "from 0 to 5" is a detection limit of 5, and no class of width 5."""
    is_wide = rows.low < rows.high
    below, above = is_wide & (rows.low <= least), is_wide & (rows.high >= most)
    low, high = np.where(below & ~above, -np.inf, rows.low), np.where(above, np.inf, rows.high)
    return replace(rows, low=low, high=high)


def _ceilings(low: Array, high: Array, rng: np.random.Generator) -> Array:
    """Draw the limits above which values are hidden: Kaplan-Meier with the roles exchanged.

    A censored value shows its limit, and any other shows only that its limit was no lower.
    """
    is_cut, ones = np.isinf(high), np.ones(low.size)
    limits = np.where(is_cut, low, np.nextafter(high, -np.inf)), np.where(is_cut, low, np.inf)
    found = Intervals(*limits, ones.astype(np.int64), ones).estimate
    return rng.choice(found.high, low.size, p=found.mass / found.mass.sum())


def _rounded(
    x: Array, rows: Intervals, donors: Index, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Record each value as coarsely as a real one was, moving its interval by whole widths.

    If all share one set of classes, that is the real one next below; otherwise any of them.
    """
    donors = donors[np.argsort(rows.low[donors])]
    if rows.overlaps[donors].any():
        like = rows.take(rng.choice(donors, x.size))
    else:
        like = rows.take(donors[(np.searchsorted(rows.low[donors], x, "right") - 1).clip(0)])
    width = like.high - like.low
    shift = width * np.floor((x - like.low) / np.where(width > 0, width, 1))
    return np.where(width > 0, like.low + shift, x), np.where(width > 0, like.high + shift, x)
