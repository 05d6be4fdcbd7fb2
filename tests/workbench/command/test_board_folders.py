import re
import unicodedata
from unittest.mock import patch

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pcbemc_lab.command.board_folders import assign_folders, folder_name
from pcbemc_lab.files import results_folder


def put(out, folder, name):
    results_folder.publish(
        {}, {"parameters": {"name": name}, "fingerprint": "earlier"}, out / folder
    )


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("Carte mère B", "carte-mere-b"),
        ("电源板 v2", "电源板-v2"),
        ("Новый Блок", "новый-блок"),
        ("제어 보드", "제어-보드"),
        ("मुख्य बोर्ड", "मुख्य-बोर्ड"),
        ("ﾎﾞｰﾄﾞ／１", "ボード-1"),
        ("a\u202e/../b\u3164❤️", "a-b"),
        ("NUL", "nul-board"),
        ("com¹", "com1-board"),
        ("..", "board"),
    ],
)
def test_a_folder_keeps_the_letters_of_its_name(name, folder):
    assert folder_name(name) == folder


def test_letters_that_the_file_system_lacks_are_left_out():
    with patch("sys.getfilesystemencoding", return_value="ascii"):
        assert folder_name("电源板 v2") == "v2"


@given(st.text(max_size=200))
@example("\U00020000" * 200)
def test_any_name_makes_a_safe_folder_name(name):
    folder = folder_name(name)
    assert 0 < len(f"{folder}-10000".encode()) <= 255
    assert not re.match("-", folder)
    assert all(each == "-" or unicodedata.category(each)[0] in "LMN" for each in folder)


def test_names_that_a_file_system_may_confuse_get_folders_of_their_own(tmp_path):
    names = ["Блок й", "блок и\N{COMBINING BREVE}", "блок-й-2"]
    assert assign_folders(names, tmp_path) == ["блок-й", "блок-й-2", "блок-й-2-2"]


def test_a_board_keeps_its_folder_from_version_0_1_in_any_order(tmp_path):
    put(tmp_path, "board", "电源板")
    put(tmp_path, "board-2", "控制板")
    names = ["?", "控制板", "新板", "电源板"]
    assert assign_folders(names, tmp_path) == ["board-3", "board-2", "新板", "board"]


def test_a_copy_that_was_put_aside_is_left_alone(tmp_path):
    put(tmp_path, "before", "main")
    assert assign_folders(["main"], tmp_path) == ["main"]


@pytest.mark.parametrize("archive", ["main-20261220", "main-2026", "main-1"])
def test_a_released_folder_archived_under_a_number_is_left_alone(tmp_path, archive):
    put(tmp_path, archive, "main")
    assert assign_folders(["main"], tmp_path) == ["main"]


def test_a_renamed_folder_is_left_alone_even_under_a_name_that_we_might_give(tmp_path):
    record = {"parameters": {"name": "main"}, "fingerprint": "earlier", "folder": "main"}
    results_folder.publish({}, record, tmp_path / "main-2")
    assert assign_folders(["main", "main"], tmp_path) == ["main", "main-3"]
    (tmp_path / "main-2").rename(tmp_path / "main")
    assert assign_folders(["Main", "main"], tmp_path) == ["main-2", "main"]


def test_a_new_board_does_not_take_the_folder_of_one_that_is_gone(tmp_path):
    put(tmp_path, "rev-a", "Rev A+")
    assert assign_folders(["Rev A-"], tmp_path) == ["rev-a-2"]
