"""A user's own points, from a CSV or a Touchstone file, and how far they lie from a curve."""

import math
import re
import reprlib
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pcbemc import units
from pcbemc.board import sheet, touchstone
from pcbemc.board.sheet import Cells, FieldError, blame, reading
from pcbemc.validation import FloatArray, finite, require

MAX_POINTS = 200_000
_SI_UNITS = ("", "m", "Hz", "H", "F", "ohm", "A", "V", "s")
_DECIBEL_KINDS = ("V/m", "V", "A", "ohm")


@dataclass(frozen=True, eq=False)
class Points:
    x: FloatArray
    y: FloatArray
    label: str  # the file's name, less its extension


@dataclass(frozen=True)
class Deviation:
    """Points minus curve, in dB or in the unit of y."""

    compared: int
    outside: int  # beyond the curve's ends, or in one of its gaps
    mean: float
    rms: float
    worst: float  # the largest in size, with its sign
    worst_x: float


@dataclass(frozen=True)
class _Unit:
    kind: str
    size: float = 1.0  # in SI; for decibels, that of the reference
    decibels: bool = False


def read_overlay(path: str | Path, *, x_unit: str, y_unit: str) -> Points:
    """Points in the units of a figure's axes, from a Touchstone file or else a CSV."""
    if not re.fullmatch(r"(?i)\.([syz]\d+p|ts)", Path(path).suffix):
        return read_points(path, x_unit=x_unit, y_unit=y_unit)
    if y_unit != "Ω" or not x_unit.endswith("Hz"):
        raise ValueError(f"{path} holds an impedance, and this figure shows none")
    points = read_impedance(path)
    return Points(points.x / units.scale(x_unit, "Hz"), points.y, points.label)


def read_points(path: str | Path, *, x_unit: str, y_unit: str) -> Points:
    """The two columns of a CSV in the units of a figure's axes, which bare numbers are in."""
    path = Path(path)
    with reading(path):
        file, start = sheet.find_start(path, _is_point, "two columns of numbers")
        columns = [index for index, cell in enumerate(next(file.rows(start))[1]) if cell]
        if len(columns) != 2:
            raise ValueError(f"line {start}: {len(columns)} columns; keep only two, x and y")
        mark = file.survey(start, columns, MAX_POINTS)
        axes = dict(zip(columns, (x_unit, y_unit), strict=True))
        written = _header_units(file, start, axes)
        points = []
        for line, cells in file.rows(start):
            try:
                sheet.refuse_extra_cells(cells, columns)
                points.append([_read_cell(cells, i, mark, written[i], axes[i]) for i in columns])
            except FieldError as error:
                raise ValueError(error.on_line(line)) from None
    x, y = np.array(points).T
    return Points(x, y, path.stem)


def read_impedance(path: str | Path) -> Points:
    """|Z| in ohm against Hz, from a Touchstone file: one-port, or two-port shunt-through."""
    return Points(*touchstone.read_impedance(Path(path)), Path(path).stem)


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


def _is_point(cells: Cells) -> bool:
    filled = [cell for cell in cells if cell]
    match = re.fullmatch(r"[+−-]?[.,]?\d[\d.,\s'’]*(?:[eE][+-]?\d+)?(\D*)", "".join(filled[:1]))
    return len(filled) > 1 and match is not None and _known_unit(match[1]) is not None


def _header_units(file: sheet.Sheet, start: int, axes: dict[int, str]) -> dict[int, str]:
    """The unit of bare numbers in each column: that of its heading, or else of its axis."""
    above = [(line, cells) for line, cells in file.head() if line < start and any(cells)]
    line, cells = above[-1] if above else (0, [])
    headings = {index: cells[index] for index in axes if index < len(cells)}
    if not any(cells[min(axes) + 1 :]):  # a title, not a header
        return axes
    written = dict(axes)
    for index, heading in headings.items():
        if re.fullmatch(r"[+−-]?[\d.,]+([eE][+-]?\d+)?", heading):
            raise ValueError(f"line {line}: {reprlib.repr(cells)} is not a header or two numbers")
        try:
            written[index] = _heading_unit(heading, axes[index])
            _convert(1.0, written[index], axes[index])
        except ValueError as error:
            raise ValueError(f"line {line}, column {index + 1}: {error}") from None
    return written


def _heading_unit(heading: str, axis: str) -> str:
    """The unit in `f (GHz)`, `f/GHz`, `f_GHz`, `f in GHz` or `GHz`; that of the axis if none."""
    heading = re.sub(r"dB\s*\((.?V/m)\)", r"dB\1", heading)
    if bracketed := sheet.split_heading(heading)[1]:
        return bracketed
    for boundary in re.finditer(r"^|[\s_/,]", heading):
        ending = heading[boundary.end() :]
        unit = _known_unit(ending)
        # A short ending may be a symbol (L_m, Z_in), so it counts only if it suits the axis.
        if ending and unit and (unit.kind == _unit(axis).kind or ending[1:] not in ("", "n")):
            return ending if len(heading) > 1 or heading in "Ω%" else axis
    return axis


def _read_cell(cells: Cells, index: int, decimal_mark: str, bare_unit: str, axis: str) -> float:
    with blame(str(index + 1)):
        if index >= len(cells) or not cells[index]:
            raise ValueError("is empty")
        number, unit = sheet.split_cell(cells[index], decimal_mark)
        value = _convert(float(number), unit or bare_unit, axis)
        if not math.isfinite(value):
            raise ValueError(f"{reprlib.repr(cells[index])} is too large")
        return value


def _convert(value: float, written: str, axis: str) -> float:
    if written == axis:
        return value
    have, want = _unit(written), _unit(axis)
    if have.kind != want.kind:
        target = f"in {axis}" if axis else "without a unit"
        raise ValueError(f"{reprlib.repr(written)} cannot be shown on an axis {target}")
    ratio = have.size / want.size
    if have.decibels:
        level = value + 20 * math.log10(ratio)
        with np.errstate(over="ignore"):
            return level if want.decibels else float(np.power(10, level / 20))
    if want.decibels and value <= 0:
        raise ValueError(f"{value:g} {written} has no value in {axis}")
    return 20 * math.log10(value * ratio) if want.decibels else value * ratio


def _unit(text: str) -> _Unit:
    """A unit that we do not know is a kind of its own."""
    return _known_unit(text) or _Unit(text)


@lru_cache(maxsize=256)
def _known_unit(text: str) -> _Unit | None:
    text = re.sub(r"[\s()]", "", text)
    if text.lower() == "db":
        return _Unit("dB")
    if text.lower().startswith("db"):
        reference = _known_unit(text[2:])
        if reference and reference.kind in _DECIBEL_KINDS:
            return _Unit(reference.kind, reference.size, decibels=True)
        return _Unit(text)
    top, per, length = text.partition("/")
    for kind in _SI_UNITS:
        with suppress(ValueError):
            size = units.parse(f"1 {top}", kind)
            return _Unit(f"{kind}/m", size / units.scale(length, "m")) if per else _Unit(kind, size)
    return None
