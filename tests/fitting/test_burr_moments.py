import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gldlib as gl
from tests.fitting.test_moments import has, spread
from tests.tables import rows


def test_every_row_of_the_printed_table():
    for row in rows("burr_shapes"):
        matches = gl.match_moments(0, 1, row["skewness"], row["excess_kurtosis"] + 3, "burr")
        shapes = row["c"], row["k"]
        if row["skewness"] > 0:
            assert any(np.allclose(d.params[:2], shapes, 1e-5, 1e-6) for d in matches), row
        else:  # here k was chosen, and the kurtosis computed from a rounded c
            assert any(np.allclose(d.params[:2], shapes, 0.02) for d in matches), row


def test_the_shapes_of_the_printed_boundaries():
    for row in rows("burr_boundaries"):
        _, _, skewness, kurtosis = gl.Burr(min(row["c"], 1e9), min(row["k"], 1e9)).moments()
        assert_allclose(
            [skewness, kurtosis - 3], [row["skewness"], row["excess_kurtosis"]], 1e-3, 1e-3
        )


def test_planted_shapes_are_recovered():
    rng = np.random.default_rng(9)
    for i in range(120):
        left, right = spread(rng, 0.2, 1000), 4 + spread(rng, 1e-3, 1000)
        truth = gl.Burr(*((left, right / left) if i % 2 else (-right, left / right)), 3, 2)
        matches = gl.match_moments(*truth.moments(), "burr")
        assert has(matches, truth.params, rtol=1e-4), truth
        for d in matches:
            assert_allclose(d.moments(), truth.moments(), rtol=1e-8, atol=1e-8)


def test_both_types_in_order_and_without_copies():
    matches = gl.match_moments(0, 1, 1.4, 8.2, "burr")
    assert [d.c > 0 for d in matches] == [True, True, False, False]
    assert_allclose(matches[0].params[:2], [2.62418, 2.57947], atol=1e-5)
    log_logistic = gl.match_moments(*gl.Burr(9, 1).moments(), "burr")
    assert sum(math.isclose(d.k, 1, rel_tol=1e-6) for d in log_logistic) == 1
    assert len(gl.match_moments(0, 1, 0, 1.8, "burr")) <= 1  # the uniform is only a limit


def test_beyond_the_family():
    assert gl.match_moments(0, 1, 0, 6, "burr") == []
    with pytest.raises(gl.NoFitError, match=r"no Burr distribution has .* try family='gld'"):
        gl.approximate(gl.GLD(0, -1, -0.1, -0.1), "moments", "burr")
    with pytest.raises(ValueError, match=r"for 'burr' use one of \['moments'\]"):
        gl.fit([1, 2, 4, 8], family="burr")


@pytest.mark.parametrize("name", ["cadmium", "ball_bearings", "chemical_yield"])
def test_covering(name):
    x = gl.datasets.load(name)
    result = gl.fit(x, "moments", "burr", cover=True)
    assert all(isinstance(d, gl.Burr) and d.loc < x.min() for d in result.candidates)
    assert result.distances[0] < 0.15


def test_the_table_gives_the_location_its_digits():
    x = gl.datasets.load("chemical_yield") + 1e9
    assert "Burr(2.506, 6.832, 1000000015.96" in repr(gl.fit(x, "moments", "burr"))
