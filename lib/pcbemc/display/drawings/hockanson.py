"""Hockanson's Figs 1 and 6 to 8."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from pcbemc.display.drawings import pen, shared
from pcbemc.display.style import BLUE


def partial_inductance_areas(axes: Sequence[Axes]) -> None:
    shared.wire_to_infinity(axes[0], "(a) Self")
    shared.pair_to_infinity(axes[1], "(b) Mutual and net")


def equipment(ax: Axes) -> None:
    pen.sheet(ax, 14, 5)
    pen.box(ax, (0.2, 1.2), 2.8, 2.8, "network\nanalyser", "white")
    pen.label(ax, 2.45, 3.6, "port 1", size=8)
    pen.label(ax, 2.45, 1.6, "port 2", size=8)
    pen.wire(ax, (3, 3.6), (10.8, 3.6), linewidth=2.5)
    pen.box(ax, (7.4, 0.2), 0.15, 4.2)
    pen.label(ax, 7.5, 4.7, "aluminium plate, 2 ft square")
    pen.box(ax, (8.6, 3.15), 0.45, 0.9, color=BLUE)
    pen.label(ax, 9.7, 2.65, "current\nprobe")
    pen.wire(ax, (8.82, 3.15), (8.82, 1.6), (3, 1.6))
    pen.box(ax, (8.64, 1.95), 0.36, 0.6, color="0.3")
    pen.label(ax, 9.6, 1.5, "ferrite")
    pen.box(ax, (4.1, 1.1), 2.2, 1, "amplifier,\n28 dB", "white")
    pen.box(ax, (10.8, 2.7), 3, 1.8, "test board\n(Fig. 7)")


def trace_board(ax: Axes) -> None:
    _necked_plane(ax, gap=0)
    pen.box(ax, (4.4, 2.9), 5.2, 0.2, color=pen.SIGNAL)
    pen.disc(ax, (9.6, 3), 0.14, color="black")
    pen.label(ax, 10.6, 3, "short")
    pen.label(ax, 6.6, 3.4, "trace, 2 mm wide")


def antenna_board(ax: Axes) -> None:
    _necked_plane(ax, gap=0.25)
    pen.wire(ax, (4.4, 3), (5.2, 3), color=pen.SIGNAL, linewidth=2.5, zorder=3)
    pen.disc(ax, (5.2, 3), 0.08, color="black")
    pen.label(ax, 6, 4.3, "2 mm gap")
    pen.arrow(ax, (5.2, 4.2), (4.75, 3.75), "black")


def _necked_plane(ax: Axes, gap: float) -> None:
    """From above: a neck of width w between two wide plates."""
    pen.sheet(ax, 14, 6)
    pen.box(ax, (2.6, 0.2), 2, 5.6)
    pen.box(ax, (9.4, 0.2), 2, 5.6)
    pen.box(ax, (4.6 + gap, 2.2), 4.8 - gap, 1.6)
    pen.wire(ax, (0.3, 3), (4.4, 3), linewidth=3, zorder=3)
    pen.disc(ax, (4.4, 3), 0.14)
    pen.label(ax, 1.3, 3.5, "coaxial\nfeed")
    pen.dimension(ax, (4.6, 1.7), (9.4, 1.7), "20 cm", (0, -10))
    pen.dimension(ax, (8.9, 2.2), (8.9, 3.8), "$w$", (-8, -12))
    pen.dimension(ax, (11.8, 0.2), (11.8, 5.8), "58 cm", (20, 0))
