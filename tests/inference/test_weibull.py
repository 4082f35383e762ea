import dataclasses
import pickle
from functools import cache

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import gldlib as gl
from gldlib import weibull
from tests.tables import rows

BEARINGS = gl.datasets.load("ball_bearings")
PRINTED, OURS = 10_000, 20_000  # simulations behind the printed tables, and behind these tests


@cache
def simulated(n):
    return weibull.pivots(n, n_simulations=OURS, rng=1)


def pair(n):
    """Two samples from one simulation, each run set against the one before it."""
    p = simulated(n)
    shapes, scales = (np.r_[e, np.roll(e, 1)] for e in (p.shape_errors, p.scale_errors))
    return weibull.Pivots((n, n), (n, n), shapes, scales)


def exact_estimate(x, n):
    with mp.workdps(60):
        logs = [mp.log(value) - mp.log(max(x)) for value in x]

        def total(c):
            return mp.fsum(mp.exp(c * y) for y in logs) + n - len(x)

        def score(c):
            return mp.fsum(y * mp.exp(c * y) for y in logs) / total(c) - 1 / c - mean

        mean = mp.fsum(logs) / len(x)
        c = mp.findroot(score, (-0.99 / mean, -len(x) / mean), "illinois", maxsteps=500)
        return float(c), float(max(x) * (total(c) / len(x)) ** (1 / c))


@pytest.mark.parametrize(
    ("x", "n"),
    [
        (BEARINGS, 23),
        (BEARINGS * 1e-9, 23),
        (BEARINGS + 1e9, 23),
        (BEARINGS[:5], 10**6),
        ([1, 2], 2),
        ([1, 1 + 2**-52], 2),
        ([1e-300, 1, 1e300], 3),
        ([1] * 99 + [1e6], 100),
        ([1e-6] + [1] * 99, 100),
    ],
)
def test_maximum_likelihood_against_mpmath(x, n):
    assert_allclose(weibull.estimate(x, n=n), exact_estimate(x, n), rtol=1e-12)


def test_censored_estimates_against_scipy():
    data = stats.CensoredData(BEARINGS[:12], right=[BEARINGS[11]] * 11)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert_allclose(weibull.estimate(BEARINGS[:12][::-1], n=23), [shape, scale], rtol=1e-4)


def test_menon_matches_the_mean_and_variance_of_the_logs():
    shape, scale = weibull.estimate(BEARINGS, "menon")
    logs = np.log(BEARINGS)
    assert_allclose(
        stats.gumbel_l(np.log(scale), 1 / shape).stats(), [logs.mean(), logs.var(ddof=1)]
    )


@pytest.mark.parametrize(
    ("table", "compute"),
    [
        ("unbiasing", lambda n: simulated(n).unbiasing_factor()),
        ("shape_pivot", lambda n, gamma: simulated(n).shape_quantile(gamma)),
        ("scale_pivot", lambda n, gamma: simulated(n).scale_quantile(gamma)),
        ("reliability_limits", lambda n, r, gamma: simulated(n).reliability_bound(r, gamma)),
        ("shape_ratio", lambda n, gamma: pair(n).shape_quantile(gamma)),
        ("scale_difference", lambda n, gamma: pair(n).scale_quantile(gamma)),
        ("correct_selection", lambda n, effect: weibull.correct_selection(effect, pair(n))),
    ],
)
def test_printed_tables(table, compute):
    for row in rows(f"weibull_{table}"):
        n, *arguments, printed = row.values()
        found = compute(int(n), *arguments)
        assert abs(found - printed) < 0.0005 + 3 * found.error * (1 + OURS / PRINTED) ** 0.5, row


def assert_rate(hits, rate):
    assert_allclose(np.mean(hits, axis=0), rate, 0, 3.5 * (rate * (1 - rate) / len(hits)) ** 0.5)


@pytest.mark.parametrize(("n", "r", "method"), [(5, 5, "mle"), (30, 6, "mle"), (8, 8, "menon")])
def test_limits_cover_a_known_truth(n, r, method):
    truth, hits = stats.weibull_min(1.3, scale=70), []
    p = weibull.pivots(n, r, method=method, n_simulations=5000, rng=2)
    low, high, reliability, mean = *truth.ppf([0.1, 0.75]), truth.sf(30), truth.mean()
    for x in np.sort(truth.rvs((500, n), random_state=3))[:, :r]:
        a = weibull.Analysis(*weibull.estimate(x, method, n=n), p)
        shapes, scales = a.shape_interval(0.8), a.scale_interval(0.8)
        hits.append(
            [
                shapes.low < 1.3 < shapes.high,
                scales.low < 70 < scales.high,
                a.tolerance_limit(0.9, 0.8) < low,
                a.tolerance_limit(0.75, 0.8, "upper") > high,
                a.reliability_bound(30, 0.8) < reliability,
                a.shape_test(1.3, "less").pvalue > 0.2,
                a.scale_test(70, "greater").pvalue > 0.2,
                a.mean_bound(0.8) < mean,
            ]
        )
    assert_rate(np.array(hits)[:, :-1], 0.8)
    assert np.mean(hits, axis=0)[-1] > 0.77


@pytest.mark.parametrize("ratio", [1, 1.5])
def test_two_unequal_censored_samples_reject_as_often_as_the_power_says(ratio):
    rng, hits = np.random.default_rng(4), []
    p = weibull.pivots((9, 25), (9, 12), n_simulations=10_000, rng=rng)
    for _ in range(1000):
        x, y = rng.weibull(2, 9), np.sort(rng.weibull(2, 25))[:12]
        second = weibull.estimate(y, n=25)
        shapes = weibull.Comparison(weibull.estimate(x ** (1 / ratio)), second, p)
        scales = weibull.Comparison(weibull.estimate(x * ratio), second, p)
        tests = shapes.shape_test(), scales.scale_test("greater")
        hits.append([*(test.pvalue < 0.1 for test in tests), scales.first.scale > second.scale])
    expected = [
        p.shape_power(ratio, 0.1, "two-sided"),
        p.scale_power(ratio**2, 0.1),
        weibull.correct_selection(ratio**2, p),
    ]
    for column, rate in zip(np.transpose(hits), expected):
        assert_rate(column, rate)
    assert ratio > 1 or expected[:2] == pytest.approx([0.1, 0.1], abs=1e-3)


def test_two_failures_have_a_known_shape_pivot():
    # log(x2/x1) is the absolute value of a logistic, and the estimate is 2.39936 over it.
    p = weibull.pivots(2, rng=1)
    for q in (0.05, 0.5, 0.95):
        found = p.shape_quantile(q)
        assert abs(found - 2.39936 / special.logit(1 - q / 2)) < 3 * found.error


def test_the_simulation_error_is_the_spread_between_seeds():
    def results(seed):
        a = weibull.analyze(BEARINGS[::3], seed, n_simulations=2000)
        limits = *a.shape_interval(0.9), a.tolerance_limit(0.9), a.reliability_bound(40)
        return *limits, a.unbiased_shape, a.scale_test(60).pvalue, a.pivots.scale_power(2)

    runs = [results(seed) for seed in range(150)]
    errors = [[value.error for value in run] for run in runs]
    assert_allclose(np.mean(errors, axis=0), np.std(runs, axis=0), rtol=0.25)


def test_tests_and_limits_agree():
    a = weibull.Analysis(*weibull.estimate(BEARINGS), simulated(23))
    found = [
        a.shape_test(a.shape_interval(0.9).low, "greater").pvalue,
        a.scale_test(a.scale_interval(0.95).high).pvalue,
        a.scale_test(a.mean_bound(0.95, "upper"), "less").pvalue,
        1 - a.reliability_bound(a.tolerance_limit(0.95, 0.9), 0.9),
    ]
    assert_allclose(found, 0.05, atol=2e-4)
    assert a.reliability(1e300) == a.reliability_bound(1e300) == 0
    assert a.reliability(1e-300) == a.reliability_bound(1e-300) == 1
    with pytest.warns(RuntimeWarning, match="shape of at least 1"):
        dataclasses.replace(a, shape=1.1).mean_bound(side="upper")


def test_results_follow_the_seed_and_survive_pickling():
    a, b = (weibull.analyze([2, 3], rng, n=9) for rng in (5, np.random.default_rng(5)))
    assert repr(a) == repr(b) == repr(pickle.loads(pickle.dumps(a)))
    assert "2 failures among 9 units" in a._repr_html_()
    limit = a.shape_interval().low
    twin = pickle.loads(pickle.dumps(limit))
    assert (twin, twin.error, float(str(twin))) == (limit, limit.error, limit)
    both = weibull.compare([2, 3, 5], [1, 4], 1, n=(3, 7), n_simulations=400)
    assert (both.pivots.n, both.pivots.failures) == ((3, 7), (3, 2))
    assert both.second == weibull.estimate([1, 4], n=7)


def test_expected_duration_against_closed_forms():
    for n, r in [(1, 1), (30, 30), (30, 7), (10**6, 2), (10**5, 50_000)]:
        harmonic = (1 / np.arange(n - r + 1, n + 1)).sum()
        assert_allclose(weibull.expected_duration(1, 3, n, r), 3 * harmonic, rtol=1e-8)
    for c in (0.01, 0.3, 2, 500):  # the later of two is their sum less the earlier
        exact = special.gamma(1 + 1 / c) * (1 + 2 - (1 + 2.0**-c) ** (-1 / c))
        assert_allclose(weibull.expected_duration(c, [1, 2], 1), exact, rtol=1e-8)


ROUNDED = [0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: weibull.analyze(ROUNDED), "must be positive.*1 zero.*logarithms.*rounded"),
        (lambda: weibull.analyze([3, -1, 2]), "must be positive.*the least -1"),
        (lambda: weibull.analyze([4, 4, 4]), "constant"),
        (lambda: weibull.analyze([4]), "too short"),
        (lambda: weibull.analyze([1e-200, 1], n=50), "more than a float can hold"),
        (lambda: weibull.analyze([4, np.nan, 5]), "missing"),
        (lambda: weibull.analyze(BEARINGS, n=20), "units on test, must be at least 23"),
        (lambda: weibull.analyze(BEARINGS, n=30, method="menon"), "complete sample"),
        (lambda: weibull.compare(BEARINGS, ROUNDED), "in the second sample, lifetimes"),
        (lambda: weibull.compare(BEARINGS, BEARINGS, n=(30, 20)), "cannot be"),
        (lambda: weibull.pivots((5, 5, 5)), "one sample size or a pair"),
        (lambda: weibull.pivots(5, (3, 3)), "failures must be one number"),
        (lambda: weibull.pivots(5, method="moments"), "one of 'mle', 'menon'"),
        (lambda: simulated(3).unbiasing_factor(), "4 failures"),
        (lambda: simulated(5).shape_quantile(1e-5), "at least 1,000,000"),
        (lambda: simulated(5).reliability_bound(0.9, 95), "level must lie"),
        (lambda: simulated(5).shape_power(2, alternative="more"), "alternative must be"),
        (lambda: pair(5).reliability_bound(0.9), "one sample"),
        (lambda: weibull.correct_selection(1.4, simulated(5)), "two samples"),
        (lambda: weibull.expected_duration(1, [1, 0], 5), "scales must be positive"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
