"""The package as a stranger gets it, and the rules of its layout."""

import ast
import os
import subprocess
import sys
import tomllib
from urllib.request import urlopen

import pytest
import yaml

from pcbemc import outputs
from running import ROOT, serving

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LAYERS = [
    *("validation", "units", "geometry", "numerics", "exact", "solver", "planar", "papers"),
    *("board", "catalog", "spellings", "declarations", "parameters", "outputs", "saved", "markup"),
    *("display", "batch", "contents", "classroom", "cli"),
]


def test_a_module_imports_only_from_earlier_layers_and_physics_draws_nothing():
    package = ROOT / "lib" / "pcbemc"
    for index, layer in enumerate(LAYERS):
        for path in [*package.glob(f"{layer}.py"), *package.glob(f"{layer}/**/*.py")]:
            imported = set()
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                    imported |= {
                        tuple((prefix + alias.name).split(".")[:2]) for alias in node.names
                    }
            assert {name[1] for name in imported if name[0] == "pcbemc"} <= {
                *LAYERS[: index + 1]
            }, path
            if index <= LAYERS.index("papers"):
                others = {name[0] for name in imported} - sys.stdlib_module_names
                assert others <= {"pcbemc", "numpy", "scipy", "threadpoolctl"}, path


def test_the_conda_environment_lists_what_the_package_needs():
    *listed, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    needed = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["show"]]
    expected = [f"python{PROJECT['requires-python']}", *needed, "pip"]
    assert [each.replace("_", "-") for each in listed] == expected
    assert pip == {"pip": ["--editable .[test]"]}  # pytest, nbval and the rest


@pytest.mark.skipif(
    not os.environ.get("CI"), reason="installs from the network; set CI=true to run"
)
def test_the_wheel_works_in_a_clean_environment(tmp_path):
    def run(*command):
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=900)
        assert result.returncode == 0, result.stderr
        return result

    uv = (sys.executable, "-m", "uv")
    run(*uv, "build", ROOT, "--out-dir", "dist")  # the wheel is built from the source archive
    run(*uv, "venv", "--python", sys.executable, "env")
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    run(*uv, "pip", "install", "--python", "env", "--constraint", ROOT / "constraints.txt", wheel)
    command = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin") / "pcbemc"

    run(command, "figures", "broyde")
    assert len(outputs.read_record(tmp_path / "figures/broyde")["figures"]) == 9
    header, *rows = (ROOT / "examples/boards.csv").read_bytes().splitlines()
    (tmp_path / "one.csv").write_bytes(header + b"\n" + rows[-1])
    run(command, "boards", "one.csv", "--out", "boards")
    assert (tmp_path / "boards/bare-thin-core/report.html").exists()
    with serving([command, "lab"], tmp_path) as (address, token):
        listing = urlopen(f"{address}/api/contents?token={token}", timeout=60).read()
    assert b"06_return_current.ipynb" in listing
    assert (tmp_path / "pcbemc-notebooks/06_return_current.ipynb").exists()
