"""The columns of a table of numbers, each y paired with its x."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from pcbemc_lab.files.parsing import axis_units, headings, numbers
from pcbemc_lab.files.parsing.point_tables import Table
from pcbemc_lab.files.parsing.rows import STRAY

X = re.compile(r"(?i)x\d*$")
COUNTER = re.compile(r"(?i)(index|idx|no|nr|n|point|sample|row|marker|curve|series|#)\.?$")
_FREQUENCY = re.compile(r"(?i)\W*(f\d?\W*$|f[\s_]|(data )?fr[eé]q|\w+ frequency$|stimulus)")
_IMPEDANCE = re.compile(r"(?i)(db\d*)?\W*(z(in|mag|\d*)(?![a-z])|impedance|v\(.*\)/i\()")


class Axes(NamedTuple):
    x: str  # the unit of a figure's axis
    y: str


@dataclass(frozen=True)
class Column:
    number: int
    heading: str
    name: str  # the heading without its unit
    unit: str  # as the heading or the cells state it
    has_numbers: bool

    def fits(self, axis: str) -> bool:
        return bool(self.unit) and axis_units.fits(self.unit, axis)

    def __str__(self) -> str:
        return f"{self.number} {self.heading[:50]!r}" if self.heading else str(self.number)


@dataclass(frozen=True, eq=False)
class Curve:
    table: Table
    columns: list[Column]  # all of the table's
    x: Column
    y: Column
    imaginary: Column | None = None  # y is then the real part, and the curve their magnitude

    @property
    def name(self) -> str:
        """Empty where the heading says only that this is a y."""
        if self.imaginary:
            real, imaginary = (column.name or column for column in (self.y, self.imaginary))
            return f"magnitude of {real} and {imaginary}"
        return "" if re.fullmatch(r"(?i)y\d*", self.y.name) else self.y.name

    def cells(self, column: Column) -> dict[int, str]:
        """By line. Curves that share rows need not share their points, so y may have gaps."""
        rows = self.table.rows
        if self.y.has_numbers and sum(each.has_numbers for each in self.columns) > 2:
            rows = [row for row in rows if not numbers.GAP.fullmatch(row.cell(self.y.number))]
        return {row.number: row.cell(column.number) for row in rows}


def every_curve(table: Table, axes: Axes) -> list[Curve]:
    """Each column of numbers that is no x, with the x before it; in `Y,X,Y,X`, with that after."""
    columns = [_column(table, number, axes) for number in range(1, _width(table) + 1)]
    numeric = [column for column in columns if column.has_numbers]
    if len(numeric) < 2:
        raise ValueError(f"line {table.rows[0].number}: cannot find two columns of numbers")
    columns = [column for column in columns if column.heading or column.has_numbers]
    xs = _x_columns(numeric, axes)
    x_follows = len(xs) > 1 and numeric[0] not in xs and numeric[-1] in xs
    curves = []
    for y in (column for column in numeric if column not in xs):
        before = [x for x in xs if x.number < y.number]
        after = [x for x in xs if x.number > y.number]
        curves.append(Curve(table, columns, after[0] if x_follows or not before else before[-1], y))
    return curves


def by_table(curves: list[Curve]) -> list[list[Curve]]:
    return [list(group) for _, group in groupby(curves, lambda curve: curve.table)]


def labels(curves: list[Curve]) -> list[str]:
    """The first of these that tells a curve apart: its heading, the title over it, its place."""
    one_table = len({curve.table for curve in curves}) == 1
    options = []
    for number, curve in enumerate(curves, start=1):
        titles = curve.table.head.titles[: max(curve.x.number, curve.y.number)]
        title = next(filter(None, reversed(titles)), "")
        place = f"column {curve.y.number}" if one_table else f"curve {number}"
        names = [curve.name, title, f"{title} {curve.name}", f"{curve.name} {place}"]
        options.append([name.strip() for name in names])
    counts = Counter(name for names in options for name in set(names))
    return [next((n for n in names if n and counts[n] == 1), names[-1]) for names in options]


def _width(table: Table) -> int:
    """The number of columns. Refuses a number beyond them: it may be the decimals of another."""
    by_headings = table.head.headings and table.rows[0].separator == ","
    width = max(len(table.head.headings), 0 if by_headings else table.width, 2)
    for row in table.rows:
        for column, cell in enumerate(row.cells[width:], start=width + 1):
            if numbers.is_number(cell):
                raise ValueError(f"line {row.number}, column {column}: {cell!r} {STRAY}")
    return width


def _column(table: Table, number: int, axes: Axes) -> Column:
    row = table.head.headings
    heading = row[number - 1] if number <= len(row) else ""
    split = headings.split_heading(heading)
    name, unit = (split.name, split.unit) if split.is_sure else (heading, "")
    if number == 1 and not heading and len(row) > 2 and all(row[1:]):
        name = "index"  # as pandas saves it
    cells = [line.cell(number) for line in table.rows]
    first = next(filter(numbers.is_number, cells), "")
    if first and not unit and not any(cell[-1:].isdigit() for cell in cells):
        in_cells = numbers.split_cell(first, None)[1]
        unit = in_cells if axis_units.is_unit(in_cells) else ""
    if unit.lower() == "db" or (not unit and re.match(r"(?i)v?db(20)?\(", name)):
        unit = "dBΩ" if _IMPEDANCE.match(name) and axis_units.fits("Ω", axes.y) else "dB"
    return Column(number, heading, name, unit, has_numbers=bool(first))


def _x_columns(columns: list[Column], axes: Axes) -> list[Column]:
    """By name, by unit, or else the first that is neither a counter nor plainly a y."""
    units_tell = not axis_units.fits(axes.x, axes.y)
    free = [column for column in columns if not (units_tell and column.fits(axes.y))]
    possible = [column for column in free if column.fits(axes.x) or not column.unit]
    if len(columns) > 2:
        free = [column for column in free if not COUNTER.match(column.name)]
    first = (free or columns)[0]
    has_reactance = any(column.name == "R" for column in columns[1:])  # the X of `w,R,X`
    for found in (
        [c for c in possible if _FREQUENCY.match(c.name) and axis_units.fits(axes.x, "Hz")],
        [c for c in possible if X.match(c.name) and (c == first or not has_reactance)],
        [c for c in possible if units_tell and c.fits(axes.x)],
        [c for c in columns if first.heading and c.heading == first.heading],
    ):
        if 0 < len(found) < len(columns):
            return found
    return [first]
