"""How well a GLD-2 agrees with paired data, or with a known joint density."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, increasing, one_of, real_array, whole
from gldlib.distributions import plackett
from gldlib.distributions.gld2 import GLD2
from gldlib.goodness.chi_square import ChiSquareResult, class_labels
from gldlib.samples.pairs import as_pairs

JointDensity: TypeAlias = Callable[[Array, Array], ArrayLike]
L1_PSI_LIMIT = 1e4  # beyond it, and below its inverse, the ridge falls between the nodes
_ANGLES = (np.arange(256) + 0.5) * np.pi / 512  # with u = sin², the ridge has a constant width


def chi_square_rectangles(
    pairs: ArrayLike,
    model: GLD2,
    x_cuts: Sequence[ArrayLike] | Array,
    y_cuts: ArrayLike,
    *,
    n_estimated: int,
    closed: Literal["left", "right"] = "left",
) -> ChiSquareResult:
    """Compare the counts in rectangles with those that a GLD-2 predicts.

    Parameters
    ----------
    pairs : array_like, shape (n, 2)
    model : GLD2
    x_cuts, y_cuts : array_like
        `y_cuts` slices the plane into bands, and `x_cuts` slices each band. Give one list of
        `x_cuts` for all the bands, or one for each from the bottom up; an empty list leaves its
        band whole. The outer rectangles run to infinity.
    n_estimated, closed
        As for `chi_square_test`. A GLD-2 fitted to these data has 9 estimated parameters.

    Examples
    --------
    >>> from gldlib import GLD
    >>> h = GLD2(GLD(0.5, 2, 1, 1), GLD(0.5, 2, 1, 1), 4)
    >>> test = chi_square_rectangles(h.rvs(60, rng=1), h, [0.5], [0.5], n_estimated=0)
    >>> test.expected.round(6).tolist(), test.df
    ([20.0, 10.0, 10.0, 20.0], 3)
    """
    one_of("closed", closed, ["left", "right"])
    estimated = whole("n_estimated", n_estimated, 0)
    x, y = as_pairs(pairs).T
    levels = increasing("y_cuts", y_cuts)
    nested = np.iterable(x_cuts) and any(np.iterable(cuts) for cuts in x_cuts)
    bands = [increasing("x_cuts", c) for c in (x_cuts if nested else [x_cuts] * (levels.size + 1))]  # type: ignore[arg-type]
    if len(bands) != levels.size + 1:
        raise ValueError(f"y_cuts makes {levels.size + 1} bands, but x_cuts has {len(bands)} lists")
    band_of, edges = np.digitize(y, levels, closed == "right"), np.r_[-np.inf, levels, np.inf]
    classes, counts, limits = [], [], []
    for i, (cuts, band) in enumerate(zip(bands, class_labels(levels, closed), strict=True)):
        classes += [f"{label} × {band}" for label in class_labels(cuts, closed)]
        column_of = np.digitize(x[band_of == i], cuts, closed == "right")
        counts.append(np.bincount(column_of, minlength=cuts.size + 1))
        limits += [(*ends, *edges[i : i + 2]) for ends in zip([-np.inf, *cuts], [*cuts, np.inf])]
    if len(classes) < 2:
        raise ValueError("there are no cuts; the test needs at least two rectangles")
    observed = np.concatenate(counts)
    expected = x.size * _checked(model).rectangle(*np.transpose(limits))
    if (void := (observed == 0) & (expected == 0)).any():
        raise ValueError(
            f"the rectangle {classes[void.argmax()]} is empty and has no probability, so it "
            "would add a degree of freedom for nothing; remove its cut"
        )
    return ChiSquareResult(classes, observed, expected, len(classes) - 1 - estimated)


def rosenblatt(pairs: ArrayLike, model: GLD2) -> Array:
    """Return F(x) and P(Y <= y given X = x): independent uniforms if the model is right.

    Examples
    --------
    >>> from gldlib import GLD
    >>> h = GLD2(GLD(0.5, 2, 1, 1), GLD(0.5, 2, 1, 1), 4)
    >>> rosenblatt([[0.5, 0.5], [0.9, 0.5]], h).round(3).tolist()
    [[0.5, 0.5], [0.9, 0.243]]
    """
    x, y = as_pairs(pairs).T
    if _checked(model).psi in (0, np.inf):
        raise ValueError(f"with psi = {model.psi:g}, x fixes y, so there is no second uniform")
    return np.column_stack([model.x.cdf(x), model.conditional_cdf(x, y)])


def rosenblatt_statistic(pairs: ArrayLike, model: GLD2) -> float:
    """Return the Cramér-von Mises distance of `rosenblatt`'s points from independent uniforms.

    It is n times the integral of (empirical cdf - uv)² over the unit square, and averages 5/36
    under a true model that was not fitted. A p-value needs simulation. The time grows as n².

    Examples
    --------
    >>> from gldlib import GLD
    >>> h = GLD2(GLD(0.5, 2, 1, 1), GLD(0.5, 2, 1, 1), 4)
    >>> round(rosenblatt_statistic([[0.5, 0.5]], h), 4)
    0.0799
    """
    u, v = rosenblatt(pairs, model).T
    blocks = np.array_split(np.arange(u.size), 1 + u.size**2 // 10**6)  # bounds the memory
    shared = sum(
        np.sum((1 - np.maximum(u[b, None], u)) * (1 - np.maximum(v[b, None], v))) for b in blocks
    )
    return float(u.size / 9 - np.sum((1 - u * u) * (1 - v * v)) / 2 + shared / u.size)


def l1_distance_bivariate(pdf: JointDensity, model: GLD2) -> float:
    """Return the volume between a joint density and a GLD-2's, from 0 to 2, to about 1e-3.

    `pdf(x, y)` takes two arrays of one shape, and must integrate to 1 over the plane.
    The model's psi must lie between 1e-4 and 1e4.

    Examples
    --------
    >>> from scipy.stats import norm
    >>> shifted = lambda x, y: norm.pdf(x - 1) * norm.pdf(y)
    >>> round(l1_distance_bivariate(shifted, GLD2(norm(), norm(), 1)), 3)
    0.766
    """
    if not 1 / L1_PSI_LIMIT <= _checked(model).psi <= L1_PSI_LIMIT:
        raise ValueError(f"psi must lie between 1e-4 and 1e4 for this distance, got {model.psi:g}")
    return l1_profile(pdf, model)(model.psi)


def l1_profile(pdf: JointDensity, model: GLD2) -> Callable[[float], float]:
    """Return the L1 distance as a function of psi, with the model's marginals held fixed."""
    if not callable(pdf):
        raise TypeError(f"pdf must be a function of x and y, got {pdf!r:.60}")
    below, above = np.sin(_ANGLES) ** 2, np.cos(_ANGLES) ** 2
    weights = np.sin(2 * _ANGLES) / np.sin(2 * _ANGLES).sum()
    x, y = model.x.ppf(below), model.y.ppf(below)
    target = real_array("the values of pdf", pdf(*np.meshgrid(x, y, indexing="ij")))
    if target.shape != (x.size, y.size) or not (np.isfinite(target) & (target >= 0)).all():
        raise ValueError("pdf(x, y) must give one finite, non-negative value for each point")
    ratio = target / model.x.pdf(x)[:, None] / model.y.pdf(y)
    if not (mass := weights @ ratio @ weights) < 1.05:
        raise ValueError(f"pdf must integrate to 1, but its volume is about {mass:.3g}")

    def distance(psi: float) -> float:
        # Both volumes are 1, so the distance is twice the model's excess. That lies inside its
        # support, which the marginal cdfs map to the unit square: no tail is cut off.
        copula = np.exp(plackett.logpdf((below[:, None], above[:, None]), (below, above), psi))
        return min(2.0, float(2 * weights @ (copula - ratio).clip(0) @ weights))

    return distance


def _checked(model: GLD2) -> GLD2:
    if not isinstance(model, GLD2):
        raise TypeError(f"model must be a GLD2, got {type(model).__name__}")
    return model
