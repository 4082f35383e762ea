import numpy as np
import pytest

from gldlib.samples.pairs import as_pairs


def test_two_columns_or_one_table():
    rows = [[1, 4], [2, 5], [3, 6]]
    assert as_pairs([1, 2, 3], (4, 5, 6)).tolist() == as_pairs(rows).tolist() == rows


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 3], [4, 5]), "x has 3 values and y has 2"),
        (([1, 2, 3], [4, None, 6]), "y holds 1 missing.*position 1; drop those pairs"),
        (([[1, 2], [np.inf, 3]],), "x holds 1 infinite"),
        (([], []), "x is empty"),
        (([1, 2, 3],), "two columns"),
        ((np.ones((2, 5)),), "two columns"),
    ],
)
def test_faults_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        as_pairs(*arguments)
