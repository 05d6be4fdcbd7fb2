"""A notebook's parameters, read from its `parameters` cell, where each line is one of

    height = 1.6e-3  # m; Trace height h; 0.025 to 10 mm
    count = 4  # Traces; 1 to 8
    capacitance = None  # F; Capacitance; 0.1 to 1000 nF, or none
    layout = "microstrip"  # Layout; microstrip | stripline
    parts_file = ""  # A CSV of parts

The range is the slider's, which shows lengths in the unit written there.
"""

import ast
import json
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pcbemc import catalog, units
from pcbemc.validation import nearest_hint, one_of

LONGEST_LIST = 8  # as many curves as stay distinct in one figure
BEYOND_SLIDER = 100  # a value further outside than this is taken for a mistake in the unit
OUTPUT_SETTINGS = ("figure_folder", "figure_formats")  # these change no figure
_ASSIGNMENT = re.compile(r"^(\w+) = (.+?)  # (.+)$", re.MULTILINE)
_RANGE = re.compile(r"(\S+) to ([^\s,]+) ?([^,]*)(?:, or (none|0))?")


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    label: str
    unit: str = ""  # the SI unit
    span: tuple[float, float] | None = None  # the slider's, in the SI unit
    shown_unit: str = ""
    also: tuple[float | None, ...] = ()  # a value allowed apart from the span: None or 0
    options: tuple[str, ...] = ()

    @property
    def is_count(self) -> bool:
        return isinstance(self.default, int)

    def read(self, value: Any) -> Any:
        """The value in SI units, from any spelling that we accept."""
        value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        try:
            if self.span is None:
                return self._read_text(value)
            if isinstance(self.default, list):
                return self._read_list(value)
            if None in self.also and str(value).strip().lower() in ("none", "null", ""):
                return None
            return self._checked(units.parse(value, self.unit))
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None

    def to_text(self, value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(value)
        if self.name.endswith("_file"):
            return Path(value).name
        if self.span is None and isinstance(value, list):
            return f"{len(value)} rows"
        if self.span is None or value is None:
            return "none" if value is None else str(value)
        if isinstance(value, list):
            return f"[{', '.join(map(self.to_text, value))}]"
        return units.to_text(value, self.unit, digits=6)

    def _read_list(self, value: Any) -> list[float]:
        numbers = units.parse_list(value, self.unit)
        if not 1 <= len(numbers) <= LONGEST_LIST:
            raise ValueError(f"needs 1 to {LONGEST_LIST} values, not {len(numbers)}")
        return [self._checked(number) for number in numbers]

    def _read_text(self, value: Any) -> Any:
        if isinstance(self.default, dict):
            return _read_mapping(value)
        if self.options:
            for option in self.options:
                if _letters(option) == _letters(str(value)):
                    return option
            raise ValueError(f"must be one of {', '.join(self.options)}, not {value!r}")
        if isinstance(self.default, list):  # a table, which its own reader checks
            return _read_rows(value) if isinstance(value, str) else value
        return "" if value is None else str(value)

    def _checked(self, number: float) -> float:
        assert self.span is not None
        low, high = self.span
        if self.is_count:
            if number % 1 or not low <= number <= 10 * high:
                raise ValueError(
                    f"must be a whole number from {low:g} to {10 * high:g}, not {number:g}"
                )
            return int(number)
        low, high = min(low / BEYOND_SLIDER, low * BEYOND_SLIDER), high * BEYOND_SLIDER
        if number not in self.also and not low <= number <= high:
            allowed = f"{self.to_text(low)} and {self.to_text(high)}"
            hint = f"; a bare number is in {self.unit}" if self.unit and number > high else ""
            raise ValueError(
                f"must be between {allowed}, not {number:g} {self.unit}".strip() + hint
            )
        return number


@cache
def of_notebook(name: str) -> dict[str, Parameter]:
    """The parameters of a shipped notebook, whose defaults are the paper's values.

    A reader may edit and save the cell, so this is the copy that `refresh` keeps in its metadata.
    """
    cell = parameters_cell(json.loads(catalog.notebooks()[name].read_bytes()))
    return declared_in("\n".join(cell["metadata"]["as_published"]))


def parameters_cell(notebook: Any) -> Any:
    return next(c for c in notebook["cells"] if "parameters" in c["metadata"].get("tags", []))


def declared_in(source: str) -> dict[str, Parameter]:
    return {name: _declared(name, *rest) for name, *rest in _ASSIGNMENT.findall(source)}


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(f"there is no parameter {name!r}; {nearest_hint(name, known)}")


def read_all(known: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    refuse_unknown(given, known)
    return {name: known[name].read(value) for name, value in given.items()}


def read_formats(text: str) -> list[str]:
    names = re.findall(r"\w+", text.lower()) or [text]
    return list(dict.fromkeys(one_of("format", name, ("png", "pdf", "svg")) for name in names))


def changes(known: Mapping[str, Parameter], values: Mapping[str, Any]) -> dict[str, str]:
    """The values that differ from the paper's, as text."""
    return {
        name: known[name].to_text(value)
        for name, value in values.items()
        if name not in OUTPUT_SETTINGS and value != known[name].default
    }


def _declared(name: str, literal: str, comment: str) -> Parameter:
    fields = comment.split("; ")
    try:
        default = ast.literal_eval(literal)
    except (ValueError, SyntaxError):
        raise ValueError(f"the default of {name} must be a plain value, not {literal}") from None
    if len(fields) == 1:
        return Parameter(name, default, comment)
    if " | " in fields[-1]:
        return Parameter(name, default, fields[0], options=tuple(fields[-1].split(" | ")))
    match = _RANGE.fullmatch(fields[-1])
    if match is None:
        raise ValueError(f"the comment on {name} must end in a range such as '0.1 to 10 mm'")
    low, high, shown_unit, extra = match.groups()
    unit = fields[0] if len(fields) == 3 else ""
    span = (units.parse(low + shown_unit, unit), units.parse(high + shown_unit, unit))
    if isinstance(default, str):
        raise ValueError(f"the default of {name} must be a number in SI units, not {literal}")
    also = {None: (), "none": (None,), "0": (0.0,)}[extra]
    return Parameter(name, default, fields[-2], unit, span, shown_unit, also)


def _letters(text: str) -> str:
    """What is left of an option without its case, its spacing and the word "class"."""
    return re.sub(r"[\W_]|class", "", text.lower())


def _read_rows(text: str) -> list[list[str]]:
    """From the `[[x, y, R, L], [x, y, R, L]]` of a command line."""
    rows = re.findall(r"\[([^\[\]]+)\]", text)
    if not rows and text.strip(" []"):
        raise ValueError(
            f"needs rows in brackets, such as [[1 cm, 2 cm, 39, 1.4 nH]], not {text!r}"
        )
    return [[cell.strip(" '\"") for cell in row.split(",")] for row in rows]


def _read_mapping(value: Any) -> dict[str, str]:
    """From a mapping, or from the `key=value, key=value` of a command line."""
    if isinstance(value, str):
        pairs = [item.partition("=") for item in re.split(r",\s*(?=[\w:]+=)", value) if item]
        value = {key.strip(): text.strip() for key, _, text in pairs}
    if not isinstance(value, dict) or not all(value.values()):
        raise ValueError("needs the form FIGURE=FILE, such as fig11=points.csv")
    return {str(key): str(text) for key, text in value.items()}
