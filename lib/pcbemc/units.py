"""Physical constants, and quantities as people write them: `62 mil`, `1.4nH`, `1e-3`."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real

import numpy as np

MU0 = 4e-7 * math.pi  # H/m, the value the papers use
SPEED_OF_LIGHT = 299_792_458.0  # m/s
EPSILON0 = 1 / (MU0 * SPEED_OF_LIGHT**2)  # F/m
ETA0 = MU0 * SPEED_OF_LIGHT  # ohm
COPPER = 5.8e7  # S/m

UM, MIL, MM, CM, INCH = 1e-6, 25.4e-6, 1e-3, 1e-2, 25.4e-3
PH, NH = 1e-12, 1e-9
MHZ, GHZ = 1e6, 1e9

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
# Spellings that mean one thing in any letter case. "mhz" is here, since nobody means millihertz.
_WORDS = {
    "m": {"mm": "1e-3", "cm": "1e-2"}
    | dict.fromkeys(["um", "µm", "micron", "microns"], "1e-6")
    | dict.fromkeys(["mil", "mils", "thou"], "25.4e-6")
    | dict.fromkeys(["in", "inch", "inches", '"', "”", "′′"], "25.4e-3"),
    "Hz": {"hz": "1", "khz": "1e3", "mhz": "1e6", "ghz": "1e9"},
    "ohm": {"r": "1"},
    "": {"%": "1e-2"},
}
_PREFIX_SPELLINGS = dict.fromkeys("uUμΜ", "µ") | {"K": "k", "N": "n", "P": "p"}
_QUANTITY = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,4})?)\s*([^\d\s.,+-].*)?")


def parse(value: object, unit: str) -> float:
    """The SI value of a number, or of a text with or without a unit.

    `unit` is the SI unit expected: "m", "Hz", "H", "F", "ohm", "A", "s", "S/m", or "" for none.
    """
    if isinstance(value, bool) or not isinstance(value, Real | str):
        raise ValueError(f"{value!r} is not a number")
    number, written_unit = split(str(value))
    # Decimal, so that "62 mil" and 1.5748e-3 are the same float.
    result = float(Decimal(number) * (_scale(written_unit, unit) if written_unit else 1))
    if not math.isfinite(result):
        raise ValueError(f"{reprlib.repr(value)} is too large")
    return result


def parse_list(value: object, unit: str) -> list[float]:
    """The SI values of a list, of a text such as `[10 mil, 62 mil]`, or of a single value."""
    if isinstance(value, str):
        text = value.strip()
        if text[:1] + text[-1:] in ("[]", "()"):
            text = text[1:-1]
        elif re.search(r"\d,\d", text):
            raise ValueError(f"the comma in {value!r} is ambiguous; put a list in [brackets]")
        value = [_unquoted(item.strip()) for item in text.split(",") if item.strip()]
    items = value if isinstance(value, Sequence | np.ndarray) else [value]
    return [parse(item, unit) for item in items]


def split(text: str) -> tuple[str, str]:
    """The number and the unit, as written."""
    # No Unicode normalisation here: it would read 10² as 102.
    match = _QUANTITY.fullmatch(text.replace("−", "-").strip())
    if match is None:
        advice = "; write a decimal point and no thousands separator" if "," in text else ""
        raise ValueError(f"{reprlib.repr(text)} is not a number{advice}")
    return match[1], match[2] or ""


def scale(written_unit: str, unit: str) -> float:
    """How many of the SI `unit` one `written_unit` is."""
    return float(_scale(written_unit, unit))


def to_text(value: float, unit: str, digits: int = 4) -> str:
    """An SI value with the prefix that suits it: `1.575 mm`, `39 Ω`."""
    rounded = float(f"{value:.{digits}g}")
    symbol = unit.replace("ohm", "Ω")
    if not unit or not math.isfinite(rounded):
        return f"{rounded:.12g} {symbol}".strip()
    power = 3 * math.floor(math.log10(abs(rounded)) / 3) if rounded else 0
    power = min(max(power, -15), 9)
    prefix = next(name for name, exponent in _PREFIXES.items() if exponent == power)
    return f"{rounded / 10**power:.12g} {prefix}{symbol}"


def _unquoted(text: str) -> str:
    """Only a pair of quotes is dropped: a lone one at the end means inches."""
    return text[1:-1] if text[0] == text[-1] and text[0] in "'\"" else text


def _scale(written_unit: str, unit: str) -> Decimal:
    text = unicodedata.normalize("NFKC", written_unit).strip()
    word = text.lower().replace("μ", "µ")
    if word in _WORDS.get(unit, {}):
        return Decimal(_WORDS[unit][word])
    text = re.sub(r"(?i)\s*(ohms?|ω)", "ohm", text)
    if unit and text.lower().endswith(unit.lower()):
        prefix = text[: -len(unit)]
        prefix = _PREFIX_SPELLINGS.get(prefix, prefix)
        # On a board only resistance and conductivity reach mega; MOHM may be either.
        if prefix == "M" and (not unit.startswith(("ohm", "S/m")) or "OHM" in written_unit):
            raise ValueError(f"{written_unit!r} is ambiguous; write m{unit} for milli")
        if prefix in _PREFIXES:
            return Decimal(10) ** _PREFIXES[prefix]
    expected = f"a unit of {unit}, with or without a prefix" if unit else "no unit"
    if unit == "m":
        expected = "a length: m, cm, mm, um, mil or in"
        expected += " (1 oz of copper is 35 um)" * ("oz" in text.lower())
    if "?" in text:
        expected += " (saving may have turned Ω or µ into '?': write ohm or u)"
    raise ValueError(f"wrong unit {reprlib.repr(written_unit)}; expected {expected}")
