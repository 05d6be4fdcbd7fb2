"""A user's own points, from a table or a Touchstone file.

A path may end in a choice of columns or of a reading: `scan.csv#Peak`, `part.s2p#series`.
"""

import reprlib
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from pcbemc_lab.files import curves, touchstone, two_ports
from pcbemc_lab.files.curves import Points as Points
from pcbemc_lab.files.deviation import Deviation as Deviation
from pcbemc_lab.files.deviation import deviation as deviation
from pcbemc_lab.files.parsing import axis_units
from pcbemc_lab.files.parsing.columns import Axes
from pcbemc_lab.files.parsing.point_tables import MAX_POINTS as MAX_POINTS
from pcbemc_lab.files.parsing.text import read_text, reading, split_choice


def read_curves(path: str | Path, *, x_unit: str, y_unit: str) -> list[Points]:
    """Every curve of a file that fits a figure's axes, in their units, which bare numbers have."""
    file, choice = split_choice(path)
    with reading(file):
        found = _read(file, read_text(file), choice, Axes(x_unit, y_unit))
    return [replace(points, x=points.x.copy(), y=points.y.copy()) for points in found]


def read_overlay(path: str | Path, *, x_unit: str, y_unit: str) -> Points:
    """The one curve of a file that fits a figure's axes."""
    first, *others = read_curves(path, x_unit=x_unit, y_unit=y_unit)
    if others:
        listed = ", ".join(reprlib.repr(points.label) for points in (first, *others))
        advice = f"End the path in one, as in #{first.label}, or take them all with read_curves"
        raise ValueError(f"{path}: holds the curves {listed}. {advice}")
    return first


read_points = read_overlay


def read_impedance(path: str | Path) -> Points:
    """|Z| in ohm against Hz, from a Touchstone file."""
    file, choice = split_choice(path)
    with reading(file):
        return _impedance(file, read_text(file), choice)


@lru_cache(maxsize=4)  # a slider asks again for every frame
def _read(file: Path, text: str, choice: str, axes: Axes) -> list[Points]:
    if touchstone.is_touchstone(file.name, text):
        if (axis_units.kind(axes.x), axis_units.kind(axes.y)) != ("Hz", "ohm"):
            raise ValueError("holds an impedance, and this figure shows none")
        points = _impedance(file, text, choice)
        x = points.x / axis_units.convert(1, axes.x, "Hz")
        y = np.array([axis_units.convert(ohms, "Ω", axes.y) for ohms in points.y])
        return [replace(points, x=x, y=y)]
    return curves.read_curves(text, axes, choice, file)


def _impedance(file: Path, text: str, choice: str) -> Points:
    network = touchstone.read_network(file.name, text)
    frequency, magnitude, words = two_ports.impedance(network, choice, file.name)
    at_zero = ["Skipped: the point at 0 Hz."] if frequency.size < network.frequency.size else []
    notes = ("Drawn: the magnitude of the impedance.", *network.notes, *at_zero)
    return Points(frequency, magnitude, Path(file.name.removesuffix(".txt")).stem, words, notes)
