"""The widget for a parameter.

Numbers get a slider with listed stops. A continuous one would not do: the browser snaps its value
to the nearest step and sends that back, so it could neither start at nor return to the paper's.
"""

import math
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np

from pcbemc import units
from pcbemc.parameters import Parameter

_NONE = "none"  # to a slider, None means that nothing is selected


@dataclass(frozen=True)
class Control:
    """A widget for an argument of the plotting function, or for one entry of a list."""

    argument: str
    index: int | None
    widget: Any
    paper_value: Any  # as the widget holds it

    @property
    def value(self) -> Any:
        return None if self.widget.value == _NONE else self.widget.value


def controls_for(argument: str, parameter: Parameter, value: Any) -> list[Control]:
    if parameter.span is None and not parameter.options:
        return []
    if not isinstance(value, list):
        return [_control(argument, None, parameter, value, parameter.default)]
    paper = [*parameter.default, *value[len(parameter.default) :]]
    return [_control(argument, i, parameter, each, paper[i]) for i, each in enumerate(value)]


def _control(
    argument: str, index: int | None, parameter: Parameter, value: Any, paper: Any
) -> Control:
    value, paper = (_NONE if each is None else each for each in (value, paper))
    common = {
        "value": value,
        "description": parameter.label + ("" if index is None else f", curve {index + 1}"),
        "style": {"description_width": "150px"},
        "layout": {
            "width": "748px" if argument == "frequency" else "372px",
            "max_width": "98%",
            "margin": "0 2px",
        },
    }
    if parameter.span is None:
        widget = ipywidgets.Dropdown(options=parameter.options, **common)
    elif parameter.is_count:
        widget = ipywidgets.IntSlider(
            min=parameter.span[0], max=max(parameter.span[1], value), **common
        )
    else:
        stops = _stops(*parameter.span) | {*parameter.also, value, paper}
        options = [(_text(stop, parameter), stop) for stop in sorted(stops - {None, _NONE})]
        widget = ipywidgets.SelectionSlider(
            options=[(_NONE, _NONE)] * (None in stops) + options, **common
        )
    return Control(argument, index, widget, paper)


def _stops(low: float, high: float) -> set[Any]:
    """About a hundred round values, spaced logarithmically if they span a factor of 20 or more."""
    if 0 < 20 * low <= high:
        ends = np.log10([low, high])
        per_decade = 20 * math.ceil(4 / (ends[1] - ends[0]))
        exponents = np.arange(*np.round(ends * per_decade)) / per_decade
        inner = {float(f"{10**exponent:.2g}") for exponent in exponents}
    else:
        step = 10 ** math.floor(math.log10((high - low) / 30))
        inner = {float(f"{k * step:.6g}") for k in range(round(low / step), round(high / step))}
    return {low, *(stop for stop in inner if low < stop < high), high}


def _text(stop: float, parameter: Parameter) -> str:
    shown = parameter.shown_unit
    if parameter.unit != "m":
        return units.to_text(stop, parameter.unit, digits=5)
    return f"{stop / units.scale(shown, 'm'):.5g} {shown}"
