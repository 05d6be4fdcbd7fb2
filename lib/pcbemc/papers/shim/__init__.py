"""Shim and Hubing (2006): impedance and radiation of a populated pair of rectangular planes.

The board covers 0 ≤ x ≤ `length` (the paper's a) and 0 ≤ y ≤ `width` (b); `spacing` is h. θ is
measured from the board's normal and φ from the x axis. Time goes as exp(jωt). Voltages and fields
are rms if the current is. `equation` chooses the propagation constant.
"""

from pcbemc.papers.shim.board import MAX_PARTS, Board, Components, Part, Position, evenly_placed
from pcbemc.papers.shim.estimates import (
    Mode,
    bare_field_estimate,
    bare_quality_factor,
    field_estimate,
    loaded_frequency,
    mode_field_estimate,
    modes,
    parts_resonance,
    quality_factor,
)
from pcbemc.papers.shim.fields import FarField, far_field, impedance, max_field, voltage
from pcbemc.papers.shim.power import radiated_share
from pcbemc.papers.shim.propagation import propagation_constant, skin_factor

__all__ = [
    "MAX_PARTS",
    "Board",
    "Components",
    "FarField",
    "Mode",
    "Part",
    "Position",
    "bare_field_estimate",
    "bare_quality_factor",
    "evenly_placed",
    "far_field",
    "field_estimate",
    "impedance",
    "loaded_frequency",
    "max_field",
    "mode_field_estimate",
    "modes",
    "parts_resonance",
    "propagation_constant",
    "quality_factor",
    "radiated_share",
    "skin_factor",
    "voltage",
]
