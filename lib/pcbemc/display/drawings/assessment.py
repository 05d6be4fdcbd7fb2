"""A user's board from above, as the assessment sees it."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from pcbemc.board.trace import Trace
from pcbemc.display.drawings import pen
from pcbemc.display.drawings.shim import board_from_above
from pcbemc.papers import shim
from pcbemc.units import MM


def assessed_board(
    ax: Axes, trace: Trace, source: shim.Position, parts: Sequence[shim.Part]
) -> None:
    board_from_above(ax, trace.plane_length, trace.plane_width, source, parts)
    x, y = trace.plane_length / 2 / MM, trace.plane_width / 2 / MM
    for slot in trace.slots:
        corner = (x + slot.left / MM, y + slot.bottom / MM)
        hole = Rectangle(corner, slot.width / MM, slot.thickness / MM, zorder=2.2, label="slot")
        hole.set(facecolor="white", edgecolor=pen.EDGE)
        ax.add_patch(hole)
    length, width = trace.length / MM, trace.width / MM
    corner = (x - length / 2, y + trace.offset / MM - width / 2)
    strip = Rectangle(corner, length, width, zorder=2.4, label="trace")
    strip.set(facecolor=pen.SIGNAL, edgecolor="#B07020")
    ax.add_patch(strip)

    reach = 0.7 * max(x, y)
    ax.hlines([y, y], [-reach, 2 * x], [0, 2 * x + reach], colors=pen.EDGE, lw=3, label="cables")
    ax.set(xlim=(-reach, 2 * x + reach), ylim=(-0.1 * y, 2.1 * y))
    ax.grid(False)
