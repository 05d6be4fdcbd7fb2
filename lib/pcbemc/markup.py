"""Markdown, for the notebooks and for the pages generated from them."""

import re
from collections.abc import Iterable, Sequence


def as_text(text: str) -> str:
    """A user's text, which neither Markdown, HTML nor MathJax will take for markup."""
    escaped = re.sub(r"[^\w ,]|_", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    # MathJax reads the rendered page, but does not look for a formula across elements.
    return re.sub(r"&#(36|92);", r"<span>\g<0></span>", escaped)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, [":--"] * len(header), *rows]
    cells = ([str(cell).replace("|", "&#124;") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def checks_table(rows: Iterable[Sequence[str]]) -> str:
    marked = [[f"**{cell}**" if cell == "differs" else cell for cell in row] for row in rows]
    return table(["Where", "What", "Stated", "Ours", "Verdict", "Assuming"], marked)


def corrections_table(rows: Iterable[Sequence[str]]) -> str:
    return table(["Where", "As given", "As we use it", "Evidence"], rows)
