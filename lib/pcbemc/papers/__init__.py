"""One module per paper: its equations under their numbers, in SI units."""
