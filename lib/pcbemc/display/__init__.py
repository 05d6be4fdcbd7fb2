"""What the notebooks show: figures with sliders, tables of checks, drawings and exercises."""

from pcbemc.display.checks import Check, Correction, Extension, Finding, Measured
from pcbemc.display.controls import Slider
from pcbemc.display.exercises import check_answer
from pcbemc.display.explorer import explore
from pcbemc.display.export import record
from pcbemc.display.page import Page
from pcbemc.display.style import GUIDE, REFERENCE, in_mil
from pcbemc.display.ticks import mil_axis

__all__ = [
    "GUIDE",
    "REFERENCE",
    "Check",
    "Correction",
    "Extension",
    "Finding",
    "Measured",
    "Page",
    "Slider",
    "check_answer",
    "explore",
    "in_mil",
    "mil_axis",
    "record",
]
