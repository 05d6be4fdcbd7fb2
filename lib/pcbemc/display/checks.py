"""A paper's statements beside our recomputation, with verdicts that follow from the digits."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from pcbemc.validation import finite

_NUMBER = r"-?\d+(?:\.\d+)?"
_STATEMENT = re.compile(
    rf"(?P<word>about |above |below )?(?P<first>{_NUMBER})"
    rf"(?: (?P<link>to|±) (?P<second>{_NUMBER}))? ?(?P<unit>.*)"
)


@dataclass(frozen=True)
class Check:
    """`stated` is "0.42 nH", "about 40", "2 to 5 %", "0.5 ± 0.1 nH", "above 0" or "below 2 %".

    `ours` is in the stated unit; of an array, every element must agree. It is judged as printed,
    to three digits or one more than stated, since the inputs are rounded too. The tolerance is half
    a unit of the last digit stated; after "about", trailing zeros do not count as digits. A bound
    and a ± are taken as they stand. With an `assumption`, agreement is "needs an assumption".
    """

    where: str
    what: str
    stated: str
    ours: ArrayLike
    assumption: str = ""

    @property
    def verdict(self) -> str:
        if not all(map(self._allows, self._printed())):
            return "differs"
        return "needs an assumption" if self.assumption else "agrees"

    def row(self) -> list[str]:
        ours = f"{' to '.join(map(str, self._printed()))} {self._parts()['unit']}".strip()
        stated, ours = (re.sub(r"-(?=\d)", "−", text) for text in (self.stated, ours))
        return [self.where, self.what, stated, ours, self.verdict, self.assumption]

    def _allows(self, value: Decimal) -> bool:
        parts = self._parts()
        first, second = Decimal(parts["first"]), Decimal(parts["second"] or parts["first"])
        if parts["word"] == "above ":
            return value > first
        if parts["word"] == "below ":
            return value < first
        if parts["link"] == "±":
            return abs(value - first) <= second
        rough = parts["word"] == "about "
        return first - _half_digit(first, rough) <= value <= second + _half_digit(second, rough)

    def _printed(self) -> list[Decimal]:
        """Our lowest and highest value, or the one if they print alike."""
        values = finite("ours", self.ours)
        decimals = len(self._parts()["first"].partition(".")[2]) + 1
        if np.asarray(self.ours).dtype.kind == "i":
            return [Decimal(end) for end in sorted({int(values.min()), int(values.max())})]
        return sorted({_rounded(end, decimals) for end in (values.min(), values.max())})

    def _parts(self) -> re.Match[str]:
        parts = _STATEMENT.fullmatch(self.stated)
        if parts is None:
            raise ValueError(f"stated must be a number, a range or a bound, not {self.stated!r}")
        return parts


@dataclass(frozen=True)
class Correction:
    """An equation that we use in another form than the text we worked from gives."""

    where: str
    given: str
    ours: str
    evidence: str


def _half_digit(number: Decimal, rough: bool) -> Decimal:
    exponent = int(number.as_tuple().exponent)
    if rough and exponent == 0:
        exponent = int(number.normalize().as_tuple().exponent)
    return Decimal("0.5").scaleb(exponent)


def _rounded(value: float, decimals: int) -> Decimal:
    """To `decimals` places and to three digits, but never so far that round-off shows."""
    for_three_digits = 2 - Decimal(f"{value:.2e}").adjusted() if abs(value) >= 5e-5 else 0
    return Decimal(f"{value:z.{max(decimals, min(for_three_digits, 4))}f}")
