"""`run.json`: what a run did, and the digests of the files that it wrote."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pcbemc_lab.files import released_results, writing

RECORD = "run.json"
RECORD_FORMAT = 1


def read_record(folder: Path) -> dict[str, Any]:
    """What the run that filled `folder` recorded; empty if there was none, or it is not ours."""
    with suppress(OSError, ValueError, RecursionError):
        match record := json.loads((folder / RECORD).read_bytes()):
            case {"format": 1, "files": list(names)} if all(map(_is_plain, names)):
                return record
    return {}


def account_of_run(record: Mapping[str, Any]) -> dict[str, Any]:
    """The record without its entries about the files."""
    about_files = ("files", "sha256", "kept", "record_sha256")
    return {key: value for key, value in record.items() if key not in about_files}


def to_bytes(files: Mapping[str, bytes], record: Mapping[str, Any], kept: list[str]) -> bytes:
    """A kept file gets the digest of ours, so it stays the user's."""
    full = {"format": RECORD_FORMAT, **account_of_run(record), "files": sorted(files)}
    full["sha256"] = {name: writing.digest(files[name]) for name in sorted(files)}
    if kept:
        full["kept"] = kept
    full = json.loads(json.dumps(full, default=str))  # as it will be read
    full["record_sha256"] = _own_digest(full)
    return f"{json.dumps(full, indent=1, ensure_ascii=False)}\n".encode()


def is_edited(record: Mapping[str, Any]) -> bool:
    if "sha256" not in record:
        return released_results.has_added_entry(record)
    return record.get("record_sha256") != _own_digest(record)


def wrote(record: Mapping[str, Any], place: Path, path: Path) -> bool:
    """Whether the run whose record lies in `place` wrote the file, as it now is."""
    if isinstance(digests := record.get("sha256"), dict):
        return writing.matches(path.read_bytes(), [digests.get(path.name, "")])
    is_named = path.name in record.get("files", [])
    return is_named and released_results.is_untouched(path, place / RECORD)


def _own_digest(record: Mapping[str, Any]) -> str:
    entries = {key: value for key, value in record.items() if key != "record_sha256"}
    return writing.digest(json.dumps(entries, sort_keys=True).encode())


def _is_plain(name: object) -> bool:
    return isinstance(name, str) and bool(re.fullmatch(r"[^./\\][^/\\]*", name))
