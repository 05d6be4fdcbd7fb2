"""Points as instruments, simulators and digitisers save them. The files are made up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcbemc_lab.files.measurements import read_curves, read_overlay

pytestmark = pytest.mark.filterwarnings("error")
ROWS = "0.1,400\n0.4,2500\n"


@pytest.fixture
def read(tmp_path):
    def read(text, choice="", y_unit="Ω", encoding="utf-8"):
        (tmp_path / "a.csv").write_text(text, encoding=encoding)
        found = read_curves(f"{tmp_path / 'a.csv'}{choice}", x_unit="MHz", y_unit=y_unit)
        return {each.label: [round(value, 9) for value in (*each.x, *each.y)] for each in found}

    return read


@pytest.mark.parametrize(
    "text",
    [
        "f (GHz),Z (mohm)\n# second run\n" + ROWS,
        "f (GHz),Z (mohm)\nsecond run, probe B\n" + ROWS,
        "f (GHz),Z (mohm)\n\n# a, b\nX,Y\n" + ROWS,
        "f (GHz),Z (mohm)\n0.1,400 # near\n# moved\n0.4,2500\nEND\n",
        "# f in GHz, Z in mohm\n" + ROWS,
        "Units: GHz, mohm\nf,Z\n" + ROWS,
        "FreqGHz,Z-mohm\n" + ROWS,
        "GHz,mohm\nf,Z\n" + ROWS,
        '"Frequency\n(GHz)","Impedance\n(mohm)"\n' + ROWS,
        "f <GHz>,Z {mΩ}\n" + ROWS,
        "Span,300,MHz\nX Axis Units,GHz\nY Axis Units,mohm\nDATA\n" + ROWS,
        "X Axis Units,GHz\nY Axis Units,mohm\nMarkers\n1,0\n2,0\n3,0\nDATA\n" + ROWS,
        "Markers\n1,0,0,0\nX Axis Units,GHz\nY Axis Units,mohm\n" + ROWS,
        "! FREQ UNIT GHz\n! DATA UNIT mohm\nBEGIN\n" + ROWS + "END",
        "RBW;120000;Hz\nx-Unit;GHz;\ny-Unit;mΩ;\nValues;2;\n0,1;400;\n0,4;2500;\n",
        "0.1,GHz,400,mohm\n400,MHz,2.5,ohm\n",
        "100M,400m\n400M,2R5\n",
        "100 0.4\n400 2.5\n",
        "% freq (GHz)   abs(Z) (mΩ)\n0.1   400\n0.4   2500\n",
        "Frequency / GHz      Z1,1/abs\n--------\n  0.1   0.4\n  0.4   2.5\n",
        "Freq.\tV(a)/I(src)\n100\t0.4\n400\t2.5\n",
        "Z (ohm),f (MHz)\n0.4,100\n2.5,400\n",
        "Z,Fréquence\n0.4,100\n2.5,400\n",
        "Z,Sweep frequency\n0.4,100\n2.5,400\n",
        "Y,X\n0.4,100\n2.5,400\n",
        "f (MHz),Z (Ω),phase (°)\n100,0.4,-80\n400,2.5,80\n",
        "f,phase,Z\n100,-80,0.4\n400,80,2.5\n",
        "f (MHz),R (ohm),X (ohm)\n100,0.24,-0.32\n400,1.5,2\n",
        "No.,f (MHz),probe,Z (ohm),Limit (ohm),RBW (kHz)\n1,100,A,0.4,1,9\n2,400,B,2.5,1,9\n",
        "Frequency\tImpedance\nGHz\tmΩ\n\tbare\n0.1\t400\n0.4\t2500\n",
        "f,Z\n" + ROWS + "Units: GHz, mohm\n",
        "freq\tmag(Zin)\n100.0 MHz\t400 m\n400.0 MHz\t2.5\n",
        "f (MHz),Z (ohm)\n100,(0.24-0.32j)\n400,1.5 + 2i\n",
        "Freq.\tV(n1)\n1.0e+008\t2.4e-001,-3.2e-001\n4.0e+008\t-1.5e+000,2.0e+000\n",
        "Freq.\tV(a)/I(I1)\n1e8\t(-7.95880017344dB,-80°)\n4e8\t(7.95880017344dB,80°)\n",
        "Freq [GHz],dB20(Zin) []\n0.1,-7.95880017344\n0.4,7.95880017344\n",
        "# MHz Z dB\n100 -7.95880017344\n400 7.95880017344\n",
        "Index   frequency   mag(z)\n------\n0\t1.0e+08\t0.4\n1\t4.0e+08\t2.5\n",
        ",f_MHz,Z_in\n0,100,0.4\n1,400,2.5\n",
    ],
)
def test_one_curve(read, text):
    assert read(text) == {"a": [100, 400, 0.4, 2.5]}


@pytest.mark.parametrize(
    "text",
    [
        "bare,,loaded,\nX,Y,X,Y\n10,4,20,1\n100,2,200,3\n400,5,,\n",
        "f (MHz),bare (ohm),f (GHz),loaded (mohm)\n10,4,0.02,1000\n100,2,0.2,3000\n400,5",
        ",loaded,,bare\nY,X,Y,X\n1,20,4,10\n3,200,2,100\n,,5,400\n",
        "x,bare,loaded\n10,4,\n20,,1\n100,2,---\n200,,3\n400,5,\n",
        "x,bare\n10,4\n100,2\n400,5\n\nx,loaded\n20,1\n200,3\n",
        "f (GHz),Z\nbare\n0.01,4\n0.1,2\n0.4,5\nloaded\n0.02,1\n0.2,3\n",
        "# bare\n10 4\n100 2\n400 5\n\n# loaded\n20 1\n200 3\n",
        "curve,x,y\nbare,10,4\nloaded,20,1\nbare,100,2\nloaded,200,3\nbare,400,5\n",
    ],
)
def test_several_curves(read, text):
    assert read(text) == {"bare": [10, 100, 400, 4, 2, 5], "loaded": [20, 200, 1, 3]}
    assert read(text, "#Loaded") == {"a": [20, 200, 1, 3]}


def test_a_later_table_may_have_other_units(read):
    found = read("Tone (GHz),bare\n1,5\nTone (kHz),loaded\n1000,7\n")
    assert found == {"bare": [1000, 5], "loaded": [1, 7]}


def test_an_empty_line_parts_curves_only_where_x_starts_anew(read):
    assert read("1,5\n2,6\n\n1,7\n2,8") == {"curve 1": [1, 2, 5, 6], "curve 2": [1, 2, 7, 8]}
    assert len(read("1 MHz,5\n2 MHz,6\n\nTrace,2\n1 MHz,7")) == 2
    assert len(read("Points,3\n800 MHz,5\n900 MHz,6\n\n1 GHz,7")) == 1
    assert read("1,5\n2,6\n\n3,7") == {"a": [1, 2, 3, 5, 6, 7]}
    assert read("1,5\n\n3,6\n\n2,7") == {"a": [1, 3, 2, 5, 6, 7]}


def test_columns_that_say_nothing_are_listed_and_chosen(read):
    text = "f,a,b\n1,2,3\n4,5,6\n"
    with pytest.raises(ValueError, match=r"columns are 1 'f', 2 'a', 3 'b'.*a\.csv#2"):
        read(text)
    assert read(text, "#3") == read(text, "#b") == {"a": [1, 4, 3, 6]}
    assert read(text, "#3:2") == {"a": [3, 6, 2, 5]}
    assert read(text, "#2,3") == {"a": [1, 4, 2, 5], "b": [1, 4, 3, 6]}
    with pytest.raises(ValueError, match="has no curve 'c'"):
        read(text, "#c")


def test_read_overlay_takes_exactly_one_curve(tmp_path):
    path = tmp_path / "scan #1.csv"
    path.write_text("f (MHz),Peak (dBuV/m),Average (dBuV/m)\n100,31,25\n")
    with pytest.raises(ValueError, match=r"'Peak', 'Average'.*#Peak"):
        read_overlay(path, x_unit="MHz", y_unit="dBµV/m")
    points = read_overlay(f"{path}#average", x_unit="MHz", y_unit="dBµV/m")
    assert (points.label, points.reading, *points.y) == ("scan #1", "Average", 25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Y Axis Units,dBm\nDATA\n100,-70\n", "line 1.*'dBm' cannot be shown"),
        ("y-Unit;dBµV;\nf;Level\n100;30\n", "line 1.*'dBµV' cannot be shown"),
        ("Amplitude (dBm)\n100,-70\n", "'dBm' cannot be shown"),
        ("f (MHz),A (dBm),B (dBm)\n100,-70,-71\n", "no column can be shown"),
        (
            "Frequency,25,MHz\nTrace 1,,dBm,-1,-1\nPoints,1\n100,-70\n",
            "line 2.*'dBm' cannot be shown",
        ),
        ("f (MHz),S21\n100,0.2\n", "'S-parameter' cannot be shown"),
        ("f (MHz),S11(REAL),S11(IMAG)\n100,0.2,0.1\n", "'S-parameter' cannot be shown"),
        ("f (MHz),Phase\n100,80\n", "'°' cannot be shown"),
        ("Units: GHz\nUnits: kHz\n100,30\n", "line 1 states 'GHz' and line 2 'kHz'"),
        ("1,2\noops,2\n3,4\n5,6", "line 2, column 1: 'oops'"),
        ("f,E\n,2\n3,4", "line 2, column 1: is empty"),
        ("f,E\nabout 1,2\n3,4", "line 2, column 1: 'about 1'"),
        ("f,E\n1,2\n3,4\n\n5,oops", "line 5, column 2: 'oops'"),
        ("1,2\n#REF!,2\n3,4", "line 2, column 1"),
        ("f,E\n1,5,2\n", "also the separator"),
        ("x," + ",".join("abcdeghijklmo") + "\n1" + ",2" * 13, "13 curves, and the limit is 12"),
    ],
)
def test_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, y_unit="dBµV/m")


@pytest.mark.parametrize(
    ("text", "x", "reading"),
    [
        ("100,5\n2e8,6\n", [1e-4, 200], "x taken in Hz"),
        ("f,Z,phase\n100,5,0\n2e8,6,0\n", [1e-4, 200], "Z, x taken in Hz"),
        ("100,5\n40000,6\n", [100, 40000], ""),
        ("f (MHz),Z\n100,5\n2e8,6\n", [100, 2e8], ""),
    ],
)
def test_bare_frequencies_that_reach_terahertz_are_in_hertz(tmp_path, text, x, reading):
    (tmp_path / "a.csv").write_text(text)
    points = read_overlay(tmp_path / "a.csv", x_unit="MHz", y_unit="Ω")
    assert (list(points.x), points.reading) == (pytest.approx(x), reading)


@pytest.mark.parametrize("options", ["MHz R 50", "S MHz", "S MA MHz"])
def test_touchstone_is_known_by_any_option_line(read, options):
    assert read(f"! saved\n# {options}\n1 0.5 0\n") == {"a": [1, 150]}


def test_a_heading_of_units_is_no_option_line(read):
    assert read("# MHz mA\n1 2\n", y_unit="A") == {"a": [1, 0.002]}


def test_a_comment_in_another_code_page(read):
    assert read("# 基板の測定\n100,4\n", encoding="shift_jis") == {"a": [100, 4]}


def test_megohms_or_milliohms(read):
    with pytest.raises(ValueError, match="'MOHM' is ambiguous"):
        read("F (MHZ),Z (MOHM)\n1,2")


def test_an_edited_file_is_read_anew(read):
    assert (read("1,2"), read("1,3")) == ({"a": [1, 2]}, {"a": [1, 3]})


PIECES = ["1", "2.5", "1e999", "1/0", "10k", "f", "x", "MHz", "(ohm)", "dB", "#", "-", '"', "DATA"]


@given(st.lists(st.sampled_from([*PIECES, *",,,; \t\n\n\n"]), max_size=40))
def test_any_text_gives_points_or_a_message(tmp_path_factory, pieces):
    path = tmp_path_factory.mktemp("any") / "a.csv"
    path.write_text("".join(pieces))
    try:
        outcome = all(p.x.size == p.y.size > 0 for p in read_curves(path, x_unit="MHz", y_unit="Ω"))
    except ValueError as error:
        outcome = str(error).startswith(str(path))
    assert outcome
