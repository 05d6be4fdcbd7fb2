"""From a file's bytes to its text. Bytes that mean nothing matter only if they are used."""

import codecs
import os
import re
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MAX_BYTES = 20_000_000
BLANKS = " \t\n\xa0\u2009\u202f\u3000\u200b\ufeff\x1a"
UNREADABLE = "\N{REPLACEMENT CHARACTER}"

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")
_NOT_TEXT = "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"


@contextmanager
def reading(place: Path | str) -> Iterator[None]:
    """Turn any fault of the block into a `ValueError` that names the file, or a place in it."""
    try:
        yield
    except OSError as error:
        raise ValueError(f"{place}: cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def split_choice(path: str | Path) -> tuple[Path, str]:
    """The file, and what follows a # after its name. A name may itself hold a #."""
    text = str(path)
    for end in reversed([index for index, letter in enumerate(text + "#") if letter == "#"]):
        if os.path.isfile(text[:end]):  # noqa: PTH113 (Path.is_file raises on an impossible name)
            return Path(text[:end]), text[end + 1 :]
    return Path(text), ""


def read_text(path: Path) -> str:
    """The text, with newlines for line ends, and `UNREADABLE` for bytes that mean nothing."""
    if not path.is_file():
        raise ValueError("is not a file" if path.exists() else "no such file")
    if path.stat().st_size > MAX_BYTES:
        raise ValueError(f"larger than {MAX_BYTES / 1e6:g} MB, which is the limit")
    text = _decode(path.read_bytes())
    text = text.removeprefix("\ufeff").rstrip("\0\x1a")  # instruments pad the end
    if not text.strip(BLANKS + "\r"):
        raise ValueError("is empty")
    return _CONTROL_CHARACTER.sub(UNREADABLE, text).replace("\r\n", "\n").replace("\r", "\n")


def readable(text: str) -> str:
    """For text that is used, not ignored."""
    if UNREADABLE in text:
        raise ValueError(f"{reprlib.repr(text)} {_NOT_TEXT}")
    return text


def _decode(data: bytes) -> str:
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise ValueError("is a workbook or an archive, not text; save the sheet as CSV")
    if wide := _wide_encoding(data[:4096]):
        return data.decode(wide, "replace")
    start = data[:4096].decode("latin-1")
    if len(_CONTROL_CHARACTER.findall(start.rstrip("\0"))) > 2 + len(start) / 25:
        raise ValueError(_NOT_TEXT)
    # Each run of bytes beyond ASCII is decoded alone, as files are pasted together.
    return re.sub(rb"[\x80-\xff]+", lambda run: _decode_run(run[0]).encode(), data).decode()


def _wide_encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # begins as UTF-16's does
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    start = start.rstrip(b"\0")
    if start.count(0) > len(start) / 4:  # in UTF-16, half of each ASCII character is zero
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return ""


def _decode_run(run: bytes) -> str:
    try:
        return run.decode()
    except UnicodeError:
        # Western words have few accented letters in a row; a longer run is another script.
        return run.decode("cp1252", "replace") if len(run) < 4 else UNREADABLE * len(run)
