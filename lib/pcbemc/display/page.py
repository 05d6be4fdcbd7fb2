"""A running notebook: its parameters, the figures and tables that it shows, and their export."""

import inspect
import platform
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from IPython.display import Markdown, display
from threadpoolctl import threadpool_limits

from pcbemc import markup, outputs, parameters
from pcbemc.display import export, overlay, style
from pcbemc.display.checks import Check, Correction
from pcbemc.display.explorer import Explorer
from pcbemc.display.picture import SCREEN_DPI, Picture
from pcbemc.validation import nearest_hint, one_of

KINDS = ("computed", "model of a measurement", "drawing")
_PACKAGES = ("pcbemc", "numpy", "scipy", "matplotlib", "schemdraw", "papermill")


class Page:
    """Reads the notebook's parameters in `namespace`, and puts them back in SI units.

    With a `figure_folder` it is a batch run: there are no sliders, and `finish` writes the files.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self.name, self.known = name, parameters.of_notebook(name)
        names = [*self.known, *_injected_names(namespace)]
        self.values = parameters.read_all(self.known, {key: namespace[key] for key in names})
        namespace.update(self.values)
        self.changes = parameters.changes(self.known, self.values)
        # A name changes no figure. With no-break spaces, a line ends only between two changes.
        entries = [f"{key} = {text}" for key, text in self.changes.items() if key != "name"]
        listed = ", ".join(entry.replace(" ", "\N{NO-BREAK SPACE}") for entry in entries)
        self.stamp = f"Changed from the defaults: {listed}" if listed else ""
        self.overlays: dict[str, str] = dict(self.values["overlays"])
        self.explorers: dict[str, Explorer] = {}
        self.results: dict[str, Any] = {}  # go into the run's record
        self._formats = parameters.read_formats(self.values["figure_formats"])
        self._folder = Path(self.values["figure_folder"]) if self.values["figure_folder"] else None
        self._figures: dict[str, dict[str, Any]] = {}
        self._files: dict[str, bytes] = {}
        if self._folder:
            outputs.refuse_to_cover_the_paper(self._folder, self.changes)
        style.use()
        # Our matrices are small: one thread is quicker, and sums in the same order on every run.
        threadpool_limits(1)

    def show(
        self,
        plot: Callable[..., object],
        figure: int | str,
        caption: str,
        *,
        kind: str = "computed",
        sliders: Sequence[str] = (),
        bind: Mapping[str, str] | None = None,
        **layout: Any,
    ) -> None:
        """Draw `plot`, with a slider for each of its arguments that is a parameter.

        `figure` is the paper's number, or a name for a figure of our own. `sliders`
        names more parameters, for a `plot` that takes **keywords. `bind` says which parameter an
        argument of another name stands for. `layout` goes to `Picture`.
        """
        stem = figure if isinstance(figure, str) else f"fig{figure:02d}"
        names = [*inspect.signature(plot).parameters, *sliders]
        source = {name: name for name in names} | dict(bind or {})
        used = {argument: self.known[key] for argument, key in source.items() if key in self.known}
        arguments = {argument: self.values[each.name] for argument, each in used.items()}
        picture = Picture(plot, stamp=self.stamp, overlay=self._overlay(stem), **layout)
        picture.plot(arguments)

        bundle: dict[str, Any] = {"text/plain": export.summary(export.columns_of(picture.panels))}
        if self._folder or not used:
            files = picture.files(list(dict.fromkeys(["png", *self._formats])))
            bundle["image/png"] = files["png"]
            wanted = [suffix for suffix in files if suffix in (*self._formats, "csv")]
            self._files |= {f"{stem}.{each}": files[each] for each in wanted}
        else:
            explorer = self.explorers[stem] = Explorer(picture, used, arguments)
            bundle = explorer.widget._repr_mimebundle_() | bundle
            bundle["image/png"] = bytes(explorer.image.value)
        bundle["text/plain"] = f"{stem}\n{bundle['text/plain']}".strip()
        width = round(picture.figure.get_figwidth() * SCREEN_DPI)
        display(bundle, raw=True, metadata={"image/png": {"width": width}})

        self.say(caption if isinstance(figure, str) else f"**Fig. {figure}** ({kind}). {caption}")
        if stem not in self.explorers:  # which shows its own
            for note in picture.notes:
                self.say(markup.as_text(note))
        one_of("kind", kind, KINDS)
        self._figures[stem] = {"kind": kind, "caption": caption, "notes": picture.notes}

    def say(self, markdown: str) -> None:
        display(Markdown(markdown))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        self.say(markup.table(header, rows))

    def checks(self, *statements: Check) -> None:
        rows = [statement.row() for statement in statements]
        self.results["checks"] = rows
        self.say(markup.checks_table(rows))

    def corrections(self, *corrections: Correction) -> None:
        rows = [astuple(correction) for correction in corrections]
        self.results["corrections"] = rows
        self.say(markup.corrections_table(rows))

    def finish(self) -> None:
        """In a batch run, write all files at once, so that a failed run writes none."""
        for key in self.overlays:
            stem = key.partition(":")[0]
            if stem not in self._figures:
                raise ValueError(
                    f"overlays: no figure {stem!r}; {nearest_hint(stem, self._figures)}"
                )
        if self._folder:
            settings = parameters.OUTPUT_SETTINGS
            versions = {package: version(package) for package in _PACKAGES}
            record = {
                "notebook": self.name,
                "changed": self.changes,
                "parameters": {k: v for k, v in self.values.items() if k not in settings},
                "versions": {"python": platform.python_version()} | versions,
                "figures": dict(sorted(self._figures.items())),
            }
            outputs.publish(self._files, record | self.results, self._folder)

    def _overlay(self, stem: str) -> Callable[..., list[str]]:
        files = {}
        for key, path in self.overlays.items():
            name, _, panel = key.partition(":")
            if name == stem:
                files[int(panel) if panel.isdecimal() else 0 if panel else 1] = path
        return partial(overlay.add_points, files=files)


def _injected_names(namespace: Mapping[str, Any]) -> list[str]:
    """What papermill assigned. It only warns of a misspelt name, and we want an error."""
    cells = [source for source in namespace.get("In", []) if source.startswith("# Parameters\n")]
    return re.findall(r"^(\w+) = ", cells[-1], re.MULTILINE) if cells else []
