"""Every algorithm runs with its array bounds checked, and as plain Python."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def check_solves(counts, **settings):
    """Each solution has passed the validator, or the process has failed."""
    arguments = [str(word) for pair in counts.items() for word in pair]
    command = [sys.executable, "-m", "tests.solver.odd_solves", *arguments]
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | settings, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    for solved, count in zip(run.stdout.split(), counts.values(), strict=True):
        assert int(solved) >= count


@pytest.mark.parametrize(
    "counts", [{"lns": 100, "milp": 12, "operations": 100}, {"ls": 60, "has": 60}], ids=str
)
def test_no_kernel_reads_or_writes_out_of_bounds(counts):
    """Those in one process share the compiling. To optimise would take longer than it saves."""
    check_solves(counts, NUMBA_BOUNDSCHECK="1", NUMBA_OPT="0")


def test_a_debugger_can_follow_the_kernels():
    check_solves({"lns": 3, "ls": 3, "has": 3}, NUMBA_DISABLE_JIT="1")


def test_plain_python_obeys_the_rules_of_operations_too():
    code = (
        "import ttcrp; instance = ttcrp.generate(8, recipe='operations');"
        "print(ttcrp.solve(instance, iterations=10).score.unserved)"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert int(run.stdout) < 8
