"""Shared by the tests and the doctests."""

import os

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("agg")
os.environ.pop("GLDLIB_STATIC", None)
os.environ["GLDLIB_PLAIN"] = "1"  # as when the notebooks' outputs were stored
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
