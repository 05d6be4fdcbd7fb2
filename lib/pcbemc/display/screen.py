"""Drawing a figure quickly, over and over."""

import io
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

Strokes = list[Callable[[], None]]
_MOST_SPRITES = 400


class Screen(RendererAgg):
    """Two thirds of a frame go into axes, legends and type, which seldom change between frames.

    So the strokes of an unchanged axis or legend are replayed, and each text is kept as a bitmap.
    """

    def __init__(self, figure: Figure) -> None:
        super().__init__(round(figure.bbox.width), round(figure.bbox.height), figure.dpi)
        self._figure = figure
        self._sprites: dict[object, tuple[int, int, NDArray[np.uint8]]] = {}
        self._remembered: WeakKeyDictionary[Artist, tuple[object, Strokes]] = WeakKeyDictionary()
        self._strokes: Strokes = []
        for method in ("draw_path", "draw_markers", "draw_image"):
            setattr(self, method, partial(self._stroke, getattr(self, method)))

    def png(self) -> bytes:
        parts = dict(_lasting_parts(self._figure))
        for artist, state in parts.items():
            vars(artist)["draw"] = partial(self._draw_or_replay, artist, state)
        self.clear()
        self._strokes = []
        try:
            self._figure.draw(self)
        finally:
            for artist in parts:
                del vars(artist)["draw"]
        stream = io.BytesIO()
        picture = Image.fromarray(np.asarray(self.buffer_rgba())).convert("RGB")
        picture.save(stream, "png", compress_level=1)
        return stream.getvalue()

    def _stroke(self, method: Callable[..., None], *arguments: Any) -> None:
        self._strokes.append(partial(method, *arguments))
        method(*arguments)

    def _draw_or_replay(self, artist: Artist, state: Callable[[], object], _: object) -> None:
        earlier, strokes = self._remembered.get(artist, (None, []))
        if state() == earlier:
            for stroke in strokes:
                stroke()
            return
        self._strokes = []
        type(artist).draw(artist, self)
        self._remembered[artist], self._strokes = (state(), self._strokes), []

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        key = (s, hash(prop), angle, ismath, gc.get_rgb())
        sprite = self._sprites.pop(key, None) or self._sprite(gc.get_rgb(), s, prop, angle, ismath)
        self._sprites[key] = sprite  # at the end, so that the first is the longest unused
        if len(self._sprites) > _MOST_SPRITES:
            del self._sprites[next(iter(self._sprites))]
        left, below, pixels = sprite
        self.draw_image(gc, round(x) - left, self.height - round(y) - below, pixels)

    def _sprite(
        self, colour: Any, text: str, font: Any, angle: float, ismath: Any
    ) -> tuple[int, int, NDArray[np.uint8]]:
        """How far the text reaches left of and below its origin, and its rows, bottom first."""
        width, height, _ = self.get_text_width_height_descent(text, font, ismath)
        turn = math.radians(angle)
        reach_x = math.ceil(width * abs(math.cos(turn)) + height + 4)
        reach_y = math.ceil(width * abs(math.sin(turn)) + height + 8)
        scratch = RendererAgg(2 * reach_x, 2 * reach_y, self.dpi)
        scratch.mathtext_parser = self.mathtext_parser  # which has the text parsed already
        gc = scratch.new_gc()
        gc.set_foreground(colour)
        scratch.draw_text(gc, reach_x, reach_y, text, font, angle, ismath)
        image = Image.fromarray(np.asarray(scratch.buffer_rgba()))
        box = image.getbbox() or (0, 0, 1, 1)
        return reach_x - box[0], box[3] - reach_y, np.asarray(image.crop(box))[::-1].copy()


def _lasting_parts(figure: Figure) -> Iterator[tuple[Artist, Callable[[], object]]]:
    """Each axis and legend, with a function for all that its look depends on."""
    for ax in [each for panel in figure.axes for each in (panel, *panel.child_axes)]:
        for axis in (ax.xaxis, ax.yaxis):
            yield axis, partial(_axis_state, axis)
        if legend := ax.get_legend():
            yield legend, ax.bbox.get_points().tolist
    for legend in figure.legends:
        yield legend, tuple  # a legend with other entries is another object


def _axis_state(axis: Axis) -> object:
    own_ticks = () if axis.isDefault_majloc else tuple(axis.get_majorticklocs())
    span, box = tuple(axis.get_view_interval()), axis.axes.bbox.bounds
    return span, box, axis.get_scale(), axis.get_label_text(), own_ticks
