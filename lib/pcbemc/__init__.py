"""Five papers on printed-circuit-board EMC, and a field solver to hold them against."""

from pcbemc.validation import ModelRangeWarning

__all__ = ["ModelRangeWarning"]
