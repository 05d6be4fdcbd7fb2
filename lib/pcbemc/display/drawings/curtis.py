"""Curtis's Figs 1, 4, 5(c), 8 and 9."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from pcbemc.display.drawings import pen, shared
from pcbemc.display.style import BLUE


def loop(ax: Axes) -> None:
    pen.sheet(ax, 10, 5)
    pen.flux_area(ax, 2, 8, 3, 4.9, "this side's\nflux")
    shared.rectangular_loop(ax, ["", "width $d$", "length $l$", "current"])
    for x in (3, 7):
        pen.label(ax, x, 3.9, "⊙", size=14, color=BLUE)


def net_inductance_areas(axes: Sequence[Axes]) -> None:
    shared.pair_to_infinity(axes[0], "(a) Two wires")
    shared.trace_and_plane_to_infinity(axes[1], "(b) A trace over a plane")


def shield_circuit(ax: Axes) -> None:
    pen.sheet(ax, 14, 2.2, "(c) The flux round the shield is an inductance in it")
    pen.wire(ax, (3, 1.9), (11, 1.9), (11, 0.8), (3, 0.8), (3, 1.9))
    pen.disc(ax, (3, 1.35), 0.3, "∼")
    pen.box(ax, (10.85, 1.05), 0.3, 0.6, color="white")
    pen.box(ax, (5.8, 0.55), 2.4, 0.5, "$L_p$ of the shield", "white")
    pen.dimension(ax, (3, 0.3), (11, 0.3), "$V_r$", (0, -8))


def geometries(axes: Sequence[Axes]) -> None:
    titles = ["(a) Open wire", "(b) Side by side", "(c) Microstrip", "(d) Offset", "(e) Stripline"]
    for ax, title in zip(axes, titles, strict=True):
        pen.sheet(ax, 6, 3.6, title)
    wires, side, centred, offset, strips = axes
    for x, color in ((1.5, pen.SIGNAL), (4.5, pen.PLANE)):
        pen.disc(wires, (x, 1.6), 0.6, color=color)
        pen.box(side, (x - 0.9, 1.4), 1.8, 0.45, color=color)
    pen.dimension(wires, (1.5, 2.6), (4.5, 2.6), "$d$")
    pen.dimension(wires, (0.9, 0.7), (2.1, 0.7), "$2r$", (0, -9))
    pen.dimension(side, (1.5, 2.3), (4.5, 2.3), "$d$")
    pen.dimension(side, (0.6, 1.0), (2.4, 1.0), "$w$", (0, -9))
    pen.label(side, 5.75, 1.6, "$t$")
    for ax, left, width in ((centred, 2.7, 0.6), (offset, 1.4, 0.6), (strips, 0.6, 4.8)):
        pen.box(ax, (0.6, 1), 4.8, 0.15)
        pen.box(ax, (left, 2.2), width, 0.15, color=pen.SIGNAL)
        pen.dimension(ax, (0.6, 0.7), (5.4, 0.7), "$w$", (0, -9))
        pen.dimension(ax, (left + width / 2, 1.15), (left + width / 2, 2.2), "$d$", (8, 0))
    pen.dimension(offset, (0.6, 2.7), (1.7, 2.7), "$q$")


def gap_and_holes(axes: Sequence[Axes]) -> None:
    gap, side, holes = axes
    for ax, title in ((gap, "(a) A gap, from above"), (holes, "(c) Holes, from above")):
        pen.sheet(ax, 6, 4.6, title)
        pen.box(ax, (0.2, 0.2), 5.6, 4.2)
        pen.wire(ax, (0.2, 2.3), (5.8, 2.3), color=pen.SIGNAL, linewidth=4, zorder=4)
    pen.box(gap, (2.5, 1), 1, 2.6, color="white")
    pen.dimension(gap, (3.9, 1), (3.9, 3.6), "$g$", (8, 16))
    pen.dimension(gap, (2.5, 3.8), (3.5, 3.8), "$l$", (0, 7))
    for x in (1.3, 3, 4.7):
        pen.disc(holes, (x, 2.3), 0.55)
    pen.dimension(holes, (2.45, 1.4), (3.55, 1.4), "$2r$", (0, -9))
    pen.sheet(side, 6, 4.6, "(b) From the side")
    pen.box(side, (0.2, 2.9), 5.6, 0.3, color=pen.SIGNAL)
    for left in (0.2, 3.5):
        pen.box(side, (left, 1.3), 2.3, 0.3)
    pen.dimension(side, (1.2, 1.6), (1.2, 2.9), "$d$", (8, 0))
    pen.dimension(side, (2.5, 1), (3.5, 1), "$l$", (0, -9))
    pen.label(side, 4.7, 0.9, "thickness $t$")
