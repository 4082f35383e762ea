import numpy as np
import pytest
from scipy import stats

import gldlib as gl

UNIFORM = gl.GLD(0.5, 2, 1, 1)
TWINS = gl.GLD2(
    gl.GLD(5.5872, 0.2266, 0.2089, 0.1762), gl.GLD(5.3904, 0.2293, 0.1884, 0.1807), 13.9172
)


def test_the_published_twins_table():
    x_cuts = [[4], [4.5, 5.5], [5.25, 5.75], [5.75, 6.5], [6.75]]
    pairs = gl.datasets.load("twins")
    model = gl.fit_bivariate(*pairs.T, method="moments", ties="diagonal")
    test = gl.chi_square_rectangles(
        pairs, model, x_cuts, [4.2, 5, 5.75, 6.5], n_estimated=9, closed="right"
    )
    assert test.observed.tolist() == [11, 7, 9, 13, 8, 8, 9, 13, 8, 9, 12, 7, 9]
    assert (test.statistic, test.df, test.pvalue) == pytest.approx((9.3116, 3, 0.02542), abs=1e-4)
    assert test.classes[0] == "(-∞, 4] × (-∞, 4.2]"


def test_a_plain_grid_a_whole_band_and_a_value_on_a_cut():
    h, pairs = gl.GLD2(UNIFORM, UNIFORM, 1), [[0.25, 0.5], [0.1, 0.1]]
    grid = gl.chi_square_rectangles(pairs, h, [0.25], [0.5], n_estimated=0)
    assert grid.observed.tolist() == [1, 0, 0, 1]
    assert grid.expected == pytest.approx([0.25, 0.75, 0.25, 0.75])
    ragged = gl.chi_square_rectangles(pairs, h, [[], [0.25]], [0.5], n_estimated=0, closed="right")
    assert ragged.observed.tolist() == [2, 0, 0]


@pytest.mark.parametrize(
    ("x_cuts", "y_cuts", "message"),
    [
        ([[0.5]], [0.5], "2 bands"),
        ([], [], "no cuts"),
        ([0.5, 2], [0.5], "no probability"),
        ([0.6, 0.5], [0.5], "increasing"),
    ],
)
def test_bad_cuts(x_cuts, y_cuts, message):
    h = gl.GLD2(UNIFORM, UNIFORM, 1)
    with pytest.raises(ValueError, match=message):
        gl.chi_square_rectangles([[0.1, 0.1]], h, x_cuts, y_cuts, n_estimated=0)


def test_the_transform_undoes_the_generator():
    uniforms = np.random.default_rng(3).random((500, 2))
    np.testing.assert_allclose(gl.rosenblatt(TWINS.rvs(500, rng=3), TWINS), uniforms, rtol=1e-9)
    with pytest.raises(ValueError, match="x fixes y"):
        gl.rosenblatt(uniforms, gl.GLD2(UNIFORM, UNIFORM, 0))
    with pytest.raises(TypeError, match="GLD2"):
        gl.rosenblatt(uniforms, UNIFORM)


@pytest.mark.parametrize("n", [7, 1500])
def test_the_statistic_is_its_integral(n):
    pairs, edges = TWINS.rvs(n, rng=2), np.linspace(0, 1, 1501)
    wrong = gl.GLD2(TWINS.x, TWINS.y, 2)
    counts = np.histogram2d(*gl.rosenblatt(pairs, wrong).T, [edges, edges])[0]
    gap = counts.cumsum(0).cumsum(1) / n - np.outer(edges[1:], edges[1:])
    assert gl.rosenblatt_statistic(pairs, wrong) == pytest.approx(n * np.mean(gap**2), rel=0.01)


@pytest.mark.parametrize(("rho", "psi"), [(0.5, 3.6), (-0.8, 0.08), (0.99, 500), (0.9, 1e4)])
def test_l1_against_a_fine_grid(rho, psi):
    normal = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])
    near = gl.GLD(0, 0.1975, 0.1349, 0.1349)
    h, t = gl.GLD2(near, near, psi), np.linspace(-6, 6, 1201)

    def pdf(x, y):
        return normal.pdf(np.dstack([x, y]))

    brute = np.abs(h.pdf(t, t[:, None]) - pdf(*np.meshgrid(t, t))).sum() * 1e-4
    assert gl.l1_distance_bivariate(pdf, h) == pytest.approx(brute, abs=1e-3)


@pytest.mark.parametrize(
    ("pdf", "psi", "message"),
    [
        (lambda x, y: 4 + 0 * x, 1, "integrate to 1"),
        (lambda x, y: x - y, 1, "non-negative"),
        (lambda x, y: 1.0, 1, "each point"),
        (lambda x, y: x + y, 1e5, "1e4"),
    ],
)
def test_l1_refuses_what_it_cannot_measure(pdf, psi, message):
    with pytest.raises(ValueError, match=message):
        gl.l1_distance_bivariate(pdf, gl.GLD2(UNIFORM, UNIFORM, psi))
