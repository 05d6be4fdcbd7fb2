"""Discrete parts between the planes, from a CSV or a list."""

import reprlib
from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from pathlib import Path

from pcbemc.board import design
from pcbemc.papers.shim import MAX_PARTS, Part
from pcbemc.validation import FieldError
from pcbemc_lab.files import design_values
from pcbemc_lab.files.messages import nearest_hint
from pcbemc_lab.files.parsing.text import reading
from pcbemc_lab.files.table import Table, open_table

_RANGES = {
    "x": design.RANGES["source_x"],
    "y": design.RANGES["source_y"],
    "resistance": design.RANGES["component_resistance"],
    "inductance": design.RANGES["component_inductance"],
    "capacitance": design.RANGES["component_capacitance"],
}
_REQUIRED = ("x", "y", "resistance", "inductance")
_LABELS = ("name", "reference")
_COLUMNS = {name: r.unit for name, r in _RANGES.items()} | dict.fromkeys(_LABELS)
_ALIASES = (
    dict.fromkeys(["r", "esr"], "resistance")
    | dict.fromkeys(["l", "esl"], "inductance")
    | {"c": "capacitance"}
    | dict.fromkeys(["ref", "refdes", "designator"], "reference")
)
_ADVICE = (
    " | in a layout program's placement file: find the column of x positions and rename it x, "
    "then that of y positions and rename it y; remove unknown columns; add the missing "
    "resistance, inductance and any capacitance; head a column of millimetres 'x (mm)'; and put "
    "the origin at a corner of the board, so that no x or y is negative"
)


def read_parts(source: str | Path | Iterable[object]) -> tuple[Part, ...]:
    """Parts from a CSV file, or from rows `[x, y, R, L]`, `[x, y, R, L, C]` or dicts.

    Items are SI numbers or texts with units. "" means no file, and gives no parts.
    """
    if isinstance(source, str | Path):
        return _read_file(Path(source)) if source else ()
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        raise ValueError(f"parts must be a file or a list of rows, not {reprlib.repr(source)}")
    rows = list(islice(source, MAX_PARTS + 1))
    if len(rows) > MAX_PARTS:
        raise ValueError(f"more than {MAX_PARTS} parts, which is the limit")
    parts = []
    for number, row in enumerate(rows, start=1):
        with reading(f"part {number}"):
            parts.append(_part(_by_name(row)))
    return tuple(parts)


def unit_notes(path: str | Path) -> list[str]:
    """Which units of a file of parts are assumed, or taken from above its table."""
    if not path:
        return []
    table = _open(Path(path))
    return [f"{Path(path).name}: {note}" for note in table.unit_notes(c for _, c in table.rows())]


def _open(path: Path) -> Table:
    return open_table(
        path, _COLUMNS, required=_REQUIRED, max_rows=MAX_PARTS, aliases=_ALIASES, advice=_ADVICE
    )


def _read_file(path: Path) -> tuple[Part, ...]:
    table, parts = _open(path), []
    with reading(path):
        for line, cells in table.rows():
            try:
                parts.append(_part(table.values(cells, _LABELS)))
            except FieldError as error:
                raise ValueError(error.on_line(line)) from None
    return tuple(parts)


def _by_name(row: object) -> dict[str, object]:
    if isinstance(row, Mapping):
        values = {}
        for key, value in row.items():
            written = str(key).strip().lower()
            name = _ALIASES.get(written, written)
            if name not in _COLUMNS:
                raise ValueError(f"unknown key {key!r}; {nearest_hint(name, _COLUMNS)}")
            if name in values:
                raise FieldError(name, "appears twice")
            values[name] = value
        return values
    if isinstance(row, str) or not isinstance(row, Collection) or len(row) not in (4, 5):
        raise ValueError(f"expected [x, y, R, L] or [x, y, R, L, C], not {reprlib.repr(row)}")
    return dict(zip(_RANGES, row, strict=False))


def _part(values: Mapping[str, object]) -> Part:
    for column in _LABELS:
        if str(values.get(column)).lower() in ("total", "sum"):
            raise FieldError(column, "a row of totals is not a part; remove it")
    numbers = design_values.parse_numbers(design_values.filled(values, _REQUIRED), _RANGES)
    design.refuse_short_circuit("inductance", numbers["resistance"], numbers["inductance"])
    return Part(**numbers)
