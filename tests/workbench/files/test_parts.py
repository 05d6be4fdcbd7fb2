from pathlib import Path

import numpy as np
import pytest

from pcbemc.papers.shim import Part
from pcbemc_lab.files.parts import read_parts

RESISTOR = Part(x=0.01, y=0.02, resistance=39, inductance=1.4e-9)
CAPACITOR = Part(x=0.0254, y=0, resistance=0.03, inductance=1e-9, capacitance=1e-7)


def test_example():
    parts = read_parts(Path(__file__).parents[3] / "examples" / "parts.csv")
    assert len(parts) == 12
    assert parts[2] == Part(x=0.15, y=0.006, resistance=3.9, inductance=1.4e-9, capacitance=1e-8)


def test_short_names_and_decimal_commas(tmp_path):
    text = "Ref;X [mm];Y [mm];R;ESL (nH);C\nR1;10;20;39 Ω;1,4;\nC1;1 in;0;0,03;1;0,1 µF\n"
    (tmp_path / "p.csv").write_text(text, encoding="utf-16")
    assert read_parts(str(tmp_path / "p.csv")) == (RESISTOR, CAPACITOR)


def test_lists():
    named = {"name": "C1", "x": "1 in", "y": 0, "R": "30 mohm", "L": "1 nH", "C": 1e-7}
    assert read_parts([["10 mm", 0.02, 39, "1.4nH"], named]) == (RESISTOR, CAPACITOR)
    assert read_parts(np.array([[0.0254, 0, 0.03, 1e-9, 1e-7]])) == (CAPACITOR,)
    assert read_parts([[0.01, 0.02, 39, 1.4e-9, None]] * 500) == (RESISTOR,) * 500
    assert read_parts([]) == read_parts("") == ()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[0, 0, 1, 1e-9], [30, 0, 1, 1e-9]], "part 2: x: .*probably means mm"),
        ([[0, 0, 1]], "part 1: expected"),
        ([0, 0, 1, 1e-9], "part 1: expected"),
        ([[0, 0, 0, 0]], "resistance is 0 too"),
        ([{"x": 0, "y": 0, "R": 1}], "inductance: is empty"),
        ([{"resistence": 1}], "did you mean 'resistance'"),
        ([{"R": 1, "resistance": 1}], "appears twice"),
        ([[0, 0, 1, 1e-9]] * 501, "more than 500"),
        ([{"ref": "Total", "x": 0, "y": 0, "R": 1, "L": 0}], "row of totals"),
        (3, "a file or a list"),
    ],
)
def test_refused(source, message):
    with pytest.raises(ValueError, match=message):
        read_parts(source)


def test_a_bad_cell_is_located(tmp_path):
    (tmp_path / "p.csv").write_text("x,y,R,L\n0,0,1,1 nH\n\n0,0,1,1.4\n", encoding="utf-8")
    with pytest.raises(ValueError, match=r"p\.csv: line 4, column inductance: .*means nH"):
        read_parts(tmp_path / "p.csv")


def test_values_from_a_parts_list(tmp_path):
    text = "ref,x_mm,y_mm,ESR,ESL_nH,C\nR1,10,20,39R,1.4,\nКонденсатор,1 in,0,30m,1n,0.1uF/16V\n"
    (tmp_path / "p.csv").write_text(text, encoding="cp1251")
    assert read_parts(tmp_path / "p.csv") == (RESISTOR, CAPACITOR)


@pytest.mark.parametrize(
    "header", ["Ref,Val,Package,PosX,PosY,Rot,Side", "Designator,Center-X(mm),Center-Y(mm),Layer"]
)
def test_one_message_says_what_to_change_in_a_placement_file(tmp_path, header):
    (tmp_path / "p.csv").write_text(f"{header}\nC1,1,2,3\n", encoding="utf-8")
    advice = r"rename it x.*rename it y.*remove.*missing.*resistance, inductance.*\(mm\).*origin"
    with pytest.raises(ValueError, match=advice):
        read_parts(tmp_path / "p.csv")


@pytest.mark.parametrize(("head", "line"), [("x,y,R,L (mm)", 1), ("x,y,R,L\n,mm,ohm,mm", 2)])
def test_a_wrong_unit_is_located_and_gets_no_advice_on_names(tmp_path, head, line):
    (tmp_path / "p.csv").write_text(f"{head}\n0,0,1,1\n", encoding="utf-8")
    with pytest.raises(ValueError, match=rf"line {line}, column inductance: wrong unit [^|]*$"):
        read_parts(tmp_path / "p.csv")
