"""The textbook method, which shares no meshing, kernel expansion or modes with the sweep."""

import numpy as np

from pcbemc.numerics.kernels import mean_log_distance


def partial_matrix(cells):
    """Broydé's modified partial inductance between every two cells."""
    matrix = np.empty((len(cells), len(cells)))
    for row, cell in enumerate(cells):
        rest = cells[row:]
        matrix[row, row:] = matrix[row:, row] = mean_log_distance(
            np.broadcast_to(cell, rest.shape), rest
        )
    return -2e-7 * (1 + matrix)


def solve(section, cells, conductor, partial, frequency):
    """One dense solve: the impedance matrix, the return's voltages and the cells' currents."""
    count = len(section.signals)
    areas = (cells[:, 1] - cells[:, 0]) * (cells[:, 3] - cells[:, 2])
    impedance = np.diag(1 / (section.conductivity * areas)) + 2j * np.pi * frequency * partial
    nets = np.eye(count + 1)[np.minimum(conductor, count)]
    loops = np.vstack([np.eye(count), -np.ones(count)])
    per_volt = np.linalg.solve(impedance, nets)
    voltages = np.linalg.solve(nets.T @ per_volt, loops)
    return loops.T @ voltages, voltages[-1], per_volt @ voltages
