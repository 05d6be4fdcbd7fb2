"""Broydé's (5), (8) and (3) term by term in 120 digits, where their cancellation does no harm."""

from itertools import product

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 120


def _self_term(x, y):
    angles = x / y * mp.atan(y / x) + y / x * mp.atan(x / y)
    logs = (x / y) ** 2 * mp.log1p((y / x) ** 2) + (y / x) ** 2 * mp.log1p((x / y) ** 2)
    return -mp.log(x**2 + y**2) - 4 * angles / 3 + (logs + 13) / 6


def partial(first, second):
    """In units of μ₀/4π, for two sets of left, right, bottom, top."""
    a, b = ([mp.mpf(side) for side in each] for each in (first, second))
    total = 0
    for i, j, k, m in product((0, 1), repeat=4):
        x, y = abs(a[i] - b[k]), abs(a[2 + j] - b[2 + m])
        if x * y:
            total += (-1) ** (i + j + k + m) * (x * y) ** 2 * _self_term(x, y)
    return total / (4 * (a[1] - a[0]) * (a[3] - a[2]) * (b[1] - b[0]) * (b[3] - b[2]))


def dc_inductance(section):
    bounds, count = section.bounds.tolist(), len(section.signals)
    areas = [(mp.mpf(r) - left) * (mp.mpf(t) - b) for left, r, b, t in bounds[count:]]
    shares = [-area / sum(areas) for area in areas]
    loops = mp.matrix([[int(i == j) for j in range(count)] + shares for i in range(count)])
    partials = mp.matrix([[partial(first, second) for second in bounds] for first in bounds])
    return 1e-7 * np.array((loops * partials * loops.T).tolist(), dtype=float)
