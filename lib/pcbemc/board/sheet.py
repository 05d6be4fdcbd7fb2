"""CSV files as people save them: any usual encoding, separator, decimal mark and header."""

import codecs
import csv
import re
import reprlib
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from pcbemc import units
from pcbemc.validation import nearest_hint

MAX_BYTES = 20_000_000
MAX_TITLE_ROWS = 100

Cells = list[str]

_BYTE_ORDER_MARKS = {  # UTF-32's begins as UTF-16's does, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
# What UTF-8 or another script's code page looks like when it is read as Windows-1252.
_GARBLED = re.compile(r"[ÂÃÎ][\xa0-\xbf]|[\xa1-\xff]{4}")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_FREE_TEXT = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_DASHES = ("-", "–")  # written for "no unit"
_BLANKS = " \t\n\xa0\u2009\u202f\u3000\u200b\ufeff\x1a"
_DIGITS = re.compile(r"([+−-]?)((?:[\d.,]|(?<=\d)[\s'’](?=\d))*)(.*)", re.DOTALL)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,\s'’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER = re.compile(r"[+−-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")  # decimals, or thousands?


class FieldError(ValueError):
    """One value is wrong. `field` is the name of its column or argument."""

    def __init__(self, field: str, reason: str) -> None:
        super().__init__(field, reason)
        self.field, self.reason = field, reason

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}"

    def on_line(self, line: int) -> str:
        return f"line {line}, column {self}"


@contextmanager
def blame(field: str) -> Iterator[None]:
    """Lay any `ValueError` of the block on `field`."""
    try:
        yield
    except ValueError as error:
        raise FieldError(field, str(error)) from None


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn any fault of the block into a `ValueError` that names the file."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"{path}: cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


@dataclass(frozen=True)
class Sheet:
    path: Path
    encoding: str
    separator: str

    def rows(self, start: int = 1) -> Iterator[tuple[int, Cells]]:
        """Each row from line `start` on, trimmed, with the line on which it begins."""
        with self.path.open(encoding=self.encoding) as file:
            lines = islice(file, start - 1, None)
            reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
            line = start
            try:
                for row in reader:
                    cells = [cell.strip(_BLANKS) for cell in row]
                    if any(cells[1:]) or (any(cells) and not cells[0].startswith("#")):
                        yield line, cells
                    line = start + reader.line_num
            except csv.Error as error:
                raise ValueError(f"line {line}: a stray or unclosed quote ({error})") from None

    def head(self) -> Iterator[tuple[int, Cells]]:
        """The first lines, each split alone, so that a quote in a title spoils nothing."""
        with self.path.open(encoding=self.encoding) as file:
            for line, text in enumerate(islice(file, MAX_TITLE_ROWS + 1), start=1):
                with suppress(csv.Error):
                    row = next(csv.reader([text], delimiter=self.separator, skipinitialspace=True))
                    yield line, [cell.strip(_BLANKS) for cell in row]

    def survey(self, start: int, numeric: Collection[int], max_rows: int) -> str:
        """Check every row's quotes and their number. Return the decimal mark, or "" if unsure."""
        marks: Counter[str] = Counter()
        count = 0
        for count, (_, cells) in enumerate(self.rows(start), start=1):
            if count > max_rows:
                raise ValueError(f"more than {max_rows} rows, which is the limit")
            marks.update(_decimal_mark(cells[i]) for i in numeric if i < len(cells))
        if not count:
            raise ValueError("no rows below the header")
        if marks[","]:
            return "," if not marks["."] else "." if self.separator == "," else ""
        return "." if marks["."] or self.separator != ";" else ""


@dataclass(frozen=True)
class Table:
    """A sheet with a header of known names."""

    sheet: Sheet
    start: int  # the line after the header
    header: Cells
    names: dict[int, str]  # by position; "" for a column of notes
    header_units: dict[int, str]  # of the numeric columns; "" where the header gives none
    decimal_mark: str

    def rows(self) -> Iterator[tuple[int, Cells]]:
        # Files that were joined end to end repeat their header.
        return (row for row in self.sheet.rows(self.start) if row[1] != self.header)

    def values(self, cells: Cells) -> dict[str, str]:
        """The filled cells by column name, with numbers as `units.parse` takes them."""
        refuse_extra_cells(cells, self.names)
        values = {}
        for index, cell in enumerate(cells):
            if cell and index in self.header_units:
                with blame(self.names[index]):
                    number, unit = split_cell(cell, self.decimal_mark)
                cell = f"{number} {unit or self.header_units[index]}"
            if cell and self.names[index]:
                values[self.names[index]] = cell
        return values


def open_table(
    path: Path,
    columns: Mapping[str, str | None],
    *,
    required: Collection[str],
    max_rows: int,
    aliases: Mapping[str, str] | None = None,
) -> Table:
    """Check a whole file. `columns` gives each known name its SI unit, or None for text."""
    known = {name: name for name in columns} | dict(aliases or {})
    spellings = {_key(spelling): name for spelling, name in known.items()}

    def known_names(cells: Cells) -> int:
        return sum(_key(split_heading(cell)[0]) in spellings for cell in cells)

    with reading(path):
        sheet, line = find_start(path, known_names, f"a header ({', '.join(required)})")
        header = next(sheet.rows(line))[1]
        try:
            names, header_units = _read_header(header, columns, spellings)
        except FieldError as error:
            raise ValueError(error.on_line(line)) from None
        if missing := [name for name in required if name not in names.values()]:
            raise ValueError(f"line {line}: missing column {', '.join(missing)}")
        start = line + 1 + sum(cell.count("\n") for cell in header)
        below, cells = next(sheet.rows(start), (start, []))
        if row_units := _units_row(cells, {i: columns[names[i]] or "" for i in header_units}):
            start, header_units = below + 1, header_units | row_units
        mark = sheet.survey(start, header_units, max_rows)
    return Table(sheet, start, header, names, header_units, mark)


def find_start(path: Path, score: Callable[[Cells], int], sought: str) -> tuple[Sheet, int]:
    """The separator and the first line at which `score` is highest. Above it are titles."""
    encoding = find_encoding(path)
    with path.open(encoding=encoding) as file:
        declared = re.fullmatch(r'(?i)"?sep=(.)"?[,;\s]*', file.readline(100))
    # Commas last, since the other separators leave them free to be decimal marks.
    sheets = [Sheet(path, encoding, mark) for mark in (declared[1] if declared else "\t;|,")]
    scored = ((score(cells), sheet, line) for sheet in sheets for line, cells in sheet.head())
    best, sheet, line = max(chain([(0, sheets[0], 0)], scored), key=lambda entry: entry[0])
    if not best:
        raise ValueError(f"cannot find {sought}, separated by commas, semicolons or tabs")
    return sheet, line


def find_encoding(path: Path) -> str:
    """The encoding of a text file. Refuses any other file, and one that is too large."""
    if not path.is_file():
        raise ValueError("is not a file" if path.exists() else "no such file")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"larger than {MAX_BYTES / 1e6:g} MB, which is the limit")
    with path.open("rb") as file:
        start = file.read(4096)
    if start.startswith(_WORKBOOK_SIGNATURES):
        raise ValueError("is a workbook or an archive, not text; save the sheet as CSV")
    for encoding in _likely_encodings(start):
        if _is_text(path, encoding):
            return encoding
    raise ValueError("is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of `plane_spacing (mil)` or `plane_spacing [mil]`."""
    heading = heading.translate(_FULL_WIDTH)
    match = re.search(r"[(\[]([^()\[\]]*)[)\]]$", heading)
    if match is None:
        return heading, ""
    unit = match[1].strip()
    return heading[: match.start()].strip(), "" if unit in (*_DASHES, "1") else unit


def split_cell(cell: str, decimal_mark: str) -> tuple[str, str]:
    """The number, with a decimal point and no grouping, and the unit as written."""
    cell = cell.translate(_FULL_WIDTH)
    if (either := _EITHER.match(cell)) and either[1] != decimal_mark:
        mark, decimals = "comma" if either[1] == "," else "point", either[0] + "0"
        raise ValueError(
            f"{reprlib.repr(cell)} is ambiguous: in this file the {mark} may mark decimals or "
            f"thousands; write {decimals} or {either[0].replace(either[1], '')}"
        )
    sign, digits, rest = _without_grouping(cell)
    try:
        return units.split(sign + digits.replace(",", ".") + rest)
    except ValueError:
        raise ValueError(f"{reprlib.repr(cell)} is not a number") from None


def refuse_extra_cells(cells: Cells, expected: Collection[int]) -> None:
    for index, cell in enumerate(cells):
        if cell and index not in expected:
            reason = "is in no known column; is a comma in this row also the separator?"
            raise FieldError(str(index + 1), f"{reprlib.repr(cell)} {reason}")


def _read_header(
    header: Cells, columns: Mapping[str, str | None], spellings: Mapping[str, str]
) -> tuple[dict[int, str], dict[int, str]]:
    names: dict[int, str] = {}
    header_units = {}
    for index, heading in enumerate(header):
        if not heading:
            continue
        written, unit = split_heading(heading)
        if _key(written) in _FREE_TEXT:
            names[index] = ""
            continue
        name = spellings.get(_key(written))
        if name is None:
            hint = nearest_hint(written, columns)
            raise FieldError(str(index + 1), f"unknown column {reprlib.repr(written)}; {hint}")
        if name in names.values():
            raise FieldError(name, "appears twice")
        names[index] = name
        if (si_unit := columns[name]) is not None:
            with blame(name):
                units.parse(f"1 {unit}", si_unit)
            header_units[index] = unit
    return names, header_units


def _units_row(cells: Cells, si_units: Mapping[int, str]) -> dict[int, str]:
    """The units by column, if the row's numeric columns hold nothing else."""
    written = {i: cell for i, cell in enumerate(cells) if i in si_units and cell}
    written = {i: cell.strip("()[]") for i, cell in written.items() if cell not in _DASHES}
    try:
        for index, unit in written.items():
            units.scale(unit, si_units[index])
    except ValueError:
        return {}
    return written


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def _without_grouping(cell: str) -> tuple[str, str, str]:
    """Sign, digits and the rest, less any thousands separators that can be nothing else."""
    _, sign, digits, rest = _DIGITS.split(cell, maxsplit=1)[:4]
    grouped = _GROUPED.fullmatch(digits)
    if grouped and (grouped[1] not in ".," or len(re.findall(r"\D", digits)) > 1):
        digits = digits.replace(grouped[1], "")
    return sign, digits, rest


def _decimal_mark(cell: str) -> str:
    """The decimal mark that this cell proves, or ""."""
    marks = re.findall(r"[.,]", _without_grouping(cell)[1])
    return marks[0] if len(marks) == 1 and not _EITHER.match(cell) else ""


def _likely_encodings(start: bytes) -> list[str]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return [encoding]
    if start.count(0) > len(start) / 4:  # in UTF-16, half of each ASCII character is zero
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def _is_text(path: Path, encoding: str) -> bool:
    blank = True
    try:
        with path.open(encoding=encoding) as file:
            while block := file.read(65536):
                garbled = encoding == "cp1252" and _GARBLED.search(block)
                if garbled or _CONTROL_CHARACTER.search(block):
                    return False
                blank = blank and not block.strip(_BLANKS)
    except UnicodeError:
        return False
    if blank:
        raise ValueError("is empty")
    return True
