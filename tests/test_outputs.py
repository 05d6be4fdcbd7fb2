import csv
from pathlib import Path

import pytest

from pcbemc import outputs
from running import contents


def test_a_new_run_replaces_our_files_and_keeps_the_users(tmp_path):
    folder = tmp_path / "shim"
    outputs.publish({"a.png": b"old", "stale.pdf": b"old"}, {}, folder)
    (folder / "notes").mkdir()
    (folder / "notes" / "a.png").write_bytes(b"mine")
    outputs.publish({"a.png": b"new"}, {"changed": {}}, folder)
    files = contents(tmp_path)
    assert files.keys() == {"shim/a.png", "shim/run.json", "shim/notes/a.png"}
    assert (files["shim/a.png"], files["shim/notes/a.png"]) == (b"new", b"mine")
    assert outputs.read_record(folder) == {"format": 1, "changed": {}, "files": ["a.png"]}


@pytest.mark.parametrize(
    ("method", "failing_call"), [("write_bytes", 2), ("rename", 1), ("rename", 2)]
)
def test_an_interruption_at_any_step_leaves_the_old_folder_whole(
    tmp_path, monkeypatch, method, failing_call
):
    outputs.publish({"a": b"old", "b": b"old"}, {}, tmp_path / "out")
    before, real, calls = contents(tmp_path), getattr(Path, method), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == failing_call:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises(KeyboardInterrupt):
        outputs.publish({"a": b"new", "b": b"new"}, {}, tmp_path / "out")
    assert contents(tmp_path) == before
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_text_is_no_formula_and_numbers_stay_numbers():
    row = ["=1+1", " @SUM(A1)", "+x", "-x", "a,b", -1.23456789, None, float("nan")]
    (read,) = csv.reader(outputs.csv_bytes([row]).decode().splitlines())
    assert read == ["'=1+1", "' @SUM(A1)", "'+x", "'-x", "a,b", "-1.234568", "", ""]
