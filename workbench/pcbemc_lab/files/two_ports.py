"""How a network analyser was connected, told from its data, and the impedance that follows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcbemc import units
from pcbemc.validation import ComplexArray, FloatArray, require

READINGS = {
    "reflection": "reflection, S11",
    "series": "series-through",
    "shunt": "shunt-through",
    "transfer": "transfer impedance, Z21",
}
_ABSENT = 1e-9  # programs write 0, or -200 dB or less, for what they did not measure
_FEW = 10  # frequencies, which cannot tell noise from a curve
_CLEARLY = 0.4  # the right connection's residual is under this share of the other's


@dataclass(frozen=True, eq=False)
class Network:
    frequency: FloatArray  # Hz
    s: ComplexArray  # (frequency, port, port)
    reference: FloatArray  # ohm, for each port
    notes: Sequence[str] = ()  # what its file left to be assumed, or held besides

    @property
    def s11(self) -> ComplexArray:
        return self.s[:, 0, 0]

    @property
    def s21(self) -> ComplexArray:
        """Zero for a one-port."""
        return self.s[:, 1, 0] if self.reference.size == 2 else np.zeros_like(self.s11)

    def referred_to(self, resistance: float) -> "Network":
        root, one = np.sqrt(self.reference)[:, None], np.eye(self.reference.size)
        reference = np.full_like(self.reference, resistance)
        s = scattering(root * (one + self.s), (one - self.s) / root, reference)
        return Network(self.frequency, s, reference)

    def turned_round(self) -> "Network":
        return Network(self.frequency, self.s[:, ::-1, ::-1], self.reference[::-1])


def scattering(voltage: ComplexArray, current: ComplexArray, reference: FloatArray) -> ComplexArray:
    """S from the ports' voltages and currents (rows) under independent excitations (columns)."""
    root = np.sqrt(reference)[:, None]
    incident, reflected = voltage / root + root * current, voltage / root - root * current
    try:
        return reflected @ np.linalg.inv(incident)
    except np.linalg.LinAlgError:
        raise ValueError("the data describe no passive network") from None


@np.errstate(all="ignore")  # what is not finite is reported with its frequency
def impedance(network: Network, choice: str, name: str) -> tuple[FloatArray, FloatArray, str]:
    """Frequencies above 0, |Z|, and the reading in words. `name` is the file's, for messages."""
    above_zero = network.frequency != 0
    if not above_zero.any():
        raise ValueError("no data above 0 Hz")
    frequency, s = network.frequency[above_zero], network.s[above_zero]
    require("frequency", frequency, np.isfinite(frequency) & (frequency > 0), "positive")
    _require_finite(frequency, np.abs(s).max(axis=(1, 2)))
    network = Network(frequency, s, network.reference)
    if _is_absent(s[:, :, 0]):  # driven from port 2 alone
        network = network.turned_round()

    reading = _chosen(network, choice) if choice else _recognised(network)
    words = READINGS.get(reading, "")
    if not reading and _is_low_transmission_alone(network):
        reading, words = "shunt", "shunt-through, assumed"
    if not reading:
        raise ValueError(
            "cannot tell from the data how this two-port was connected. Say so after its name, "
            f"as in {name}#shunt; the readings are {', '.join(READINGS)}"
        )
    magnitude = np.abs(_FORMULAS[reading](network))
    _require_finite(frequency, magnitude)
    return frequency, magnitude, words


def _chosen(network: Network, choice: str) -> str:
    word = choice.strip().lower().removesuffix("-through").removesuffix("-thru")
    reading = {"s11": "reflection", "z21": "transfer"}.get(word, word)
    if reading not in READINGS:
        raise ValueError(f"unknown reading {choice!r}; the readings are {', '.join(READINGS)}")
    if reading != "reflection" and _is_absent(network.s21):
        raise ValueError(f"holds no S21, which the {reading} reading needs")
    if reading == "transfer" and _is_absent(network.s[:, 0, 1]):
        raise ValueError("holds no S12, which Z21 needs; the shunt reading needs only S21")
    return reading


def _recognised(network: Network) -> str:
    """The reading, or "" if the data fit none."""
    s11, s21 = network.s11, network.s21
    if _is_absent(s21):
        return "" if network.reference.size == 2 and _is_absent(network.s) else "reflection"
    if _is_absent(s11) or _level(s21) > 1.2:  # unmeasured, or amplified
        return ""
    if _is_full(network):
        at_50 = network.referred_to(50)
        both = {_connection(at_50), _connection(at_50.turned_round())}
        if both == {"shunt"}:
            one_place = np.allclose(_transfer(network), _shunt(network), rtol=0.01, atol=0)
            return "shunt" if one_place else "transfer"
        if _is_leakage(network):
            return "reflection"
        return "series" if both == {"series"} else ""
    if not _is_leakage(network):
        return _connection(network)
    # A milliohm behind the probes' inductance gives as little S21, but it follows a smooth curve.
    smooth = s21.size > _FEW and not _is_noise(s21) and not _is_flat(s21)
    return "" if smooth and _connection(network) == "shunt" else "reflection"


def _connection(network: Network) -> str:
    """In series the ports share their current, and in shunt their voltage.

    With equal references that is S11 + S21 = 1, or S21 − S11 = 1. The lowest frequencies at which
    the two differ decide, since pads, probes and the distance between ports matter least there.
    """
    s11, s21 = network.s11, network.s21
    ratio = np.sqrt(network.reference[1] / network.reference[0])
    series, shunt = np.abs(1 - s11 - s21 / ratio), np.abs(1 + s11 - s21 * ratio)
    larger = np.maximum(series, shunt)
    telling = np.flatnonzero(larger >= min(0.1, larger.max() / 2))
    lowest = telling[: max(1, telling.size // 10)]
    balance = np.median(series[lowest] / shunt[lowest])
    if balance < _CLEARLY:
        return "series"
    return "shunt" if balance > 1 / _CLEARLY else ""


def _is_full(network: Network) -> bool:
    """Whether both directions were measured, and agree as in any passive network."""
    (_, s12), (s21, s22) = network.s.transpose(1, 2, 0)
    return not _is_absent(s22) and _level(s21 - s12) < 0.3 * _level(s21)


def _is_leakage(network: Network) -> bool:
    """Whether S21 is under −80 dB or mere noise, and far less than S11 implies for any part."""
    level = _level(network.s21)
    implied = np.median(np.minimum(np.abs(1 + network.s11), np.abs(1 - network.s11)))
    return bool((level < 1e-4 or _is_noise(network.s21)) and level < 0.01 * implied)


def _is_low_transmission_alone(network: Network) -> bool:
    """S21 alone proves nothing. If it is small, and not flat as an attenuator's, planes fit it."""
    is_small = _ABSENT < _level(network.s21) < 0.5
    return _is_absent(network.s11) and is_small and not _is_flat(network.s21)


def _level(values: ComplexArray) -> float:
    return float(np.median(np.abs(values)))


def _is_noise(values: ComplexArray) -> bool:
    """Whether neighbours differ by about as much as their size."""
    return values.size > _FEW and _level(np.diff(values)) > 0.7 * _level(values)


def _is_flat(values: ComplexArray) -> bool:
    return values.size > 1 and bool(np.abs(values).max() < 1.1 * np.abs(values).min())


def _reflection(network: Network) -> ComplexArray:
    return network.reference[0] * (1 + network.s11) / (1 - network.s11)


def _shunt(network: Network) -> ComplexArray:
    """(Z0/2) S21/(1 − S21), in the form that lets the two ports' references differ."""
    product, total, s21 = network.reference.prod(), network.reference.sum(), network.s21
    return product * s21 / (2 * np.sqrt(product) - total * s21)


def _series(network: Network) -> ComplexArray:
    """−1/Y21, which leaves out the pads' capacitance; from S21 alone, 2 Z0 (1 − S21)/S21."""
    (s11, s12), (s21, s22) = network.s.transpose(1, 2, 0)
    root = np.sqrt(network.reference.prod())
    if _is_full(network):
        return root * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
    return 2 * root / s21 - network.reference.sum()


def _transfer(network: Network) -> ComplexArray:
    (s11, s12), (s21, s22) = network.s.transpose(1, 2, 0)
    return 2 * np.sqrt(network.reference.prod()) * s21 / ((1 - s11) * (1 - s22) - s12 * s21)


_FORMULAS = {"reflection": _reflection, "series": _series, "shunt": _shunt, "transfer": _transfer}


def _is_absent(values: ComplexArray) -> bool:
    return bool(np.all(np.abs(values) < _ABSENT))


def _require_finite(frequency: FloatArray, values: FloatArray) -> None:
    if not np.isfinite(values).all():
        where = units.to_text(frequency[~np.isfinite(values)][0], "Hz")
        raise ValueError(f"the impedance at {where} is not finite")
