"""The method of moments for the bare plane and its cables, and their coupling to a dipole."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lu_factor
from scipy.spatial.distance import cdist

from pcbemc.antenna.mesh import Indices, Mesh
from pcbemc.exact import strip_inductance
from pcbemc.geometry import Layout, centres, inside, sides
from pcbemc.numerics.gaussians import cell_pair_integrals, log_as_gaussians
from pcbemc.planar.mesh import Mask
from pcbemc.units import ETA0, MU0
from pcbemc.validation import ComplexArray, FloatArray


class Kernel:
    """The mean of exp(−jkr)/r between rectangles: 1/r in full, and the rest between centres."""

    def __init__(self, bounds: FloatArray) -> None:
        span = np.hypot(np.ptp(bounds[:, :2]), np.ptp(bounds[:, 2:]))
        rates, weights = log_as_gaussians(sides(bounds).min() / 10, 4 * span, step=0.5)
        weights = 2 / np.sqrt(np.pi) * rates * weights  # those of −ln r become those of 1/r
        along_x, along_y = _means(bounds[:, :2], rates), _means(bounds[:, 2:], rates)
        self.static = sum(w * x * y for w, x, y in zip(weights, along_x, along_y, strict=True))
        # Many distances recur. The least stands in for zero, where the rest tends to −jk.
        distance = np.maximum(cdist(centres(bounds), centres(bounds)), 1e-12 * span)
        self.distance, self.index = np.unique(distance, return_inverse=True)

    def __call__(self, k: float) -> ComplexArray:
        rest = np.expm1(-1j * k * self.distance) / self.distance
        return np.asarray(self.static + rest[self.index])


def _means(intervals: FloatArray, rates: FloatArray) -> Iterator[FloatArray]:
    """For each Gaussian, its mean between every two intervals."""
    distinct, index = np.unique(intervals, axis=0, return_inverse=True)
    index = index.ravel()  # NumPy 2.0.0 gives a column
    nodes = np.unique(distinct)
    covers = (distinct[:, :1] <= nodes[:-1]) & (nodes[1:] <= distinct[:, 1:])
    mean = sparse.csr_array(covers / np.diff(distinct))  # (intervals, steps between the nodes)
    for integrals in chain.from_iterable(cell_pair_integrals(nodes, nodes, rates)):
        yield (mean @ (mean @ integrals).T)[index][:, index]


class Impedances:
    """Z = jωL + Dᵀ P D / jω, from partial inductances L, potential coefficients P and outflow D."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.of_cells = mesh, Kernel(mesh.cells)
        self.of_branches = [Kernel(mesh.branches[mesh.axis == axis]) for axis in (0, 1)]

    def factors(self, k: float) -> Any:
        """The LU factors of Z at the wavenumber k."""
        outflow, potentials = self.mesh.outflow, self.of_cells(k) * (ETA0 / (4j * np.pi * k))
        matrix = outflow.T @ (outflow.T @ potentials).T  # DᵀPD/jω, since 1/ωε₀ = η/k
        for axis, lengths in enumerate(self.mesh.lengths(k)):
            along = self.mesh.axis == axis
            scale = np.outer(1j * k * ETA0 / (4 * np.pi) * lengths[along], lengths[along])
            matrix[np.ix_(along, along)] += scale * self.of_branches[axis](k)  # jωL; ωμ₀ = kη
        return lu_factor(matrix.T, overwrite_a=True, check_finite=False)  # Z is symmetric


def couplings(mesh: Mesh, places: FloatArray, layout: Layout) -> list[sparse.csr_array]:
    """(pieces, branches) each: η/2 times each branch's current density along x, y, and divergence.

    `places` is (across the trace, pieces, 2). The cells' means are interpolated between their
    centres, leaving out any in a cut-out.
    """
    # A trace sees across a cut-out that is narrower than twice its height: that one has no rims.
    cutouts, height = layout.cutout_bounds, layout.height
    middles = np.meshgrid(*((each[:-1] + each[1:]) / 2 for each in (mesh.x, mesh.y)), indexing="ij")
    is_metal = ~inside(np.stack(middles, -1), cutouts[sides(cutouts).min(axis=1) > 2 * height])
    columns, rows = np.nonzero(mesh.metal >= 0)
    hats_x, rise_x = _interpolation(mesh.x, is_metal[:, rows], columns, places[..., :1], height)
    hats_y, rise_y = _interpolation(mesh.y, is_metal.T[:, columns], rows, places[..., 1:], height)
    weights = hats_x * hats_y
    weights *= ETA0 / 2 / np.maximum(weights.sum(axis=(0, 2))[:, None], 1e-12)  # sum to η/2
    cells = mesh.metal[columns, rows]
    (length, width), outflow = sides(mesh.cells[cells]).T, mesh.outflow[cells]
    # A cell's current is the mean of its two branches', and its divergence their net outflow.
    densities = rise_y / width, rise_x / length, rise_x * rise_y / (length * width)
    in_cells = *(abs(outflow) * (mesh.axis == axis) / 2 for axis in (0, 1)), outflow
    return [
        sparse.csr_array((weights * density).sum(axis=0)) @ in_cell
        for density, in_cell in zip(densities, in_cells, strict=True)
    ]


def _interpolation(
    lines: FloatArray, is_metal: Mask, index: Indices, positions: FloatArray, height: float
) -> tuple[FloatArray, FloatArray]:
    """Along one axis, for each position and cell: a linear weight, and a factor for crowding.

    Each cell has an `index` on this axis, and lies in a strip of metal between two rims. From −1 to
    1 across that, charge and lengthwise current go as 1/√(1 − u²). The factor is this as a trace
    at this height sees it, over its mean in the cell.
    """
    middles = (lines[:-1] + lines[1:]) / 2
    hats = np.concatenate([np.interp(positions, middles, row) for row in np.eye(len(middles))], -1)
    order = np.arange(len(middles))[:, None]
    low = np.where(~is_metal & (order < index), lines[1:, None], lines[0]).max(axis=0)
    high = np.where(~is_metal & (order > index), lines[:-1, None], lines[-1]).min(axis=0)
    width, middle = high - low, (high + low) / 2  # of each cell's strip, from rim to rim
    start, end = np.clip(2 * (lines[[index, index + 1]] - middle) / width, -1, 1)  # the cell's u
    seen = strip_inductance(plane_width=width, height=height, offset=positions - middle)
    seen *= np.pi * width / (MU0 * height)  # tends to 1/√(1 − u²) under a low trace
    return hats[..., index], seen * (end - start) / (np.arcsin(end) - np.arcsin(start))
