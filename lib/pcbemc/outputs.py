"""Folders of results, which are replaced whole or not at all."""

import csv
import io
import json
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

RECORD = "run.json"
RECORD_FORMAT = 1


def publish(files: Mapping[str, bytes], record: Mapping[str, Any], folder: Path) -> None:
    """Make `folder` hold `files` and their record, and whatever the user put there."""
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    record = {"format": RECORD_FORMAT, **record, "files": sorted(files)}
    text = json.dumps(record, indent=1, ensure_ascii=False) + "\n"
    ours = {*read_record(folder).get("files", []), *files, RECORD}
    work = Path(tempfile.mkdtemp(prefix=".pcbemc-", dir=folder.parent))
    new, old = work / "new", work / "old"
    try:
        if folder.exists():
            shutil.copytree(
                folder, new, symlinks=True, ignore=lambda at, _: ours if Path(at) == folder else ()
            )
        new.mkdir(exist_ok=True)
        for name, content in {**files, RECORD: text.encode()}.items():
            (new / name).write_bytes(content)
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(work)


def read_record(folder: Path) -> dict[str, Any]:
    """What the run that filled `folder` recorded; empty if there was none."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def refuse_to_cover_the_paper(folder: Path, changes: Mapping[str, str]) -> None:
    if changes and read_record(folder).get("changed") == {}:
        raise ValueError(
            f"{folder} holds the paper's figures, and this run changes {', '.join(changes)}; "
            "choose another folder"
        )


def write_whole(path: Path, content: bytes) -> None:
    """Replace one file in a single step."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".pcbemc-", dir=path.parent) as work:
        draft = Path(work, path.name)
        draft.write_bytes(content)
        draft.replace(path)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 CSV with seven significant digits, in which no text can be taken for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode()


def _cell(value: object) -> str:
    if isinstance(value, str):
        value = value.replace("\r", " ")
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None or value != value else f"{value:.7g}"
