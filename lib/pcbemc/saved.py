"""Notebook files: reading any of them, and leaving out what should not be kept or handed on."""

import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"
LIVE = {"pcbemc": "live"}  # the metadata of our sliders, and of the picture that they redraw
_OUR_ID = re.compile(r"[a-z_-]+-\d\d+")  # of a cell; those that Jupyter gives are hexadecimal


def read(path: Path) -> Any:
    """In the present format, in which every cell has an id."""
    import nbformat  # which takes seconds, and a kernel needs only the constants above

    try:
        with warnings.catch_warnings(action="ignore"):  # of the ids that it supplies
            notebook = nbformat.v4.upgrade(nbformat.reads(path.read_text("utf-8-sig"), 4))
            nbformat.validate(notebook, relax_add_props=True)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} is not a notebook: {str(error).splitlines()[0]}") from None
    return notebook


def to_bytes(notebook: Any) -> bytes:
    import nbformat

    return f"{nbformat.writes(notebook)}\n".encode()


def drop_sliders(notebook: Any) -> None:
    """They do not outlive their kernel, and would reopen as an error."""
    for cell in notebook["cells"]:
        if "outputs" in cell:
            cell["outputs"] = [
                each for each in cell["outputs"] if not (_is_live(each) and WIDGET in each["data"])
            ]


def has_tag(cell: Any, tags: Collection[str]) -> bool:
    return any(tag in tags for tag in cell["metadata"].get("tags", []))


def make_handout(notebook: Any) -> None:
    """Take out the solutions, and all trace of a teacher's work on the exercises."""
    worked_on = any(_is_live(each) for cell in notebook.cells for each in cell.get("outputs", []))
    cells, among_exercises = [], False
    for cell in notebook.cells:
        among_exercises |= "## Exercises" in cell.source or has_tag(cell, ["answer"])
        questions = re.findall(r"check_answer\(\s*[\"'](.+?)[\"']", cell.source)
        if not _OUR_ID.fullmatch(cell.id) and (among_exercises or questions):
            worked_on = True
        elif not has_tag(cell, ["solution"]):
            if has_tag(cell, ["answer"]):
                blank = f'check_answer("{"".join(questions[:1])}", None)'
                worked_on |= not cell.source.startswith(blank)
                cell.source = f"{blank}  # put your answer in place of None" * bool(questions)
                cell.outputs = []
            cells.append(cell)
    notebook.cells = cells
    notebook.metadata.pop("widgets", None)
    for cell in cells:
        if worked_on and cell.cell_type == "code":  # a slid picture may show an answer
            cell.outputs, cell.execution_count = [], None


def _is_live(output: Any) -> bool:
    return LIVE.items() <= output.get("metadata", {}).items()
