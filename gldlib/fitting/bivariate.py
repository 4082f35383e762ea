"""Fitting a GLD-2: the marginals first, then the odds ratio that joins them."""

import math
import warnings
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from gldlib._arguments import Array, one_of
from gldlib._warning import warn
from gldlib.distributions import plackett
from gldlib.distributions.gld2 import GLD2, Marginal, tails
from gldlib.fitting.fit import fit
from gldlib.fitting.result import NoFitError
from gldlib.goodness.bivariate import L1_PSI_LIMIT, JointDensity, l1_profile
from gldlib.samples.pairs import as_pairs

Ties: TypeAlias = Literal["low", "high", "diagonal"]


class PlackettEstimate(NamedTuple):
    """The odds ratio of the four quadrants about the medians.

    Attributes
    ----------
    psi, standard_error : float
        The estimate is skewed: build an interval on log(psi), whose standard error is
        ``standard_error / psi``.
    counts : tuple of int
        The pairs in the lower left, upper left, lower right and upper right quadrants.
    corrected : bool
        Whether a quadrant was empty, so that 1/2 was added to each count for the estimate.
    """

    psi: float
    standard_error: float
    counts: tuple[int, ...]
    corrected: bool


def plackett_estimate(x: ArrayLike, y: ArrayLike, *, ties: Ties = "low") -> PlackettEstimate:
    """Estimate psi as ad / bc from the counts in the quadrants about the two medians.

    Parameters
    ----------
    x, y : array_like
        Paired observations.
    ties : {"low", "high", "diagonal"}
        The side on which a value equal to its median is counted. "diagonal" counts such an x as
        high and such a y on the side of its x. It inflates psi, and is offered because
        Karian and Dudewicz's worked examples use it.

    Examples
    --------
    >>> import gldlib as gl
    >>> estimate = plackett_estimate(*gl.datasets.load("brain_density").T)
    >>> estimate.counts, estimate.psi, round(estimate.standard_error)
    ((11, 1, 1, 11), 121.0, 179)
    """
    pairs = as_pairs(x, y)
    beyond = np.greater if one_of("ties", ties, get_args(Ties)) == "low" else np.greater_equal
    medians = np.median(pairs, axis=0)
    high = beyond(pairs, medians)
    if ties == "diagonal":
        high[:, 1] = np.where(pairs[:, 1] == medians[1], high[:, 0], high[:, 1])
    for name, side in zip("xy", high.T):
        if side.all() or not side.any():
            raise NoFitError(
                f"with ties={ties!r} every {name} falls on one side of its median, so the "
                "quadrants say nothing of psi; too many values are equal"
            )
    counts = np.bincount(2 * high[:, 0] + high[:, 1], minlength=4)
    corrected = not counts.all()
    a, b, c, d = (counts + 0.5 * corrected).tolist()
    psi = a * d / (b * c)
    error = psi * math.sqrt(1 / a + 1 / b + 1 / c + 1 / d)
    return PlackettEstimate(psi, error, tuple(counts.tolist()), corrected)


def fit_bivariate(
    x: ArrayLike,
    y: ArrayLike,
    method: str | None = None,
    family: str | None = None,
    cover: bool = False,
    *,
    marginals: tuple[Marginal, Marginal] | None = None,
    psi: Literal["plackett", "likelihood"] = "plackett",
    ties: Ties = "low",
    u: float | None = None,
    located_by: str | None = None,
) -> GLD2:
    """Fit a GLD-2 to paired observations.

    Parameters
    ----------
    x, y : array_like
    method, family, cover, u, located_by
        How each marginal is fitted: as for `fit`, with its defaults.
    marginals : pair of distributions, optional
        Use these, and estimate only psi.
    psi : {"plackett", "likelihood"}
        `plackett_estimate`, or the more precise maximum of the likelihood with the marginals
        held fixed. That is 0 or inf if the pairs lie on the curve of a Fréchet limit.
    ties : {"low", "high", "diagonal"}
        For `plackett_estimate`.

    Warns
    -----
    SupportWarning
        If a fitted marginal leaves out observations.
    UserWarning
        If a quadrant is empty, so that Plackett's estimate had to be corrected.

    Examples
    --------
    >>> import gldlib as gl
    >>> h = fit_bivariate(*gl.datasets.load("twins").T, method="moments")
    >>> print(f"{h.x:.4g} {h.psi:.2f}")
    GLD(5.587, 0.2266, 0.2089, 0.1762) 11.56
    """
    one_of("psi", psi, ["plackett", "likelihood"])
    one_of("ties", ties, get_args(Ties))
    x, y = as_pairs(x, y).T
    given: dict[str, Any] = {"method": method, "family": family, "cover": cover or None}
    given |= {"u": u, "located_by": located_by}
    options = {name: value for name, value in given.items() if value is not None}
    if marginals is None:
        marginals = _marginal("x", x, options), _marginal("y", y, options)
    elif options:
        raise ValueError(f"given marginals are not fitted: leave out {', '.join(options)}")
    independent = _joined(marginals)
    if psi == "likelihood":
        s, t = tails(independent.x, x), tails(independent.y, y)
        if np.ptp(s[0]) == 0 or np.ptp(t[0]) == 0:
            raise NoFitError("x or y is constant, or wholly outside its marginal: psi is unknown")
        return GLD2(*marginals, _best_psi(lambda p: -plackett.logpdf(s, t, p).sum(), 1e12))
    estimate = plackett_estimate(x, y, ties=ties)
    if estimate.corrected:
        warn(
            f"a quadrant is empty (counts {estimate.counts}), so 1/2 was added to each count; "
            "psi='likelihood' needs no such correction"
        )
    return GLD2(*marginals, estimate.psi)


def approximate_bivariate(pdf: JointDensity, marginals: tuple[Marginal, Marginal]) -> GLD2:
    """Return the GLD-2 with these marginals that is nearest to a joint density in L1.

    `pdf` is as for `l1_distance_bivariate`; `approximate` supplies marginals.

    Examples
    --------
    >>> from scipy import stats
    >>> normal = stats.multivariate_normal(cov=[[1, 0.5], [0.5, 1]])
    >>> pdf = lambda x, y: normal.pdf(np.dstack([x, y]))
    >>> round(approximate_bivariate(pdf, (stats.norm(), stats.norm())).psi, 1)
    3.6
    """
    distance = l1_profile(pdf, _joined(marginals))
    psi = _best_psi(distance, L1_PSI_LIMIT)
    if psi in (0, math.inf) or distance(psi) > 1.9:
        raise NoFitError(
            "no psi between 1e-4 and 1e4 gives a useful minimum of L1: the association is "
            "stronger than that, or the marginals are not those of pdf"
        )
    return GLD2(*marginals, psi)


def _joined(marginals: tuple[Marginal, Marginal]) -> GLD2:
    if not isinstance(marginals, tuple | list) or len(marginals) != 2:
        raise TypeError("marginals must be a pair of distributions, that of x and that of y")
    return GLD2(*marginals, 1)


def _marginal(name: str, values: Array, options: dict[str, Any]) -> Marginal:
    """Fit one variable, and name it in whatever goes wrong."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            best = fit(values, **options).best
        except ValueError as error:
            raise type(error)(f"fitting {name}: {error}") from None
    for warning in caught:
        warn(f"fitting {name}: {warning.message}", warning.category)
    return best


def _best_psi(loss: Callable[[float], float], limit: float) -> float:
    """Minimise over log(psi), by a scan and then Brent's method; 0 or inf if an end is best."""
    logs = np.linspace(-1, 1, 17) * math.log(limit)
    i = int(np.argmin([loss(math.exp(t)) for t in logs]))
    bounds = logs[max(i - 1, 0)], logs[min(i + 1, logs.size - 1)]
    best = minimize_scalar(lambda t: loss(math.exp(t)), bounds=bounds).x
    if abs(best) > logs[-1] - 1e-3:
        return math.inf if best > 0 else 0.0
    return math.exp(best)
