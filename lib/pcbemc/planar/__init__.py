"""A three-dimensional, quasi-static solver for one trace over a thin plane with cut-outs."""

from pcbemc.planar.lossy import Sweep, sweep, thin_sheet_limit
from pcbemc.planar.perfect import HighFrequency, high_frequency

__all__ = ["HighFrequency", "Sweep", "high_frequency", "sweep", "thin_sheet_limit"]
