import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from tests.tables import rows


def test_every_row_of_the_printed_table():
    for row in rows("gbd_moments"):
        (d,) = gl.match_moments(0, 1, row["skewness"], row["kurtosis"], "gbd")
        assert_allclose(d.params[2:], [row["exact3"], row["exact4"]], rtol=1e-8, atol=1e-9)


def test_planted_betas_are_recovered():
    for p, q in np.exp(np.random.default_rng(0).uniform(-3, 7, (50, 2))):
        truth = stats.beta(p, q, 2, 7)
        best, x = gl.approximate(truth, "moments", "gbd").best, truth.ppf([0.4, 0.6])
        assert_allclose(best.params, [2, 7, p - 1, q - 1], rtol=1e-7)
        assert_allclose(
            gl.GBD(2, 7, p - 1, q - 1).cdf(x), truth.cdf(x), rtol=1e-3 if min(p, q) < 0.2 else 1e-9
        )


@pytest.mark.parametrize("skewness", [-2, 0, 0.5, 2])
@pytest.mark.parametrize("gap", [1e-3, 1e-6, 1e-9, 0])
def test_next_to_the_gamma_line(skewness, gap):
    moments = (5, 4, skewness, 3 + 1.5 * skewness**2 - gap)
    (d,) = gl.match_moments(*moments, "gbd")
    assert_allclose(d.moments(), moments, rtol=2e-7, atol=1e-12)
    if gap < 1e-8:
        limit, p = stats.pearson3(skewness, 5, 2), np.linspace(0.01, 0.99, 9)
        assert_allclose(d.cdf(limit.ppf(p)), p, atol=1e-6)
        assert_allclose(d.ppf(p), limit.ppf(p), atol=1e-5)
        assert_allclose(d.pdf(limit.ppf(p)), limit.pdf(limit.ppf(p)), rtol=1e-6)


@pytest.mark.parametrize(("p", "q"), [(2, 5), (30, 0.5), (0.002, 0.002)])
def test_the_shortcut_for_many_quantiles_agrees_with_scipy(p, q):
    u = np.r_[0, 1e-12, 1, np.random.default_rng(0).random(100_000)]
    ours = gl.GBD(0, 1, p - 1, q - 1).ppf(u)[:3000]
    assert_allclose(ours, stats.beta(p, q).ppf(u[:3000]), rtol=1e-10, atol=1e-300)


def test_each_family_points_to_the_other():
    with pytest.raises(gl.NoFitError, match=r"beyond the gamma line at 4\.713; try family='gld'"):
        gl.approximate(stats.lognorm(1 / 3), "moments", "gbd")
    with pytest.raises(gl.NoFitError, match="try family='gbd'"):
        gl.approximate(stats.arcsine(), "moments")


def test_the_egld_reaches_every_possible_point():
    rng = np.random.default_rng(0)
    for skewness, above in zip(rng.uniform(-4, 4, 100), np.exp(rng.uniform(-5, 4, 100))):
        moments = (0, 1, skewness, 1 + skewness**2 + above)
        assert_allclose(gl.match_moments(*moments, "egld")[-1].moments(), moments, atol=1e-7)


@pytest.mark.parametrize(
    ("params", "cause"), [((0, 0, 1, 1), "width"), ((0, 1, -1, 1), "exceed -1")]
)
def test_invalid_parameters(params, cause):
    with pytest.raises(ValueError, match=cause):
        gl.GBD(*params)
