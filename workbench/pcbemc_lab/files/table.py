"""A table with known columns, as people save it: find the header, read it, then read the rows."""

import re
import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from pcbemc.validation import FieldError, blame
from pcbemc_lab.files import quantities
from pcbemc_lab.files.messages import nearest_hint
from pcbemc_lab.files.parsing import axis_units, numbers, rows
from pcbemc_lab.files.parsing.headings import DASHES, declarations, key, only_unit, split_heading
from pcbemc_lab.files.parsing.numbers import split_cell as split_cell
from pcbemc_lab.files.parsing.rows import MAX_COLUMNS, Cells, Line
from pcbemc_lab.files.parsing.text import read_text, readable, reading

MAX_TITLE_ROWS = 100
_ASSUMED = "no unit is given, so SI is assumed"
_FREE_TEXT = ("note", "notes", "comment", "comments", "remark", "remarks", "description")


@dataclass(frozen=True)
class Schema:
    """The columns that a kind of table has."""

    units: Mapping[str, str | None]  # the SI unit of each, or None for text
    required: Collection[str]
    max_rows: int
    aliases: Mapping[str, str] = field(default_factory=dict)
    advice: str = ""  # ends the message about a header with wrong names

    @cached_property
    def _spellings(self) -> dict[str, str]:
        known = dict.fromkeys(_FREE_TEXT, "") | {name: name for name in self.units}
        return {key(each): name for each, name in (known | {**self.aliases}).items()}

    def column(self, heading: str) -> str | None:
        """The column that a heading names, "" for notes, or None."""
        for written in (split_heading(heading).name, heading):
            if key(written) in self._spellings:
                return self._spellings[key(written)]
        # What follows the name of a text column is a remark: `notes (optional)`.
        name = self._spellings.get(key(re.split(r"[(\[]", heading)[0]))
        return name if self.units.get(name or "") is None else None

    def faults(self, header: Cells, units: Mapping[int, str]) -> list[str]:
        """All of them, for one message. `units` are those of the numeric columns, by position."""
        names = [self.column(cell) if cell else "" for cell in header]
        faults = []
        for index, (cell, name) in enumerate(zip(header, names, strict=True)):
            if name is None:
                hint = nearest_hint(split_heading(cell).name, self.units, cutoff=0.7)
                hint = f"; {hint}" if hint.endswith("?") else ""
                faults.append(f"column {index + 1}: unknown name {reprlib.repr(cell)}{hint}")
            elif name and name in names[:index]:
                faults.append(f"column {name}: appears twice")
            elif index in units:
                try:
                    quantities.parse(f"1 {units[index]}", self.units[name] or "", name)
                except ValueError as error:
                    faults.append(f"column {name}: {error}")
        if missing := [name for name in self.required if name not in names]:
            faults.append(f"missing column {', '.join(missing)}")
        if None in names or missing:
            faults.append(f"the columns are {', '.join(self.units)}{self.advice}")
        return faults


@dataclass
class Table:
    text: str
    header: Line
    start: int  # the first line that may be a row
    names: dict[int, str]  # by position; "" for a column of notes
    units: dict[int, str]  # of the bare numbers in each numeric column
    origins: dict[int, str] = field(default_factory=dict)  # of each unit not in the header
    decimal_mark: str = ""

    def rows(self) -> Iterator[tuple[int, Cells]]:
        """Each with its line. Comments are left out, and a header that joined files repeat."""
        for line in rows.lines(self.text, self.header.separator):
            has_values = line.separator != rows.SPACES and any(c[:1].isdigit() for c in line.cells)
            is_comment = line.cells[0].startswith("#") and not has_values
            if line.number >= self.start and line.cells != self.header.cells and not is_comment:
                try:
                    yield line.number, rows.split(line.text, line.separator, strict=True)
                except ValueError as error:
                    raise ValueError(f"line {line.number}: {error}") from None

    def values(self, cells: Cells, labels: Collection[str] = ()) -> dict[str, str]:
        """The filled cells by column name, with numbers as `quantities.parse` takes them.

        `labels` are columns whose text is not kept, so that any bytes will do.
        """
        values = {}
        for index, cell in enumerate(cells):
            if cell and index not in self.names:
                raise FieldError(str(index + 1), f"{reprlib.repr(cell)} {rows.STRAY}")
            if cell and (name := self.names[index]):
                with blame(name):
                    if index in self.units:
                        number, unit = split_cell(cell, self.decimal_mark)
                        cell = f"{number} {unit or self.units[index]}".strip()
                    values[name] = cell if name in labels else readable(cell)
        return values

    def unit_notes(self, some_rows: Iterable[Cells]) -> list[str]:
        """For the bare numbers in these rows: each unit that is assumed, or from another line."""
        values = ((i, *numbers.as_written(c)) for cells in some_rows for i, c in enumerate(cells))
        bare = {i for i, value, unit in values if abs(value) > 0 and not unit}  # 0 needs no unit
        columns: dict[str, list[str]] = {}
        for i in sorted(bare & self.origins.keys()):
            columns.setdefault(self.origins[i], []).append(f"{self.names[i]} in {self.units[i]}")
        return [f"{origin}: {', '.join(names)}" for origin, names in columns.items()]


def open_table(path: Path, columns: Mapping[str, str | None], **options: Any) -> Table:
    """Check a whole file, apart from its values. The other arguments are those of a `Schema`."""
    schema = Schema(columns, **options)
    with reading(path):
        text = read_text(path)
        header = _find_header(text, schema)
        cells = header.cells[:MAX_COLUMNS]
        names = {i: name for i, c in enumerate(cells) if (name := schema.column(c)) is not None}
        numeric = [index for index, name in names.items() if columns.get(name) is not None]
        units = {index: split_heading(cells[index]).unit for index in numeric}
        table = Table(text, header, header.number + 1, names, units)
        _read_row_of_units(table)
        if faults := schema.faults(cells, table.units):
            comma = "," if faults[0].startswith("column") else ":"
            raise ValueError(f"line {header.number}{comma} {' | '.join(faults)}")

        count = sum(1 for _ in islice(table.rows(), schema.max_rows + 1))
        if not count:
            raise ValueError("no rows below the header")
        if count > schema.max_rows:
            raise ValueError(f"more than {schema.max_rows} rows, which is the limit")
        values = (cell for _, row in table.rows() for i, cell in enumerate(row) if i in units)
        table.decimal_mark = numbers.decimal_mark(values, header.separator)
        _fill_in_units(table, columns)
        return table


def _find_header(text: str, schema: Schema) -> Line:
    """The first line with the most known names, at any separator. Above it are titles."""
    best, found = 0, None
    for separator in rows.separators(text):
        if separator == rows.SPACES and best > 1:  # the words of a title would compete
            break
        for line in islice(rows.lines(text, separator), MAX_TITLE_ROWS + 1):
            names = {schema.column(cell) for cell in line.cells[:MAX_COLUMNS]} - {None, ""}
            if len(names) > best:
                best, found = len(names), line
    if found is None:
        sought = f"a header ({', '.join(schema.required)})"
        raise ValueError(f"cannot find {sought}, separated by commas, semicolons or tabs")
    return found


def _read_row_of_units(table: Table) -> None:
    """It is the first row, if that has units or dashes in place of numbers."""
    line, cells = next(table.rows(), (table.start, []))
    filled = {i: cell.strip("()[]") for i, cell in enumerate(cells) if cell not in ("", *DASHES)}
    units = {index: cell for index, cell in filled.items() if index in table.units}
    has_units = any(map(axis_units.known, units.values()))
    if not filled or (has_units and not any(map(numbers.is_number, units.values()))):
        table.start = line + 1
        table.units |= units


def _fill_in_units(table: Table, si_units: Mapping[str, str | None]) -> None:
    """A line such as `Units: mm` is for every column of its kind that has no unit of its own."""
    first_row, _ = next(table.rows())
    lines = rows.lines(table.text, table.header.separator)
    declared = declarations(takewhile(lambda line: line.number < first_row, lines))
    for index, name in table.names.items():
        if (si_unit := si_units.get(name)) and not table.units[index]:
            found = only_unit([d for d in declared if axis_units.kind(d.unit) == si_unit], name)
            table.units[index] = found.unit if found else si_unit
            table.origins[index] = f"as line {found.line} declares" if found else _ASSUMED
