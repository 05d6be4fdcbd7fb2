"""Shim and Hubing (2006): impedance and radiation of a populated pair of rectangular planes.

The board covers 0 ≤ x ≤ `length` (the paper's a) and 0 ≤ y ≤ `width` (b); `spacing` is h. θ is
measured from the board's normal and φ from the x axis. Time goes as exp(jωt). Voltages and fields
are rms if the current is. `equation` chooses the propagation constant.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from pcbemc.numerics.cavity import Cavity, IndexArray, bands
from pcbemc.numerics.diffusion import POINT, Spans
from pcbemc.numerics.radiation import Pattern
from pcbemc.units import COPPER, EPSILON0, ETA0, MU0, SPEED_OF_LIGHT
from pcbemc.validation import (
    ComplexArray,
    FloatArray,
    at_least,
    between,
    finite,
    positive,
    require,
    warn_if,
)

Position = tuple[float, float]

MAX_PARTS = 500
MAX_POINTS = 5_000_000  # values in one result
MAX_MODES = 100_000  # in the list that `modes` returns
MAX_WAVELENGTHS = 32  # of free space, along the longer side
MAX_ELECTRICAL_SIZE = 1500  # |γ| × the longer side
MIN_PORT_SIZE = 1e-6  # m

_THICK = (
    "the plane spacing is over a tenth of a wavelength, and the cavity model assumes it is thin"
)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Components:
    """`count` equal series R-L-C branches (Ω, H, F), smeared over the board as in (24) and (25).

    A `capacitance` of None means that there is no capacitor in the branch.
    """

    count: int
    resistance: float
    inductance: float
    capacitance: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "count", _whole("count", self.count))
        _check_branch(self)


@dataclass(frozen=True, kw_only=True)
class Part:
    """One series R-L-C branch (Ω, H, F) on a square port of side `size` centred on (x, y), in m.

    `inductance` is what lies outside the cavity: the body, pads, traces and via stubs. The port
    adds the spreading inductance between the planes, about (μ₀h/2π) ln(d/size) out to a distance d,
    so leave that out. Smeared `Components` have none: their inductance has to include it.
    """

    x: float
    y: float
    resistance: float
    inductance: float
    capacitance: float | None = None
    size: float = 1e-3

    def __post_init__(self) -> None:
        _store(self, "x", at_least, 0)
        _store(self, "y", at_least, 0)
        _store(self, "size", at_least, MIN_PORT_SIZE)
        _check_branch(self)


@dataclass(frozen=True, kw_only=True)
class Board:
    """Two planes (m, S/m) round a dielectric of relative `permittivity`, and what loads them."""

    length: float
    width: float
    spacing: float
    permittivity: float
    loss_tangent: float
    components: Components | None = None
    parts: Sequence[Part] = ()
    conductivity: float = COPPER

    def __post_init__(self) -> None:
        for name in ("length", "width", "spacing", "conductivity"):
            _store(self, name, positive)
        _store(self, "permittivity", at_least, 1)
        _store(self, "loss_tangent", at_least, 0)
        if not isinstance(self.components, Components | None):
            raise ValueError(f"components must be a Components or None, not {self.components!r}")
        object.__setattr__(self, "parts", tuple(self.parts))
        between("the number of parts", len(self.parts), 0, MAX_PARTS)
        for index, part in enumerate(self.parts):
            if not isinstance(part, Part):
                raise ValueError(f"parts[{index}] must be a Part, not {part!r}")
            _position(self, f"parts[{index}]", (part.x, part.y))
            _port_size(self, f"parts[{index}] size", part.size)
            is_short = not (part.resistance or part.inductance or part.capacitance)
            if is_short and part in self.parts[:index]:  # their currents would be undetermined
                raise ValueError(f"parts[{index}] must not repeat an ideal short, as {part} does")

    @property
    def capacitance(self) -> float:
        """C₀, between the bare planes, in F."""
        return EPSILON0 * self.permittivity * self.length * self.width / self.spacing


@dataclass(frozen=True)
class Mode:
    """A resonance with m half waves along the length and n along the width; `frequency` in Hz."""

    m: int
    n: int
    frequency: float

    @property
    def name(self) -> str:
        comma = "," if max(self.m, self.n) > 9 else ""
        return f"TM{self.m}{comma}{self.n}".translate(_SUBSCRIPTS)


@dataclass(frozen=True)
class FarField:
    """E_θ (11) and E_φ (12), in V/m."""

    theta: ComplexArray
    phi: ComplexArray

    @property
    def magnitude(self) -> FloatArray:
        """(13), in V/m."""
        return np.hypot(np.abs(self.theta), np.abs(self.phi))


def evenly_placed(
    components: Components, *, length: float, width: float, origin: Position = (0, 0)
) -> tuple[Part, ...]:
    """The components as discrete parts in a rectangle whose lower left corner is `origin`.

    They lie in rows, each at the centre of a nearly square cell, and all cells have the same area.
    """
    length, width = _single("length", length, positive), _single("width", width, positive)
    left, bottom = _pair("origin", origin)
    count = int(between("count", components.count, 0, MAX_PARTS))
    rows = min(max(round(math.sqrt(count * width / length)), 1), count)
    starts = [round(count * row / rows) for row in range(rows)] + [count]
    return tuple(
        Part(
            x=left + length * (column + 0.5) / (stop - start),
            y=bottom + width * (start + stop) / (2 * count),
            resistance=components.resistance,
            inductance=components.inductance,
            capacitance=components.capacitance,
        )
        for start, stop in itertools.pairwise(starts)
        for column in range(stop - start)
    )


def skin_factor(board: Board, frequency: ArrayLike) -> ComplexArray:
    """1 + (1 − j)δs/h: the planes' series impedance (18) + (20) over that of perfect conductors.

    The paper has it in γ but not in the jωμh before (1), (11) and (12), and we follow the paper.
    Multiply an impedance, voltage or field by it for the solution of the circuit of Fig. 6, which
    is passive and tends to 1/jωC₀. That matters where δs is not small beside h.
    """
    return np.add(1, (1 - 1j) * _skin_ratio(board, _frequency(frequency)))


def propagation_constant(board: Board, frequency: ArrayLike, *, equation: int = 27) -> ComplexArray:
    """γ in 1/m, with Re γ ≥ 0. Discrete parts are not in it.

    (3) is the bare board and (4) its low-loss form; both ignore the components. (27) has the
    components, and (28) drops its products of δs/h with the other small terms. (28) and (29) keep
    the capacitor's reactance if the components have one.
    """
    frequency = _frequency(frequency)
    warn_if(_is_thick(board, frequency), _THICK)
    return np.sqrt(_gamma_squared(board, frequency, equation))


def impedance(
    board: Board,
    frequency: ArrayLike,
    *,
    port: Position,
    other_port: Position | None = None,
    port_size: float = 1e-3,
    equation: int = 27,
) -> ComplexArray:
    """(1): the input impedance at `port`, or the transfer impedance to `other_port`, in Ω.

    Ports are squares of side `port_size`. As in (1), what overhangs an edge is mirrored back in: a
    port centred on a corner acts as the quarter of it that is on the board. See also `skin_factor`.
    """
    frequency = _frequency(frequency)
    port = _position(board, "port", port)
    x, y = port if other_port is None else _position(board, "other_port", other_port)
    size = _port_size(board, "port_size", port_size)
    warn_if(_is_thick(board, frequency), _THICK)
    probe = _spans(board, [(x, y, size)])
    total = np.empty(frequency.size, complex)
    for band, cavity, currents in _driven(board, frequency.ravel(), port, size, equation):
        total[band] = cavity.on_grid(currents, *probe)[:, 0, 0]
    return _series_reactance(board, frequency) * total.reshape(frequency.shape)


def voltage(
    board: Board,
    frequency: ArrayLike,
    *,
    x: ArrayLike,
    y: ArrayLike,
    source: Position,
    current: ArrayLike,
    port_size: float = 1e-3,
    equation: int = 27,
) -> ComplexArray:
    """(6): the voltage at the points (x, y), in V, when `current` enters a port at `source`.

    `frequency`, `x`, `y` and `current` broadcast.
    """
    frequency, current = _frequency(frequency), finite("current", current)
    x, y = _coordinate("x", x, board.length), _coordinate("y", y, board.width)
    source, size = _position(board, "source", source), _port_size(board, "port_size", port_size)
    distinct, which, x, y = _by_frequency(frequency, x, y)
    warn_if(_is_thick(board, frequency), _THICK)
    total = np.empty(which.shape, complex)
    for band, cavity, currents in _driven(board, distinct, source, size, equation):
        here = np.isin(which, band)
        total[here] = cavity.at_points(currents, band.searchsorted(which[here]), x[here], y[here])
    return _series_reactance(board, frequency) * current * total


def far_field(
    board: Board,
    frequency: ArrayLike,
    *,
    theta: ArrayLike,
    phi: ArrayLike,
    source: Position,
    current: ArrayLike = 0.01,
    distance: ArrayLike = 3,
    equation: int = 27,
) -> FarField:
    """(11)–(13): the field in free space of a filament of `current` at `source`.

    Angles are in radians and `distance` is from the corner (0, 0). All but `source` broadcast.
    """
    frequency, source = _frequency(frequency), _position(board, "source", source)
    current, distance = finite("current", current), positive("distance", distance)
    distinct, which, theta, phi = _by_frequency(
        frequency, finite("theta", theta), finite("phi", phi)
    )
    warn_if(_is_thick(board, frequency), _THICK)
    total = np.empty((2, *which.shape), complex)
    for band, pattern in _patterns(board, distinct, source, equation):
        here = np.isin(which, band)
        total[:, here] = pattern.components(band.searchsorted(which[here]), theta[here], phi[here])
    centre = np.sin(theta) * (board.length * np.cos(phi) + board.width * np.sin(phi)) / 2
    phase = np.exp(-1j * _free_wavenumber(frequency) * (distance - centre))
    scale = _field_scale(board, frequency) * current / distance * phase
    return FarField(theta=scale * total[0], phi=scale * total[1])


def max_field(
    board: Board,
    frequency: ArrayLike,
    *,
    source: Position,
    current: ArrayLike = 0.01,
    distance: ArrayLike = 3,
    equation: int = 27,
) -> FloatArray:
    """(13) in its strongest direction, in V/m."""
    frequency, source = _frequency(frequency), _position(board, "source", source)
    drive = _drive(current, distance)
    warn_if(_is_thick(board, frequency), _THICK)
    peak = np.empty(frequency.size)
    for band, pattern in _patterns(board, frequency.ravel(), source, equation):
        peak[band] = pattern.maximum()
    return np.abs(_field_scale(board, frequency)) * drive * peak.reshape(frequency.shape)


def bare_quality_factor(board: Board, frequency: ArrayLike) -> FloatArray:
    """Q_bare of (15): dielectric and conductor loss, without components or parts."""
    return 1 / (board.loss_tangent + _skin_ratio(board, _frequency(frequency)))


def quality_factor(board: Board, frequency: ArrayLike) -> FloatArray:
    """The Q of (29), with discrete parts smeared like the components. If bare, it is (15)."""
    frequency = _frequency(frequency)
    loading = _loading(board, frequency, _all_smeared(board))
    return 1 / (1 / bare_quality_factor(board, frequency) - loading.imag)


def mode_field_estimate(
    board: Board,
    frequency: ArrayLike,
    *,
    mode: Mode | tuple[int, int],
    source: Position,
    current: ArrayLike = 0.01,
    distance: ArrayLike = 3,
) -> FloatArray:
    """(14) for TMm0 and (16) for TM0n: the bare board's peak at a resonance, in V/m."""
    frequency, (x, y) = _frequency(frequency), _position(board, "source", source)
    m, n = _orders(mode)
    if m and n:
        raise ValueError(f"mode must be (m, 0) or (0, n), not {(m, n)}")
    warn_if(_is_thick(board, frequency), _THICK)
    side, position = (board.length, x) if m else (board.width, y)
    coupling = abs(math.cos((m + n) * np.pi * position / side))
    level = ETA0 * board.spacing * coupling / (np.pi * board.permittivity * side)
    return level * _drive(current, distance) * bare_quality_factor(board, frequency)


def bare_field_estimate(
    board: Board, frequency: ArrayLike, *, current: ArrayLike = 0.01, distance: ArrayLike = 3
) -> FloatArray:
    """(17): the envelope of the resonant peaks without components or parts, in V/m."""
    warn_if(_is_thick(board, _frequency(frequency)), _THICK)
    return _field_per_q(board) * _drive(current, distance) * bare_quality_factor(board, frequency)


def field_estimate(
    board: Board, frequency: ArrayLike, *, current: ArrayLike = 0.01, distance: ArrayLike = 3
) -> FloatArray:
    """(29): the envelope of the resonant peaks, in V/m. Overlapping modes can exceed it.

    Discrete parts enter smeared over the board, so their positions do not matter here.
    """
    warn_if(_is_thick(board, _frequency(frequency)), _THICK)
    return _field_per_q(board) * _drive(current, distance) * quality_factor(board, frequency)


def modes(board: Board, *, up_to: float) -> list[Mode]:
    """The resonances of the bare lossless cavity up to a frequency in Hz, lowest first."""
    up_to = _single("up_to", up_to, positive)
    half_speed = SPEED_OF_LIGHT / math.sqrt(board.permittivity) / 2
    along, across = (int(up_to * side / half_speed) + 2 for side in (board.length, board.width))
    require("up_to", up_to, along * across <= MAX_MODES, f"low enough for {MAX_MODES} modes")
    found = (
        Mode(m, n, half_speed * math.hypot(m / board.length, n / board.width))
        for m, n in itertools.product(range(along), range(across))
    )
    return sorted(
        (mode for mode in found if 0 < mode.frequency <= up_to), key=lambda mode: mode.frequency
    )


def loaded_frequency(board: Board, mode: Mode | tuple[int, int], *, equation: int = 27) -> float:
    """Where a mode lies once the components and the skin inductance have shifted it, in Hz.

    It is the highest root of Re(−γ²) = kₘₙ². Discrete parts enter smeared.
    """
    m, n = _orders(mode)
    wavenumber = np.pi * math.hypot(m / board.length, n / board.width)
    smeared = _all_smeared(board)

    def excess(frequency: ArrayLike) -> FloatArray:
        return -_gamma_squared(board, np.asarray(frequency), equation, smeared).real - wavenumber**2

    grid = np.geomspace(1, 1e13, 1301)
    rising = np.flatnonzero(np.diff(np.sign(excess(grid))) > 0)
    if not rising.size:
        raise ValueError(f"mode must resonate between 1 Hz and 10 THz, and {(m, n)} does not")
    return float(brentq(excess, grid[rising[-1]], grid[rising[-1] + 1]))


def _free_wavenumber(frequency: FloatArray) -> FloatArray:
    return 2 * np.pi * frequency / SPEED_OF_LIGHT


def _skin_ratio(board: Board, frequency: FloatArray) -> FloatArray:
    """δs/h."""
    return 1 / (np.sqrt(np.pi * frequency * MU0 * board.conductivity) * board.spacing)


def _series_reactance(board: Board, frequency: FloatArray) -> ComplexArray:
    """jωμh, in Ω: the factor before the sum in (1)."""
    return np.multiply(2j * np.pi * frequency, MU0 * board.spacing)


def _field_scale(board: Board, frequency: FloatArray) -> ComplexArray:
    """The factor in (8) that turns the edge integral of the sum in (1) into r·E per ampere."""
    return 1j * _free_wavenumber(frequency) / (4 * np.pi) * _series_reactance(board, frequency)


def _field_per_q(board: Board) -> float:
    """The factor common to (17) and (29), in Ω. The paper rounds η₀/π to 120 Ω."""
    return 120 * board.spacing / (board.permittivity * min(board.length, board.width))


def _branch_impedance(branch: Components | Part, frequency: FloatArray) -> ComplexArray:
    """R_c + jX_c, in Ω: the reciprocal of (22) + (23)."""
    omega = 2 * np.pi * frequency
    elastance = 0 if branch.capacitance is None else 1 / branch.capacitance
    return np.add(branch.resistance, 1j * (omega * branch.inductance - elastance / omega))


def _loading(board: Board, frequency: FloatArray, smeared: Sequence[Components]) -> ComplexArray:
    """(24) + (25) over jωC of (19): the components' admittance relative to that of the planes."""
    admittance = np.zeros(frequency.shape, complex)
    for components in smeared:
        branch = _branch_impedance(components, frequency)
        require("resistance", 0, branch != 0, "greater than 0 where the reactance vanishes")
        admittance += components.count / branch
    return admittance / (2j * np.pi * frequency * board.capacitance)


def _smeared(board: Board) -> list[Components]:
    return [board.components] if board.components and board.components.count else []


def _all_smeared(board: Board) -> list[Components]:
    kinds = Counter((part.resistance, part.inductance, part.capacitance) for part in board.parts)
    return _smeared(board) + [Components(count, *kind) for kind, count in kinds.items()]


def _gamma_squared(
    board: Board, frequency: FloatArray, equation: int, smeared: Sequence[Components] | None = None
) -> ComplexArray:
    skin, tangent = _skin_ratio(board, frequency), board.loss_tangent
    smeared = _smeared(board) if smeared is None else smeared
    match equation:
        case 3:
            relative = (1 + (1 - 1j) * skin) * (1 - 1j * tangent)
        case 4:
            relative = (1 - 0.5j * (tangent + skin)) ** 2
        case 27:
            shunt = 1 - 1j * tangent + _loading(board, frequency, smeared)
            relative = (1 + (1 - 1j) * skin) * shunt
        case 28:
            relative = 1 + (1 - 1j) * skin - 1j * tangent + _loading(board, frequency, smeared)
        case _:
            raise ValueError(f"equation must be one of 3, 4, 27, 28, not {equation!r}")
    return -(_free_wavenumber(frequency) ** 2) * board.permittivity * relative


def _spans(board: Board, ports: Sequence[tuple[float, float, float]]) -> tuple[Spans, Spans]:
    x, y, size = np.array(ports).T
    return Spans(board.length, x, size), Spans(board.width, y, size)


def _driven(
    board: Board, frequency: FloatArray, source: Position, size: float, equation: int
) -> Iterator[tuple[IndexArray, Cavity, ComplexArray]]:
    """For each band of frequencies: its indices, the cavity, and the port currents per ampere."""
    gamma_squared = _gamma_squared(board, frequency, equation)
    ports = _spans(board, [(*source, size), *((part.x, part.y, part.size) for part in board.parts)])
    for band in bands(_electrical_size(board, frequency, gamma_squared), 1 + len(board.parts)):
        cavity = Cavity(*ports, gamma_squared[band])
        branches = np.array([_branch_impedance(part, frequency[band]) for part in board.parts])
        # A part works against the planes' whole series impedance, as the components do in (26).
        series = _series_reactance(board, frequency[band]) * skin_factor(board, frequency[band])
        yield band, cavity, cavity.port_currents((branches.reshape(-1, len(band)) / series).T)


def _patterns(
    board: Board, frequency: FloatArray, source: Position, equation: int
) -> Iterator[tuple[IndexArray, Pattern]]:
    for band, cavity, currents in _driven(board, frequency, source, POINT, equation):
        yield band, Pattern.of(cavity, currents, _free_wavenumber(frequency[band]))


def _electrical_size(
    board: Board, frequency: FloatArray, gamma_squared: ComplexArray
) -> FloatArray:
    """The larger of |γ| and k₀, times the longer side. It sets the work, so it is limited."""
    longest = max(board.length, board.width)
    highest = MAX_WAVELENGTHS * SPEED_OF_LIGHT / longest
    allowed = f"at most {highest:g} Hz, where the board is {MAX_WAVELENGTHS} wavelengths long"
    require("frequency", frequency, frequency <= highest, allowed)
    size = longest * np.maximum(np.sqrt(np.abs(gamma_squared)), _free_wavenumber(frequency))
    allowed = (
        f"one at which |γ| × the longer side is at most {MAX_ELECTRICAL_SIZE} "
        "(do the components short the planes?)"
    )
    require("frequency", frequency, size <= MAX_ELECTRICAL_SIZE, allowed)
    return size


def _by_frequency(
    frequency: FloatArray, first: FloatArray, second: FloatArray
) -> tuple[FloatArray, IndexArray, FloatArray, FloatArray]:
    """The distinct frequencies; then the index into them and two coordinates, broadcast."""
    between("the number of points", np.broadcast(frequency, first, second).size, 0, MAX_POINTS)
    distinct, index = np.unique(frequency, return_inverse=True)
    which, first, second = np.broadcast_arrays(index.reshape(frequency.shape), first, second)
    return distinct, which, first, second


def _is_thick(board: Board, frequency: FloatArray) -> ArrayLike:
    return frequency * math.sqrt(board.permittivity) * board.spacing > SPEED_OF_LIGHT / 10


def _frequency(frequency: ArrayLike) -> FloatArray:
    checked = between("frequency", frequency, 1, 1e12)
    between("the number of frequencies", checked.size, 0, MAX_POINTS)
    return checked


def _drive(current: ArrayLike, distance: ArrayLike) -> FloatArray:
    return at_least("current", current, 0) / positive("distance", distance)


def _coordinate(name: str, value: ArrayLike, side: float) -> FloatArray:
    # The slack admits an edge that was reached by different arithmetic, such as 156 * 1e-3.
    return between(name, value, 0, side * (1 + 1e-12))


def _position(board: Board, name: str, position: Position) -> Position:
    x, y = _pair(name, position)
    _coordinate(f"{name} x", x, board.length)
    _coordinate(f"{name} y", y, board.width)
    return x, y


def _port_size(board: Board, name: str, size: float) -> float:
    return _single(name, size, between, MIN_PORT_SIZE, min(board.length, board.width))


def _orders(mode: Mode | tuple[int, int]) -> tuple[int, int]:
    orders = (mode.m, mode.n) if isinstance(mode, Mode) else _pair("mode", mode)
    m, n = (_whole("mode", order) for order in orders)
    if m == n == 0:
        raise ValueError("mode must have m or n above 0, not (0, 0)")
    return m, n


def _pair(name: str, value: ArrayLike) -> tuple[float, float]:
    pair = finite(name, value)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be a pair of numbers, not {value!r}")
    return float(pair[0]), float(pair[1])


def _whole(name: str, value: float) -> int:
    number = _single(name, value, at_least, 0)
    require(name, number, number.is_integer(), "a whole number")
    return int(number)


def _single(name: str, value: float, check: Callable[..., FloatArray], *limits: float) -> float:
    checked = check(name, value, *limits)
    if checked.ndim:
        raise ValueError(f"{name} must be a single number, not {value!r}")
    return float(checked)


def _store(owner: object, name: str, check: Callable[..., FloatArray], *limits: float) -> None:
    """Check a field of a frozen dataclass and keep it as a float, so that it can be hashed."""
    object.__setattr__(owner, name, _single(name, getattr(owner, name), check, *limits))


def _check_branch(branch: Components | Part) -> None:
    _store(branch, "resistance", at_least, 0)
    _store(branch, "inductance", at_least, 0)
    if branch.capacitance is not None:
        _store(branch, "capacitance", positive)
