"""The GLD against mpmath and SciPy, in the places where floating point is hardest."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl

mp.mp.dps = 120
INF, NAN = math.inf, math.nan


def plain(a, b):
    return gl.GLD(0, 1 if min(a, b) >= 0 else -1, a, b)


def exact_moments(a, b):
    sign, a, b = (1 if min(a, b) >= 0 else -1), mp.mpf(a), mp.mpf(b)
    m1, m2, m3, m4 = (
        sum(
            mp.binomial(k, i) * (-1) ** i * mp.beta(a * (k - i) + 1, b * i + 1)
            for i in range(k + 1)
        )
        * sign**k
        for k in range(1, 5)
    )
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    return [float(value) for value in (m1, variance, skewness, kurtosis)]


def magnitudes(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


SHAPES = st.one_of(
    st.just(0.0),
    magnitudes(1e-12, 1e9),
    st.floats(0.1, 3),
    magnitudes(1e-12, 0.2499).map(lambda v: -v),
)


@given(SHAPES, SHAPES)
def test_moments_keep_nine_digits_everywhere(a, b):
    assume(gl.shape_region(a, b))
    mean, variance, skewness, kurtosis = exact_moments(a, b)
    ours = plain(a, b).moments()
    assert_allclose(
        [ours.mean, ours.variance, ours.kurtosis], [mean, variance, kurtosis], 1e-9, 1e-100
    )
    assert ours.skewness == pytest.approx(skewness, rel=1e-9, abs=1e-10)
    assert_allclose(gl.shape_moments(a, b), ours[2:], rtol=1e-12)


@pytest.mark.parametrize(
    ("shape", "kurtosis"), [(1e-3, 4.18560634779), (1e-5, 4.19985541811), (1e-8, 4.19999985541)]
)
def test_kurtosis_near_the_origin(shape, kurtosis):
    assert plain(shape, shape).moments().kurtosis == pytest.approx(kurtosis, rel=1e-11)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (-0.8727, -0.8727, [0, INF, NAN, NAN]),
        (-1, -1, [NAN] * 4),
        (-1, 2, [-INF, NAN, NAN, NAN]),
        (0, -1, [INF, NAN, NAN, NAN]),
        (0, -0.4, [2 / 3, 20 / 9, INF, INF]),
        (-0.4, 0, [-2 / 3, 20 / 9, -INF, INF]),
        (0, -0.25, [1 / 3, 2 / 9, 5 * math.sqrt(2), INF]),
    ],
)
def test_moments_that_do_not_exist(a, b, expected):
    assert_allclose(plain(a, b).moments(), expected)
    assert np.isnan(gl.shape_moments(a, b)).all()


@pytest.mark.parametrize("size", [1, 40_000], ids=["small table", "large table"])
@pytest.mark.parametrize(
    ("a", "b"),
    [
        (-1e-12, -1e-12),
        (-1e-4, -3),
        (-0.1, 0),
        (-0.5, -0.5),
        (-1, 1),
        (-0.2, 26),
        (-0.9, 500),
        (-8, -0.1),
    ],
)
def test_unbounded_tail_keeps_eleven_digits(a, b, size):
    y = [mp.mpf(10) ** -k for k in (0.4, 1, 2, 5, 10, 17, 30, 100, 200, 300) if -a * k < 300]
    x = np.array([float((1 - p) ** b - p**a) for p in y])
    density = [float(-1 / (a * p ** (mp.mpf(a) - 1) + b * (1 - p) ** (mp.mpf(b) - 1))) for p in y]
    x = np.resize(x, max(size, x.size))
    assert_allclose(plain(a, b).cdf(x)[: len(y)], np.array(y, float), rtol=1e-11)
    assert_allclose(plain(b, a).sf(-x)[: len(y)], np.array(y, float), rtol=1e-11)
    assert_allclose(plain(a, b).pdf(x)[: len(y)], density, rtol=1e-10, atol=1e-305)


def test_far_tails_do_not_flatten():
    d = gl.GLD(0, -0.5, -0.5, -0.5)
    assert_allclose(d.sf([1e8, 1e12]), [3.99999984e-16, 3.999999999984e-24], rtol=1e-11)
    assert_allclose(d.pdf([1e8, 1e12]), [7.99999952e-24, 7.999999999952e-36], rtol=1e-11)
    assert d.logsf(1e300) == pytest.approx(-2 * math.log(5e299))


@given(SHAPES, SHAPES, st.floats(1e-6, 1 - 1e-6))
def test_cdf_inverts_the_quantile_as_far_as_floats_allow(a, b, p):
    assume(gl.shape_region(a, b) and max(a, b) < 1e5)
    d = plain(a, b)
    x = d.ppf(p)
    slack = 8 * abs(np.spacing(x)) + 1e-15 * min(1, max(abs(a), abs(b)))
    assert d.cdf(x - slack) * (1 - 1e-11) <= p <= d.cdf(x + slack) * (1 + 1e-11)


@pytest.mark.parametrize("shape", [-0.7, -0.1, 0.14, 1, 3])
def test_equal_shapes_are_tukeys_lambda(shape):
    d, tukey = gl.GLD(0, shape, shape, shape), stats.tukeylambda(shape)
    x = tukey.ppf(np.linspace(0.01, 0.99, 30))
    assert_allclose(d.cdf(x), tukey.cdf(x), rtol=1e-10)
    assert_allclose(d.pdf(x), tukey.pdf(x), rtol=1e-10)


def test_bounded_ends_keep_their_digits():
    assert gl.GLD(1, 1, 2, 0).cdf(1e-40) == pytest.approx(1e-20, rel=1e-12, abs=0)
    assert gl.GLD(0, -1, 0, -0.2).cdf(1e-40) == pytest.approx(5e-40, rel=1e-12, abs=0)
    assert gl.GLD(1, 1, 2000, 0).cdf(0.5) == pytest.approx(0.5 ** (1 / 2000))
    assert plain(100, 100).ppf(0.6) == pytest.approx(0.6**100 - 0.4**100, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("params", "region", "support"),
    [
        ((0, 0.25, 0.25, 0.25), 3, (-4, 4)),
        ((0, 1, 1, 0), 3, (-1, 0)),
        ((5, 2, 0, 3), 3, (5, 5.5)),
        ((5, -2, -1, 0), 4, (-INF, 5)),
        ((5, -2, 0, -1), 4, (5, INF)),
        ((5, -2, -1, -1), 4, (-INF, INF)),
        ((5, -2, -1, 1), 1, (-INF, 4.5)),
        ((5, -2, 1, -1), 2, (5.5, INF)),
        ((0, -1, -0.5, 2), 5, (-INF, -1)),
        ((0, -1, 2, -0.5), 6, (1, INF)),
    ],
)
def test_region_and_support(params, region, support):
    d = gl.GLD(*params)
    assert (d.region, d.support()) == (region, support)


@pytest.mark.parametrize(
    ("params", "reason"),
    [
        ((0, -1, -0.2, 2), r"lambda4 must be at most 0 or at least 25\.45"),
        ((0, -1, 0.5, -3), "lambda3 must be at most 0 or at least 1$"),
        ((0, 1, -0.25, -0.1), "Region 4, where lambda2 must be negative"),
        ((0, 0, 1, 1), "lambda2 must be positive"),
        ((0, 1, 0, 0), "constant"),
        ((NAN, 1, 1, 1), "lambda1 must be finite"),
        ((0, -1, -1e4, -1), "overflow"),
    ],
)
def test_invalid_parameters_say_why(params, reason):
    with pytest.raises(ValueError, match=reason):
        gl.GLD(*params)


def test_regions_and_extrema_agree_with_a_scan_of_the_density():
    y = 1 / (1 + np.exp(-np.linspace(-25, 25, 20_001)))
    for a, b in np.random.default_rng(0).uniform(-2, 5, (300, 2)).round(1):
        slope = a * y ** (a - 1) + b * y[::-1] ** (b - 1)
        valid = slope.any() and ((slope >= 0).all() or (slope <= 0).all())
        assert bool(gl.shape_region(a, b)) == valid
        if valid and (a, b) != (2, 2):
            curve = a * (a - 1) * y ** (a - 2) - b * (b - 1) * y[::-1] ** (b - 2)
            turns = np.diff(np.sign(curve[curve != 0] * slope[0]))
            d = plain(a, b)
            assert [e.kind for e in d.extrema()] == [
                "maximum" if turn > 0 else "minimum" for turn in turns[turns != 0]
            ]
            for e in d.extrema():
                assert d.pdf(e.x) == pytest.approx(e.density, rel=1e-4)


def test_boundary_matches_the_printed_values_and_is_valid():
    shapes = [-0.3, -0.2, -0.1, -0.08, -0.04]
    edge = np.array([gl.region_boundary(a) for a in shapes])
    assert_allclose(edge, [3.6196669, 25.450660, 476523.97, 1.9935190e8, 1.2580865e24], rtol=1e-7)
    assert (gl.shape_region(shapes, edge) == 5).all()
    assert not gl.shape_region(shapes, edge * (1 - 1e-9)).any()
    assert (gl.region_boundary(-1), gl.region_boundary(-1e-3)) == (1, INF)


def test_a_stored_pickle_opens():
    stored = b"cgldlib.distributions.gld\nGLD\n(F1.0\nF2.0\nF0.25\nF0.5\ntR."
    assert pickle.loads(stored) == gl.GLD(1, 2, 0.25, 0.5)
