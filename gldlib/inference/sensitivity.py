"""How far sample moments wander, and a design of points that covers the wandering."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, finite, real_array
from gldlib.samples.histogram import Histogram
from gldlib.samples.moments import Moments, moments_to_order


def moment_variances(data: ArrayLike | Histogram) -> Moments:
    """Estimate the sampling variance of each of the four sample moments.

    These are Cramér's large-sample formulas with the sample's own moments, up to the eighth,
    put in. A sample rarely shows enough of its tails, so those for skewness and kurtosis run
    low unless n is in the thousands.

    Examples
    --------
    >>> import gldlib as gl
    >>> variances = moment_variances(gl.datasets.load("friction_histogram"))
    >>> round(variances.skewness, 5), round(variances.kurtosis, 5)
    (0.01615, 0.07295)
    """
    n, (_, variance, a3, a4, a5, a6, _, a8) = moments_to_order(data, 8)
    times_n = (
        variance,
        (a4 - 1) * variance * variance,
        a6 - 3 * a3 * a5 - 6 * a4 + 2.25 * a3**2 * a4 + 8.75 * a3**2 + 9,
        a8 - 4 * a4 * a6 - 8 * a3 * a5 + 4 * a4**3 - a4**2 + 16 * a3**2 * (a4 + 1),
    )
    return Moments(*(max(value, 0.0) / n for value in times_n))  # rounding can dip below zero


def central_composite(center: ArrayLike, reach: ArrayLike, multiplier: float = 1.5) -> Array:
    """Return the points of a central composite design in k factors, one to a row.

    Parameters
    ----------
    center : array_like
        The k values at the centre.
    reach : array_like
        How far the star points lie from the centre, for each factor.
    multiplier : float
        The corners lie at ``reach / multiplier``.

    Returns
    -------
    ndarray
        The centre, then the 2k star points, then the 2**k corners; low before high.

    Examples
    --------
    >>> central_composite([0, 3], [0.3, 0.6])[[0, 1, 5]].round(2).tolist()
    [[0.0, 3.0], [-0.3, 3.0], [-0.2, 2.6]]
    """
    middle, arms = real_array("center", center), real_array("reach", reach)
    if middle.ndim != 1 or arms.shape != middle.shape or not 1 <= middle.size <= 20:
        raise ValueError("center and reach must be lists of the same length, from 1 to 20")
    if not (np.isfinite([middle, arms]).all() and (arms > 0).all()):
        raise ValueError("center must be finite, and reach finite and positive")
    if finite("multiplier", multiplier) < 1e-6:
        raise ValueError(f"multiplier must be positive, and is usually 1 to 2; got {multiplier}")
    stars = np.kron(np.eye(middle.size), [[-1], [1]])
    corners = np.array(list(itertools.product([-1, 1], repeat=middle.size)))
    steps = np.vstack([np.zeros(middle.size), stars, corners / multiplier])
    return middle + arms * steps
