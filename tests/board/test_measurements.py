import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcbemc.board.measurements import Points, deviation, read_impedance, read_points

Z = 3 + 4j


@pytest.fixture
def write(tmp_path):
    def write(text, name="bench.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "100,1.5\n2000,3",
        "100; 1,5\n2000; 3",
        "Bench run\n100,1.5\n2000,3",
        "2024 run, bench 3\nf,Z_in\n100,1.5\n2000,3",
        "f (GHz),|Z| [mΩ]\n0.1,1500\n2,3000",
        "freq_Hz\tZ in mohm\n1.000E+08\t1500\n2e9\t3000",
        "f/GHz,Z\n0.1,1.5\n2,3",
        "f,Z\nGHz,Ω\n0.1,1.5\n2,3",
        ",100 MHz,1.5 ohm,\n,2 GHz,3,",
    ],
)
def test_points(write, text):
    points = read_points(write(text), x_unit="MHz", y_unit="Ω")
    assert [*points.x, *points.y] == pytest.approx([100, 2000, 1.5, 3])
    assert points.label == "bench"


@pytest.mark.parametrize(
    ("heading", "cell", "axis", "expected"),
    [
        ("y (mil)", "100", "mm", 2.54),
        ("L (H/m)", "2e-7", "nH/m", 200),
        ("L", "200 nH/m", "nH/cm", 2),
        ("R (mΩ/cm)", "1", "Ω/m", 0.1),
        ("E (V/m)", "0.001", "dBµV/m", 60),
        ("E", "100 uV/m", "dBµV/m", 40),
        ("E dB(mV/m)", "-20", "dBµV/m", 40),
        ("E [dBuV/m]", "40", "dBµV/m", 40),
        ("Z (dBohm)", "20", "Ω", 10),
        ("gain (dB)", "-3", "dB", -3),
        ("share", "5 %", "", 0.05),
        ("share", "5", "%", 5),
        ("m", "5", "mm", 5),
        ("angle (°)", "90", "°", 90),
    ],
)
def test_units_are_converted(write, heading, cell, axis, expected):
    points = read_points(write(f"x,{heading}\n1,{cell}"), x_unit="", y_unit=axis)
    assert points.y == pytest.approx([expected])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f (mm),E\n1,2", "line 1, column 1: 'mm' cannot be shown on an axis in MHz"),
        ("f,E_dBm\n1,2", "column 2: 'dBm' cannot be shown"),
        ("1,2\n3,4 nH", "line 2, column 2: 'nH' cannot"),
        ("1,0 V/m", "no value in dBµV/m"),
        ("1,2\n3,", "line 2, column 2: is empty"),
        ("1,2\n3,nan", "not a number"),
        ("1,2\n3,1e999", "too large"),
        ("l0,2\n3,4", "line 1: .*'l0'.* not a header or two numbers"),
        ("1,5,2,5", "4 columns"),
        ("1,2\n3,4,5", "line 2, column 3"),
        ("1,000;2\n2,000;3", "ambiguous"),
        ("1\n2\n", "cannot find two columns"),
    ],
)
def test_points_refused(write, text, message):
    with pytest.raises(ValueError, match=rf"bench\.csv: .*{message}"):
        read_points(write(text), x_unit="MHz", y_unit="dBµV/m")


def pairs(*values):
    return " ".join(f"{value.real!r} {value.imag!r}" for value in values)


def shunt(first, second):
    """S of Z across a through line, from the voltage divider seen at each port."""
    loads = [1 / (1 / Z + 1 / reference) for reference in (second, first)]
    s11, s22 = ((load - r) / (load + r) for load, r in zip(loads, (first, second), strict=True))
    s21 = (1 + s11) * math.sqrt(first / second)
    return s11, s21, s21, s22


def version_2(options, ports, data, extra=""):
    return (
        f"[Version] 2.0\n# MHz {options}\n[Number of Ports] {ports}\n{extra}"
        f"[Number of Frequencies] 1\n[Network Data]\n100 {data}\n[End]\n"
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s1p", f"! µ\n# MHz S RI R 50\n0 1 0\n100 {pairs((Z - 50) / (Z + 50))}"),
        ("a.S1P", f"# GHz S RI R 75\n0.1 {pairs((Z - 75) / (Z + 75))} ! note"),
        ("a.s1p", "# Hz Z MA R 50\n1e8 0.1 53"),
        ("a.s1p", "# khz y db r 50\n1e5 20 -53"),
        ("a.s2p", f"# MHz S RI R 50\n100 {pairs(*shunt(50, 50))}"),
        ("a.s2p", f"# MHz S RI R 1\n100 {pairs(*shunt(1, 1)[:2], 0j, 0j)}"),
        ("a.s2p", f"# MHz Z RI R 25\n100 {pairs(*[Z / 25] * 4)}"),
        ("a.ts", version_2("Z RI R 50", 1, pairs(Z))),
        ("a.ts", version_2("Y RI R 50", 1, pairs(1 / Z))),
        ("a.ts", version_2("S RI R 50", 2, pairs(*shunt(50, 75)), "[Reference] 50 75\n")),
    ],
)
def test_touchstone(write, name, text):
    points = read_impedance(write(text, name))
    assert [*points.x, *points.y] == pytest.approx([1e8, 5])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.s3p", "# MHz S RI R 50\n", "named .s1p or .s2p"),
        ("a.ts", version_2("S RI R 50", 3, "0 " * 18), "3 ports"),
        ("a.s1p", "1 0 0", "no option line"),
        ("a.s1p", "# MHz Z RI R 50\n", "no data"),
        ("a.s1p", "# MHz S RI R 50\n1 0,5 0", "not valid Touchstone"),
        ("a.s1p", "# MHz S RI R 50\n1 1 0", "at 1 MHz is not finite"),
        ("a.s1p", "# MHz S RI R 0\n1 0 0", "real and positive"),
        ("a.s2p", "# MHz S RI R 50\n1 0 0\n2 0 0\n3 0 0", "line 2: 3 values"),
        ("a.s2p", f"# MHz S RI R 50\n2{' 0' * 8}\n1{' 0' * 8}", "must rise"),
        ("a.s2p", f"# MHz H RI R 50\n1{' 0' * 8}", "H parameters"),
    ],
)
def test_touchstone_refused(write, name, text, message):
    with pytest.raises(ValueError, match=message):
        read_impedance(write(text, name))


def test_a_pickle_is_not_loaded(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return (tmp_path / "loaded").mkdir, ()

    (tmp_path / "a.s1p").write_bytes(pickle.dumps(MakesFolder(), protocol=0))
    with pytest.raises(ValueError, match=r"a\.s1p"):
        read_impedance(tmp_path / "a.s1p")
    assert not (tmp_path / "loaded").exists()


def points(x, y):
    return Points(np.array(x, dtype=float), np.array(y, dtype=float), "p")


@pytest.mark.parametrize("step", [1, -1])
def test_deviation_with_a_gap(step):
    x, y = [0, 1, 2, 3, 4][::step], [0, 10, math.nan, 30, 40][::step]
    measured = points([-1, 0.5, 1, 1.5, 2, 3.5, 4 + 1e-15, 5], [0, 8, 10, 0, 0, 31, 40, 0])
    result = deviation(measured, x, y, log_x=False, in_decibels=False)
    assert vars(result) == pytest.approx(
        {"compared": 4, "outside": 4, "mean": -0.25, "rms": 2.5, "worst": -4, "worst_x": 3.5}
    )


@given(st.floats(1, 100), st.floats(-40, 40))
def test_deviation_from_a_power_law(x, decibels):
    measured = points([0, x], [1, x**2 * 10 ** (decibels / 20)])
    result = deviation(measured, [1, 100], [1, 1e4], log_x=True, in_decibels=True)
    assert (result.compared, result.outside) == (1, 1)
    assert result.worst == pytest.approx(decibels, abs=1e-9)


@pytest.mark.parametrize(
    ("measured", "x", "y", "message"),
    [
        (points([9], [1]), [1, 2], [1, 1], "no point"),
        (points([1], [1]), [1, 2], [math.nan] * 2, "no point"),
        (points([1], [0]), [1, 2], [1, 1], "positive"),
        (points([1], [1]), [1, 2], [1], "match in length"),
        (points([1], [1]), [1, 3, 2], [1, 1, 1], "rise or fall"),
    ],
)
def test_deviation_refused(measured, x, y, message):
    with pytest.raises(ValueError, match=message):
        deviation(measured, x, y, log_x=False, in_decibels=True)
