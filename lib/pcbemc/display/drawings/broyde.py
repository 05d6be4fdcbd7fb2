"""Broydé's Figs 1 to 4, from the cross-sections themselves."""

from matplotlib.axes import Axes

from pcbemc.display.drawings import sections
from pcbemc.geometry import CrossSection, Rectangle


def interconnection(ax: Axes, section: CrossSection) -> None:
    """Figs 1 and 2."""
    _planes(ax, section, ["$a$", "$a$"])
    first, last = section.signals[0], section.signals[-1]
    for number, trace in enumerate(section.signals, start=1):
        sections.name(ax, trace, f"{number}")
    sections.mark_width(ax, last.left, last.right, last.top, "$w$")
    sections.mark_height(ax, 0, first.bottom, first.left, "$h$", right=False)
    sections.mark_height(ax, last.bottom, last.top, last.right, "$t$")
    if len(section.signals) > 1:
        sections.mark_width(ax, first.right, section.signals[1].left, first.top, "$d$")


def generic_pair(ax: Axes, section: CrossSection) -> None:
    """Figs 3 and 4: the outer two traces, the second made wider and thinner to tell them apart."""
    first, last = section.signals[0], section.signals[-1]
    centre, bottom = max(last.right, 2 * first.width), last.bottom + last.thickness / 2
    second = Rectangle(
        left=centre - last.width, right=centre + last.width, bottom=bottom, top=last.top
    )
    _planes(ax, CrossSection(signals=[first, second], returns=section.returns), ["$a_2$", "$a_1$"])
    ax.axvline(0, color="0.5", linestyle="-.", linewidth=0.7)
    for number, trace in enumerate((first, second), start=1):
        side, right = (trace.right, True) if number == 2 else (trace.left, False)
        sections.mark_width(ax, trace.left, trace.right, trace.top, f"$w_{number}$")
        sections.mark_width(ax, 0, (trace.left + trace.right) / 2, 0, f"$c_{number}$")
        sections.mark_height(ax, 0, trace.bottom, side, f"$h_{number}$", right)
        sections.mark_height(ax, trace.bottom, trace.top, side, f"$t_{number}$", right)


def _planes(ax: Axes, section: CrossSection, thicknesses: list[str]) -> None:
    lower = section.returns[0]
    sections.draw(ax, section, above=0.1 if section.returns[1:] else 0.35, below=0.25)
    sections.mark_width(ax, lower.left, lower.right, lower.bottom, "$b$", above=False)
    for plane, symbol in zip(section.returns, thicknesses, strict=False):
        sections.name(ax, plane, "ground conductor")
        symbol = symbol if section.returns[1:] else "$a$"
        sections.mark_height(ax, plane.bottom, plane.top, plane.right, symbol)
    for upper in section.returns[1:]:
        sections.mark_height(ax, lower.top, upper.bottom, lower.left, "$H$", right=False)
