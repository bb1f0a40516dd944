"""Every algorithm runs with its array bounds checked, and as plain Python."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def solved_with(setting, what, count):
    """Each solution has passed the validator, or the process has failed."""
    command = [sys.executable, "-m", "tests.solver.odd_solves", what, str(count)]
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | {setting: "1"}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return int(run.stdout)


@pytest.mark.parametrize(
    "counts", [{"lns": 100, "milp": 12}, {"ls": 60}, {"has": 60}, {"operations": 100}], ids=str
)
def test_no_kernel_reads_or_writes_out_of_bounds(counts):
    # milp starts from lns, so in one test they share the compiling.
    for what, count in counts.items():
        assert solved_with("NUMBA_BOUNDSCHECK", what, count) >= count


@pytest.mark.parametrize("algorithm", ["lns", "ls", "has"])
def test_a_debugger_can_follow_the_kernels(algorithm):
    assert solved_with("NUMBA_DISABLE_JIT", algorithm, 3) == 3


def test_plain_python_obeys_the_rules_of_operations_too():
    code = (
        "import ttcrp; instance = ttcrp.generate(8, recipe='operations');"
        "print(ttcrp.solve(instance, iterations=10).score.unserved)"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert int(run.stdout) < 8
