"""A two-dimensional, quasi-static field solver for cross-sections made of rectangles."""

from pcbemc.solver.perfect import HighFrequency, high_frequency

__all__ = ["HighFrequency", "high_frequency"]
