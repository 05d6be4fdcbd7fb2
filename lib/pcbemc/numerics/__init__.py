"""Quadrature rules and partial-inductance kernels."""
