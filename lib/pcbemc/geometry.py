"""Cross-sections of long parallel conductors. x is horizontal, y vertical, both in metres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcbemc.units import COPPER
from pcbemc.validation import FloatArray, at_least, finite, positive, require, single, whole


@dataclass(frozen=True, kw_only=True)
class Rectangle:
    """A conductor's cross-section. With no thickness, or no width, it is a strip."""

    left: float
    right: float
    bottom: float
    top: float

    def __post_init__(self) -> None:
        for side in ("left", "right", "bottom", "top"):
            object.__setattr__(self, side, single(side, getattr(self, side), finite))
        if self.width < 0 or self.thickness < 0:
            raise ValueError(f"{self} is inverted: it needs left <= right and bottom <= top")
        if self.width == self.thickness == 0:
            raise ValueError(f"{self} is a point: it needs a width or a thickness")

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def thickness(self) -> float:
        return self.top - self.bottom

    @property
    def area(self) -> float:
        return self.width * self.thickness


@dataclass(frozen=True, kw_only=True)
class CrossSection:
    """Signal conductors, and return conductors that are tied together at both ends."""

    signals: Sequence[Rectangle]
    returns: Sequence[Rectangle]
    conductivity: float = COPPER

    def __post_init__(self) -> None:
        for group in ("signals", "returns"):
            members = getattr(self, group)
            if isinstance(members, Rectangle):
                raise ValueError(f"{group} must be a list of rectangles, not {members}")
            members = tuple(members)
            if not members or not all(isinstance(member, Rectangle) for member in members):
                raise ValueError(f"{group} must hold one Rectangle or more, not {list(members)}")
            object.__setattr__(self, group, members)
        conductivity = single("conductivity", self.conductivity, positive)
        object.__setattr__(self, "conductivity", conductivity)
        self._refuse_contact()

    @property
    def conductors(self) -> tuple[Rectangle, ...]:
        """The signals, then the returns."""
        return (*self.signals, *self.returns)

    @property
    def bounds(self) -> FloatArray:
        """One row of left, right, bottom, top for each conductor."""
        return np.array(
            [[each.left, each.right, each.bottom, each.top] for each in self.conductors]
        )

    def name(self, index: int) -> str:
        """What messages call a conductor: `signals[0]`, `returns[1]`."""
        count = len(self.signals)
        return f"signals[{index}]" if index < count else f"returns[{index - count}]"

    def _refuse_contact(self) -> None:
        """Only returns may touch, and nothing may overlap."""
        bounds = self.bounds
        low, high = bounds[:, ::2], bounds[:, 1::2]
        for index in range(1, len(bounds)):
            gap = np.maximum(low[:index], low[index]) - np.minimum(high[:index], high[index])
            gap[np.abs(gap) <= 4 * np.spacing(np.maximum(abs(low[index]), abs(high[index])))] = 0
            solid = (high[:index] > low[:index]) & (high[index] > low[index])
            abutting = ((gap == 0) & solid).any(axis=1) | (gap == 0).all(axis=1)
            tied = np.arange(index) >= len(self.signals)
            for other in np.flatnonzero((gap <= 0).all(axis=1) & ~(abutting & tied)).tolist():
                fault = "touches" if abutting[other] else "overlaps"
                raise ValueError(
                    f"{self.name(other)} {fault} {self.name(index)}: "
                    f"{self.conductors[other]} and {self.conductors[index]}"
                )


def traces_over_plane(
    *,
    trace_width: float,
    height: float,
    plane_width: float,
    thickness: float = 0.0,
    plane_thickness: float | None = None,
    offset: float = 0.0,
    count: int = 1,
    gap: float = 0.0,
    stripline: bool = False,
    conductivity: float = COPPER,
) -> CrossSection:
    """A microstrip: a row of equal traces over a plane whose upper face is y = 0.

    `height` is the clear distance to the plane, `gap` that between traces, and `offset` moves the
    row's centre from the plane's. A stripline has a second plane the same distance above.
    """
    plane_thickness = thickness if plane_thickness is None else plane_thickness
    positive("trace_width", trace_width)
    positive("height", height)
    positive("plane_width", plane_width)
    at_least("thickness", thickness, 0)
    at_least("plane_thickness", plane_thickness, 0)
    finite("offset", offset)
    at_least("count", whole("count", count), 1)
    if count > 1:
        positive("gap", gap)

    def centred(centre: float, width: float, bottom: float, top: float) -> Rectangle:
        return Rectangle(left=centre - width / 2, right=centre + width / 2, bottom=bottom, top=top)

    centres = offset + (np.arange(count) - (count - 1) / 2) * (trace_width + gap)
    signals = [centred(centre, trace_width, height, height + thickness) for centre in centres]
    returns = [centred(0, plane_width, -plane_thickness, 0)]
    if stripline:
        ceiling = 2 * height + thickness
        returns.append(centred(0, plane_width, ceiling, ceiling + plane_thickness))
    return CrossSection(signals=signals, returns=returns, conductivity=conductivity)


def side_by_side(*, separation: float, trace_width: float, thickness: float = 0.0) -> CrossSection:
    """A signal and an equal return in one layer, `separation` between their centres."""
    signal, back = (
        Rectangle(left=left, right=left + trace_width, bottom=0, top=thickness)
        for left in (0, separation)
    )
    return CrossSection(signals=[signal], returns=[back])


def shielded_line(*, clearance: float, slot_share: float = 0.0) -> CrossSection:
    """A square wire, `clearance` on a side and as far from a square shield with a slot on top."""
    wire = single("clearance", clearance, positive) / 2
    inner, outer = 3 * wire, 3.2 * wire
    require("slot_share", slot_share, 0 <= slot_share < 1, "at least 0 and under 1")
    walls = [
        (-outer, outer, -outer, -inner),
        (-outer, -inner, -inner, inner),
        (inner, outer, -inner, inner),
        (-outer, -slot_share * inner, inner, outer),
        (slot_share * inner, outer, inner, outer),
    ]
    return CrossSection(
        signals=[Rectangle(left=-wire, right=wire, bottom=-wire, top=wire)],
        returns=[Rectangle(left=a, right=b, bottom=c, top=d) for a, b, c, d in walls],
    )
