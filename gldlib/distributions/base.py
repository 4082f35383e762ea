"""What every distribution offers, and the checks and conveniences that they share."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, Seed, dimensions, finite, generator, real_array
from gldlib.distributions.quadrature import tanh_sinh
from gldlib.samples.moments import Moments


class Continuous(Protocol):
    """A `Distribution` or a frozen SciPy distribution."""

    def pdf(self, x: ArrayLike, /) -> Array: ...
    def cdf(self, x: ArrayLike, /) -> Array: ...
    def sf(self, x: ArrayLike, /) -> Array: ...
    def logcdf(self, x: ArrayLike, /) -> Array: ...
    def logsf(self, x: ArrayLike, /) -> Array: ...
    def ppf(self, q: ArrayLike, /) -> Array: ...
    def isf(self, q: ArrayLike, /) -> Array: ...
    def support(self) -> tuple[float, float]: ...


@dataclasses.dataclass(frozen=True, repr=False)
class Distribution(ABC):
    """A distribution: immutable, comparable and picklable.

    The methods have SciPy's names. They take a number or an array and return the same shape;
    a nan in gives a nan out.

    Examples
    --------
    >>> from gldlib import GLD
    >>> uniform = GLD(0.5, 2, 1, 1)
    >>> isinstance(uniform, Distribution), uniform.median(), uniform.support()
    (True, 0.5, (0.0, 1.0))
    """

    # Where the location and the two shapes stand among the parameters.
    _LOCATION: ClassVar[int] = 0
    _SHAPES: ClassVar[slice] = slice(2, 4)

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            number = finite(field.name, getattr(self, field.name))
            object.__setattr__(self, field.name, number + 0.0)  # adding zero turns -0.0 into 0.0

    @property
    def params(self) -> tuple[Any, ...]:
        """The parameters, in the constructor's order."""
        return tuple(getattr(self, field.name) for field in dataclasses.fields(self))

    def pdf(self, x: ArrayLike) -> Array:
        """Return the density at `x`."""
        return _apply(lambda v: np.exp(self._logpdf(v)), real_array("x", x))

    def logpdf(self, x: ArrayLike) -> Array:
        """Return the logarithm of the density at `x`."""
        return _apply(self._logpdf, real_array("x", x))

    def cdf(self, x: ArrayLike) -> Array:
        """Return the probability of a value at or below `x`."""
        return _apply(lambda v: np.exp(self._logcdf(v)), real_array("x", x))

    def logcdf(self, x: ArrayLike) -> Array:
        """Return the logarithm of `cdf`."""
        return _apply(self._logcdf, real_array("x", x))

    def sf(self, x: ArrayLike) -> Array:
        """Return the probability of a value above `x`, accurately even where it is tiny."""
        return _apply(lambda v: np.exp(self._logsf(v)), real_array("x", x))

    def logsf(self, x: ArrayLike) -> Array:
        """Return the logarithm of `sf`."""
        return _apply(self._logsf, real_array("x", x))

    def ppf(self, q: ArrayLike) -> Array:
        """Return the quantile: the value with probability `q` below it."""
        return _apply(self._ppf, _probabilities(q))

    def isf(self, q: ArrayLike) -> Array:
        """Return the value with probability `q` above it."""
        return _apply(self._isf, _probabilities(q))

    def rvs(self, size: int | tuple[int, ...], rng: Seed = None) -> Array:
        """Return random draws. `rng` is a seed or a NumPy Generator."""
        uniform = np.asarray(generator(rng).random(dimensions(size)))
        # The generator can return exactly 0, whose quantile may be infinite.
        return _apply(self._ppf, np.maximum(uniform, 2.0**-54, out=uniform))

    def mean(self) -> float:
        """Return the mean; infinite or nan where there is none."""
        return self.moments().mean

    def var(self) -> float:
        """Return the variance; infinite or nan where there is none."""
        return self.moments().variance

    def std(self) -> float:
        """Return the standard deviation; infinite or nan where there is none."""
        return math.sqrt(self.var())

    def median(self) -> float:
        """Return the median."""
        return float(self.ppf(0.5))

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """Return the lowest and the highest possible value."""

    @abstractmethod
    def moments(self) -> Moments:
        """Return mean, variance, skewness and kurtosis; infinite or nan where there is none."""

    # A family supplies these five, on flat arrays that hold no nan.
    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...
    @abstractmethod
    def _logcdf(self, x: Array) -> Array: ...
    @abstractmethod
    def _logsf(self, x: Array) -> Array: ...
    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...
    @abstractmethod
    def _isf(self, q: Array) -> Array: ...

    def _logs(self, x: Array) -> tuple[Array, Array, Array]:
        """Return log F(x), log(1 - F(x)) and log f(x): all that a likelihood needs."""
        return self._logcdf(x), self._logsf(x), self._logpdf(x)

    @property
    def _roughness(self) -> float:
        """How far the density is from ending smoothly: a half for each jump, pole or kink."""
        return 0

    @property
    def _is_plain(self) -> bool:
        """Whether the parameters are all numbers, as they are unless it is built on others."""
        return all(isinstance(value, float) for value in self.params)

    @property
    def _atoms(self) -> dict[float, float]:
        """The values that have a probability of their own, with those probabilities."""
        return {}

    @property
    def _bounds(self) -> tuple[float, float]:
        """The range that it was bent onto, which may be wider than its support."""
        return -math.inf, math.inf

    @property
    def _branch(self) -> tuple[object, ...]:
        """A label shared by the members whose parameters can be compared with this one's."""
        return (type(self),)

    def __reduce__(self) -> tuple[type, tuple[float, ...]]:
        # Only the class and the parameters are stored, so pickles outlive changes inside it.
        return type(self), self.params

    def __format__(self, spec: str) -> str:
        """Format every parameter alike: ``f"{d:.4g}"``. With no format, all digits are kept."""

        def text(value: Any) -> str:
            if isinstance(value, tuple):
                return f"({', '.join(map(text, value))}{',' * (len(value) == 1)})"
            if isinstance(value, str):
                return repr(value)
            return "None" if value in (math.inf, -math.inf) else format(value, spec)

        return type(self).__name__ + text(self.params)

    def __repr__(self) -> str:
        return format(self)


def require_distribution(**distributions: object) -> None:
    """Refuse what is no distribution, and a SciPy one that would answer everything with nan."""
    for name, d in distributions.items():
        if not (hasattr(d, "pdf") and hasattr(d, "ppf") and hasattr(d, "support")):
            raise TypeError(
                f"{name} must be a continuous distribution, such as a GLD, a fit's .best or "
                f"scipy.stats.gamma(5); got {type(d).__name__}"
            )
        if np.isnan(d.support()).any():
            raise ValueError(f"{name} has invalid parameters")


def require_continuous(**distributions: object) -> None:
    """Refuse, besides, a distribution with an atom."""
    require_distribution(**distributions)
    for name, d in distributions.items():
        refuse_atoms(name, d)


def refuse_atoms(name: str, d: object) -> None:
    for atom in atoms(d):
        raise ValueError(
            f"{name} has an atom at {atom:g}, and this needs a continuous distribution; pass one "
            "of its .parts"
        )


def atoms(d: object) -> dict[float, float]:
    """Return the atoms of any distribution, ours or SciPy's, with their probabilities."""
    return d._atoms if isinstance(d, Distribution) else {}


def just_below(d: Continuous, x: Array) -> Array:
    """Return where to take the cdf for P(X < x), which differs from P(X <= x) only at an atom."""
    return np.where(np.isin(x, list(atoms(d))), np.nextafter(x, -np.inf), x) if atoms(d) else x


def quantile_nodes(d: Distribution) -> tuple[Array, Array, Array]:
    """Return tail probabilities, quantiles and weights that integrate over the whole of `d`."""
    log_y, log_1my, weights = tanh_sinh(6, 2401)
    tail = np.exp(np.minimum(log_y, log_1my))
    return tail, np.where(log_y < log_1my, d.ppf(tail), d.isf(tail)), weights


def tail_shapes(d: Distribution) -> tuple[float, float]:
    """Return the powers of the probability that the far quantiles follow; 0 for a bounded tail."""
    far = np.array([1e-100, 1e-200, 1e-300])
    with np.errstate(all="ignore"):
        steps = np.abs(np.diff([d.ppf(far), d.isf(far)]))  # differences, to be rid of the location
        powers = np.log10(steps[:, 0] / steps[:, 1]) / 100 - 1e-12  # rounding must not hide -1/k
    powers = np.where(np.isinf(steps).any(axis=1), -np.inf, np.nan_to_num(powers, nan=0))
    left, right = np.where(np.isinf(d.support()), np.minimum(powers, 0), 0).tolist()
    return left, right


def with_divergence(a: float, b: float, *values: float) -> tuple[float, ...]:
    """Replace those of the four moments that do not exist; the k-th needs shapes above -1/k.

    An odd moment is an infinity if one tail spoils it and nan if both do.
    """
    mean, variance, skewness, kurtosis = values
    inf, nan, least = float("inf"), float("nan"), min(a, b)

    def odd(order: int, value: float) -> float:
        return (inf if b <= -1 / order else 0) - (inf if a <= -1 / order else 0) or value

    if least <= -1 / 2:
        return odd(1, mean), inf if least > -1 else nan, nan, nan
    return mean, variance, odd(3, skewness), kurtosis if least > -1 / 4 else inf


def _probabilities(q: ArrayLike) -> Array:
    array = real_array("q", q)
    outside = (array < 0) | (array > 1)
    if outside.any():
        raise ValueError(f"q must be a probability between 0 and 1, got {array[outside][0]:g}")
    return array


def _apply(function: Callable[[Array], Array], values: Array) -> Array:
    flat = values.ravel()
    missing = np.isnan(flat)
    # log(0) and overflow give the infinities that belong at the ends of a support.
    with np.errstate(divide="ignore", over="ignore", under="ignore"):
        if missing.any():
            result = np.full(flat.shape, np.nan)
            result[~missing] = function(flat[~missing])
        else:
            result = function(flat)
    return result.reshape(values.shape)[()]
