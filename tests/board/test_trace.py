from dataclasses import replace

import pytest

from pcbemc.board import trace
from pcbemc.board.table import read_boards
from running import ROOT

OTT = replace(
    next(read_boards(ROOT / "examples" / "boards.csv")).design,
    trace_width=2.54e-3,
    trace_height=1.575e-3,
    trace_length=0.0254,
)


def test_the_models_agree_on_the_loop_at_high_frequency():
    found = trace.estimates(OTT)
    solved = found[trace.EDGES]
    for model in (trace.ENDS, "Wheeler", "Field solver, copper"):
        assert found[model].loop == pytest.approx(solved.loop, rel=0.03)
    assert found["Exact, for a filament"].ground == pytest.approx(solved.ground, rel=0.02)
    assert found["Broydé (12)"].loop > 1.5 * solved.loop


def test_the_ends_rule_a_short_trace_and_the_edges_a_long_one():
    assert trace.ground_inductance(trace.estimates(OTT)) == (
        pytest.approx(0.415e-9, rel=1e-3),
        trace.ENDS,
    )
    long = trace.estimates(replace(OTT, trace_length=0.15, board_width=0.03))
    assert trace.ground_inductance(long) == (
        pytest.approx(4e-7 * 1.59 / 30 * 0.15, rel=0.01),
        trace.EDGES,
    )


def test_models_that_do_not_apply_are_left_out():
    found = trace.estimates(replace(OTT, trace_offset=0.02, trace_length=1e-3))
    assert not {trace.ENDS, "Hockanson (9), (21)", "Curtis, Table 1"} & found.keys()
    assert trace.ground_inductance(found)[1] == trace.EDGES
