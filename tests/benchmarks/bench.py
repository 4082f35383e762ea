"""Time gldlib beside gldpy and SciPy in one process, and print the ratios.

Run by `python tasks.py bench`. It asserts nothing: speed depends on the machine.
"""

import contextlib
import io
import subprocess
import sys
import time
import tracemalloc
import warnings

import gldpy
import numpy as np
from scipy import stats

import gldlib as gl
from gldlib.teaching import Table

QUIET = {"disp_optimizer": False, "disp_fit": False, "test_gof": False}
TRUTH = gl.GLD(0, 0.2, 0.08, 0.2)
SAMPLES = TRUTH.rvs((15, 100), rng=1)


def seconds(job, repeats=7):
    """The least CPU time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def typical(job, samples=SAMPLES, repeats=3):
    """The median time over samples. A peer's failed solve counts as the time that it took."""

    def attempt(x):
        with contextlib.suppress(ValueError), contextlib.redirect_stdout(io.StringIO()):
            job(x)

    return np.median([seconds(lambda x=x: attempt(x), repeats) for x in samples])


def distribution_rows():
    shape = 0.14
    ours, theirs = gl.GLD(0, shape, shape, shape), stats.tukeylambda(shape)
    u = np.random.default_rng(0).random(100_000)
    x = ours.ppf(u)
    for name in ("cdf", "pdf"):
        times = (seconds(lambda d=d, name=name: getattr(d, name)(x)) for d in (ours, theirs))
        yield f"{name}, 100,000 points", *times, "scipy tukeylambda"

    def bare(y):
        return 0 + (y**0.08 - (1 - y) ** 0.2) / 0.2

    yield "ppf, 100,000", seconds(lambda: TRUTH.ppf(u), 30), seconds(lambda: bare(u), 30), "NumPy"
    draws = seconds(lambda: bare(np.random.default_rng(0).random(u.size)), 30)
    yield "draws, 100,000", seconds(lambda: TRUTH.rvs(u.size, 0), 30), draws, "NumPy"


def fitting_rows():
    peer = gldpy.GLD("RS")
    yield (
        "all solutions by moments",
        typical(lambda x: gl.match_moments(*gl.sample_moments(x))),
        typical(lambda x: peer.fit_MM(x, [0.5, 0.5], **QUIET)),
        "gldpy fit_MM",
    )
    yield (
        "all solutions by percentiles",
        typical(lambda x: gl.match_percentiles(*gl.percentile_statistics(x))),
        typical(lambda x: peer.fit_PM(x, [0.5, 0.5], **QUIET)),
        "gldpy fit_PM",
    )
    yield (
        "likelihood, n = 100",
        typical(lambda x: gl.fit(x, "mle"), SAMPLES[:3]),
        typical(lambda x: peer.fit_ML(x, **QUIET), SAMPLES[:3], 1),
        "gldpy fit_ML",
    )


def first_call(call):
    code = (
        f"import gldlib as gl, time; now = time.process_time; t = now(); {call}; print(now() - t)"
    )
    return float(subprocess.check_output([sys.executable, "-c", code]))


def own_rows():
    yield "first match_moments", first_call("gl.match_moments(0, 1, 0.5, 3)"), None
    yield "first match_percentiles", first_call("gl.match_percentiles(0, 1, 0.9, 0.55)"), None
    yield "first default fit", first_call("gl.fit(gl.datasets.load('cadmium'))"), None
    for method in ("moments", "percentiles", "auto"):
        yield f"fit, {method}, ranked, n = 100", typical(lambda x, m=method: gl.fit(x, m)), None
    yield "quantile_interval, n = 100", typical(lambda x: gl.quantile_interval(x, 0.99)), None
    for n in (1000, 10_000, 100_000):
        samples = TRUTH.rvs((3, n), rng=2)
        yield f"likelihood, n = {n:,}", typical(lambda x: gl.fit(x, "mle"), samples, 1), None
    for n in (10**6, 10**7):
        x = np.random.default_rng(3).gamma(3, size=n)
        taken = seconds(lambda x=x: gl.fit(x), 2)
        tracemalloc.start()
        gl.fit(x)
        yield f"fit, auto, n = {n:,}", taken, tracemalloc.get_traced_memory()[1] / x.nbytes
        tracemalloc.stop()


def main():
    warnings.simplefilter("ignore")
    rows = [
        (job, 1e3 * ours, peer, 1e3 * theirs, theirs / ours)
        for job, ours, theirs, peer in [*distribution_rows(), *fitting_rows()]
    ]
    print(Table(["job", "ms", "peer", "peer's ms", "times faster"], rows, ".2f"), end="\n\n")
    rows = [(job, 1e3 * taken, memory) for job, taken, memory in own_rows()]
    print(Table(["job", "ms", "extra memory / data"], rows, ".1f"))


if __name__ == "__main__":
    main()
