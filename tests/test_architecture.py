"""Each folder imports only what docs/architecture.md allows it, and light commands stay light."""

import ast
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import ttcrp

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "problem": set(),
    "formats": {"problem"},
    "datasets": {"problem", "formats"},
    "geodata": {"problem", "formats"},
    "generator": {"problem", "formats", "geodata", "solver.hours", "solver.ways"},
    "solver": {"problem", "formats"},
    "validators": {"problem"},
}
HEAVY = {"numba", "osmnx", "pandas", "matplotlib", "osmium", "dask"}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(folder):
    paths = (ROOT / folder).rglob("*.py")
    names = {name for path in paths for name in imported_names(path)}
    ours = {f"{name}." for name in names if name.split(".")[0] == "ttcrp"}
    allowed = tuple(f"ttcrp.{package}." for package in (folder, *MAY_IMPORT[folder]))
    assert ours
    assert {name for name in ours if not name.startswith(allowed)} == set()


def test_help_and_validate_load_no_heavy_library(tmp_path):
    solution = tmp_path / "idle.json"
    idle = ttcrp.Solution(routes=())
    ttcrp.write_solution(idle, solution, instance=ttcrp.read_instance("N-20-0"))
    for arguments in (["--help"], ["validate", "N-20-0", solution]):
        command = [sys.executable, "-X", "importtime", "-m", "ttcrp", *arguments]
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        loaded = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
        assert "typer" in loaded
        assert not loaded & HEAVY


def test_every_public_name_loads():
    names = [name for name in ttcrp.__all__ if name != "__version__"]
    assert [getattr(ttcrp, name).__name__ for name in names] == names
    assert ttcrp.__version__ == version("ttcrp")
