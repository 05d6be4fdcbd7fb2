"""How far a user's points lie from a curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pcbemc.validation import FloatArray, finite, require
from pcbemc_lab.files.curves import Points


@dataclass(frozen=True)
class Deviation:
    """Points minus curve, in dB or in the unit of y."""

    compared: int
    outside: int  # beyond the curve's ends, or in one of its gaps
    mean: float
    rms: float
    worst: float  # the largest in size, with its sign
    worst_x: float


def deviation(
    points: Points, curve_x: ArrayLike, curve_y: ArrayLike, *, log_x: bool, in_decibels: bool
) -> Deviation:
    """Compare points with a curve that runs straight between its samples, as it is drawn.

    `in_decibels` compares 20 log10 of the ratio, and otherwise the difference. A NaN is a gap
    in the curve. Raises `ValueError` if no point can be compared.
    """
    x, y = np.asarray(curve_x, dtype=float), np.asarray(curve_y, dtype=float)
    if x.ndim != 1 or x.shape != y.shape:
        raise ValueError(f"curve_x and curve_y must match in length, not {x.shape} and {y.shape}")
    with np.errstate(divide="ignore", invalid="ignore"):  # what a log axis cannot show is a gap
        at, x = (np.log10(points.x), np.log10(x)) if log_x else (points.x, x)
        expected = _interpolate(at, x, 20 * np.log10(y) if in_decibels else y)
    inside = np.isfinite(expected)
    if not inside.any():
        raise ValueError(f"no point of {points.label!r} is within the curve's range; check units")
    measured = finite("y", points.y[inside])
    if in_decibels:
        require(f"y of {points.label!r}", measured, measured > 0, "positive to compare in dB")
        measured = 20 * np.log10(measured)
    difference = measured - expected[inside]
    worst = np.argmax(np.abs(difference))
    return Deviation(
        compared=int(inside.sum()),
        outside=int((~inside).sum()),
        mean=float(difference.mean()),
        rms=float(np.sqrt(np.mean(difference**2))),
        worst=float(difference[worst]),
        worst_x=float(points.x[inside][worst]),
    )


def _interpolate(at: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
    """The curve at `at`; NaN beyond its ends and in its gaps."""
    drawn = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    if not drawn.size:
        return np.full(at.shape, np.nan)
    drawn = drawn[np.argsort(x[drawn], kind="stable")]
    x, y = x[drawn], y[drawn]
    gap_before = np.r_[True, np.abs(np.diff(drawn)) > 1, True]
    if (np.diff(drawn) > 0).any() and (np.diff(drawn) < 0).any():
        raise ValueError("curve_x must rise or fall throughout")
    # A point on a sample counts even if a change of unit has rounded it into a gap.
    slack = 1e-9 * (x[-1] - x[0])
    before, after = np.searchsorted(x, at - slack), np.searchsorted(x, at + slack, side="right")
    return np.where((before == after) & gap_before[before], np.nan, np.interp(at, x, y))
