"""Data that survive only as counts in classes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gldlib._arguments import Array, increasing, real_array


class Histogram:
    """Counts of observations in adjoining classes.

    Parameters
    ----------
    edges : array_like
        The k + 1 class limits, finite and increasing. Give an open end class a plausible limit.
    counts : array_like
        The k counts, whole and not negative.

    Examples
    --------
    >>> h = Histogram([0, 1, 2, 4], [3, 5, 2])
    >>> h.n, h.midpoints.tolist()
    (10, [0.5, 1.5, 3.0])
    """

    def __init__(self, edges: ArrayLike, counts: ArrayLike) -> None:
        limits, tally = increasing("edges", edges).copy(), real_array("counts", counts)
        if tally.shape != (limits.size - 1,):
            raise ValueError(
                f"{limits.size} edges make {limits.size - 1} classes, but counts has shape "
                f"{tally.shape}; the order is Histogram(edges, counts)"
            )
        if not np.isfinite(tally).all() or (tally < 0).any() or (tally % 1).any():
            raise ValueError("counts must be whole numbers, none negative (not proportions)")
        if tally.sum() > 2**53:
            raise ValueError(f"the counts add up to {tally.sum():g}, too many to count exactly")
        if not tally.any():
            raise ValueError("the histogram is empty: every count is zero")
        self._edges, self._counts = limits, tally.astype(np.int64)
        self._edges.flags.writeable = self._counts.flags.writeable = False

    @property
    def edges(self) -> Array:
        """The class limits."""
        return self._edges

    @property
    def counts(self) -> NDArray[np.int64]:
        """The number of observations in each class."""
        return self._counts

    @property
    def n(self) -> int:
        """The number of observations."""
        return int(self._counts.sum())

    @property
    def midpoints(self) -> Array:
        """The centre of each class."""
        return (self._edges[:-1] + self._edges[1:]) / 2

    @property
    def cumulative(self) -> Array:
        """The share of the observations below each edge."""
        return np.asarray(np.r_[0, np.cumsum(self._counts)] / self.n)

    def __reduce__(self) -> tuple[type, tuple[list[float], list[int]]]:
        return Histogram, (self._edges.tolist(), self._counts.tolist())

    def __repr__(self) -> str:
        return f"Histogram(edges={self._edges.tolist()}, counts={self._counts.tolist()})"
