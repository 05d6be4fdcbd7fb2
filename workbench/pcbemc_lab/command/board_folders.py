"""Which folder of results belongs to which board."""

import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

from pcbemc_lab.files import results_folder

_MOST_LETTERS = 60  # at four bytes each, with a suffix, still under the usual 255
_DEVICE_NAMES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")  # no folder on Windows
_INVISIBLE = re.compile(r"FILLER|VARIATION SELECTOR|GRAPHEME JOINER|VOWEL INHERENT")


def folder_name(name: str) -> str:
    """Lower-case letters, digits and hyphens. Latin letters lose their accents.

    Other scripts keep their letters, if this file system's encoding has them.
    """
    text = unicodedata.normalize("NFKC", name.replace("\N{MICRO SIGN}", "")).casefold()
    kept = ""
    for character in text:
        kept += _in_ascii(character) or (character if _is_safe(character, kept[-1:]) else "")
    return _hyphenated(unicodedata.normalize("NFC", kept))


def assign_folders(names: Sequence[str], out: Path) -> list[str]:
    """For each board the folder that it had, or else one that no other board or kind of run has."""
    earlier = _earlier_folders(out, len(names))
    found = [earlier[name].pop(0) if earlier.get(name) else None for name in names]
    taken = set(found)
    suffixes: dict[str, Iterator[int]] = defaultdict(lambda: count(2))

    def new_folder(name: str) -> str:
        folder = base = folder_name(name)
        while folder in taken or not _is_free(out / folder):
            folder = f"{base}-{next(suffixes[base])}"
        taken.add(folder)
        return folder

    return [folder or new_folder(name) for name, folder in zip(names, found, strict=True)]


def _earlier_folders(out: Path, board_count: int) -> dict[str, list[str]]:
    """By the board's name. A copy that a user has put aside under another name is left out."""
    folders = defaultdict(list)
    paths = sorted(out.glob("*"), key=lambda each: (len(each.name), each.name))
    for path in (each for each in paths if not each.is_symlink()):
        match results_folder.read_record(path):
            case {"fingerprint": _, "parameters": {"name": str(name)}} as record:
                if "folder" in record:
                    is_its_own = path.name == record["folder"]
                else:
                    is_its_own = _is_as_released(path.name, name, board_count + len(paths))
                if is_its_own:
                    folders[name].append(path.name)
    return folders


def _is_as_released(folder: str, name: str, highest_suffix: int) -> bool:
    """Their records do not name the folder, and version 0.1 kept only a name's ASCII letters."""
    bases = (folder_name(name), _hyphenated(_in_ascii(name)))
    base, _, suffix = folder.rpartition("-")
    is_numbered = base in bases and suffix.isdecimal() and 2 <= int(suffix) <= highest_suffix
    return folder in bases or is_numbered


def _is_free(folder: Path) -> bool:
    return not (
        folder.is_symlink() or folder.is_file() or (folder / results_folder.RECORD).exists()
    )


def _in_ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def _is_safe(character: str, previous: str) -> bool:
    """A visible letter or digit, or a mark on one, such as a vowel sign."""
    is_mark = unicodedata.category(character) in ("Mn", "Mc") and not previous.isascii()
    return (
        (character.isalnum() or is_mark)
        and not _INVISIBLE.search(unicodedata.name(character, ""))
        and bool(character.encode(sys.getfilesystemencoding(), "ignore"))
    )


def _hyphenated(text: str) -> str:
    words = re.findall(r"[a-z0-9\x80-\U0010ffff]+", text)
    plain = "-".join(words)[:_MOST_LETTERS].strip("-") or "board"
    return f"{plain}-board" if _DEVICE_NAMES.fullmatch(plain) else plain
