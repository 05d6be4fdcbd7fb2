"""A user's own board: its files, the emission limits, and its assessment."""
