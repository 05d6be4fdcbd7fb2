"""A picture with sliders.

`interact` and `Output` can hang papermill and hide exceptions, so each frame goes to an `Image`.
A frame is drawn before the callback returns: the browser then holds back all of a drag but its
latest position, and no queue builds up.
"""

import html
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets

from pcbemc.display.controls import controls_for
from pcbemc.display.picture import SCREEN_DPI, Picture
from pcbemc.parameters import Parameter


class Explorer:
    def __init__(
        self, picture: Picture, parameters: Mapping[str, Parameter], arguments: Mapping[str, Any]
    ) -> None:
        self.picture, self._arguments, self._held = picture, dict(arguments), False
        self.controls = [
            control
            for argument, parameter in parameters.items()
            for control in controls_for(argument, parameter, arguments[argument])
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
        if self._held:
            return
        try:
            self.picture.plot(self.arguments())
            self.image.value = self.picture.frame()
        except Exception as error:
            self._say([f"Not possible: {error} (SI units). The last picture stays."], alarm=True)
            if not isinstance(error, ValueError):
                raise
        else:
            self._say(self.picture.notes)

    def reset(self, _: object = None) -> None:
        with self.held():
            for control in self.controls:
                control.widget.value = control.paper_value
        self.redraw()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Sliders moved in this context draw nothing."""
        self._held = True
        try:
            yield
        finally:
            self._held = False

    def _say(self, lines: list[str], alarm: bool = False) -> None:
        text = "<br>".join(map(html.escape, lines))
        colour = "var(--jp-error-color1, #c00)"
        self.message.value = f'<b style="color: {colour}">{text}</b>' if alarm else text
