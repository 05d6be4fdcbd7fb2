"""`pcbemc lab` and `pcbemc show`: the notebooks in a browser."""

import json
import os
import tempfile
from collections.abc import Collection
from importlib.util import find_spec
from pathlib import Path

from pcbemc import catalog, outputs

LOOPBACK = "127.0.0.1"


def open_lab(folder: Path | None, *, solutions: bool, port: int | None, browser: bool) -> None:
    if folder is None and not solutions:
        folder = Path("pcbemc-handout")
    if folder is None and catalog.CHECKOUT is None:  # installed files are not for editing
        folder = Path("pcbemc-notebooks")
    if folder is not None:
        copy_notebooks(folder, solutions=solutions)

    from jupyterlab.labapp import LabApp

    os.chdir(folder or catalog.FOLDER)
    arguments = _server_arguments("ServerApp", port, browser)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # usual in a container, and Jupyter would stop
        print("Running as root: whoever has the address with the token can run code as root.")
        arguments.append("--allow-root")
    LabApp.launch_instance(arguments)


def show(name: str, *, port: int | None, browser: bool) -> None:
    name = catalog.short_name(name)
    if find_spec("voila") is None:
        raise ValueError("show needs Voilà; install it with: pip install voila")

    from voila.app import Voila

    with tempfile.TemporaryDirectory(prefix="pcbemc-") as folder:
        path = Path(folder, catalog.notebooks()[name].name)
        path.write_bytes(_without(name, tags={"answer", "notebook-only"}))
        # Unlike JupyterLab, Voilà asks for a token only when told to.
        Voila.launch_instance([str(path), "--token", *_server_arguments("Voila", port, browser)])


def copy_notebooks(folder: Path, *, solutions: bool = True) -> None:
    """Copy those that are missing. One that is there may hold a student's work."""
    for name, source in catalog.notebooks().items():
        target = folder / source.name
        if os.path.lexists(target):
            print(f"Kept {target}, which was there already")
        else:
            outputs.write_whole(target, _without(name, tags=() if solutions else {"solution"}))
            print(f"Copied {target}")


def _without(name: str, tags: Collection[str]) -> bytes:
    notebook = json.loads(catalog.notebooks()[name].read_bytes())
    notebook["cells"] = [
        cell for cell in notebook["cells"] if not set(tags) & set(cell["metadata"].get("tags", []))
    ]
    return f"{json.dumps(notebook, indent=1, ensure_ascii=False)}\n".encode()


def _server_arguments(application: str, port: int | None, browser: bool) -> list[str]:
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # over a stale kernelspec of the user's
    arguments = [f"--{application}.ip={LOOPBACK}"]
    return arguments + [f"--port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
