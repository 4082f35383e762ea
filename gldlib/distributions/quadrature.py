"""A fixed rule for integrals over (0, 1) whose integrand may be infinite at the ends."""

from functools import cache

import numpy as np
from scipy.special import log_expit

from gldlib._arguments import Array


@cache
def tanh_sinh(reach: float, count: int) -> tuple[Array, Array, Array]:
    """Return log y, log(1 - y) and the weights. As logs, nodes next to an end stay distinct.

    The outermost nodes lie exp(-pi sinh(reach)) from the ends: 1e-37 for a reach of 4.
    """
    steps, width = np.linspace(-reach, reach, count, retstep=True)
    log_y = log_expit(np.pi * np.sinh(steps))
    log_1my = log_y[::-1].copy()
    return log_y, log_1my, width * np.pi * np.cosh(steps) * np.exp(log_y + log_1my)
