import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl


def test_moment_variances_agree_with_simulation():
    truth, n = stats.beta(2, 5), 1000
    samples = truth.rvs((3000, n), random_state=0)
    simulated = [f(samples, axis=1).var() for f in (np.mean, np.var, stats.skew, stats.kurtosis)]
    assert_allclose(gl.moment_variances(truth.ppf((np.arange(n) + 0.5) / n)), simulated, rtol=0.1)


def test_the_design_matches_the_printed_points():
    points = gl.central_composite([0.5374, 3.2130], [0.2, 0.5])
    assert_allclose(
        points[1:5], [[0.3374, 3.213], [0.7374, 3.213], [0.5374, 2.713], [0.5374, 3.713]]
    )
    assert_allclose(points[[5, 8]], [[0.4041, 2.8797], [0.6707, 3.5463]], atol=1e-4)
    assert len(np.unique(gl.central_composite([0] * 4, [1] * 4), axis=0)) == 25
    with pytest.raises(ValueError, match="same length"):
        gl.central_composite([0, 3], [1])
