"""A pair of power planes against an emission limit, and what would help.

Shim and Hubing's model, times `shim.skin_factor` so that it is right for thin boards too.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from pcbemc.board.limits import Limit
from pcbemc.numerics.peaks import sample_with_peaks
from pcbemc.papers import shim
from pcbemc.units import MHZ, SPEED_OF_LIGHT
from pcbemc.validation import ComplexArray, FloatArray, between, positive

MOST_FREQUENCIES = 4000
DAMPING_RANGE = (0.03, 300.0)  # ohm


@dataclass(frozen=True)
class Emission:
    """Levels are in dBµV/m, for an rms `current` in each spectral line."""

    frequency: FloatArray
    field: FloatArray
    estimate: FloatArray
    limit: FloatArray
    current: float

    @property
    def margin(self) -> FloatArray:
        """In dB; negative where the field is over the limit."""
        return self.limit - self.field

    @property
    def worst_margin(self) -> float:
        return float(self.margin.min())

    @property
    def worst_frequency(self) -> float:
        return float(self.frequency[self.margin.argmin()])

    @property
    def passing_current(self) -> FloatArray:
        """The largest current in a line that stays under the limit, in A."""
        return self.current * 10 ** (self.margin / 20)


@dataclass(frozen=True, kw_only=True)
class Planes:
    """A board with a noise source in it, and the limit that it is held to."""

    board: shim.Board
    source: shim.Position
    current: float
    limit: Limit
    distance: float = 3.0
    highest_frequency: float = 6e9

    def lowest_modes(self, count: int) -> list[shim.Mode]:
        longer = max(self.board.length, self.board.width)
        first = SPEED_OF_LIGHT / (2 * longer * self.board.permittivity**0.5)
        return shim.modes(self.board, up_to=(count + 0.5) * first)[:count]

    def impedance(self, frequency: ArrayLike) -> ComplexArray:
        """Seen by the source, on a 1 mm square port, in ohm."""
        paper = shim.impedance(self.board, frequency, port=self.source)
        return paper * shim.skin_factor(self.board, frequency)

    def impedance_curve(self) -> tuple[FloatArray, FloatArray]:
        """Frequencies from 1 MHz, and the magnitude of the impedance."""
        grid = np.union1d(np.geomspace(1 * MHZ, self.highest_frequency, 200), self._frequencies())
        return sample_with_peaks(lambda frequency: np.abs(self.impedance(frequency)), grid)

    def emission(self) -> Emission:
        positive("current", self.current)
        drive = {"current": self.current, "distance": self.distance}

        def field(frequency: FloatArray) -> FloatArray:
            paper = shim.max_field(self.board, frequency, source=self.source, equation=27, **drive)
            return paper * np.abs(shim.skin_factor(self.board, frequency))

        frequency, strength = sample_with_peaks(field, self._frequencies(), passes=2)
        estimate = shim.field_estimate(self.board, frequency, **drive)
        limit = self.limit.level(frequency, distance=self.distance)
        return Emission(frequency, in_dbuv(strength), in_dbuv(estimate), limit, self.current)

    def with_half_the_spacing(self) -> "Planes":
        return replace(self, board=replace(self.board, spacing=self.board.spacing / 2))

    def with_best_source(self) -> "Planes":
        """The best of the present place and nine on the nodal lines of the lowest modes."""
        shares = product((1 / 4, 3 / 8, 1 / 2), repeat=2)
        places = [self.source, *((x * self.board.length, y * self.board.width) for x, y in shares)]
        return max((replace(self, source=place) for place in places), key=_worst_margin)

    def best_damping_resistance(self) -> float | None:
        """The one resistance for all parts with the best worst margin; None if there are none."""
        components = self.board.components
        if not (self.board.parts or (components and components.count)):
            return None
        return _argmax(lambda ohms: _worst_margin(self.with_resistance(ohms)), *DAMPING_RANGE)

    def with_resistance(self, resistance: float) -> "Planes":
        components = self.board.components and replace(self.board.components, resistance=resistance)
        parts = [replace(part, resistance=resistance) for part in self.board.parts]
        return replace(self, board=replace(self.board, components=components, parts=parts))

    def _frequencies(self) -> FloatArray:
        """A sample within the width of every resonance, and both sides of each band edge."""
        low = self.limit.lowest
        high = float(
            between("highest_frequency", self.highest_frequency, 2 * low, self.limit.highest)
        )
        fine = np.geomspace(low, high, 200)
        density = np.maximum(1.3 * shim.bare_quality_factor(self.board, fine), 20)
        position = (np.cumsum(density) - density[0]) * np.log(fine[1] / fine[0])
        count = min(int(position[-1]) + 2, MOST_FREQUENCIES)
        grid = np.interp(np.linspace(0, position[-1], count), position, fine)
        steps = np.outer(self.limit.edges, [0.9999, 1, 1.0001])
        return np.union1d(grid, steps[(low < steps) & (steps < high)])


def in_dbuv(field: ArrayLike) -> FloatArray:
    """From V/m to dBµV/m. An exact null is given as −300."""
    return 20 * np.log10(np.maximum(field, 1e-21) / 1e-6)


def _worst_margin(planes: Planes) -> float:
    return planes.emission().worst_margin


def _argmax(function: Callable[[float], float], low: float, high: float) -> float:
    """Over a logarithmic range: a coarse scan first, as there can be several maxima."""
    scan = np.linspace(np.log(low), np.log(high), 7)
    values = [function(np.exp(each)) for each in scan]
    best = int(np.argmax(values))
    bounds = scan[max(best - 1, 0)], scan[min(best + 1, scan.size - 1)]
    found = minimize_scalar(lambda x: -function(np.exp(x)), bounds=bounds, options={"xatol": 0.1})
    return float(np.exp(found.x if -found.fun > values[best] else scan[best]))
