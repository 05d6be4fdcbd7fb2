"""ln(distance) as a sum of Gaussians, each of which is a function of x times a function of y.

An integral over two rectangles then falls into integrals along each axis. On a grid of cells that
makes Broydé's kernel cost (columns² + rows²) evaluations a Gaussian, and not (columns × rows)².
"""

import math

import numpy as np
from scipy.special import erf

from pcbemc.validation import FloatArray

_ROOT_PI = math.sqrt(math.pi)
_SATURATED = 5.7  # beyond it erf is 1 and the Gaussian 0, to round-off


def log_as_gaussians(shortest: float, longest: float, step: float) -> tuple[FloatArray, FloatArray]:
    """Rates k and weights w such that −ln r = constant + Σ w exp(−(k r)²) between two lengths.

    This is the trapezoidal rule in ln k. Its error is about exp(−π² / (2 step)).
    """
    lowest = 0.3 / longest
    rates = lowest * np.exp(step * np.arange(math.log(1 / shortest / lowest) / step + 1))
    # Each end's endless tail is lumped into one Gaussian with the same two leading moments.
    spread, lumped = math.sqrt(math.exp(2 * step) + 1), step / math.tanh(step)
    weights = np.concatenate([[lumped], np.full(len(rates), step), [lumped]])
    return np.concatenate([[rates[0] / spread], rates, [rates[-1] * spread]]), weights


def integrated_once(lag: FloatArray, rates: FloatArray) -> FloatArray:
    """The integral of each Gaussian from 0 to `lag`, on a new first axis."""
    return erf(np.multiply.outer(rates, lag)) * (_ROOT_PI / 2 / rates)[:, None, None]


def integrated_twice(distance: FloatArray, rates: FloatArray) -> FloatArray:
    """The integral of `integrated_once` from 0 to each of a row of distances."""
    scaled = rates[:, None] * distance
    values = _ROOT_PI * scaled - 1
    near = scaled < _SATURATED
    s = scaled[near]
    values[near] = _ROOT_PI * s * erf(s) + np.expm1(-s * s)
    values /= 2 * rates[:, None] ** 2
    return values
