"""The notebooks that ship with the package, by their short names."""

from functools import cache
from pathlib import Path

from pcbemc.validation import nearest_hint

_PACKAGE = Path(__file__).parent
# A wheel carries the notebooks inside the package; an editable install uses the checkout's own.
CHECKOUT = None if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parents[1]
FOLDER = (CHECKOUT or _PACKAGE) / "notebooks"


@cache
def notebooks() -> dict[str, Path]:
    """In reading order: `03_holloway.ipynb` is "holloway"."""
    return {path.stem[3:]: path for path in sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))}


def short_name(text: str) -> str:
    """The short name for any of `holloway`, `03_holloway`, `notebooks/03_holloway.ipynb`."""
    name = Path(text).stem.lower().lstrip("0123456789_").replace("-", "_")
    if name not in notebooks():
        raise ValueError(f"there is no notebook {text!r}; {nearest_hint(name, notebooks())}")
    return name
