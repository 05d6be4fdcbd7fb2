"""One plotting function on one lasting figure, for the page, the sliders and the files alike."""

import io
import textwrap
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from pcbemc.display import export, style
from pcbemc.display.screen import Screen
from pcbemc.validation import ModelRangeWarning

SCREEN_DPI, PRINT_DPI = 105, 160
_METADATA = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
# JupyterLab runs slider callbacks beside the cells, and Matplotlib is not thread-safe.
_DRAWING = threading.RLock()


class Picture:
    """`plot` takes the axes (one, or an array for several panels) and keyword arguments."""

    def __init__(
        self,
        plot: Callable[..., object],
        *,
        panels: str = "A",
        height: float = 4.0,
        stamp: str = "",
        overlay: Callable[[Sequence[Axes]], list[str]] | None = None,
    ) -> None:
        self._plot, self._stamp, self._overlay = plot, stamp, overlay
        self.figure = Figure(figsize=(7.2, height), dpi=SCREEN_DPI)
        FigureCanvasAgg(self.figure)
        self._screen: Screen | None = None
        by_name = self.figure.subplot_mosaic(panels)
        self.panels = [by_name[name] for name in sorted(by_name)]
        self._labels: list[list[str]] = []
        self.notes: list[str] = []

    def plot(self, arguments: Mapping[str, Any]) -> None:
        """Replace the figure's content. Warnings of the models become `notes`."""
        with _DRAWING, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ModelRangeWarning)
            self._wipe()
            self._plot(self.panels if len(self.panels) > 1 else self.panels[0], **arguments)
            deviations = self._overlay(self.panels) if self._overlay else []
            style.plain_ticks(self.panels)
            labels = [ax.get_legend_handles_labels()[1] for ax in self.panels]
            if labels != self._labels:
                style.add_legends(self.figure, self.panels)
                self._labels = labels
        self.notes = list(dict.fromkeys(f"Note: {warning.message}." for warning in caught))
        self.notes += deviations

    def frame(self) -> bytes:
        """A PNG for the screen, made quickly: the layout is worked out for the first one only."""
        with _DRAWING:
            if self._screen is None:
                ConstrainedLayoutEngine().execute(self.figure)
                self._screen = Screen(self.figure)
            return self._screen.png()

    def files(self, formats: Sequence[str]) -> dict[str, bytes]:
        """The figure in each format, under a line on what was changed, and its numbers."""
        files = {}
        with _DRAWING:
            self.figure.set_dpi(PRINT_DPI)
            self._write_stamp()
            ConstrainedLayoutEngine().execute(self.figure)
            for suffix in formats:
                stream = io.BytesIO()
                self.figure.savefig(
                    stream, format=suffix, dpi=PRINT_DPI, metadata=_METADATA[suffix]
                )
                files[suffix] = stream.getvalue()
        if columns := export.columns_of(self.panels):
            files["csv"] = export.to_csv(columns)
        return files

    def _write_stamp(self) -> None:
        lines = [line for text in [self._stamp, *self.notes] for line in textwrap.wrap(text, 118)]
        if lines:
            lines = [" ".join(line.split()) for line in lines]
            self.figure.set_figheight(self.figure.get_figheight() + 0.14 * len(lines))
            self.figure.suptitle("\n".join(lines), size=7.5, color="0.3", parse_math=False)

    def _wipe(self) -> None:
        """Quicker than `clear`, which would throw away every tick as well."""
        for ax in self.panels:
            for group in (ax.lines, ax.collections, ax.patches, ax.texts, ax.images, ax.artists):
                for artist in list(group):
                    artist.remove()
            ax.containers.clear()
            ax.relim()
            ax.set_autoscale_on(True)
            ax.set_prop_cycle(None)
