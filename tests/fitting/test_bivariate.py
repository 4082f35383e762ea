import math

import numpy as np
import pytest
from scipy import stats

import gldlib as gl

MARGINALS = gl.GLD(0, 0.1975, 0.1349, 0.1349), gl.GLD(1, -0.5, -0.05, -0.1)


def test_counts_and_ties():
    x, y = [1, 2, 3, 4, 5, 6, 7], [1, 5, 2, 4, 3, 7, 6]
    low, high = (gl.plackett_estimate(x, y, ties=ties) for ties in ("low", "high"))
    assert (low.counts, high.counts) == ((3, 1, 1, 2), (2, 1, 1, 3))
    assert low[:2] == pytest.approx((6, 6 * math.sqrt(1 / 3 + 1 + 1 + 1 / 2)))
    assert gl.plackett_estimate([1, 2, 3, 4, 5], [1, 5, 2, 2, 2]).counts == (2, 1, 2, 0)


@pytest.mark.parametrize(("name", "psi"), [("twins", 13.9172), ("rainfall", 13.68), ("trees", 140)])
def test_the_published_estimates(name, psi):
    estimate = gl.plackett_estimate(*gl.datasets.load(name).T, ties="diagonal")
    assert estimate.psi == pytest.approx(psi, abs=1e-4)


def test_the_standard_error_matches_simulation():
    samples = gl.GLD2(*MARGINALS, 5).rvs(300 * 400, rng=1).reshape(300, 400, 2)
    psi, error = np.array([gl.plackett_estimate(*s.T)[:2] for s in samples]).T
    assert np.median(psi) == pytest.approx(5, rel=0.06)
    assert np.log(psi).std() == pytest.approx(np.mean(error / psi), rel=0.1)


def test_an_empty_quadrant_is_declared():
    x = np.linspace(-1, 1, 10)
    estimate = gl.plackett_estimate(x, x)
    assert (estimate.psi, estimate.counts, estimate.corrected) == (121, (5, 0, 0, 5), True)
    with pytest.warns(UserWarning, match="quadrant is empty"):
        assert gl.fit_bivariate(x, x, marginals=MARGINALS).psi == 121
    same = MARGINALS[0], MARGINALS[0]
    assert gl.fit_bivariate(x, x, marginals=same, psi="likelihood").psi == math.inf
    assert gl.fit_bivariate(x, -x, marginals=same, psi="likelihood").psi == 0


@pytest.mark.parametrize("truth", [1e-6, 0.1, 1, 30, 1e8])
def test_likelihood_finds_the_peak(truth):
    x, y = gl.GLD2(*MARGINALS, truth).rvs(2000, rng=4).T
    psi = gl.fit_bivariate(x, y, marginals=MARGINALS, psi="likelihood").psi
    assert psi == pytest.approx(truth, rel=0.15)
    near = [gl.GLD2(*MARGINALS, psi * k).logpdf(x, y).sum() for k in (0.999, 1, 1.001)]
    assert np.argmax(near) == 1


def test_the_options_reach_the_marginals():
    x, y = gl.datasets.load("rainfall").T
    h = gl.fit_bivariate(x, y, "moments", "gbd", cover=True, ties="high")
    assert (h.x, h.y) == tuple(gl.fit(v, "moments", "gbd", cover=True).best for v in (x, y))
    assert h.psi == gl.plackett_estimate(x, y, ties="high").psi
    with pytest.warns(gl.SupportWarning, match="fitting [xy]: the best"):
        gl.fit_bivariate(x, y, "moments", "gbd")


@pytest.mark.parametrize(
    ("y", "options", "error", "message"),
    [
        (range(9), {}, ValueError, "10 values and y has 9"),
        ([1] * 10, {"method": "moments", "family": "gbd"}, ValueError, "fitting y.*constant"),
        ([0] + [1] * 9, {"marginals": MARGINALS}, gl.NoFitError, "every y"),
        ([1] * 10, {"marginals": MARGINALS, "psi": "likelihood"}, gl.NoFitError, "constant"),
        (range(10), {"marginals": MARGINALS, "cover": True}, ValueError, "not fitted"),
        (range(10), {"marginals": MARGINALS[0]}, TypeError, "pair"),
        (range(10), {"psi": "mle"}, ValueError, "likelihood"),
        (range(10), {"ties": "left"}, ValueError, "high"),
    ],
)
@pytest.mark.filterwarnings("ignore::gldlib.SupportWarning")
def test_bad_input(y, options, error, message):
    with pytest.raises(error, match=message):
        gl.fit_bivariate(range(10), y, **options)


@pytest.mark.parametrize("psi", [2e-4, 0.3, 1, 40, 5000])
def test_a_planted_psi_is_the_nearest(psi):
    found = gl.approximate_bivariate(gl.GLD2(*MARGINALS, psi).pdf, MARGINALS)
    assert found.psi == pytest.approx(psi, rel=1e-3)


def test_no_nearest_psi():
    with pytest.raises(gl.NoFitError, match="useful minimum"):
        gl.approximate_bivariate(gl.GLD2(*MARGINALS, 2e4).pdf, MARGINALS)
    with pytest.raises(gl.NoFitError, match="marginals"):
        gl.approximate_bivariate(gl.GLD2(stats.norm(50), stats.norm(), 2).pdf, MARGINALS)
