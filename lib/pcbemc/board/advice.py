"""Changes to a board, each made alone, ranked by what they gain."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pcbemc.board.assessment import Assessment
from pcbemc.board.planes import Planes
from pcbemc.board.trace import solve_ground
from pcbemc.papers.shim.drive import TooFineError
from pcbemc.units import MM, to_text


@dataclass(frozen=True)
class Remedy:
    """Gains are in dB. Without a clock they are in the ground noise and the flat-spectrum margin.

    `gain` is in the margin that decides. That is the worse of the two, before and after: a change
    that helps one way only gains until the other takes over. Without a clock it is the planes'.
    """

    change: str
    gain: float
    cable_gain: float
    plane_gain: float


def remedies(assessment: Assessment) -> list[Remedy]:
    """The best first. A change that is made already, or that cannot be solved, is left out."""
    cables, planes = _margins(assessment)
    found = []
    for change, changed in _changes(assessment):
        try:
            new_cables, new_planes = _margins(changed)
        except TooFineError:
            continue
        deciding = min(new_cables, new_planes) - min(cables, planes)
        gain = deciding if assessment.clock else new_planes - planes
        found.append(Remedy(change, gain, new_cables - cables, new_planes - planes))
    return sorted(found, key=lambda each: (-round(each.gain, 1), -_both(each)))


def _both(remedy: Remedy) -> float:
    return round(remedy.cable_gain + remedy.plane_gain, 1)


def _margins(assessment: Assessment) -> tuple[float, float]:
    if assessment.clock:
        return assessment.cable_emission().worst_margin, assessment.plane_emission().worst_margin
    noise = solve_ground(assessment.trace).cable_drive * assessment.slew_rate
    return -20 * math.log10(noise), assessment.planes.emission().worst_margin


def _changes(assessment: Assessment) -> Iterator[tuple[str, Assessment]]:
    clock, trace = assessment.clock, assessment.trace
    slower = min(2 * assessment.rise_time, clock.shorter_state if clock else math.inf)
    if slower > 1.01 * assessment.rise_time:
        yield f"Slow the edge to {to_text(slower, 's', 3)}", replace(assessment, rise_time=slower)

    for change, changed in (
        ("Halve the trace's height", replace(trace, height=trace.height / 2)),
        ("Move the trace to the plane's centre line", replace(trace, offset=0.0)),
        ("Close the slot", replace(trace, slot_length=None)),
    ):
        if changed != trace:
            yield change, replace(assessment, trace=changed)

    judged = assessment.clocked_planes() if clock else assessment.planes
    for change, better in _plane_changes(judged):
        planes = replace(assessment.planes, board=better.board, source=better.source)
        yield change, replace(assessment, planes=planes)


def _plane_changes(planes: Planes) -> Iterator[tuple[str, Planes]]:
    yield "Halve the plane spacing", planes.with_half_the_spacing()
    moved = planes.with_best_source()
    if moved.source != planes.source:
        x, y = (f"{each / MM:.4g}" for each in moved.source)
        yield f"Move the source to ({x}, {y}) mm", moved
    if ohms := planes.best_damping_resistance():
        ohms = float(f"{ohms:.2g}")  # so that the gain is that of the value named
        yield f"Give every part {to_text(ohms, 'ohm')}", planes.with_resistance(ohms)
