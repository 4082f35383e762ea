import numpy as np
import pytest
from scipy import optimize, stats

import gldlib as gl

HEIGHTS = gl.datasets.load("trees", "height")
SAMPLES = {
    "heights": HEIGHTS,
    "rain": gl.datasets.load("rainfall", "syracuse"),
    "lumpy": np.repeat([1, 2, 3, 7], [5, 10, 3, 2]),
    "far away": 1e6 + 1e-3 * stats.beta(2, 5).rvs(60, random_state=3),
    "grouped": gl.datasets.load("friction_histogram"),
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("method", "family"),
    [("moments", "gld"), ("moments", "gbd"), ("moments", "egld"), ("percentiles", "gld")],
)
def test_every_candidate_covers(name, method, family):
    data = SAMPLES[name]
    x = data.edges[1:-1] if name == "grouped" else data
    result = gl.fit(data, method, family, cover=True)
    assert not any(result.left_out)
    for d in result.candidates:
        assert d.support()[0] <= x.min() < x.max() <= d.support()[1]
    assert result.distances[0] < (0.4 if name == "lumpy" else 0.2)


def test_an_exact_solution_that_covers_is_kept():
    x = gl.datasets.load("cadmium")
    assert gl.fit(x, "moments", cover=True).best == gl.fit(x, "moments").best


def test_a_general_optimiser_finds_nothing_closer():
    ours = gl.fit(HEIGHTS, "moments", "gbd", cover=True).best

    def summary(mean, variance, skewness, kurtosis):
        shape = np.array([2**0.5, skewness / 6**0.5, (kurtosis - 3) / 24**0.5])
        return np.r_[mean, variance**0.5 * shape]

    def misfit(v):
        mean, variance, skewness, excess = stats.beta.stats(*v[2:], v[0], v[1] - v[0], "mvsk")
        gap = summary(mean, variance, skewness, excess + 3) - summary(*gl.sample_moments(HEIGHTS))
        return gap @ gap

    low, high = ours.support()
    bounds = [(None, max(low, 13)), (high, None), (0.1, None), (0.1, None)]
    theirs = optimize.minimize(misfit, [0, 110, 3, 3], bounds=bounds)
    assert misfit([low, high, ours.beta3 + 1, ours.beta4 + 1]) <= 1.001 * theirs.fun
