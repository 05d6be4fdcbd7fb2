"""Shim and Hubing's Figs 1, 2, 7 and 10, and the marks on our plots of their board."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from pcbemc.display.drawings import pen
from pcbemc.display.drawings.maps import add_scale
from pcbemc.display.style import BLUE, GUIDE, RED
from pcbemc.papers import shim
from pcbemc.units import MHZ, MM
from pcbemc.validation import FloatArray, between


def plane_pair(ax: Axes) -> None:
    _planes(ax)
    pen.dimension(ax, (1.2, 0.55), (8.2, 0.55), "$a$, along $x$", (0, -10))
    pen.dimension(ax, (8.6, 0.75), pen.into_page(8.6, 0.75, 4.5), "$b$, along $y$", (34, -8))
    pen.dimension(ax, (0.9, 0.95), (0.9, 1.55), "$h$", (-8, 0))
    for x, depth, name in ((2.7, 1.1, "i"), (4.6, 3.1, "j")):
        corner = pen.into_page(x, 1.63, depth)
        pen.slab(ax, corner, 0.4, 0, 0.4, pen.SIGNAL)
        pen.label(
            ax,
            corner[0] + 0.8,
            corner[1] + 0.1,
            f"port ${name}$ at $(x_{name}, y_{name})$",
            ha="left",
        )


def magnetic_currents(ax: Axes) -> None:
    _planes(ax)
    for x in (1.6, 2.2, 2.8, 6.6, 7.2, 7.8):
        pen.arrow(ax, (x, 0.95), (x, 1.55), BLUE)
    pen.label(ax, 2.2, 0.5, "$E_z$", color=BLUE)
    pen.arrow(ax, (3.7, 1.25), (5.7, 1.25))
    pen.arrow(ax, pen.into_page(8.2, 1.25, 1.2), pen.into_page(8.2, 1.25, 3.4))
    pen.arrow(ax, pen.into_page(5.7, 1.85, 4.5), pen.into_page(3.7, 1.85, 4.5))
    pen.arrow(ax, pen.into_page(0.9, 1.7, 3.4), pen.into_page(0.9, 1.7, 1.2))
    pen.label(ax, 5, 0.45, r"$M_s = -\hat{n} \times E_z$", color=RED)


def chamber(ax: Axes) -> None:
    pen.sheet(ax, 14, 5.6)
    pen.box(ax, (2.8, 0.2), 11, 5.2, color="#F4F6F8")
    pen.label(ax, 8.3, 5.0, "anechoic chamber")
    pen.box(ax, (0.1, 0.4), 2, 1.1, "signal\nsource", "white")
    pen.box(ax, (4.4, 2.2), 2.4, 0.12, color="white")
    pen.box(ax, (5.5, 0.2), 0.2, 2, color="white")
    pen.box(ax, (4.9, 2.45), 1.4, 0.14, color=pen.SIGNAL)
    pen.label(ax, 5.6, 3, "board, on a turning table")
    pen.wire(ax, (2.1, 0.95), (3.7, 0.95), (3.7, 2.52), (4.9, 2.52))
    for y in (1.2, 1.6, 2.0):
        pen.box(ax, (3.55, y), 0.3, 0.25, color="0.3")
    pen.label(ax, 4.65, 1.5, "ferrites")
    pen.dimension(ax, (7.1, 0.2), (7.1, 2.3), "1 m", (14, 0))
    pen.dimension(ax, (5.6, 3.8), (11.2, 3.8), "3 m")
    pen.wire(ax, (11.2, 2.6), (12.8, 2.6), (12.8, 0.2))
    for step in range(5):
        x, reach = 11.2 + 0.3 * step, 0.2 + 0.12 * step
        pen.wire(ax, (x, 2.6 - reach), (x, 2.6 + reach), linewidth=1.2)
    pen.arrow(ax, (13.3, 1.6), (13.3, 3.6), "black", "<|-|>")
    pen.label(ax, 11.6, 1.4, "antenna")


def board_from_above(
    ax: Axes, length: float, width: float, source: shim.Position, parts: Sequence[shim.Part]
) -> None:
    between("source x", source[0], 0, length)
    between("source y", source[1], 0, width)
    pen.box(ax, (0, 0), length / MM, width / MM, color="#EEF0F2")
    if parts:
        x, y = zip(*((part.x / MM, part.y / MM) for part in parts), strict=True)
        ax.scatter(x, y, 14, BLUE, marker="s", label=f"{len(parts)} parts", zorder=3)
    ax.scatter(
        source[0] / MM, source[1] / MM, 90, RED, marker="*", label="source", zorder=4, clip_on=False
    )
    ax.set(xlim=(0, length / MM), ylim=(0, width / MM), aspect="equal")
    ax.set(xlabel="x (mm)", ylabel="y (mm)")


def sky_map(ax: Axes, theta: FloatArray, phi: FloatArray, decibels: FloatArray) -> None:
    """The half-space above the board: θ in degrees from the centre, φ round it."""
    x, y = theta * np.cos(np.radians(phi)), theta * np.sin(np.radians(phi))
    mesh = ax.pcolormesh(
        x, y, decibels, shading="gouraud", cmap="magma", vmin=-20, vmax=0, rasterized=True
    )
    add_scale(ax, mesh, "From the peak (dB)")
    ax.set(aspect="equal", anchor="W", xlabel="θ towards x (deg)", ylabel="θ towards y (deg)")
    ax.set(xticks=[-90, -45, 0, 45, 90], yticks=[-90, -45, 0, 45, 90])


def label_modes(ax: Axes, board: shim.Board, most: int = 14) -> None:
    """Name the lowest modes over a plot in MHz, where the components have shifted them to.

    Call it last. A name is left out if it would run into the one before.
    """
    low, high = ax.get_xlim()
    fraction = ax.transScale + ax.transLimits
    last = -1.0
    modes = shim.modes(board, up_to=high * MHZ)[:most]
    named = {mode.name: shim.loaded_frequency(board, mode) / MHZ for mode in modes}
    if lowest := shim.parts_resonance(board):
        named = {"TM₀₀": lowest / MHZ} | named
    for name, frequency in named.items():
        place = fraction.transform((frequency, 1))[0]
        if low < frequency < high and place - last > 0.024:
            last = place
            ax.axvline(frequency, **GUIDE | {"color": "0.7", "zorder": 1})
            ax.text(place, 1.015, name, transform=ax.transAxes, rotation=90, ha="center", size=8)


def _planes(ax: Axes) -> None:
    pen.sheet(ax, 13, 4.2)
    pen.slab(ax, (1.2, 0.87), 7, 0.08, 4.5)
    pen.slab(ax, (1.2, 0.95), 7, 0.6, 4.5, "#EAF4EA")
    pen.slab(ax, (1.2, 1.55), 7, 0.08, 4.5)
