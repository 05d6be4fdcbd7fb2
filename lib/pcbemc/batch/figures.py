"""`pcbemc figures` and `pcbemc refresh`."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pcbemc import catalog, outputs, parameters
from pcbemc.batch import gallery
from pcbemc.batch.runner import Run, RunError, Runner, notebook_bytes, read_notebook

PAPER_FOLDER, CHANGED_FOLDER = Path("figures"), Path("figures-changed")


def regenerate(
    names: Sequence[str],
    given: Mapping[str, Any],
    *,
    out: Path | None = None,
    formats: str = "png",
    jobs: int | None = None,
) -> bool:
    """Write `<out>/<name>/` for each notebook. Returns whether all succeeded."""
    names = list(dict.fromkeys(map(catalog.short_name, names))) or list(catalog.notebooks())
    parameters.read_formats(formats)
    values = _share_out(names, given)
    changes = {
        name: parameters.changes(parameters.of_notebook(name), values[name]) for name in names
    }
    out = out or (CHANGED_FOLDER if any(changes.values()) else PAPER_FOLDER)
    for name in names:
        outputs.refuse_to_cover_the_paper(out / name, changes[name])
    out.mkdir(parents=True, exist_ok=True)

    finished = 0
    try:
        with Runner(jobs) as runner:
            requests = {name: values[name] | {"figure_formats": formats} for name in names}
            for name, run in _run_all(runner, requests):
                # Again, as someone may have edited the notebook's own parameters cell.
                outputs.refuse_to_cover_the_paper(out / name, run.record["changed"])
                outputs.publish(run.files, run.record, out / name)
                finished += 1
    finally:
        if finished:
            gallery.write_gallery(out)
    print(f"{finished} of {len(names)} notebooks written to {out}")
    return finished == len(names)


def refresh(jobs: int | None = None, names: Sequence[str] = ()) -> bool:
    """Store new outputs in the checkout's notebooks, figures and reproduction page."""
    root = catalog.CHECKOUT
    if root is None:
        raise ValueError("refresh needs a checkout, installed with `pip install -e .`")
    names = list(map(catalog.short_name, names)) or list(catalog.notebooks())
    for name in names:
        path, notebook = catalog.notebooks()[name], read_notebook(name)
        cell = parameters.parameters_cell(notebook)
        parameters.declared_in(cell.source)  # so that a faulty line is not stored
        cell.metadata["as_published"] = cell.source.splitlines()
        outputs.write_whole(path, notebook_bytes(notebook))
    with Runner(jobs) as runner:
        runs = dict(_run_all(runner, {name: {} for name in names}))
    if len(runs) < len(names):
        return False
    for name, run in runs.items():
        outputs.publish(run.files, run.record, root / PAPER_FOLDER / name)
        outputs.write_whole(catalog.notebooks()[name], _stored(run.notebook))
    gallery.write_gallery(root / PAPER_FOLDER)
    page = gallery.reproduction_page(root / PAPER_FOLDER)
    outputs.write_whole(root / "docs" / "reproduction.md", page.encode())
    return True


def _share_out(names: Sequence[str], given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Each notebook takes the parameters that it has; each parameter needs a taker."""
    known = {name: parameters.of_notebook(name) for name in names}
    for setting, flag in zip(parameters.OUTPUT_SETTINGS, ("--out", "--format"), strict=True):
        if setting in given:
            raise ValueError(f"{setting} is for plain papermill; here, use {flag}")
    parameters.refuse_unknown(given, {key: None for each in known.values() for key in each})
    if given.get("overlays") and len(names) > 1:
        raise ValueError("overlays name figures of one notebook; give its name")
    for path in known[names[0]]["overlays"].read(given.get("overlays", {})).values():
        if not Path(path).is_file():
            raise ValueError(f"overlays: no file {path!r}")
    return {
        name: {key: each[key].read(value) for key, value in given.items() if key in each}
        for name, each in known.items()
    }


def _run_all(
    runner: Runner, requests: Mapping[str, Mapping[str, Any]]
) -> Iterator[tuple[str, Run]]:
    """The runs that succeed. The others are reported."""

    def attempt(name: str) -> Run | RunError:
        try:
            return runner.run(name, requests[name])
        except RunError as error:
            return error

    print(f"Running {', '.join(requests)}", flush=True)
    results = zip(requests, runner.map(attempt, requests), strict=True)
    for number, (name, run) in enumerate(results, start=1):
        if isinstance(run, RunError):
            print(f"pcbemc: {name}: {run}", file=sys.stderr, flush=True)
            continue
        figures = run.record["figures"]
        print(f"[{number}/{len(requests)}] {name}: {len(figures)} figures", flush=True)
        for stem, figure in figures.items():
            for note in figure["notes"]:
                print(f"      {stem}: {note}", flush=True)
        yield name, run


def _stored(notebook: Any) -> bytes:
    notebook.cells = [cell for cell in notebook.cells if cell.id != "injected-parameters"]
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(code, start=1):
        for holder in (cell, *cell.outputs):
            if "execution_count" in holder:
                holder.execution_count = count
    return notebook_bytes(notebook)
