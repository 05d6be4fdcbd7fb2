"""What a board and its cables radiate for each volt of its clock, by the envelope of resonances.

The field is that of the trace over an endless plane, which is quick and has the trace's own
resonances, times the gain that `antenna` finds for the real board. docs/board.md has the method.
"""

from __future__ import annotations

import warnings
from dataclasses import asdict, dataclass, replace
from functools import lru_cache, partial

import numpy as np

from pcbemc import antenna
from pcbemc.antenna.line import Circuit
from pcbemc.board.trace import Trace
from pcbemc.geometry import Cable
from pcbemc.numerics.peaks import join_peaks, log_interpolate, sample_with_peaks, with_tops
from pcbemc.units import GHZ, MHZ, SPEED_OF_LIGHT
from pcbemc.validation import FloatArray, ModelRangeWarning

Cables = tuple[Cable, ...]
LOWEST, HIGHEST = 30 * MHZ, 6 * GHZ  # the solver covers these, if it can
REFINEMENT = 0.6
BAND = np.sqrt(2)  # the ratio of a band's ends
CLOSE_SAMPLES, SPARSE_SAMPLES = 12, 3  # in each band
MEMORY = 40e6  # bytes that each band may keep


@dataclass(frozen=True)
class Spectrum:
    """r·|E| in the strongest direction, in free space, per volt of the source."""

    frequency: FloatArray
    envelope: FloatArray
    field: FloatArray  # with cables of just the given length
    solved: FloatArray  # the frequencies of the solver; above them its last gain is held
    peaks: FloatArray  # those of them at which the envelope touches the field
    cautions: tuple[str, ...]  # the solver's warnings, which a cache would give only once


@lru_cache(maxsize=64)
def spectrum(trace: Trace, cables: Cables, circuit: Circuit, highest: float) -> Spectrum:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelRangeWarning)
        solved, gain = _gain(trace.fitted(), cables, circuit)
        whole = replace(trace, plane_length=max(trace.length, trace.plane_length)).layout()
        over_endless_plane = partial(antenna.endless_plane_field, whole, **asdict(circuit))
        grid = np.geomspace(LOWEST, highest, 120)
        smooth, endless = sample_with_peaks(over_endless_plane, grid, passes=2)

    tops = with_tops(solved, gain)
    held = tops[solved > solved[-1] / BAND].max()  # beyond the solver; the last may be in a dip
    joined = np.append(tops[:-1], held)
    lowest, spacing = _resonances(trace, cables)
    rippled = solved >= lowest
    reach = BAND * solved[rippled] + (spacing if cables else 0)
    joined[rippled] = join_peaks(solved[rippled], joined[rippled], reach)

    frequency = np.union1d(smooth, solved[(solved > LOWEST) & (solved < highest)])
    endless = log_interpolate(frequency, smooth, endless)
    envelope, field = (endless * log_interpolate(frequency, solved, e) for e in (joined, gain))
    cautions = tuple(dict.fromkeys(str(each.message) for each in caught))
    return Spectrum(frequency, envelope, field, solved, solved[np.isclose(joined, tops)], cautions)


@lru_cache(maxsize=64)
def cause(trace: Trace, cables: Cables, circuit: Circuit, frequency: float) -> str:
    """The largest share: the cables, by the trace's "current" or "voltage", or the "board"."""
    layout, values = trace.fitted().layout(), asdict(circuit)
    emission = antenna.emission(layout, frequency, cables=cables, refinement=REFINEMENT, **values)
    shares = {name: emission.share(name, "cables")[0] for name in ("current", "voltage")}
    shares["board"] = emission.share(radiator="board")[0]
    return max(shares, key=lambda name: shares[name])


def _gain(trace: Trace, cables: Cables, circuit: Circuit) -> tuple[FloatArray, FloatArray]:
    """Frequencies, and at each the field over that of the trace on an endless plane."""
    # The mesh is made for a usual height, so that another one needs no new solution.
    usual = replace(trace, height=min(trace.plane_length, trace.plane_width) / 100)
    layout, values = trace.layout(), asdict(circuit)
    top = min(HIGHEST, *(antenna.highest_frequency(e, cables) for e in (layout, usual.layout())))
    solutions = _solutions(usual, cables, top)
    solved = np.concatenate([each.frequency for each in solutions])
    field = np.concatenate([each.emission(layout, **values).field for each in solutions])
    return solved, field / antenna.endless_plane_field(layout, solved, **values)


def _resonances(trace: Trace, cables: Cables) -> tuple[float, float]:
    """A frequency below the first resonance, and the spacing of like ones, in Hz."""
    lengths = [each.length for each in cables]
    tip_to_tip = sum(lengths) + trace.plane_length + trace.plane_width
    return 0.4 * SPEED_OF_LIGHT / tip_to_tip, SPEED_OF_LIGHT / (2 * min(lengths or [tip_to_tip]))


@lru_cache(maxsize=1)
def _solutions(trace: Trace, cables: Cables, top: float) -> list[antenna.Solution]:
    """One for each band, sampled closely over one spacing of the resonances, else sparsely."""
    _solutions.cache_clear()  # the last board's go first, or both would be in memory
    lowest, spacing = _resonances(trace, cables)
    one_wavelength = SPEED_OF_LIGHT / max(trace.plane_length, trace.plane_width)
    solve = partial(antenna.Solution, cables=cables, refinement=REFINEMENT, memory=MEMORY)
    solutions: list[antenna.Solution] = []
    high = top
    while not solutions or solutions[-1].frequency[0] > min(lowest, LOWEST):
        low = high / BAND
        samples = np.linspace(high, low, SPARSE_SAMPLES, endpoint=False)
        if lowest < high < 1.2 * one_wavelength:  # on a larger board the ripple is small
            end = max(low, high - spacing)
            close = np.linspace(high, end, CLOSE_SAMPLES, endpoint=False)
            samples = np.append(close, samples[samples <= end])
        solutions.append(solve(trace.layout(), samples[::-1]))
        high = low
    return solutions[::-1]
