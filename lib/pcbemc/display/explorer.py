"""A picture with sliders.

`interact` and `Output` can hang papermill and hide exceptions, so sliders redraw from `observe`.
A frame is drawn before the callback returns: the browser then holds back all of a drag but its
latest position, and no queue builds up.
"""

import asyncio
import gc
import html
import inspect
import re
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from pcbemc import outputs, parameters
from pcbemc.display import frontend
from pcbemc.display.controls import Control, Slider
from pcbemc.display.picture import Picture
from pcbemc.validation import FloatArray

IN_VIEW = 6  # sliders; the rest fold away
PATIENCE = 0.3  # s, after which a redraw says that it is working
BREATH = 0.02  # s, for a frame to leave the kernel before work on the next begins
REST = 1.0  # s, after which a coarse picture is drawn in full
Stamp = Callable[[Mapping[str, Any]], str]  # from the arguments, the line above the picture


def explore(plot: Callable[..., object], /, **arguments: Any) -> "Explorer":
    """Show `plot(ax, **arguments)`, with a slider for each argument that is a `Slider`.

    A `plot` that takes no axes draws with pyplot, or returns its own figure.
    """
    signature = inspect.signature(plot).parameters.values()
    first = next((each for each in signature if each.name not in arguments), None)
    takes_axes = first is not None and first.kind <= first.POSITIONAL_OR_KEYWORD
    takes_axes = takes_axes and first is not None and (first.default in (first.empty, None))
    picture = Picture(plot, panels="A" if takes_axes else None)
    explorer = Explorer(picture, arguments, name=getattr(plot, "__name__", "figure").strip("<>"))
    frontend.EXPLORED[explorer.name] = explorer
    explorer.show()
    return explorer


class Explorer:
    """`figure`, `data`, `values` and `save` all follow the sliders."""

    def __init__(
        self,
        picture: Picture,
        arguments: Mapping[str, Any],
        *,
        name: str = "figure",
        stamp: Stamp | None = None,
    ) -> None:
        sliders = {key: each for key, each in arguments.items() if isinstance(each, Slider)}
        self.picture, self.name, self._stamp = picture, name, stamp or self._list_values
        self._parameters = {key: each.named(key) for key, each in sliders.items()}
        self.values = {**arguments, **{key: each.value for key, each in sliders.items()}}
        picture.plot(self.values)
        self.controls: list[Control] = []
        self._outlet: frontend.Outlet | None = None
        self._chores: list[asyncio.TimerHandle] = []

    @property
    def figure(self) -> Figure:
        return self._in_full().figure

    @property
    def data(self) -> dict[str, FloatArray]:
        """The plotted arrays, under the headings of the CSV; a repeated one gets a number."""
        seen: Counter[str] = Counter()
        data = {}
        for heading, values in self._in_full().columns():
            seen[heading] += 1
            data[heading if seen[heading] == 1 else f"{heading} #{seen[heading]}"] = values
        return data

    @property
    def png(self) -> bytes:
        """The picture on the screen."""
        return self._outlet.png if self._outlet else b""

    @property
    def stamp(self) -> str:
        return self._stamp(self.values)

    def save(self, path: str | Path) -> None:
        """Write the picture as .png (the default), .pdf or .svg, and its numbers as .csv."""
        path = Path(path)
        suffix = path.suffix[1:].lower() if path.suffix[1:].isalpha() else ""
        stem = path.with_suffix("") if suffix else path
        formats = parameters.read_formats("png" if suffix in ("", "csv") else suffix)
        for each, content in self._in_full().files(formats, self.stamp).items():
            outputs.write_whole(Path(f"{stem}.{each}"), content)

    def set(self, **values: Any) -> None:
        """Move sliders from code: `set(height="2 mm")`."""
        self._draw(self.values | parameters.read_all(self._parameters, values))
        if self._outlet:
            self._place_sliders(self.values)
            self._say(self.picture.notes)

    def reset(self, _: object = None) -> None:
        self._place_sliders({key: each.default for key, each in self._parameters.items()})
        self.redraw()

    def show(self) -> None:
        self._outlet = self._outlet or frontend.Outlet(self.name, self._build_panel())
        self._outlet.show(self.picture, self.stamp)
        self._say(self.picture.notes)
        self._later(BREATH, self.picture.prepare)

    def _ipython_display_(self) -> None:
        """As a cell's last value it is shown, but not twice."""
        if self._outlet and not self._outlet.is_in_this_cell():
            self.show()

    def arguments(self) -> dict[str, Any]:
        """Where the sliders stand. `values` differs after a move that was refused."""
        arguments = self.values | {c.argument: [] for c in self.controls if c.index is not None}
        for control in self.controls:
            if control.index is None:
                arguments[control.argument] = control.value
            else:
                arguments[control.argument].append(control.value)
        return arguments

    def redraw(self, dragged: bool = False) -> None:
        _collect_garbage_less()
        while self._chores:
            self._chores.pop().cancel()
        try:
            with self._saying_if_slow():
                self._draw(self.arguments(), dragged)
        except ValueError as error:
            self._refuse(self._in_the_sliders_words(str(error)))
        except Exception as error:
            self._refuse(f"{type(error).__name__}: {error}")
            raise
        else:
            self._say(self.picture.notes)
        self._later(BREATH, self.picture.prepare)
        if dragged:
            self._later(REST, self._rest)

    def _later(self, seconds: float, chore: Callable[[], None]) -> None:
        with suppress(RuntimeError):  # no kernel, and so no screen
            self._chores.append(asyncio.get_running_loop().call_later(seconds, chore))

    def _rest(self) -> None:
        if self.picture.is_coarse:
            self.redraw()
        gc.collect()

    def _in_full(self) -> Picture:
        if self.picture.is_coarse:
            self._draw(self.values)
        return self.picture

    def _draw(self, values: dict[str, Any], dragged: bool = False) -> None:
        self.picture.plot(values, dragged)
        self.values = values
        if self._outlet:
            self._outlet.update(self.picture, self.stamp)

    def _build_panel(self) -> ipywidgets.Widget:
        self.message = ipywidgets.HTML(layout={"flex": "1 1 auto"})
        self.reset_button = ipywidgets.Button(
            description="Reset",
            tooltip="Back to the paper's values, or your own defaults",
            layout={"width": "6em", "flex": "none"},
        )
        self.reset_button.on_click(self.reset)
        self._in_view, self._folded = (
            ipywidgets.GridBox(layout={"grid_template_columns": frontend.COLUMNS}) for _ in range(2)
        )
        self._fold = ipywidgets.Accordion([self._folded])
        self._place_sliders(self.values)
        foot = ipywidgets.HBox([self.reset_button, self.message])
        self.panel = ipywidgets.VBox([self._in_view, self._fold, foot])
        return self.panel

    def _place_sliders(self, values: Mapping[str, Any]) -> None:
        wanted = [
            (argument, index, value)
            for argument in self._parameters
            for index, value in _entries(values[argument])
        ]
        if [(c.argument, c.index) for c in self.controls] == [each[:2] for each in wanted]:
            for control, (*_, value) in zip(self.controls, wanted, strict=True):
                control.set(value)
            return
        callbacks: dict[str, Any] = {"changed": self.redraw, "refused": self._refuse}
        self.controls = [
            Control(argument, index, self._parameters[argument], value, **callbacks)
            for argument, index, value in wanted
        ]
        _label(self.controls)
        rows = [control.row for control in self.controls]
        self._in_view.children, self._folded.children = rows[:IN_VIEW], rows[IN_VIEW:]
        self._fold.titles = (f"More sliders ({len(rows[IN_VIEW:])})",)
        self._fold.layout.display = None if rows[IN_VIEW:] else "none"

    def _list_values(self, values: Mapping[str, Any]) -> str:
        sliders = self._parameters.items()
        return ", ".join(f"{key} = {each.on_slider(values[key])}" for key, each in sliders)

    def _in_the_sliders_words(self, message: str) -> str:
        """The library speaks of `source_x` and of 0.2; the reader sees "Source x" and 200 mm."""
        if refusal := re.fullmatch(r"(.+? must be )(.+), not ([-+.\de]+)", message):
            subject, allowed, number = refusal.groups()
            culprits = [c for c in self.controls if c.box and f"{c.value or 0:g}" == number]
            if culprits:
                control = max(culprits, key=lambda each: each.argument in subject)
                shown = control.parameter.on_slider
                allowed = _in_unit(allowed, shown)
                message = f"{control.label} must be {allowed}, not {shown(control.value)}"
            else:
                message += " (in SI units)"
        names = {c.argument: c.parameter.label for c in self.controls if "_" in c.argument}
        return re.sub(r"\w+", lambda word: names.get(word[0], word[0]), message)

    @contextmanager
    def _saying_if_slow(self) -> Iterator[None]:
        timer = threading.Timer(PATIENCE, self._say, [["Working…"]])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()

    def _refuse(self, reason: str) -> None:
        self._say([f"Not possible: {reason}. The last picture stays."], alarm=True)

    def _say(self, lines: list[str], alarm: bool = False) -> None:
        colour = "; font-weight: bold; color: var(--jp-error-color1, #c00)" * alarm
        text = "<br>".join(map(html.escape, lines))
        self.message.value = text and f'<div style="line-height: 1.4{colour}">{text}</div>'


@cache
def _collect_garbage_less() -> None:
    """Or, to free old figures, Python stops every few frames to search all that it has loaded."""
    gc.freeze()
    gc.set_threshold(3000)


def _entries(value: Any) -> list[tuple[int | None, Any]]:
    return list(enumerate(value)) if isinstance(value, list) else [(None, value)]


def _label(controls: list[Control]) -> None:
    """Distinct, and with room for the longest."""
    counts = Counter(control.label for control in controls)
    for control in controls:
        if counts[control.label] > 1:
            control.label += f" ({control.argument})"
    for control in controls:
        control.widget.description = control.label
        control.widget.style.description_width = f"{max(len(c.label) for c in controls) + 1}ch"


def _in_unit(allowed: str, shown: Callable[[float], str]) -> str:
    """The bounds in "between 0 and 0.156" or "at least 0.001", with their unit."""
    bound = r"\b(between|and|than|least|most|under|below|above) (-?[\d.]+(?:e[-+]\d+)?)(?=$| and|,)"
    return re.sub(bound, lambda match: f"{match[1]} {shown(float(match[2]))}", allowed)
