import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from tests.fitting.test_moments import has, spread


def test_a_sample_against_the_definition():
    x = np.array([1.0, 2, 4, 5, 9, 11, 20])
    l2, l3, l4 = (
        np.mean([np.dot(weights, subset) for subset in itertools.combinations(x, len(weights))])
        / len(weights)
        for weights in ([-1, 1], [1, -2, 1], [-1, 3, -3, 1])
    )
    assert_allclose(gl.lmoment_statistics(x + 1e9), [x.mean() + 1e9, l2, l3 / l2, l4 / l2])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (stats.norm(), [0, math.pi**-0.5, 0, 30 / math.pi * math.atan(2**0.5) - 9]),
        (stats.laplace(), [0, 0.75, 0, 17 / 72]),
        (stats.pareto(2), [2, 2 / 3, 0.6, 3 / 7]),
        (gl.Histogram([0, 1, 3], [5, 10]), [1.5, 0.5, 0, 0]),
    ],
)
def test_known_values(source, expected):
    assert_allclose(gl.lmoment_statistics(source), expected, atol=1e-9)


@pytest.mark.parametrize("kind", [gl.GLD, gl.FKML])
def test_planted_shapes_are_recovered(kind):
    rng = np.random.default_rng(3)
    for _ in range(150):
        a, b = (
            spread(rng, 0.001, 30) if rng.random() < 0.6 else -spread(rng, 0.001, 0.8) for _ in "ab"
        )
        if kind is gl.FKML or gl.shape_region(a, b):
            truth = kind(1, 2 if kind is gl.FKML or min(a, b) > 0 else -2, a, b)
            matches = gl.match_lmoments(*gl.lmoment_statistics(truth), kind.__name__.lower())
            assert has(matches, truth.params, rtol=1e-3, atol=1e-6), truth


def test_errors():
    with pytest.raises(ValueError, match="impossible"):
        gl.match_lmoments(0, 1, 0.9, 0)
    with pytest.raises(gl.NoFitError, match="no mean"):
        gl.approximate(stats.cauchy(), "lmoments")
    with pytest.raises(gl.NoFitError, match="try method='auto'"):
        gl.fit([0, 0, 1, 1], "lmoments")
