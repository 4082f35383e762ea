import sys
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import gldlib as gl

X = gl.datasets.load("cadmium")
MODEL = gl.GLD(41.79, 0.01134, 0.09853, 0.3606)


def everything(workers):
    shared = {"rng": 7, "workers": workers}
    refit = {"method": "moments", "n_resamples": 45, **shared}
    return np.concatenate(
        [
            gl.bootstrap(X, np.median, MODEL, 450, **shared).bootstrap_distribution,
            gl.bootstrap(X, max, "empirical", 450, **shared).bootstrap_distribution,
            gl.goodness_of_fit(X, **refit).null_distribution,
            gl.bootstrap_fit(X, **refit).quantiles(0.9).bootstrap_distribution,
        ]
    )


@pytest.fixture(scope="module")
def serial():
    return everything(1)


def test_processes_and_threads_repeat_the_serial_result(serial):
    assert_array_equal(everything(2), serial)
    filters = list(warnings.filters)
    with ThreadPoolExecutor(3) as pool:
        assert_array_equal(everything(pool), serial)
        assert pool.submit(abs, -1).result() == 1  # the caller's executor stays open
    assert warnings.filters == filters
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # as on Windows and macOS
        assert_array_equal(everything(pool), serial)


def test_a_dask_cluster_repeats_the_serial_result_and_passes_errors_on(serial):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    loopback["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        pool = client.get_executor()
        assert_array_equal(everything(pool), serial)
        with pytest.raises(ZeroDivisionError):  # Dask can send a lambda
            gl.bootstrap(X, lambda x: 1 / int(x.mean() < 60), MODEL, rng=1, workers=pool)
        lock = threading.Lock()
        with pytest.raises(TypeError, match="cannot be sent"):
            gl.bootstrap(X, lambda x: lock.locked(), MODEL, workers=pool)


def test_an_error_in_a_worker_reaches_the_caller():
    refuses_negatives = np.random.default_rng(1).poisson
    with pytest.raises(ValueError, match="lam") as caught:
        gl.bootstrap(X, refuses_negatives, MODEL, rng=1, workers=2)
    assert "Traceback" in str(caught.value.__cause__)  # the worker's own


def test_an_error_cancels_the_waiting_batches():
    calls, never = [], threading.Event()

    def failing(x):
        calls.append(x)
        if len(calls) > 2:
            never.wait(0.05)
        return 1 / (len(calls) == 1)

    with ThreadPoolExecutor(1) as pool, pytest.raises(ZeroDivisionError):
        gl.bootstrap(X, failing, MODEL, 10_000, workers=pool)
    assert len(calls) < 50  # of 100 batches


def test_an_unpicklable_statistic_is_explained():
    with pytest.raises(TypeError, match="top of a module"):
        gl.bootstrap(X, lambda x: x.mean(), MODEL, workers=2)


def test_seeds():
    def run(rng, count=300):
        return gl.bootstrap(X, np.mean, MODEL, count, rng=rng).bootstrap_distribution

    generator, sequence = np.random.default_rng(1), np.random.SeedSequence(1)
    assert_array_equal(run(generator), run(1))
    assert_array_equal(run(sequence), run(sequence))
    assert np.unique([run(generator), run(1), run(2)]).size == 900
    assert_array_equal(run(1, 60_000)[:300], run(1))  # several batches to a job


def test_progress(capsys, monkeypatch):
    monkeypatch.setattr(pytest.importorskip("tqdm").tqdm, "monitor_interval", 0)
    gl.bootstrap(X, np.mean, MODEL, 250, progress=True)
    assert "250/250" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ModuleNotFoundError, match="pip install tqdm"):
        gl.bootstrap(X, np.mean, MODEL, progress=True)
