"""A mixture of distributions and of single values, each drawn with its own probability."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root

from gldlib._arguments import Array, finite, positive
from gldlib.distributions.base import Distribution
from gldlib.samples.moments import Moments


@dataclass(frozen=True, repr=False)
class Mixture(Distribution):
    """A mixture, as `fit` returns for ``parts=2`` and for ``atom=``.

    A part that is a number is an atom: one value with a probability of its own. The cdf jumps
    there, and `pdf` returns that probability, so that `logpdf` adds up to the log-likelihood.

    Parameters
    ----------
    parts : sequence of Distribution or float
        At least one must be a distribution, and none a mixture.
    weights : sequence of float
        The probability of each part. They must add up to 1.

    Examples
    --------
    >>> from gldlib import GLD
    >>> d = Mixture((0, GLD(5, 0.2, 1, 1)), (0.6, 0.4))  # zero, or uniform from 0 to 10
    >>> print(d.cdf(0).round(3), d.ppf([0.5, 0.9]).round(3), round(d.mean(), 3))
    0.6 [0.  7.5] 2.0
    """

    parts: tuple[Distribution | float, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        if not (np.iterable(self.parts) and np.iterable(self.weights)):
            raise TypeError("parts and weights must be lists, with a weight for each part")
        parts = tuple(
            part if isinstance(part, Distribution) else finite("a part", part) + 0.0
            for part in self.parts
        )
        weights = tuple(positive("a weight", weight) for weight in self.weights)
        # Weights copied from a table of four digits may miss 1 by this much.
        if len(parts) != len(weights) or abs((total := math.fsum(weights)) - 1) > 1e-3:
            raise ValueError(f"weights must be one for each part and add up to 1, got {weights}")
        kinds = set(map(type, parts))
        if kinds == {float} or Mixture in kinds or len(set(parts)) < len(parts):
            raise ValueError("parts must differ and hold a distribution, and none may be a mixture")
        object.__setattr__(self, "parts", parts)
        rescaled = tuple(weight / total for weight in weights)
        object.__setattr__(self, "weights", weights if abs(total - 1) < 1e-14 else rescaled)

    @property
    def _atoms(self) -> dict[float, float]:
        return {x: w for x, w in zip(self.parts, self.weights) if isinstance(x, float)}

    @property
    def _smooth(self) -> dict[Distribution, float]:
        return {d: w for d, w in zip(self.parts, self.weights) if isinstance(d, Distribution)}

    @property
    def _bounds(self) -> tuple[float, float]:
        return next(iter(self._smooth))._bounds

    @property
    def _branch(self) -> tuple[object, ...]:
        return tuple(d._branch for d in self._smooth)

    def support(self) -> tuple[float, float]:
        """Return the lowest and the highest possible value."""
        ends = [*self._atoms, *(end for d in self._smooth for end in d.support())]
        return min(ends), max(ends)

    def _log_sum(self, method: str, x: Array, counts: Callable[[Array, float], Array]) -> Array:
        logs = [math.log(w) + getattr(d, method)(x) for d, w in self._smooth.items()]
        logs += [np.log(w * counts(x, atom)) for atom, w in self._atoms.items()]
        return np.asarray(np.logaddexp.reduce(logs))

    def _logpdf(self, x: Array) -> Array:
        result = self._log_sum("_logpdf", x, np.equal)
        for atom, weight in self._atoms.items():
            result[x == atom] = math.log(weight)
        return result

    def _logcdf(self, x: Array) -> Array:
        logs = self._log_sum("_logcdf", x, np.greater_equal).clip(max=0)
        return np.where(x >= self.support()[1], 0, logs)

    def _logsf(self, x: Array) -> Array:
        low = self.support()[0]
        is_certain = x < low if low in self._atoms else x <= low
        return np.where(is_certain, 0, self._log_sum("_logsf", x, np.less).clip(max=0))

    def _ppf(self, q: Array) -> Array:
        return np.where(q > 0, self._quantile(q, 1 - q), self.support()[0])

    def _isf(self, q: Array) -> Array:
        return np.where(q < 1, self._quantile(1 - q, q), self.support()[0])

    def _quantile(self, below: Array, above: Array) -> Array:
        """Take out the atoms' probability, and invert the rest from its nearer end."""
        share, x = sum(self._smooth.values()), np.full(below.shape, np.nan)
        p, q = below.copy(), above.copy()
        for atom, weight in self._atoms.items():
            through = float(self.cdf(atom))
            is_past = below > through * (1 + 4e-16)  # so that ppf(share) is the atom, not beside it
            x[~is_past & (below > through - weight)] = atom
            p, q = p - weight * is_past, q - weight * ~is_past
        for rows, level, sign in ((p <= q, p, 1), (p > q, q, -1)):
            rows = rows & np.isnan(x)
            x[rows] = self._inverse((level[rows] / share).clip(0, 1), sign, share)
        return np.where(above > 0, x, self.support()[1])

    def _inverse(self, level: Array, sign: int, share: float) -> Array:
        """The root lies between the least and the greatest of the parts' own quantiles."""
        own = np.array([d.ppf(level) if sign > 0 else d.isf(level) for d in self._smooth])
        if len(own) == 1 or not level.size:
            return np.asarray(own[0])

        def gap(x: Array, level: Array) -> Array:
            tails = (w * (d.cdf(x) if sign > 0 else d.sf(x)) for d, w in self._smooth.items())
            return np.asarray(sum(tails) / share - level)

        low, high = own.min(axis=0), own.max(axis=0)
        with np.errstate(invalid="ignore"):
            found = find_root(gap, (low, high), args=(level,), tolerances={"fatol": 0})
        return np.asarray(np.where(found.success & (level > 0), found.x, low if sign > 0 else high))

    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none."""
        rows = [d.moments() if isinstance(d, Distribution) else (d, 0, 0, 0) for d in self.parts]
        (means, variances, skewness, kurtosis), w = np.transpose(rows), np.array(self.weights)
        with np.errstate(all="ignore"):
            mean, third = w @ means, skewness * variances**1.5
            shift = means - mean
            variance = w @ (variances + shift**2)
            cubes = w @ (third + 3 * shift * variances + shift**3)
            fourth = w @ (
                kurtosis * variances**2 + 4 * shift * third + 6 * shift**2 * variances + shift**4
            )
            fourth = np.inf if np.isinf(kurtosis).any() else fourth
            values = mean, variance, cubes / variance**1.5, fourth / variance**2
        return Moments(*map(float, values))
