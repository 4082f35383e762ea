"""The GLD beside the classical families: which of them do the data need?"""

import contextlib
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gldlib._arguments import fraction
from gldlib._table import Table, Tabular
from gldlib.distributions.base import Distribution
from gldlib.distributions.bent import Bent
from gldlib.distributions.mixture import Mixture
from gldlib.fitting.automatic import automatically
from gldlib.fitting.cautions import IMPOSSIBLE, troubles
from gldlib.fitting.classical import classical
from gldlib.fitting.fit import fit
from gldlib.fitting.humps import by_two_parts
from gldlib.fitting.likelihood import by_likelihood
from gldlib.fitting.observed import Observed
from gldlib.fitting.result import Fit, FitWarning, NoFitError, SupportWarning
from gldlib.fitting.structure import Structure, structure
from gldlib.samples.intervals import Data

CLOSE = 2  # a smaller difference in AIC is no reason for a choice (Burnham and Anderson, 2002)


@dataclass(frozen=True, repr=False)
class FamilyComparison(Tabular):
    """What `compare` returns: tuples in order of AIC, lowest first. It prints as a table.

    Attributes
    ----------
    names : tuple of str
    distributions : tuple of Distribution
    loglik : tuple of float
    n_parameters : tuple of int
    q : float
        The probability of the quantile that the table shows.
    cautions : tuple of str
        Signs that none of the families may suit the data.
    """

    names: tuple[str, ...]
    distributions: tuple[Distribution, ...]
    loglik: tuple[float, ...]
    n_parameters: tuple[int, ...]
    q: float
    cautions: tuple[str, ...]

    @property
    def aic(self) -> tuple[float, ...]:
        """Akaike's criterion: twice the number of parameters, less twice the log-likelihood."""
        return tuple(2 * (k - each) for k, each in zip(self.n_parameters, self.loglik))

    @property
    def verdict(self) -> str:
        """The simplest model whose AIC is within 2 of the lowest, in a sentence."""
        if self.cautions:
            return "The lowest AIC may only be the best of bad models: see the cautions."
        name = self.names[self._simplest]
        subject = f"A mixture of {name}" if name.startswith("two") else f"The {name}"
        if "GLD" in name:
            return f"{subject} is worth its parameters: no simpler model's AIC is within {CLOSE}."
        return f"{subject} is all that these data need: no model's AIC is lower by {CLOSE}."

    @property
    def _simplest(self) -> int:
        close = sum(each - self.aic[0] < CLOSE for each in self.aic)
        return min(range(close), key=self.n_parameters.__getitem__)

    def _table(self) -> Table:
        behind = [each - self.aic[0] for each in self.aic]
        far = [d.ppf(self.q) for d in self.distributions]
        return Table(
            ["model", "parameters", "log-likelihood", "AIC", "ΔAIC", f"Q({self.q:.10g})"],
            zip(self.names, self.n_parameters, self.loglik, self.aic, behind, far),
            ["", "", ".2f", ".1f", ".1f", ".4g"],
            note="\n".join([self.verdict, *(f"Caution: {each}" for each in self.cautions)]),
        )


def compare(data: Data, q: float = 0.99, **fit_options: Any) -> FamilyComparison:
    """Fit the GLD and the classical families by likelihood, and rank them by AIC.

    The families are the normal, logistic, Gumbel, t and GEV; for positive data the lognormal,
    gamma and Weibull; between two bounds the beta; and with ``parts=2`` two normals. A GLD whose
    support ends on an observation is never entered, since its likelihood flatters it. AIC judges
    the bulk of the data: models that tie can still differ widely in a far quantile.

    Parameters
    ----------
    data : array_like, Histogram or Censored
    q : float
        The probability of the far quantile in the table.
    **fit_options
        As for `fit`. Every model gets the weights and atoms. Only the GLD is bent onto `support`,
        but the positive families start at its lower bound. With a `method` or `family`, that fit
        is entered as well.

    Examples
    --------
    >>> import gldlib as gl
    >>> table = compare(gl.datasets.load("ball_bearings"))
    >>> table.names[:2]
    ('gamma', 'lognormal')
    """
    level = fraction("q", q)
    with warnings.catch_warnings():
        for category in (FitWarning, SupportWarning):  # the table has the cautions that apply to it
            warnings.simplefilter("ignore", category)
        own = fit(data, **fit_options)
    whole = own._target
    assert isinstance(whole, Observed)
    known = structure(whole, fit_options.get("support"), fit_options.get("atom"))
    rows = [
        (name, d, whole.log_likelihood_of(d), count + len(d._atoms))
        for name, d, count in _entries(known, own, fit_options)
    ]
    rows = sorted((row for row in rows if math.isfinite(row[2])), key=lambda row: row[3] - row[2])
    if not rows:
        raise NoFitError("no model gives these data a finite likelihood")
    names, distributions, loglik, counts = zip(*rows)
    doubts = tuple(troubles(distributions[0], whole))
    table = FamilyComparison(names, distributions, loglik, counts, level, doubts)
    name, chosen = names[table._simplest], distributions[table._simplest]
    outside = chosen.cdf(np.nextafter(known.low, -np.inf)) + chosen.sf(known.high)
    if outside > IMPOSSIBLE:
        doubts += (
            f"The {name} does well by AIC, but puts {outside:.1%} of its probability outside the "
            "support. Prefer a model that stays inside it.",
        )
    return replace(table, cautions=doubts)


def _entries(
    known: Structure, own: Fit, options: dict[str, Any]
) -> Iterator[tuple[str, Distribution, int]]:
    """The simpler models come first, so that they win a tie."""
    for name, d, count in classical(known.rest, known.low, known.high):
        yield name, known.with_atoms(d), count
    for best in known.fitted(_likeliest_gld):
        yield "GLD", best, 4
    if options.get("parts") == 2:
        yield "two normals", known.with_atoms(by_two_parts(known.rest, normal=True)[0]), 5
        yield "two GLDs", own.best, 9
    elif own.method != "auto" or options.get("family"):
        smooth = next(iter(own.best._smooth)) if isinstance(own.best, Mixture) else own.best
        if not _ends_on_data(smooth, known.rest):
            family = type(smooth.inner if isinstance(smooth, Bent) else smooth).__name__
            yield f"{family} ({own.method})", own.best, 4


def _likeliest_gld(data: Observed) -> list[Distribution]:
    pool: list[Distribution] = []
    for solve in (automatically, by_likelihood, partial(by_likelihood, guarded=True)):
        has_margin = solve is automatically  # it keeps its own distance from the ends
        with contextlib.suppress(NoFitError):
            pool += [d for d in solve(data, "gld") if has_margin or not _ends_on_data(d, data)]
    return sorted(pool, key=data.log_likelihood_of)[-1:]


def _ends_on_data(d: Distribution, data: Observed) -> bool:
    """Whether the fit leaves under a twentieth of the usual 1 / n beyond an end of the data.

    A tail that runs on for ever counts too, if it dwindles so fast that it is an end in effect.
    """
    outer = data.classes(np.array([1, data.top]))  # a tied value stands for a class around it
    low, high = np.where(
        np.isin(data.reach(), data.exact), [outer.low[0], outer.high[1]], data.reach()
    )
    beyond = np.array([d.cdf(low), d.sf(high)]) * data.sizes(np.array([0.0, 1.0]))
    return bool(beyond.min() < 0.05)
