import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import dblquad, quad

from pcbemc import exact, solver
from pcbemc.geometry import shielded_line, traces_over_plane
from pcbemc.papers import curtis

STRIP = {"height": 1.6e-3, "plane_width": 0.02}


def test_the_parts_of_a_loop_add_up_to_its_flux_by_biot_and_savart():
    length, width, radius = 0.1, 0.03, 1e-4

    def flux_of_a_side(side, depth):
        def field(along, log_distance):
            distance = np.exp(log_distance)
            return 1e-7 * sum(end / np.hypot(end, distance) for end in (along, side - along))

        return dblquad(field, np.log(radius), np.log(depth - radius), radius, side - radius)[0]

    flux = 2 * (flux_of_a_side(length, width) + flux_of_a_side(width, length))
    loop = curtis.rectangular_loop(length=length, separation=width, radius=radius)
    assert_allclose(loop.loop, flux, rtol=3e-3)


def test_the_gap_and_the_hole():
    gap = {"gap_length": 0.05, "gap_width": 0.01, "thickness": 35e-6}
    assert_allclose(curtis.plane_with_gap(**gap, plane_inductance=1e-9), 15.53e-9, rtol=1e-3)
    assert_allclose(
        curtis.plane_with_holes(radius=1e-3, height=1.6e-3, count=10), 166e-12, rtol=2e-3
    )


def test_a_closed_shield_has_no_inductance():
    solved = solver.high_frequency(shielded_line(clearance=1e-3))
    assert (
        abs(solved.return_inductance[0] - curtis.shielded_cable(length=1))
        < 1e-4 * solved.inductance[0, 0]
    )


def test_distant_wires_and_traces_tend_to_the_exact_values():
    wires = {"separation": 0.1, "radius": 1e-4}
    assert_allclose(
        curtis.open_wire(**wires, length=2), exact.wire_pair_inductance(**wires), rtol=1e-3
    )
    strips = {"separation": 1, "trace_width": 1e-4}
    row = curtis.side_by_side(**strips, thickness=0, length=2)
    assert_allclose(row, exact.coplanar_strips_inductance(**strips), rtol=0.03)


def test_the_stripline_row_is_for_two_equal_strips():
    row = curtis.stripline(**STRIP, length=1)
    equal = solver.high_frequency(traces_over_plane(**STRIP, trace_width=0.02))
    between = solver.high_frequency(traces_over_plane(**STRIP, trace_width=2e-3, stripline=True))
    assert_allclose(row, equal.return_inductance[0], rtol=0.02)
    assert row > 1000 * abs(between.return_inductance[0])


@given(st.floats(0, 0.02))
def test_the_offset_row_is_its_integral(q):
    integral = quad(lambda x: np.arctan(q / x) + np.arctan((0.02 - q) / x), 0, 1.6e-3)[0]
    row = curtis.offset_microstrip(**STRIP, edge_distance=q, length=1)
    assert_allclose(row, 2e-7 / 0.02 * integral, rtol=1e-4)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: curtis.open_wire(separation=1, radius=0.6, length=1), "separation"),
        (
            lambda: curtis.side_by_side(separation=1, trace_width=2, thickness=0, length=1),
            "separation",
        ),
        (lambda: curtis.offset_microstrip(**STRIP, edge_distance=1, length=1), "edge_distance"),
        (lambda: curtis.plane_with_gap(gap_length=1, gap_width=1, thickness=2), "gap_length"),
        (lambda: curtis.rectangular_loop(length=1, separation=0.1, radius=0.06), "radius"),
        (lambda: curtis.microstrip(**STRIP, length=-1), "length"),
    ],
)
def test_impossible_input_is_named(call, name):
    with pytest.raises(ValueError, match=f"{name} must be"):
        call()
