"""The columns that a user chooses, by what follows the # of a path."""

import re
import reprlib
from typing import TypeVar

from pcbemc_lab.files.parsing.columns import Curve, by_table, labels
from pcbemc_lab.files.parsing.headings import key

Named = TypeVar("Named")


def chosen(every: list[Curve], choice: str) -> list[Curve]:
    """`choice` is a list such as `Peak,Average`, unless it is one label that holds a comma."""
    if whole := _labelled(every, choice):
        return whole
    curves = []
    for item in choice.split(","):
        in_each_table = (_of_columns(in_table, item) for in_table in by_table(every))
        found = _labelled(every, item) or list(filter(None, in_each_table))
        if not found:
            raise ValueError(f"has no curve {reprlib.repr(item)}")
        curves += found
    return curves


def _labelled(every: list[Curve], text: str) -> list[Curve]:
    labelled = zip(every, labels(every), strict=True)
    names = {curve: [label, curve.y.heading] for curve, label in labelled}
    return [] if key(text).isdecimal() else _called(text, names)  # a number is a column's


def _of_columns(in_table: list[Curve], item: str) -> Curve | None:
    """`y`, `x:y`, `real+jimaginary` or `x:real+jimaginary`, each a column's number or name."""
    table, columns = in_table[0].table, in_table[0].columns
    names = {each: [str(each.number), each.name, each.heading] for each in columns}
    x_text, _, y_text = item.rpartition(":")
    found = [_called(text, names) for text in re.split(r"\+\s*j", y_text, maxsplit=1)]
    if any(len(each) != 1 for each in found):
        return None
    y, *imaginary = (each[0] for each in found)
    own_x = next((curve.x for curve in in_table if curve.y == y), in_table[0].x)
    x = next(iter(_called(x_text, names)), None) if x_text else own_x
    if x is None or x in (y, *imaginary):
        return None
    repeats_x = x.heading and x.heading in [each.heading for each in imaginary]  # as ngspice does
    return None if repeats_x else Curve(table, columns, x, y, *imaginary)


def _called(text: str, names: dict[Named, list[str]]) -> list[Named]:
    """Exactly so, which tells Z' from Z''; or else but for letter case and punctuation."""
    exactly = [each for each in names if text.strip() in names[each]]
    nearly = [each for each in names if key(text) in map(key, names[each])]
    return (exactly or nearly) if key(text) else []
