"""A two-dimensional, quasi-static field solver for cross-sections made of rectangles."""

from pcbemc.solver.lossy import Sweep, SweepError, sweep, sweep_error
from pcbemc.solver.perfect import HighFrequency, high_frequency

__all__ = ["HighFrequency", "Sweep", "SweepError", "high_frequency", "sweep", "sweep_error"]
