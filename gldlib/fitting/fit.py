"""`fit` and `approximate`, and the table of methods behind them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from gldlib._arguments import Array, one_of, whole
from gldlib._warning import warn
from gldlib.distributions.base import Distribution
from gldlib.fitting import automatic, likelihood, lmoments, moments, percentiles, tail_means
from gldlib.fitting.cover import Summary, closest_covering
from gldlib.fitting.families import FAMILIES, are_alike
from gldlib.fitting.fit_input import Known, Target
from gldlib.fitting.humps import by_two_parts
from gldlib.fitting.observed import is_censored, observed
from gldlib.fitting.ranking import rank
from gldlib.fitting.result import Fit, FitWarning, NoFitError, Ruler, SupportWarning
from gldlib.fitting.structure import Support, structure
from gldlib.samples.intervals import Data


class _Method(NamedTuple):
    solve: Callable[..., list[Distribution]]  # at least one candidate, or a NoFitError
    families: tuple[str, ...]  # the first is the default
    # A location and three lengths, which a covering fit keeps near. None if the method's fits all
    # cover, and come in an order of its own.
    summary: Callable[..., Array] | None = None


METHODS = {
    "auto": _Method(automatic.automatically, ("egld", "gld", "gbd", "fkml")),
    "moments": _Method(moments.by_moments, ("gld", "gbd", "egld", "burr"), moments.summary),
    "percentiles": _Method(percentiles.by_percentiles, ("gld",), percentiles.summary),
    "tail_means": _Method(tail_means.by_tail_means, ("gld",), tail_means.summary),
    "lmoments": _Method(lmoments.by_lmoments, ("gld", "fkml"), lmoments.summary),
    "mle": _Method(likelihood.by_likelihood, ("gld", "fkml")),
    "starship": _Method(likelihood.by_starship, ("gld", "fkml")),
}
_OWNERS = {"u": "percentiles", "located_by": "tail_means"}  # the method that each option is for


def fit(
    data: Data,
    method: str = "auto",
    family: str | None = None,
    cover: bool = False,
    *,
    weights: ArrayLike | None = None,
    support: Support = None,
    atom: float | Sequence[float] | None = None,
    parts: int = 1,
    u: float | None = None,
    located_by: str | None = None,
    nan_policy: str = "raise",
) -> Fit:
    """Fit a distribution to data, and rank every solution.

    A matching method's solutions are ranked by the largest gap between their cdf and the data's.
    Where gaps differ by no more than sampling noise, one that covers every observation and has
    smooth tails wins. Read the result's `cautions` before you use it.

    Parameters
    ----------
    data : array_like, Histogram, Censored or scipy.stats.CensoredData
        Censored data need the method "auto" or "mle".
    method : {"auto", "moments", "percentiles", "tail_means", "lmoments", "mle", "starship"}
        "auto" estimates the quantile function by weighing many shapes against the data, and
        returns each family's nearest member that covers them. "mle" maximises the likelihood, and
        "starship" minimises the Anderson-Darling statistic. These three rank by their own
        criterion.
    family : {"gld", "gbd", "egld", "fkml", "burr"}, optional
        "egld" is both the GLD and the GBD, and the default for "auto"; otherwise it is "gld".
        Moments fit all but "fkml", and "auto" all but "burr". Percentiles and tail means fit only
        "gld", and the rest "gld" and "fkml".
    cover : bool
        Return only fits whose support holds every observation. A solution that falls short is
        replaced by the covering distribution whose statistics are nearest the data's, with half
        a gap between observations to spare at each end.
    weights : array_like, optional
        Sampling weights: the share of the population that each value stands for. Only their
        ratios matter, so they add no information; counts of repeated values belong in a
        `Histogram`. Every method but "starship" takes them.
    support : (low, high), optional
        Bounds that no value can reach, with None for an open side. The data are straightened onto
        the whole line, the method fits them there, and the result is a `Bent` distribution.
    atom : float or list of float, optional
        A value that recurs exactly, such as 0 for dry days. It gets its share of the data as its
        probability, in a `Mixture`. If no value lies beyond it, it is a bound as well.
    parts : {1, 2}
        With 2, fit a `Mixture` of two FKML distributions by likelihood, with a penalty that keeps
        either from becoming a spike. The method must be "auto" or "mle", which then agree.
    u : float, optional
        For percentiles: the outer ones are at u and 1 - u. The default is 0.1.
    located_by : {"moments", "quartiles"}, optional
        For tail means: match the mean and the variance (the default), or the median and the
        interquartile range, which heavy tails need.
    nan_policy : {"raise", "omit"}
        What to do with missing and masked values.

    Raises
    ------
    NoFitError
        If the method has no solution in the family.

    Warns
    -----
    SupportWarning
        If the best fit's support leaves out observations.
    FitWarning
        If the method is "auto" and there are cautions.

    Examples
    --------
    >>> import gldlib as gl
    >>> result = gl.fit(gl.datasets.load("cadmium"), method="moments")
    >>> print(f"{result.best:.4g}")
    GLD(41.79, 0.01134, 0.09853, 0.3606)
    >>> rain = gl.fit(gl.datasets.load("seattle_rain", "mm"), atom=0).best
    >>> print(f"{rain.cdf(0):.3f} {rain.ppf(0.99):.0f}")
    0.574 31
    """
    target = observed(data, nan_policy, weights)
    solve = _solver(target, method, family, cover, parts, u=u, located_by=located_by)
    result = Fit._of(structure(target, support, atom).fitted(solve), target, method)
    if result.left_out[0]:
        warn(
            f"the best fit's support, {Ruler(result.best).support(result.best)}, leaves out "
            f"{result.left_out[0]} of the {result.n} observations; cover=True prevents that",
            SupportWarning,
        )
    if method == "auto" and result.cautions:
        warn(" ".join(result.cautions), FitWarning)
    return result


def approximate(
    distribution: Any,
    method: str = "moments",
    family: str | None = None,
    *,
    u: float | None = None,
    located_by: str | None = None,
) -> Fit:
    """Approximate a known distribution, and rank every solution by the gap between the cdfs.

    Parameters
    ----------
    distribution : frozen SciPy distribution or Distribution
    method, family, u, located_by
        As for `fit`, but not "mle" or "starship", which need data. Here "auto" pools the solutions
        by moments, L-moments and percentiles.

    Examples
    --------
    >>> from scipy import stats
    >>> print(f"{approximate(stats.t(5)).best:.4g}")
    GLD(0, -0.2481, -0.1359, -0.1359)
    """
    target = Known(distribution)
    solve = _solver(target, method, family, False, 1, u=u, located_by=located_by)
    return Fit._of(solve(target), target, method)


def _solver(
    target: Target, name: str, family: str | None, cover: bool, parts: int, **given: Any
) -> Callable[[Any], list[Distribution]]:
    """Check that the options suit one another and the data, and return the search they ask for."""
    one_of("method", name, METHODS)
    options = {option: value for option, value in given.items() if value is not None}
    for option in options:
        if name != _OWNERS[option]:
            raise ValueError(f"{option} belongs to method={_OWNERS[option]!r}, not to {name!r}")
    if whole("parts", parts, 1) > 2:
        raise ValueError(f"parts must be 1 or 2, got {parts}; with more, fit each group by itself")
    if name not in ("auto", "mle") and (parts == 2 or is_censored(target)):
        what = "two parts" if parts == 2 else "censored data"
        raise ValueError(f"method {name!r} cannot fit {what}; 'auto' and 'mle' can")
    if parts == 2 and family not in (None, "fkml"):
        raise ValueError(f"two parts are both of the family 'fkml', not {family!r}; leave it out")
    if parts == 2:
        return by_two_parts
    return partial(_solve, name, _family(name, family), cover, options)


def _solve(
    name: str, family: str, cover: bool, options: dict[str, Any], target: Target
) -> list[Distribution]:
    method = METHODS[name]
    if method.summary and is_censored(target):
        raise ValueError(
            f"method {name!r} cannot fit a class that touches a bound; 'auto' and 'mle' can"
        )
    found = method.solve(target, family, **options)
    if method.summary:
        found = rank(found, target)
        if cover and any(map(target.left_out, found)):
            found = rank(_covering(found, target, partial(method.summary, **options), name), target)
    return found


def _family(name: str, family: str | None) -> str:
    own = METHODS[name].families
    if family is None or family in own:
        return family or own[0]
    known = dict.fromkeys(each for method in METHODS.values() for each in method.families)
    one_of("family", family, known)
    able = [other for other, method in METHODS.items() if family in method.families]
    raise ValueError(
        f"method {name!r} fits only the families {list(own)}; for {family!r} use one of {able}"
    )


def _covering(
    solutions: list[Distribution], target: Target, summary: Summary, name: str
) -> list[Distribution]:
    """Keep the solutions that cover, and replace each of the others by its covering neighbour."""
    kept = [d for d in solutions if not target.left_out(d)]
    for d in [d for d in solutions if d not in kept]:
        family = FAMILIES[type(d)]
        point = family.point(d)
        starts = family.landmarks if point is None else [point]
        found = closest_covering(target, summary, family, starts)
        # Several searches may end at one place, or at a solution that is already kept.
        if found and not any(are_alike(found, other) for other in kept):
            kept.append(found)
    if not kept:
        raise NoFitError(f"no fit by {name} covers the data; try another method")
    return kept
