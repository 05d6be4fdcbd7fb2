"""The numbers behind a figure: as CSV, and as the rounded summary that nbval compares."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pcbemc.outputs import csv_bytes
from pcbemc.validation import FloatArray

Column = tuple[str, FloatArray]


class _Numbers(Artist):
    """Not drawn. As an artist it is removed with the rest when the panel is redrawn."""

    def __init__(self, columns: list[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.set_in_layout(False)


def record(ax: Axes, columns: Mapping[str, ArrayLike]) -> None:
    """Export numbers that are no labelled curve: a map, bars. The columns broadcast."""
    arrays = np.broadcast_arrays(*columns.values())
    named = zip(columns, arrays, strict=True)
    ax.add_artist(_Numbers([(name, array.astype(float).ravel()) for name, array in named]))


def curves(ax: Axes) -> Iterator[tuple[str, FloatArray, FloatArray]]:
    """The label, x and y of every curve with a label."""
    for line in ax.lines:
        label = str(line.get_label())
        if not label.startswith("_"):
            x, y = np.asarray(line.get_xydata()).T
            yield plain(label), x, y


def columns_of(panels: Sequence[Axes]) -> list[Column]:
    """Each column of x is followed by the curves that share it."""
    columns: list[Column] = []
    for ax in panels:
        panel = (
            f"{plain(ax.get_title('left'))}: " if len(panels) > 1 and ax.get_title("left") else ""
        )
        shared_x = None
        for label, x, y in curves(ax):
            if shared_x is None or not np.array_equal(x, shared_x, equal_nan=True):
                columns.append((plain(ax.get_xlabel()), x))
                shared_x = x
            columns.append((f"{panel}{label}: {plain(ax.get_ylabel())}", y))
        for artist in ax.artists:
            columns += artist.columns if isinstance(artist, _Numbers) else []
    return columns


def to_csv(columns: Sequence[Column]) -> bytes:
    return csv_bytes(
        [[name for name, _ in columns], *zip_longest(*(v.tolist() for _, v in columns))]
    )


def summary(columns: Sequence[Column]) -> str:
    """Four digits show a 1 % change, and hide the round-off that differs between machines."""
    lines = []
    for name, values in columns:
        known = values[np.isfinite(values)] * (1 + 3.3e-7)  # moves 1.5875 off its rounding tie
        figures = np.array([known.min(), known.mean(), known.max()] if known.size else [0.0] * 3)
        figures[np.abs(figures) < 1e-7 * np.abs(figures).max()] = 0
        low, mean, high = (f"{figure:.4g}" for figure in figures)
        lines.append(f"{name}: {known.size} points from {low} to {high}, mean {mean}")
    return "\n".join(lines)


def plain(label: str) -> str:
    """A label without its mathtext."""
    return re.sub(r"\\mathrm|[${}\\]", "", label).replace("\n", " ")
