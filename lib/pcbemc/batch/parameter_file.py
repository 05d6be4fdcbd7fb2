"""Parameters from a YAML file."""

from pathlib import Path
from typing import Any

import yaml

from pcbemc.board.sheet import find_encoding, reading

MAX_BYTES = 100_000


def read_parameter_file(path: Path) -> dict[str, Any]:
    """Every value stays text until its parameter reads it: YAML would take 010 for 8."""
    with reading(path):
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"larger than the limit of {MAX_BYTES} bytes")
        text = path.read_text(encoding=find_encoding(path))
        try:
            if any(isinstance(event, yaml.AliasEvent) for event in yaml.parse(text)):
                raise ValueError("YAML aliases are not read; write the value out")
            node, content = yaml.compose(text), yaml.load(text, yaml.BaseLoader)
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            place = f"line {mark.line + 1}: " if mark else ""
            raise ValueError(f"{place}not YAML: {getattr(error, 'problem', error)}") from None
        if node is None or not isinstance(content, dict):
            raise ValueError("expected lines of the form `height: 62 mil`")
        seen = set()
        for key, _ in node.value:
            if key.value in seen:
                raise ValueError(f"line {key.start_mark.line + 1}: {key.value} is given twice")
            seen.add(key.value)
    return content
