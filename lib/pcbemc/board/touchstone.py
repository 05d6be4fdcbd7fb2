"""An impedance from a Touchstone file, through scikit-rf."""

import io
import re
from pathlib import Path

import numpy as np

from pcbemc import units
from pcbemc.board import sheet
from pcbemc.board.sheet import reading
from pcbemc.validation import ComplexArray, FloatArray, require


def read_impedance(path: Path) -> tuple[FloatArray, FloatArray]:
    """Frequencies in Hz, and |Z| in ohm."""
    with reading(path), np.errstate(all="ignore"):
        frequency, s, reference = _read_touchstone(path)
        magnitude = np.abs(_one_port(s, reference) if s.shape[1] == 1 else _shunt(s, reference))
        keep = frequency != 0
        frequency, magnitude = frequency[keep], magnitude[keep]
        if not keep.any():
            raise ValueError("no data above 0 Hz")
        require("frequency", frequency, np.isfinite(frequency) & (frequency > 0), "positive")
        if not np.isfinite(magnitude).all():
            where = units.to_text(frequency[~np.isfinite(magnitude)][0], "Hz")
            raise ValueError(f"the impedance at {where} is not finite")
    return frequency, magnitude


def _one_port(s: ComplexArray, reference: FloatArray) -> ComplexArray:
    return reference[:, 0] * (1 + s[:, 0, 0]) / (1 - s[:, 0, 0])


def _shunt(s: ComplexArray, reference: FloatArray) -> ComplexArray:
    """(Z0/2) S21/(1 − S21), in the form that lets the two ports' references differ."""
    product, total, s21 = reference.prod(axis=1), reference.sum(axis=1), s[:, 1, 0]
    return product * s21 / (2 * np.sqrt(product) - total * s21)


def _read_touchstone(path: Path) -> tuple[FloatArray, ComplexArray, FloatArray]:
    """Frequencies, S matrices and reference resistances."""
    # Imported late, as it is slow. Not skrf.Network, which would try to unpickle the file.
    from skrf.io.touchstone import Touchstone
    from skrf.network import y2s, z2s

    text = path.read_text(encoding=sheet.find_encoding(path))
    normalised = not re.search(r"(?im)^[ \t]*\[version\][ \t]*2", text)
    if normalised:
        _check_version_1(text, path.suffix)
    text, parameter = _labelled_as_s(text)
    stream = io.StringIO(text)
    stream.name = path.name if normalised else "data.ts"
    try:
        file = Touchstone(stream)
        frequency, matrix = file.get_sparameter_arrays()
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise ValueError(f"not valid Touchstone: {' '.join(str(error).split())}") from None
    if file.rank not in (1, 2):
        raise ValueError(f"has {file.rank} ports; only one-ports and two-ports are read")
    if file.noise is not None and np.shape(file.noise)[1] != 5:  # taken for a noise table
        raise ValueError("the frequencies must rise")
    reference = np.real(file.z0)
    if np.any(reference <= 0) or np.any(np.abs(np.imag(file.z0)) > 1e-6 * reference):
        raise ValueError("the reference impedance must be real and positive")
    if parameter != "S" and len(frequency):
        matrix = (z2s if parameter == "Z" else y2s)(matrix, 1 if normalised else reference)
    return frequency, matrix, reference


def _labelled_as_s(text: str) -> tuple[str, str]:
    """The text with its parameter letter changed to S, and the letter that it had.

    This yields the numbers as stored. scikit-rf 2.3 multiplies normalised Y data by the
    reference resistance, where it should divide.
    """
    options = re.search(r"(?m)^[ \t]*#[^!\n]*", text)
    if options is None:
        raise ValueError("not Touchstone: no option line such as '# MHz S RI R 50'")
    letter = re.search(r"(?i)\b[SYZGH]\b", options[0])
    if letter is None:
        return text, "S"
    if letter[0] in "GHgh":
        raise ValueError(f"holds {letter[0]} parameters; only S, Y and Z are read")
    position = options.start() + letter.start()
    return f"{text[:position]}S{text[position + 1 :]}", letter[0].upper()


def _check_version_1(text: str, suffix: str) -> None:
    """scikit-rf ignores line ends, so it would misread a one-port that is named .s2p."""
    ports = re.fullmatch(r"(?i)\.[syz]([12])p", suffix)
    if ports is None:
        raise ValueError("expected a one-port or two-port Touchstone file, named .s1p or .s2p")
    counts = (3,) if ports[1] == "1" else (9, 5)  # 5 in a table of noise parameters
    for line, content in enumerate(text.split("\n"), start=1):
        numbers = content.partition("!")[0].split()
        if numbers and numbers[0][0] not in "#[" and len(numbers) not in counts:
            raise ValueError(f"line {line}: {len(numbers)} values; a {suffix} has {counts[0]}")
