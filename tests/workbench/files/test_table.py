import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcbemc.validation import FieldError
from pcbemc_lab.files import quantities
from pcbemc_lab.files.table import open_table, split_cell

COLUMNS = {"name": None, "plane_spacing": "m", "loss": ""}
CLEAN = "name,plane_spacing,loss\nµ core,1.575 mm,0.02\n"


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        table = open_table(path, COLUMNS, required=["name", "plane_spacing"], max_rows=5)
        return {line: parsed(table.values(cells)) for line, cells in table.rows()}

    return read


def parsed(values):
    return [v if COLUMNS[k] is None else quantities.parse(v, COLUMNS[k]) for k, v in values.items()]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    assert read(CLEAN, encoding) == {2: ["µ core", 1.575e-3, 0.02]}


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (CLEAN.replace("\n", "\r"), 2),
        (CLEAN.replace("\n", ",,\r\n"), 2),
        (CLEAN.replace(",", "\t"), 2),
        (CLEAN.replace(",", ";").replace(".", ","), 2),
        ("sep=;\n" + CLEAN.replace(",", ";"), 3),
        ('"Rev" B; name, date\n\n,,\n' + CLEAN + ",,\n# the end\n", 5),
        ("name,plane_spacing,loss\n,[mm],-\nµ core,1.575,0.02\n", 3),
        ("name,Notes,plane_spacing（mm）,loss\nµ core,thin,１．５７５,0.02\n", 2),
        ("name (short),notes (optional),plane_spacing,loss\nµ core,,1.575 mm,0.02\n", 2),
        ("name,plane_spacing_mm,loss\nµ core,1.575,0.02\n", 2),
        ("name,plane_spacing in mm,loss\nµ core,1.575,0.02\n", 2),
        ("Units: mm\nname,plane_spacing,loss\nµ core,1.575,0.02\n", 3),
        ("name,plane_spacing,loss\n,,-\nµ core,1.575 mm,0.02\n", 3),
        ('name plane_spacing (mm) loss\n"µ core" 1.575 0.02\n', 2),
        (CLEAN + "name,plane_spacing,loss\n", 2),
        ("NAME, Plane\xa0Spacing (mm), Loss [%]\nµ core\xa0, 1.575, 2\n", 2),
        ("name,plane_spacing [mil],loss (-)\nµ core,1575\xa0µm,2e-2\n", 2),
        ('name,"plane_spacing\n(um)",loss\nµ core,"1,575.0",0.02\n', 3),
        ('name,plane_spacing,loss\nµ core,"1,575 mm","0,02"\n', 2),
    ],
)
def test_layouts(read, text, line):
    assert read(text) == {line: ["µ core", 1.575e-3, 0.02]}


def test_line_numbers_count_quoted_newlines(read):
    rows = read('name,plane_spacing\r\n"a\r\nb",1\r\n\r\n#2,2\r\n')
    assert rows == {2: ["a\nb", 1], 5: ["#2", 2]}


@pytest.mark.parametrize(
    "rows",
    [
        'name,plane_spacing,loss\na,"1,000",0.5',
        "name;plane_spacing;loss\na;1.000;0,5",
        "name;plane_spacing;loss\na;1,000;0.5",
        "name;plane_spacing;loss\n1,5 V rail;1,000;0",  # a name proves nothing
        "name\tplane_spacing\tloss\na\t1.000\t0,5\nb\t1\t0.5",
    ],
)
def test_ambiguous_numbers(read, rows):
    with pytest.raises(FieldError, match=r"plane_spacing: .* ambiguous.*thousands"):
        read(rows)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("\ufeff\n \n", "is empty"),
        (b"PK\x03\x04abc", "save the sheet as CSV"),
        (bytes(range(256)), "not text"),
        ("a,b\n1,2\n", "cannot find a header"),
        ("name,plane_spacing\n", "no rows"),
        ("name,loss\na,1\n", "line 1: missing column plane_spacing"),
        ("name,plane_spaceing\na,1\n", "line 1, column 2: .*did you mean 'plane_spacing'"),
        ("name,plane_spacing,Plane Spacing\na,1,1\n", "column plane_spacing: appears twice"),
        ("name,plane_spacing (thous)\na,1\n", "line 1, column 2: unknown name"),
        ("name,plane_spacing (nH)\na,1\n", "line 1, column plane_spacing: wrong unit 'nH'"),
        ('name,plane_spacing\na,1\n"b,1\n"c",1\n', "line 3: a stray or unclosed quote"),
        ("name,plane_spacing\n" + "a,1\n" * 6, "more than 5 rows"),
    ],
)
def test_faults_of_the_file(read, content, message):
    with pytest.raises(ValueError, match=rf"t\.csv: .*{message}") as caught:
        read(content)
    assert "\n" not in str(caught.value)


def test_an_overlong_line_is_refused(read):
    with pytest.raises(ValueError, match="line 2: over 200000 characters"):
        read("title\n" + "name," * 50_000)


def test_inch_marks_and_quotes_within_cells_join_no_lines(read):
    assert read('name,plane_spacing\nrev "A,1\nb,2"\n') == {2: ['rev "A', 1], 3: ["b", 0.0508]}


def test_another_code_page_matters_only_in_text_that_is_used(read):
    text = "Плата\nname,plane_spacing,notes\na,1,верхний слой\n"
    assert read(text, "cp1251") == {3: ["a", 1]}
    with pytest.raises(FieldError, match=r"name: .*save it as UTF-8"):
        read(text.replace("\na,", "\nплата,"), "cp1251")


def test_files_in_two_encodings_pasted_together(read):
    rows = read(CLEAN.encode() + "é,35 µm,0".encode("cp1252"))
    assert rows == {2: ["µ core", 1.575e-3, 0.02], 3: ["é", 35e-6, 0]}


def test_one_message_lists_every_fault_of_a_header(read):
    with pytest.raises(ValueError, match=r"'nme'.*loss: wrong unit.*twice.*'colour'.*missing"):
        read("nme,plane_spacing,loss (mm),plane_spacing,colour\na,1,1,1,1\n")


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr("pcbemc_lab.files.parsing.text.MAX_BYTES", 10)
    with pytest.raises(ValueError, match="larger than"):
        read(CLEAN)


def test_missing_file_and_folder(tmp_path):
    for path, message in [(tmp_path / "no.csv", "no such file"), (tmp_path, "is not a file")]:
        with pytest.raises(ValueError, match=message):
            open_table(path, COLUMNS, required=[], max_rows=1)


def test_a_decimal_comma_that_splits_a_cell(read):
    with pytest.raises(FieldError, match="also the separator"):
        read("name,plane_spacing,loss\na,1,5 mm,0.02\n")


@given(st.floats(-1e9, 1e9), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_numbers(value, marks):
    text = f"{value:,.3f}".translate(str.maketrans(",.", marks))
    number, unit = split_cell(f"{text} mm", marks[1])
    assert (float(number), unit) == (round(value, 3), "mm")
