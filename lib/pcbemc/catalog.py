"""The notebooks that ship with the package, by their short names."""

from functools import cache
from pathlib import Path

from pcbemc.validation import nearest_hint


@cache
def notebooks() -> dict[str, Path]:
    """In reading order: `03_holloway.ipynb` is "holloway"."""
    package = Path(__file__).parent
    folder = package / "notebooks"
    if not folder.is_dir():  # an editable install uses the checkout's own
        folder = package.parents[1] / "notebooks"
    return {path.stem[3:]: path for path in sorted(folder.glob("[0-9][0-9]_*.ipynb"))}


def short_name(text: str) -> str:
    """The short name for any of `holloway`, `03_holloway`, `notebooks/03_holloway.ipynb`."""
    name = Path(text).stem.lower().lstrip("0123456789_").replace("-", "_")
    if name not in notebooks():
        raise ValueError(f"there is no notebook {text!r}; {nearest_hint(name, notebooks())}")
    return name
