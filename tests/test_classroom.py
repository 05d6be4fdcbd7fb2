import nbformat

from pcbemc import catalog
from pcbemc.classroom import copy_notebooks


def test_a_copy_never_covers_a_students_work(tmp_path, capsys):
    (tmp_path / "01_curtis.ipynb").write_text("my work")
    copy_notebooks(tmp_path)
    assert (tmp_path / "01_curtis.ipynb").read_text() == "my work"
    assert "Kept" in capsys.readouterr().out
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        p.name for p in catalog.notebooks().values()
    ]
    assert b"Worked solution" in (tmp_path / "05_shim.ipynb").read_bytes()


def test_the_handout_has_the_questions_and_no_solutions(tmp_path):
    copy_notebooks(tmp_path, solutions=False)
    text = ""
    for path in tmp_path.iterdir():
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        text += "\n".join(cell.source for cell in notebook.cells)
    assert text.count("check_answer(") == 18
    assert "Worked solution" not in text
    assert "answer = " not in text
