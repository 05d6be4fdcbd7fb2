"""What the notebooks show: figures with sliders, tables of checks, drawings and exercises."""

from pcbemc.display.checks import Check, Correction
from pcbemc.display.exercises import check_answer
from pcbemc.display.export import record
from pcbemc.display.page import Page
from pcbemc.display.style import GUIDE, REFERENCE, in_mil, mil_axis

__all__ = [
    "GUIDE",
    "REFERENCE",
    "Check",
    "Correction",
    "Page",
    "check_answer",
    "in_mil",
    "mil_axis",
    "record",
]
