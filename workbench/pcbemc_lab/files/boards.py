"""A CSV of boards, one design a row."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pcbemc import units
from pcbemc.board.design import COLUMNS, MAX_NAME_LENGTH, REQUIRED, Design
from pcbemc.units import MM, UM
from pcbemc.validation import FieldError
from pcbemc_lab.files.design_values import parse_design
from pcbemc_lab.files.parsing.rows import Cells
from pcbemc_lab.files.parsing.text import split_choice
from pcbemc_lab.files.table import Table, open_table

MAX_BOARDS = 10_000
# Possible, but beyond these a slip between mm, mil and m is the likelier cause.
_THINNEST, _THICKEST = 8 * UM, 3.3 * MM


@dataclass(frozen=True)
class Row:
    """A row holds either a design or a problem: "line 3, column limit: is empty"."""

    line: int
    name: str
    design: Design | None
    problem: str | None
    # Which units are assumed, or taken from above the table.
    unit_notes: list[str] = field(default_factory=list, compare=False)

    @property
    def notes(self) -> list[str]:
        """About values that were read, but may be in the wrong unit."""
        names = ("plane_spacing", "trace_height") if self.design else ()
        return [
            f"{name} of {units.to_text(value, 'm')} is unusual; check its unit"
            for name in names
            if (value := getattr(self.design, name)) and not _THINNEST <= value <= _THICKEST
        ]


def read_boards(path: str | Path) -> Iterator[Row]:
    """The rows, in order, one in memory at a time. A fault of the whole file raises at once."""
    table = open_table(Path(path), COLUMNS, required=REQUIRED, max_rows=MAX_BOARDS)
    return (_read_row(table, Path(path).parent, line, cells) for line, cells in table.rows())


def _read_row(table: Table, folder: Path, line: int, cells: Cells) -> Row:
    name = next((cell for i, cell in enumerate(cells) if table.names.get(i) == "name"), "")
    try:
        values = table.values(cells)
        for column in ("parts_file", "impedance_file"):
            if column in values:
                values[column] = _locate(column, values[column], folder)
        return Row(line, name, parse_design(**values), None, table.unit_notes([cells]))
    except FieldError as error:
        return Row(line, name[:MAX_NAME_LENGTH], None, error.on_line(line))


def _locate(column: str, written: str, folder: Path) -> str:
    path, choice = split_choice(folder / written.replace("\\", "/"))  # from Windows, too
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an impossible name)
        raise FieldError(column, f"no file {written!r}, starting from the table's folder")
    return f"{path.resolve()}#{choice}" if choice else str(path.resolve())
