"""A picture with sliders.

`interact` and `Output` can hang papermill and hide exceptions, so each frame goes to an `Image`.
A frame is drawn before the callback returns: the browser then holds back all of a drag but its
latest position, and no queue builds up.
"""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import ipywidgets
import numpy as np

from pcbemc import units
from pcbemc.display.picture import SCREEN_DPI, Picture
from pcbemc.parameters import Parameter

_NONE = "none"  # to a slider, None means that nothing is selected


@dataclass(frozen=True)
class Control:
    """A widget for an argument of the plotting function, or for one entry of a list."""

    argument: str
    index: int | None
    widget: Any
    scale: float | None  # SI units per unit shown
    paper_value: Any  # as the widget holds it

    @property
    def value(self) -> Any:
        if self.scale is not None:
            return self.widget.value * self.scale
        return None if self.widget.value == _NONE else self.widget.value


class Explorer:
    def __init__(
        self, picture: Picture, parameters: Mapping[str, Parameter], arguments: Mapping[str, Any]
    ) -> None:
        self.picture, self._arguments, self._resetting = picture, dict(arguments), False
        self.controls = [
            control
            for argument, parameter in parameters.items()
            for control in _controls(argument, parameter, arguments[argument])
        ]
        width = f"{picture.figure.get_figwidth() * SCREEN_DPI:.0f}px"
        self.image = ipywidgets.Image(
            value=picture.frame(), format="png", layout={"width": "100%", "margin": "0"}
        )
        self.message = ipywidgets.HTML()
        self._say(picture.notes)
        self.reset_button = ipywidgets.Button(
            description="Reset", icon="undo", tooltip="Back to the paper's values"
        )
        self.reset_button.on_click(self.reset)
        for control in self.controls:
            control.widget.observe(self.redraw, "value")
        panel = ipywidgets.Box(
            [*(control.widget for control in self.controls), self.reset_button],
            layout={"flex_flow": "row wrap"},
        )
        self.widget = ipywidgets.VBox(
            [self.image, panel, self.message], layout={"max_width": width}
        )

    def arguments(self) -> dict[str, Any]:
        arguments = {
            name: list(value) if isinstance(value, list) else value
            for name, value in self._arguments.items()
        }
        for control in self.controls:
            if control.index is None:
                arguments[control.argument] = control.value
            else:
                arguments[control.argument][control.index] = control.value
        return arguments

    def redraw(self, _: object = None) -> None:
        if self._resetting:
            return
        try:
            self.picture.plot(self.arguments())
            self.image.value = self.picture.frame()
        except Exception as error:
            self._say([f"Not possible: {error}. The picture is the last possible one."], alarm=True)
            if not isinstance(error, ValueError):
                raise
        else:
            self._say(self.picture.notes)

    def reset(self, _: object = None) -> None:
        self._resetting = True
        for control in self.controls:
            control.widget.value = control.paper_value
        self._resetting = False
        self.redraw()

    def _say(self, lines: list[str], alarm: bool = False) -> None:
        text = "<br>".join(map(html.escape, lines))
        colour = "var(--jp-error-color1, #c00)"
        self.message.value = f'<b style="color: {colour}">{text}</b>' if alarm else text


def _controls(argument: str, parameter: Parameter, value: Any) -> list[Control]:
    if parameter.span is None and not parameter.options:
        return []
    if not isinstance(value, list):
        return [_control(argument, None, parameter, value, parameter.default)]
    paper = [*parameter.default, *value[len(parameter.default) :]]
    return [_control(argument, i, parameter, each, paper[i]) for i, each in enumerate(value)]


def _control(
    argument: str, index: int | None, parameter: Parameter, value: Any, paper: Any
) -> Control:
    label = parameter.label if index is None else f"{parameter.label}, curve {index + 1}"
    common: dict[str, Any] = {"style": {"description_width": "170px"}, "layout": {"width": "372px"}}
    if parameter.span is None:
        menu = ipywidgets.Dropdown(
            options=parameter.options, value=value, description=label, **common
        )
        return Control(argument, index, menu, None, paper)

    shown = [each for each in (*parameter.span, value, paper) if each not in parameter.also]
    low, high = min(shown), max(shown)
    if parameter.is_count:
        slider = ipywidgets.IntSlider(value, min=low, max=high, description=label, **common)
        return Control(argument, index, slider, None, paper)
    if parameter.also:  # a scale with one more stop, for "none" or 0
        stops = {float(f"{stop:.2g}") for stop in np.geomspace(low, high, 37)} | {*shown}
        options = [(units.to_text(stop, parameter.unit), stop) for stop in sorted(stops)]
        options = [
            (_NONE, _NONE) if each is None else ("0", each) for each in parameter.also
        ] + options
        value, paper = (_NONE if each is None else each for each in (value, paper))
        slider = ipywidgets.SelectionSlider(
            options=options, value=value, description=label, **common
        )
        return Control(argument, index, slider, None, paper)

    unit = parameter.shown_unit
    scale = units.scale(unit, parameter.unit) if unit else 1.0
    low, high = low / scale, high / scale
    common |= {"description": f"{label} ({unit})" if unit else label, "value": value / scale}
    common["readout_format"] = ".3s" if high > 1e5 else ".4g"
    if 0 < 20 * low <= high:
        ends = math.log10(low), math.log10(high)
        step = (ends[1] - ends[0]) / 120
        slider = ipywidgets.FloatLogSlider(min=ends[0], max=ends[1], step=step, **common)
    else:
        step = 10 ** math.floor(math.log10((high - low) / 50))
        slider = ipywidgets.FloatSlider(min=low, max=high, step=step, **common)
    return Control(argument, index, slider, scale, paper / scale)
