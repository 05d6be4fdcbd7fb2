import math
import pickle
from pathlib import Path

import numpy as np
import pytest
import skrf
from hypothesis import given
from hypothesis import strategies as st

from pcbemc_lab.files import touchstone
from pcbemc_lab.files.measurements import read_impedance, read_overlay

pytestmark = pytest.mark.filterwarnings("error")
Z = 3 + 4j
FREQUENCY = np.geomspace(1e6, 1e9, 61)
JW = 2j * np.pi * FREQUENCY
CAPACITOR = 0.024 + JW * 0.5e-9 + 1 / (JW * 22e-9)


@pytest.fixture
def write(tmp_path):
    def write(text, name):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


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
        ("a.s1p", "# R 25 ri z MHz\n100 0.12 0.16"),
        ("a.s1p", "# Z\n0.1 0.1 53"),
        ("a.s1p", "# MHz Z RI R 50\n# GHz S MA\n100 0,06 0,08"),
        ("a.s1p", "! Port Impedance 1 0\n# MHz Z RI\n100 0.06 0.08\n! Gamma 1 2\n! # GHz"),
        *(("a.s1p", f"# MHz Z RI\n100{gap}0.06{gap}0.08") for gap in (",", ", ", ";")),
        ("a.s1p.txt", "# MHz Z RI\n100 0.06 0.08"),
        ("a.txt", f"# MHz S RI R 50\n100 {pairs(*shunt(50, 50))}"),
        ("a.s2p", f"# MHz S RI\n100 {pairs(*shunt(50, 50))}\n50 1 0.5 40 0.2"),
        ("a.ts", version_2("Z RI", 2, pairs(9 + Z, Z, 7 + Z), "[Matrix Format] Lower\n")),
        ("a.ts", version_2("Z RI", 2, f"{pairs(Z)}\n{pairs(Z, Z)}", "[Matrix Format] Upper\n")),
        ("a.ts", version_2("Z RI", 1, pairs(Z), "[Begin Information]\n1 2\n[End Information]\n")),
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
        ("a.s3p", "# MHz S RI R 50\n", "has 3 ports"),
        ("a.ts", version_2("S RI R 50", 3, "0 " * 18), "3 ports"),
        ("a.s1p", "1 0 0", "no option line"),
        ("a.s1p", "# MHz Z RI R 50\n", "no data"),
        ("a.s1p", "# MHz S RI R 50\n1 0.5x 0", "line 2: '0.5x' is not a number"),
        ("a.s1p", "# MHz GHz S RI\n1 0 0", "both 'mhz' and 'ghz'"),
        ("a.s1p", "# MHz S RJ\n1 0 0", "unknown option 'rj'"),
        ("a.s4p.txt", "# MHz S RI\n", "has 4 ports"),
        ("a.ts", version_2("S RI", 1, "0 0\n200 0 0"), "declares 1 frequencies and holds 2"),
        ("a.ts", version_2("S RI", 2, "0 0 0 0"), "5 values; this 2-port needs 9"),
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


def test_a_comment_in_another_code_page(tmp_path):
    (tmp_path / "a.s1p").write_bytes("! Плата\n# MHz Z RI\n100 0.06 0.08".encode("cp1251"))
    assert read_overlay(tmp_path / "a.s1p", x_unit="GHz", y_unit="mΩ").y == pytest.approx([5000])
    assert touchstone.read_impedance(tmp_path / "a.s1p")[1] == pytest.approx([5])


@pytest.mark.parametrize("name", ["ring slot.s2p", "ind.s2p", "ring slot measured.s1p"])
def test_the_numbers_are_those_that_scikit_rf_reads(name):
    path = Path(skrf.__file__).parent / "data" / name
    ours, theirs = touchstone.read_network(name, path.read_text()), skrf.Network(path)
    assert ours.frequency == pytest.approx(theirs.f)
    assert ours.s == pytest.approx(theirs.s)


def tee(first, middle, second):
    """S of two arms in series and a shunt between them, by scikit-rf."""
    z = np.array([[first + middle, middle], [middle, second + middle]])
    return skrf.network.z2s(z.transpose(2, 0, 1), 50)


def pi(series, pad=0):
    y = np.array([[1 / series + pad, -1 / series], [-1 / series, 1 / series + pad]])
    return skrf.network.y2s(y.transpose(2, 0, 1), 50)


def one_path(s):
    return s * [[1, 0], [1, 0]]


def noise(level):
    return level * np.random.default_rng(0).normal(size=(61, 2, 2, 2)) @ [1, 1j]


def reflection(z):
    return np.multiply.outer((z - 50) / (z + 50), [[1, 0], [0, 0]])


def saved(folder, s):
    rows = zip(FREQUENCY.tolist(), s.transpose(0, 2, 1).reshape(-1, 4).tolist(), strict=True)
    lines = [f"{frequency} {pairs(*map(complex, row))}" for frequency, row in rows]
    (folder / "a.s2p").write_text("\n".join(["# Hz S RI R 50", *lines]))
    return folder / "a.s2p"


@pytest.mark.parametrize(
    ("s", "reading"),
    [
        (pi(CAPACITOR), "series-through"),
        (pi(CAPACITOR, pad=JW * 0.2e-12), "series-through"),
        (one_path(pi(CAPACITOR)), "series-through"),
        (tee(0, CAPACITOR, 0), "shunt-through"),
        (one_path(tee(0, CAPACITOR, 0)), "shunt-through"),
        (tee(0, CAPACITOR, 0) * [[0, 1], [0, 1]], "shunt-through"),
        (tee(0, CAPACITOR, 0) * [[0, 0], [1, 0]], "shunt-through, assumed"),
        (tee(JW * 2e-9, CAPACITOR, JW * 3e-9), "transfer impedance, Z21"),
        (reflection(CAPACITOR), "reflection, S11"),
        (reflection(CAPACITOR) + noise(1e-4) * [[0, 1], [1, 1]], "reflection, S11"),
    ],
)
def test_the_connection_is_told_from_the_data(tmp_path, s, reading):
    points = read_impedance(saved(tmp_path, s))
    assert points.reading == reading
    assert points.y == pytest.approx(abs(CAPACITOR), rel=1e-6)


@given(st.floats(-3, 3), st.floats(-10, -6), st.floats(-12, -4), st.booleans())
def test_any_part_in_series_or_shunt_with_noise(tmp_path_factory, r, henry, farad, in_series):
    z = 10**r + JW * 10**henry + 1 / (JW * 10**farad)
    s = (pi(z) if in_series else tee(0, z, 0)) + noise(1e-6)
    measurable = (abs(z) > 0.05) & (abs(z) < 5000)
    points = read_impedance(saved(tmp_path_factory.mktemp("part"), s))
    assert points.y[measurable] == pytest.approx(abs(z)[measurable], rel=0.02)


@pytest.mark.parametrize(
    "s",
    [
        np.multiply.outer(np.ones(61), [[0, 0.1], [0.1, 0]]),  # an attenuator
        np.multiply.outer(np.exp(-JW * 1e-9), [[0, 1], [1, 0]]),  # a cable
        np.multiply.outer(np.ones(61), [[0.1, 0.01], [10, 0.1]]),  # an amplifier
        one_path(tee(JW * 5e-9, 1e-3 + JW * 1e-12, JW * 5e-9)),  # a milliohm, or crosstalk
    ],
)
def test_an_unclear_connection_is_refused(tmp_path, s):
    with pytest.raises(ValueError, match=r"cannot tell.*a\.s2p#shunt.*series"):
        read_impedance(saved(tmp_path, s))


def test_the_user_chooses_the_reading(tmp_path):
    path = saved(tmp_path, pi(CAPACITOR))
    assert read_impedance(f"{path}#reflection").y == pytest.approx(abs(CAPACITOR + 50))
    assert read_impedance(f"{path}#Shunt").y == pytest.approx(abs(2500 / CAPACITOR))
    with pytest.raises(ValueError, match="unknown reading 'parallel'"):
        read_impedance(f"{path}#parallel")
    with pytest.raises(ValueError, match="holds no S21"):
        read_impedance(f"{saved(tmp_path, reflection(CAPACITOR))}#series")


@pytest.mark.parametrize(
    ("choice", "reading"), [("S11", "reflection"), ("z21", "transfer"), ("shunt-thru", "shunt")]
)
def test_other_names_of_the_readings(tmp_path, choice, reading):
    path = saved(tmp_path, tee(0, CAPACITOR, 0))
    assert read_impedance(f"{path}#{choice}").reading.startswith(reading)
