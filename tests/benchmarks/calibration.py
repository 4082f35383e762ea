"""How often the calibrated Anderson-Darling test rejects at 5%, for each method of fitting.

Run by `python tasks.py bench`. It asserts nothing; name methods to try only those. With 19
resamples a test at 5% rejects when the real sample scores worst, which under the null has the
same chance as with more.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import gldlib as gl
from gldlib.teaching import Table

N = 80
BOUNDED, UNBOUNDED = gl.GLD(0, 1, 0.25, 0.5), gl.GLD(0, -1, -0.04, -0.1)
# The two searches are ten times as slow as the rest.
REPEATS = dict.fromkeys(["auto", "moments", "percentiles", "lmoments", "tail_means"], 200)
REPEATS |= {"mle": 60, "starship": 60}


def rejected(method, truth, outliers, repeats):
    warnings.simplefilter("ignore")
    rng, verdicts = np.random.default_rng(1), []
    for x in truth.rvs((repeats, N), rng):
        x[:outliers] = x.max() + np.ptp(x) * rng.uniform(2, 4, outliers)
        try:
            test = gl.goodness_of_fit(x, "ad", method=method, n_resamples=19, rng=rng)
        except gl.NoFitError:
            continue
        # A resample with no fit leaves fewer than 19, so the p-value itself cannot reach 0.05.
        worst = test.statistic > test.null_distribution.max()
        verdicts.append(worst * (1 + test.null_distribution.size) / 20)
    return np.mean(verdicts)


def main():
    with ProcessPoolExecutor() as pool:
        jobs = {
            method: [
                pool.submit(rejected, method, *case)
                for case in [(BOUNDED, 0, k), (UNBOUNDED, 0, k), (BOUNDED, 3, k // 5)]
            ]
            for method, k in REPEATS.items()
            if method in (sys.argv[1:] or REPEATS)
        }
    rows = [(name, REPEATS[name], *(job.result() for job in row)) for name, row in jobs.items()]
    header = ["method", "samples", "bounded GLD", "unbounded GLD", "three far outliers"]
    print(Table(header, rows, ".1%"))


if __name__ == "__main__":
    main()
