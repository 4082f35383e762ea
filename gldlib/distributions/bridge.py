"""Our distributions in SciPy's clothes, for the functions that insist on an `rv_continuous`."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from gldlib.distributions.base import Distribution


class _Shape(NamedTuple):
    """What SciPy asks about a parameter. The limits are joint, so `_argcheck` applies them."""

    name: str
    integrality: bool = False
    domain: tuple[float, float] = (-np.inf, np.inf)
    endpoints: tuple[float, float] = (-np.inf, np.inf)
    inclusive: tuple[bool, bool] = (False, False)


def _forward(method: str) -> Callable[..., Any]:
    def call(self: "_Bridge", x: Any, *args: Any, **named: Any) -> Any:
        return self._each(lambda d, v: getattr(d, method)(v)[:, None], 1, x, args, named)[0]

    return call


class _Bridge(stats.rv_continuous):  # type: ignore[misc]
    def __init__(self, family: type[Distribution], **options: Any) -> None:
        self._family = family
        self._names = [f.name for f in dataclasses.fields(family) if f.name not in ("loc", "scale")]
        super().__init__(**{**options, "name": family.__name__, "shapes": ", ".join(self._names)})

    def _updated_ctor_param(self) -> dict[str, Any]:  # freezing builds a new instance from these
        return {**super()._updated_ctor_param(), "family": self._family}

    def _each(self, function: Callable[..., Any], size: int, x: Any, args: Any, named: Any) -> Any:
        """Apply `function` once for each set of parameters; an invalid set gives nan."""
        x, *shapes = np.broadcast_arrays(x, *(args or [named[name] for name in self._names]))
        flat, rows = x.ravel(), np.stack(shapes, axis=-1).reshape(x.size, len(shapes))
        result = np.full((x.size, size), np.nan)
        order = np.arange(x.size) if (rows == rows[:1]).all() else np.lexsort(rows.T)
        changes = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
        for at in np.split(order, np.flatnonzero(changes) + 1) if x.size else ():
            try:
                member = self._family(**dict(zip(self._names, rows[at[0]].tolist())))
            except ValueError:
                continue
            result[at] = function(member, flat[at])
        return tuple(column.reshape(x.shape)[()] for column in result.T)

    _pdf, _cdf, _sf, _ppf, _isf = map(_forward, ["pdf", "cdf", "sf", "ppf", "isf"])
    _logpdf, _logcdf, _logsf = map(_forward, ["logpdf", "logcdf", "logsf"])

    def _argcheck(self, *args: Any) -> Any:
        return self._each(lambda d, _: 1, 1, 0, args, {})[0] == 1

    def _get_support(self, *args: Any, **named: Any) -> Any:
        return self._each(lambda d, _: d.support(), 2, 0, args, named)

    def _stats(self, *args: Any, **named: Any) -> Any:  # SciPy's kurtosis is the excess over 3
        return self._each(lambda d, _: np.subtract(d.moments(), [0, 0, 0, 3]), 4, 0, args, named)

    def _shape_info(self) -> list[_Shape]:
        return [_Shape(name) for name in self._names]


def to_scipy(distribution: Distribution | type[Distribution]) -> Any:
    """Return a distribution as a frozen SciPy one, or a family as an ``rv_continuous``.

    A family's parameters become SciPy's shapes, but for any named `loc` and `scale`. Where they
    already hold a location and a scale, as the GLD's do, fix ``loc=0, scale=1`` when SciPy fits,
    and give it a start. As everywhere in SciPy, invalid parameters give nan and not an error.

    Examples
    --------
    >>> from gldlib import GLD
    >>> uniform = to_scipy(GLD(0.5, 2, 1, 1))
    >>> print(f"{uniform.expect(np.square):.4f}", to_scipy(GLD).shapes)
    0.3333 lambda1, lambda2, lambda3, lambda4
    """
    if isinstance(distribution, Distribution):
        named = dataclasses.asdict(distribution)
        bridge = _Bridge(type(distribution))
        shapes = [named.pop(name) for name in bridge._names]
        return bridge(*shapes, **named)
    if isinstance(distribution, type) and Distribution in distribution.__mro__[1:]:
        return _Bridge(distribution)
    raise TypeError(
        "distribution must be a univariate gldlib distribution, such as fit.best, or a family, "
        f"such as GLD; got {distribution!r:.60}"
    )
