"""Every script in examples/ runs as a reader would run it: alone, in an empty folder."""

import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))
MUST_PRINT = {
    "enter_own_solver": "Accepted: unserved 0",
    "online_policy": "when stuck: ",
    "own_region": "Valid: True",
    "own_solver": "Valid: True. 0 unserved",
    "week_of_orders": "Valid: True. 0 unserved of 12",
}


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.stem)
def test_an_example_runs_and_says_what_it_did(script, tmp_path):
    run = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.strip()
    assert MUST_PRINT.get(script.stem, "") in run.stdout
