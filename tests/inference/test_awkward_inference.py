"""Intervals, tests and resamples for censored, weighted, bounded and mixed data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gldlib as gl
from gldlib.fitting.observed import observed
from gldlib.inference.censoring import imitate
from gldlib.inference.quantiles import limits
from gldlib.samples.intervals import as_intervals
from tests import awkward
from tests.benchmarks import awkward as study

pytestmark = pytest.mark.filterwarnings("ignore::gldlib.FitWarning")

TRUTH = gl.GLD(2, 0.25, 0.04, 0.2)
CASES = pytest.mark.parametrize("case", study.CASES[1:], ids=lambda case: case.__name__)


@CASES
def test_intervals_cover(case):
    rng, covered = np.random.default_rng(3), []
    for i in range(80):
        truth, data, options = case(study.TRUTHS[i % 4], 80, rng)
        options.pop("parts", None)
        target = observed(data, weights=options.pop("weights", None))
        low, high = limits(target, study.LEVELS, 0.9, rng, **options)
        true = truth.ppf(study.LEVELS)
        covered.append((low <= true) & (true <= high))
    assert np.mean(covered, axis=0).min() >= 0.8  # three standard errors below 0.9


def test_scaling_the_weights_leaves_an_interval_as_it_was():
    x, w = (awkward.read("survey_weights", column=c) for c in ("income", "weight"))
    one, other = (gl.quantile_interval(x, [0.5, 0.99], rng=1, weights=k * w) for k in (1, 1000))
    assert_allclose(one, other, rtol=1e-4)


def test_unequal_weights_widen_an_interval_as_kish_says():
    rng = np.random.default_rng(1)
    x, w = rng.normal(size=20_000), rng.choice([1, 10], 20_000, p=[0.9, 0.1])
    _, low, high = gl.quantile_interval(x, 0.5, weights=w)
    expected = 2 * 1.96 * 0.5 / stats.norm.pdf(0) / np.sqrt(w.sum() ** 2 / (w @ w))
    assert high - low == pytest.approx(expected, rel=0.2)


def test_what_censoring_hides_is_unbounded():
    x = stats.expon.rvs(size=200, random_state=1)
    _, low, high = gl.quantile_interval(gl.Censored.right(x.clip(max=1), x < 1), [0.3, 0.9])
    assert (low[1], high[1]) == (1, np.inf)
    assert_allclose([low[0], high[0]], gl.quantile_interval(x, 0.3)[1:])
    data = gl.Censored.left(x.clip(1), x > 1)
    assert gl.quantile_interval(data, 0.1, support=(0, None))[1:] == (0, 1)


def test_a_quantile_inside_an_atom_is_certain():
    assert gl.quantile_interval(awkward.read("floor_at_two"), 0.1, atom=2) == (2, 2, 2)


@pytest.mark.parametrize(
    "case",
    [study.in_service, study.two_detection_limits, study.own_inspections, study.top_oversampled],
)
def test_a_resample_follows_the_model_and_looks_like_the_data(case):
    rng = np.random.default_rng(2)
    _, data, options = case(TRUTH, 4000, rng)
    real = as_intervals(data, options.get("weights"))
    fake = imitate(real, TRUTH, rng)
    p = np.array([0.3, 0.5, 0.7])
    assert_allclose(TRUTH.cdf(observed(fake).quantiles(p)), p, atol=0.045)

    def looks(rows):
        kinds = np.mean([rows.low == rows.high, np.isinf(rows.low), np.isinf(rows.high)], axis=1)
        return [*kinds, rows.worth.sum() / 4000]

    assert_allclose(looks(fake), looks(real), atol=0.04)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_is_resampled_alike_whether_its_interval_is_open_or_ends_on_the_bound(sign):
    copper = gl.datasets.load("copper")
    support = (0, None)[::sign]
    drawn = []
    for low in (copper.low, copper.low.clip(0)):
        rows = as_intervals(gl.Censored(*(sign * np.array([low, copper.high]))[::sign]))
        model, rng = gl.Bent(gl.FKML(3 * sign, 0.5, 0, 0), *support, 2), np.random.default_rng(1)
        fakes = [imitate(rows, model, rng) for _ in range(200)]
        drawn.append(np.mean([np.isinf(fake.high - fake.low) for fake in fakes]))
    assert drawn[0] > 0.2
    assert drawn[1] == pytest.approx(drawn[0], abs=0.02)


@CASES
def test_the_test_and_the_bootstrap_take_every_kind(case):
    _, data, options = case(study.TRUTHS[1], 60, np.random.default_rng(1))
    fit = gl.fit(data, **options)
    test = gl.goodness_of_fit(data, n_resamples=3, rng=1, **options)
    assert (test.model, test.statistic, test.n_failed) == (fit.best, fit.distances[0], 0)
    refits = gl.bootstrap_fit(data, n_resamples=3, rng=1, **options)
    assert_allclose([r.distances[0] for r in refits.refits], test.null_distribution)
    spread = gl.bootstrap(fit.best.rvs(100, rng=1), np.mean, fit, 200, rng=1).standard_error
    assert spread == pytest.approx(fit.best.std() / 10, rel=0.2)


def test_the_test_sees_two_humps_through_censoring():
    x = awkward.read("two_humps")
    data = gl.Censored.right(x.clip(max=155), x < 155)
    assert gl.goodness_of_fit(data, n_resamples=19, rng=1).pvalue == 0.05


def test_refusals():
    x = awkward.read("durations")
    with pytest.raises(ValueError, match="censored or weighted data must be one of 'ks'"):
        gl.goodness_of_fit(x, "ad", weights=x)
    with pytest.raises(ValueError, match="ask interval"):
        gl.bootstrap_fit(x, n_resamples=2, rng=1, support=(0, None)).parameters()


def test_values_known_only_to_be_lower_count_in_full_for_a_higher_quantile():
    x = stats.gamma(3).rvs(size=84, random_state=2)
    hidden = (np.arange(84) % 2 == 0) & (x < 6)
    data = gl.Censored(np.where(hidden, 0, x), np.where(hidden, 6, x))
    ours, whole = (gl.quantile_interval(each, 0.99, rng=1).low for each in (data, x))
    assert ours == pytest.approx(whole)
