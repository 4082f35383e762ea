"""The gate that paired observations pass before anything is computed from them."""

import numpy as np
from numpy.typing import ArrayLike

from gldlib._arguments import Array, real_array
from gldlib.samples.checking import as_sample


def as_pairs(x: ArrayLike, y: ArrayLike | None = None) -> Array:
    """Return finite pairs as an array of shape (n, 2). Without `y`, `x` holds both columns."""
    if y is None:
        table = real_array("pairs", x)
        if table.ndim != 2 or table.shape[1] != 2:
            raise ValueError(f"pairs must have a row per pair and two columns, got {table.shape}")
        x, y = table.T
    columns = []
    for name, values in (("x", x), ("y", y)):
        column = real_array(name, values)
        try:
            columns.append(as_sample(column))
        except ValueError as error:
            fault = str(error).replace("data", name, 1)
            raise ValueError(fault.replace("remove or replace them", "drop those pairs")) from None
    if columns[0].size != columns[1].size:
        raise ValueError(
            f"x has {columns[0].size} values and y has {columns[1].size}; each needs its partner"
        )
    return np.column_stack(columns)
