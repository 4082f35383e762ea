"""The tables that the built site offers for download, against rows of the printed ones."""

import base64
import csv
import math
import re

import pytest

from tests.tables import rows


def downloaded(site, name):
    page = (site / "book" / "reference" / "tables.html").read_text(encoding="utf-8")
    content = re.search(rf'download="{name}" href="data:text/csv;base64,([^"]+)"', page)[1]
    return list(csv.DictReader(base64.b64decode(content).decode().splitlines()))


def point(row, keys):
    return tuple(row[key] if key == "table" else float(row[key]) for key in keys)


def on_our_grid(row):
    """Whether the page's grid has this printed point: high kurtoses are spaced differently."""
    if "lambda1" in row:
        return row["kurtosis"] <= 1.8 * (1 + row["skewness"] ** 2) + 4 or row["kurtosis"] % 0.5 == 0
    return (row.get("skewness"), row.get("kurtosis")) != (1.9, 7.97)


@pytest.mark.parametrize(
    ("name", "printed", "keys", "shapes"),
    [
        ("table-b.csv", "gld_moments", ["skewness", "kurtosis"], ["lambda3", "lambda4"]),
        ("table-c.csv", "gbd_moments", ["skewness", "kurtosis"], ["beta3", "beta4"]),
        ("table-d.csv", "gld_percentiles", ["table", "rho3", "rho4"], ["lambda3", "lambda4"]),
    ],
)
def test_each_printed_point_holds_the_printed_solution(site, name, printed, keys, shapes):
    ours = {point(row, keys): row for row in downloaded(site, name)}
    shared = list(filter(on_our_grid, rows(printed)))
    assert len(shared) > 100
    for their in shared:
        our = ours[point(their, keys)]
        exact = their["exact3"], their["exact4"]
        assert point(our, shapes) == pytest.approx(exact, rel=1e-5, abs=1e-5), their
        for key in {"lambda1", "lambda2"} & set(their):
            assert float(our[key]) == pytest.approx(their[key], rel=2e-3, abs=2e-4), their


def test_the_normal_table_is_right_to_seven_decimals(site):
    table = downloaded(site, "table-e.csv")
    assert len(table) == 401
    for row in table:
        exact = math.erfc(-float(row["x"]) / math.sqrt(2)) / 2
        assert float(row["cdf"]) == pytest.approx(exact, abs=5.1e-8)
