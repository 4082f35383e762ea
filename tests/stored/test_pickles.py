"""What version 1 (commit ece8dea) pickled still opens whole.

The file maps a name to an object and to its repr at the time.
"""

import pickle
import re
from pathlib import Path

import pytest

STORED = pickle.loads((Path(__file__).parent / "version1.pickle").read_bytes())


def numbers(text):
    return re.findall(r"-?\d[\d.e+-]*|inf", text)


@pytest.mark.parametrize("name", STORED)
def test_it_shows_the_numbers_that_it_did(name):
    value, shown = STORED[name]
    assert numbers(repr(value))[: len(numbers(shown))] == numbers(shown)


def test_old_fits_work_with_what_is_new():
    fit, refits = STORED["default fit"][0], STORED["refits"][0]
    assert fit.cautions == ()
    assert round(fit.best.ppf(0.99)) == 114
    assert refits.quantiles(0.5).estimate == refits.model.median()
