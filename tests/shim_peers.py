"""Other ways to solve Shim's cavity, which share none of the library's numerics."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize
from scipy.sparse.linalg import spsolve

from pcbemc.papers import shim
from pcbemc.units import EPSILON0, ETA0, MU0, SPEED_OF_LIGHT

BARE = shim.Board(length=0.156, width=0.106, spacing=0.22e-3, permittivity=5.35, loss_tangent=0.02)
SOURCE = (0.047, 0.082)
SMALL = replace(BARE, length=0.06, width=0.04)  # for finite differences


def populated(count=22, resistance=39, board=BARE):
    return replace(board, components=shim.Components(count, resistance, 1.4e-9))


def with_parts(components, board=BARE):
    parts = shim.evenly_placed(components, length=board.length, width=board.width)
    return replace(board, parts=parts)


def decibels(ratio):
    return 20 * np.log10(ratio)


def branch_impedance(branch, frequency):
    s = 2j * np.pi * frequency
    capacitor = 1 / (s * branch.capacitance) if branch.capacitance else 0
    return branch.resistance + s * branch.inductance + capacitor


def sheet_circuit(board, frequency):
    """Series impedance per square and shunt admittance per area: (18)–(25) without their 2πρ."""
    omega = 2 * np.pi * frequency
    surface = np.sqrt(1j * omega * MU0 / board.conductivity)
    shunt = omega * EPSILON0 * board.permittivity * (1j + board.loss_tangent) / board.spacing
    if board.components:
        density = board.components.count / (board.length * board.width)
        shunt += density / branch_impedance(board.components, frequency)
    return 1j * omega * MU0 * board.spacing + 2 * surface, shunt


class FiniteDifferences:
    """The planes as a mesh of lumped impedances on square cells, driven by 1 A.

    This is the circuit itself, so its results are the paper's times `shim.skin_factor`.
    """

    def __init__(self, board, frequency, source, size, cell):
        self.board, self.frequency, self.cell = board, frequency, cell
        self.x, self.y = (np.arange(cell / 2, side, cell) for side in (board.length, board.width))
        series, shunt = sheet_circuit(board, frequency)
        links = sparse.kronsum(self._chain(len(self.y)), self._chain(len(self.x)))
        matrix = links / series + shunt * cell**2 * sparse.identity(links.shape[0])
        for part in board.parts:
            share = sparse.csr_matrix(self._share((part.x, part.y), part.size).ravel())
            matrix = matrix + share.T @ share / branch_impedance(part, frequency)
        drive = self._share(source, size)
        self.voltage = spsolve(matrix.tocsc(), drive.ravel()).reshape(drive.shape)

    @staticmethod
    def _chain(count):
        step = sparse.diags([-1.0, 1.0], [0, 1], shape=(count - 1, count))
        return step.T @ step

    def _share(self, centre, size):
        inside = np.outer(abs(self.x - centre[0]) < size / 2, abs(self.y - centre[1]) < size / 2)
        return inside / inside.sum()

    def port_voltage(self, centre, size):
        return (self._share(centre, size) * self.voltage).sum()

    def far_field(self, theta, phi, distance):
        """(E_θ, E_φ) from (7) and (8), cell by cell round the edge."""
        board, k0 = self.board, 2 * np.pi * self.frequency / SPEED_OF_LIGHT
        outward = np.stack(
            [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1
        )
        along_phi = np.stack([-np.sin(phi), np.cos(phi), 0 * phi], axis=-1)
        total = 0
        for normal, x, y, voltage in [
            ((0, -1, 0), self.x, 0, self.voltage[:, 0]),
            ((0, 1, 0), self.x, board.width, self.voltage[:, -1]),
            ((-1, 0, 0), 0, self.y, self.voltage[0]),
            ((1, 0, 0), board.length, self.y, self.voltage[-1]),
        ]:
            current = -np.cross(normal, (0, 0, 1)) * voltage[:, None] * self.cell
            total = total + np.exp(1j * k0 * outward @ np.broadcast_arrays(x, y, 0)) @ current
        spreading = 1j * k0 * np.exp(-1j * k0 * distance) / (4 * np.pi * distance)
        field = spreading * np.cross(outward, total)
        return (field * [np.cross(along_phi, outward), along_phi]).sum(axis=-1)


def extrapolated(solve):
    """Richardson's extrapolation of a result whose error goes as the cell squared."""
    return (4 * np.array(solve(0.5e-3)) - np.array(solve(1e-3))) / 3


def _modal_terms(board, frequency, source, counts, wavenumber):
    """k_xm, k_yn, and χ² cos cos / (ab (k² + γ²)), which is common to (1) and (9)–(12)."""
    m, n = np.arange(counts[0])[:, None], np.arange(counts[1])
    kx, ky = wavenumber(m, board.length), wavenumber(n, board.width)
    along = np.where(m, 2, 1) * np.cos(kx * source[0]) / board.length
    across = np.where(n, 2, 1) * np.cos(ky * source[1]) / board.width
    return kx, ky, along * across / (kx**2 + (ky**2 + np.prod(sheet_circuit(board, frequency))))


def half_waves(order, side):
    return order * np.pi / side


def plain_impedance(board, frequency, port, other_port, sizes, counts, wavenumber=half_waves):
    """(1) term by term. With `sizes` of 0 it is (5)."""
    kx, ky, terms = _modal_terms(board, frequency, port, counts, wavenumber)
    along, across = (
        np.cos(k * at) * np.sinc(k * sizes[0] / (2 * np.pi)) * np.sinc(k * sizes[1] / (2 * np.pi))
        for k, at in zip((kx[:, 0], ky), other_port, strict=True)
    )
    return 2j * np.pi * frequency * MU0 * board.spacing * (along @ terms @ across)


def plain_edge_sums(board, frequency, source, theta, phi, count, last_sign=-1):
    """The sums of (9) and (10) for 1 A at 1 m, times their common factor; angles are 1-D."""
    kx, ky, terms = _modal_terms(board, frequency, source, (count, count), half_waves)
    k0, parity = 2 * np.pi * frequency / SPEED_OF_LIGHT, (-1.0) ** np.arange(count)
    u, v = (k0 * np.sin(theta) * np.array([np.cos(phi), np.sin(phi)]))[..., None]
    x_phase, y_phase = parity * np.exp(1j * u * board.length), parity * np.exp(1j * v * board.width)
    x_edges = (1j * u * (1 - x_phase) / (kx.T**2 - u**2)) @ terms * (1 + last_sign * y_phase)
    y_edges = (1 + last_sign * x_phase) @ terms * (-1j * v * (1 - y_phase) / (ky**2 - v**2))
    factor = k0**2 * ETA0 * board.spacing * np.exp(-1j * k0) / (4 * np.pi)
    return factor * x_edges.sum(axis=1), factor * y_edges.sum(axis=1)


def plain_far_field(board, frequency, source, theta, phi, count):
    """(11) and (12) term by term, for 1 A at 1 m; angles are 1-D and avoid the 0/0 points."""
    kx, ky, terms = _modal_terms(board, frequency, source, (count, count), half_waves)
    k0, parity = 2 * np.pi * frequency / SPEED_OF_LIGHT, (-1.0) ** np.arange(count)
    u, v = (k0 * np.sin(theta) * np.array([np.cos(phi), np.sin(phi)]))[..., None]
    x_bracket = 1 - parity * np.exp(1j * u * board.length)
    y_bracket = 1 - parity * np.exp(1j * v * board.width)
    first = (x_bracket / (kx.T**2 - u**2) @ terms * y_bracket).sum(axis=1)
    second = (x_bracket @ terms * y_bracket / (ky**2 - v**2)).sum(axis=1)
    factor = 1j * k0**3 * ETA0 * board.spacing * np.exp(-1j * k0) / (4 * np.pi) * np.sin(theta)
    return factor * np.array(
        [
            np.sin(phi) * np.cos(phi) * (first + second),
            np.cos(theta) * (first * np.cos(phi) ** 2 - second * np.sin(phi) ** 2),
        ]
    )


def _edge_transforms(length, width, x, y, gamma_squared, k0):
    """∫G exp(jk₀ux) dx along the edges y = 0 and y = width, with the sum over n in closed form."""
    m = np.arange(1000 + int(20 * length * abs(gamma_squared) ** 0.5))
    kappa = np.sqrt((m * np.pi / length) ** 2 + gamma_squared)
    depth = np.array([[y], [width - y]])
    across = np.exp(-kappa * depth) + np.exp(-kappa * (2 * width - depth))
    across /= -kappa * np.expm1(-2 * kappa * width)
    series = np.where(m, 2, 1) * np.cos(m * np.pi * x / length) * across
    u = np.linspace(-1, 1, 41 + int(6 * k0 * length))
    turns, quarter = k0 * u[:, None] * length / (2 * np.pi), np.array([1, 1j, -1, -1j])[m % 4]
    centred = np.sinc(turns + m / 2) @ (series * quarter).T
    centred += np.sinc(turns - m / 2) @ (series / quarter).T
    spline = CubicSpline(u, centred / 2)
    return lambda u: np.moveaxis(spline(u), -1, 0) * np.exp(0.5j * k0 * length * u)


def converged_max_field(board, frequency, source):
    """For 1 A at 1 m: a single sum per edge, a (θ, φ) grid, and a climb from its best samples."""
    a, b, k0 = board.length, board.width, 2 * np.pi * frequency / SPEED_OF_LIGHT
    gamma_squared = np.prod(sheet_circuit(board, frequency))
    along = _edge_transforms(a, b, *source, gamma_squared, k0)
    across = _edge_transforms(b, a, *source[::-1], gamma_squared, k0)

    def strength(theta, phi):
        u, v = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        (bottom, top), (left, right) = along(u), across(v)
        mx, my = bottom - top * np.exp(1j * k0 * b * v), right * np.exp(1j * k0 * a * u) - left
        vertical, horizontal = (
            mx * np.sin(phi) - my * np.cos(phi),
            mx * np.cos(phi) + my * np.sin(phi),
        )
        return np.hypot(abs(vertical), abs(np.cos(theta) * horizontal))

    rows = 20 + int(3 * k0 * np.hypot(a, b))
    theta, phi = np.meshgrid(np.linspace(0, np.pi / 2, rows), np.linspace(0, 2 * np.pi, 4 * rows))
    grid = strength(theta, phi).ravel()
    highest = grid.max()
    climbs = (
        minimize(lambda at: -strength(*at) / highest, (theta.flat[i], phi.flat[i]), tol=1e-4)
        for i in np.argsort(grid)[-6:]
    )
    return k0**2 * ETA0 * board.spacing / (4 * np.pi) * highest * -min(c.fun for c in climbs)


def random_case(rng):
    """A board up to 500 mm, a frequency up to 6 GHz, and a source that is often on an edge."""
    sides = rng.permutation([1, 10 ** -rng.choice([0, 0.3, 2] * rng.random(3))])
    length, width = sides * rng.choice([0.5, rng.uniform(0.02, 0.5)])
    board = shim.Board(
        length=length,
        width=width,
        spacing=10 ** rng.uniform(-4.3, -3),
        permittivity=rng.choice([1, 4.3, 10]),
        loss_tangent=rng.choice([0, 0.02]),
        components=shim.Components(rng.choice([0, 20]), 10 ** rng.uniform(0, 2), 1.4e-9),
    )
    frequency = rng.choice([6e9, rng.uniform(1e8, 6e9), 10 ** rng.uniform(3, 9)])
    source = tuple(side * rng.choice([0, 1, 0.002, *rng.random(2)]) for side in (length, width))
    return board, frequency, source


def impedance_error(board, frequency, source):
    """Against (1) term by term, on a port large enough for 3000 terms to converge."""
    size = min(max(board.length, board.width) / 100, board.length, board.width)
    counts = [int(30 * side / size) for side in (board.length, board.width)]
    plain = plain_impedance(board, frequency, source, source, (size, size), counts)
    return abs(shim.impedance(board, frequency, port=source, port_size=size) / plain - 1)


def max_field_error(board, frequency, source):
    """In dB."""
    ours = shim.max_field(board, frequency, source=source, current=1, distance=1)
    return abs(decibels(ours / converged_max_field(board, frequency, source)))


def coupled_modes(board, frequency, source, count=16):
    """r·E in the strongest direction for 1 A, with every mode loaded by the radiation of all.

    The radiated power is a quadratic form in the modes' voltages. Its matrix is a conductance.
    """
    wavenumber, sides = 2 * np.pi * frequency / SPEED_OF_LIGHT, (board.length, board.width)
    heights, weights = np.polynomial.legendre.leggauss(40)
    theta, phi = np.meshgrid(np.arccos((heights + 1) / 2), np.arange(120) * np.pi / 60)
    solid_angle = (weights * np.pi / 60 * np.ones_like(phi)).ravel()  # of both hemispheres
    theta, phi = theta.ravel(), phi.ravel()
    cosines = np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])

    order = np.arange(count)[:, None]
    along, ends, at_source = [], [], []
    for side, cosine, place in zip(sides, cosines, source, strict=True):
        scale, points = np.sqrt(np.where(order, 2, 1) / side), side * (heights + 1) / 2
        shapes = scale * np.cos(order * np.pi * points / side) * weights * side / 2
        along.append(shapes @ np.exp(1j * wavenumber * np.outer(points, cosine)))
        ends.append(scale * (1 - (-1.0) ** order * np.exp(1j * wavenumber * side * cosine)))
        at_source.append(scale * np.cos(order * np.pi * place / side))
    mx = (along[0][:, None] * ends[1]).reshape(count**2, -1)
    my = -(ends[0][:, None] * along[1]).reshape(count**2, -1)
    polar = mx * np.sin(phi) - my * np.cos(phi)
    azimuthal = (mx * np.cos(phi) + my * np.sin(phi)) * np.cos(theta)
    fields = wavenumber / (4 * np.pi) * np.array([polar, azimuthal])
    conductance = sum((each.conj() * solid_angle) @ each.T for each in fields).real / ETA0

    series, shunt = sheet_circuit(board, frequency)
    rates = (order * np.pi / sides[0]) ** 2 + (order.T * np.pi / sides[1]) ** 2
    admittance = np.diag(rates.ravel() / series + shunt) + conductance
    voltages = np.linalg.solve(admittance, np.outer(*at_source).ravel())
    return np.linalg.norm(voltages @ fields, axis=0).max()
