"""Everything in examples/ runs as a reader would run it: alone, in an empty folder."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ttcrp.bench import run_campaign

FOLDER = Path(__file__).parents[1] / "examples"
EXAMPLES = sorted(FOLDER.glob("*.py"))
MUST_PRINT = {
    "online_policy": "when stuck: ",
    "own_region": "Valid: True",
    "own_solver": "mine: valid",
    "week_of_orders": "Valid: True. 0 unserved of 12",
}


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.stem)
def test_an_example_runs_and_says_what_it_did(script, tmp_path):
    run = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.strip()
    assert MUST_PRINT.get(script.stem, "") in run.stdout


def test_every_cell_of_the_notebook_runs_and_shows_itself(tmp_path):
    """In IPython's own shell, as Jupyter runs it, but with no server."""
    cells = json.loads((FOLDER / "tour.ipynb").read_text(encoding="utf-8"))["cells"]
    program = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell
shell, shown = InteractiveShell.instance(), []
for source in json.load(sys.stdin):
    done = shell.run_cell(source)
    done.raise_error()
    shown.append(sorted(shell.display_formatter.format(done.result)[0].keys() - {"text/plain"}))
print(json.dumps(shown))
"""
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    printed = subprocess.check_output(
        [sys.executable, "-c", program],
        input=json.dumps(sources),
        env=os.environ | {"IPYTHONDIR": str(tmp_path)},
        text=True,
    )
    expected = [["image/png" if ".plot_" in source else "text/html"] for source in sources]
    assert json.loads(printed.splitlines()[-1]) == expected


@pytest.mark.skipif(not shutil.which("g++"), reason="no g++ on PATH")
def test_the_entrant_in_cpp_is_valid_in_a_campaign(tmp_path):
    entrant = tmp_path / "entrant"
    subprocess.run(["g++", "-std=c++17", FOLDER / "entrant.cpp", "-o", entrant], check=True)
    solvers = {"cpp": [entrant, "{vrp_instance}"]}
    runs = run_campaign(["N-70-0", "VP-50-1"], tmp_path / "out", algorithms=(), solvers=solvers)
    assert [(run.status, run.message) for run in runs] == [("valid", None)] * 2
    assert all(run.unserved < 35 for run in runs)
