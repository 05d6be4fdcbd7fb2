import numpy as np
import pytest
from numpy.testing import assert_allclose

from pcbemc.geometry import CrossSection, Rectangle, shielded_line, traces_over_plane


def box(left, right, bottom, top):
    return Rectangle(left=left, right=right, bottom=bottom, top=top)


PLANE, TRACE = box(-5, 5, -1, 0), box(-1, 1, 1, 2)


@pytest.mark.parametrize(
    ("sides", "fault"),
    [
        ((1, 0, 0, 1), "left=1.0, right=0.0.* inverted"),
        ((0, 1, 1, 0), "inverted"),
        ((0, 0, 1, 1), "point"),
        ((0, np.nan, 0, 1), "right must be a finite number"),
        ((0, [1, 2], 0, 1), "right must be a single number"),
    ],
)
def test_impossible_rectangles(sides, fault):
    with pytest.raises(ValueError, match=fault):
        box(*sides)


@pytest.mark.parametrize(
    ("signals", "returns", "fault"),
    [
        ([box(-1, 1, -0.5, 1)], [PLANE], r"signals\[0\] overlaps returns\[0\]"),
        ([box(-1, 1, 0, 1)], [PLANE], r"signals\[0\] touches returns\[0\]"),
        ([TRACE, box(1, 2, 1, 2)], [PLANE], r"signals\[0\] touches signals\[1\]"),
        ([box(-1, 1, -0.5, -0.5)], [PLANE], "overlaps"),
        ([TRACE], [box(-5, 1, 0, 0), box(0, 5, 0, 0)], r"returns\[0\] overlaps returns\[1\]"),
        ([TRACE], [PLANE, PLANE], r"returns\[0\] overlaps returns\[1\]"),
        ([TRACE], [], "returns must hold one Rectangle or more"),
        ([], [PLANE], "signals must hold"),
        (TRACE, [PLANE], "signals must be a list"),
    ],
)
def test_impossible_sections_name_the_conductors(signals, returns, fault):
    with pytest.raises(ValueError, match=fault):
        CrossSection(signals=signals, returns=returns)


def test_returns_may_touch_even_through_round_off():
    halves = [box(-5, 0.1 + 0.2, -1, 0), box(0.3, 5, -1, 0)]
    assert len(CrossSection(signals=[TRACE], returns=halves).conductors) == 3


def test_a_row_of_traces_in_stripline():
    section = traces_over_plane(
        trace_width=2,
        height=3,
        thickness=1,
        plane_width=20,
        count=2,
        gap=4,
        offset=1,
        stripline=True,
    )
    expected = [[-3, -1, 3, 4], [3, 5, 3, 4], [-10, 10, -1, 0], [-10, 10, 7, 8]]
    assert_allclose(section.bounds, expected)


def test_a_shield_has_the_slot_asked_for():
    *_, left, right = shielded_line(clearance=2, slot_share=0.5).returns
    assert right.left - left.right == 3
