"""The columns that a user chooses, by what follows the # of a path."""

import re
import reprlib

from pcbemc_lab.files.parsing.columns import Curve, by_table, labels
from pcbemc_lab.files.parsing.headings import key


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
    if not key(text) or key(text).isdecimal():  # a number is a column's
        return []
    labelled = zip(every, labels(every), strict=True)
    return [curve for curve, label in labelled if key(text) in (key(label), key(curve.y.heading))]


def _of_columns(in_table: list[Curve], item: str) -> Curve | None:
    """`y`, `x:y`, `real+jimaginary` or `x:real+jimaginary`, each a column's number or name."""
    table, columns = in_table[0].table, in_table[0].columns
    named = {key(text): each for each in columns for text in (each.name, each.heading) if text}
    named |= {str(each.number): each for each in columns}
    x_text, _, y_text = item.rpartition(":")
    try:
        y, *imaginary = (named[key(text)] for text in re.split(r"\+\s*j", y_text, maxsplit=1))
        own_x = next((curve.x for curve in in_table if curve.y == y), in_table[0].x)
        x = named[key(x_text)] if x_text else own_x
    except KeyError:
        return None
    repeats_x = x.heading and x.heading in [each.heading for each in imaginary]  # as ngspice does
    return None if x in (y, *imaginary) or repeats_x else Curve(table, columns, x, y, *imaginary)
