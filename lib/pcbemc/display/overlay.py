"""A user's own points on a figure, and how far they lie from its curves."""

import re
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from pcbemc.board import measurements
from pcbemc.display.export import curves, plain
from pcbemc.display.style import REFERENCE


def add_points(panels: Sequence[Axes], files: Mapping[int, str]) -> list[str]:
    """`files` holds a path for some of the panels, counted from 1."""
    for number in files:
        if not 1 <= number <= len(panels) or not any(curves(panels[number - 1])):
            raise ValueError(f"overlays: the figure has no panel {number} with curves")
    return [_add(panels[number - 1], path) for number, path in files.items()]


def _add(ax: Axes, path: str) -> str:
    x_unit, y_unit = _unit(ax.get_xlabel()), _unit(ax.get_ylabel())
    points = measurements.read_overlay(path, x_unit=x_unit, y_unit=y_unit)
    report = _nearest_curve(ax, points, y_unit)
    label = f"your points: {points.label[:30]}".replace("$", r"\$")
    ax.plot(points.x, points.y, "o", color="black", markersize=3, fillstyle="none", label=label)
    return f"{points.label}: {report}."


def _nearest_curve(ax: Axes, points: measurements.Points, y_unit: str) -> str:
    as_ratio = ax.get_yscale() == "log"
    unit = "dB" if as_ratio or y_unit.startswith("dB") else y_unit
    options = {"log_x": ax.get_xscale() == "log", "in_decibels": as_ratio}
    found, reason = [], ""
    references = [
        plain(str(line.get_label())) for line in ax.lines if line.get_gid() == REFERENCE["gid"]
    ]
    for label, x, y in (curve for curve in curves(ax) if curve[0] not in references):
        try:
            found.append((measurements.deviation(points, x, y, **options), label))
        except ValueError as error:  # this curve may be short, and another not
            reason = reason or str(error)
    if not found:
        raise ValueError(f"overlays: {reason}")
    best, label = min(found, key=lambda pair: pair[0].rms)
    return (
        f"{best.compared} of {points.x.size} points compared with the nearest curve, “{label}”: "
        f"mean {best.mean:+.3g} {unit}, rms {best.rms:.3g} {unit}, "
        f"worst {best.worst:+.3g} {unit} at {best.worst_x:.4g} {_unit(ax.get_xlabel())}"
    )


def _unit(axis_label: str) -> str:
    match = re.search(r"\(([^()]*)\)$", axis_label)
    return match[1] if match else ""
