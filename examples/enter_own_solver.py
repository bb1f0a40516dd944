"""Benchmarks own_solver.py against ttcrp's search, and submits its solutions to a set.

    python enter_own_solver.py

It writes the folders `small-set` and `campaign`. A solver in any language is entered in the same
way: as a command that reads an instance and writes a solution.
"""

import subprocess
import sys
from pathlib import Path

from ttcrp.bench import markdown_table, run_campaign, summarise

SOLVER = [
    sys.executable,
    str(Path(__file__).with_name("own_solver.py")),
    "{instance}",
    "{solution}",
]


def command(*arguments):
    """Runs `ttcrp` as you would in a shell."""
    subprocess.run([sys.executable, "-m", "ttcrp", *arguments], check=True)


# A new set, whose table of best-known solutions is still empty. The bundled one is "north-vietnam".
command("generate", "--requests", "20", "--seed", "7", "-o", "small-set")

# The campaign validates every solution itself, and takes no solver's word for a figure.
runs = run_campaign(
    ["small-set"], "campaign", algorithms=["lns"], solvers={"mine": SOLVER}, time_limit_s=0.5
)
print(markdown_table(summarise(runs, baseline="lns")), flush=True)

# A solution enters the table only if it is valid, and better than the one that is there.
for run in runs:
    if run.algorithm == "mine":
        solution = Path("campaign", run.solution)
        command("sets", "submit", "small-set", run.instance, solution, "--credit", "own_solver.py")
command("sets", "list", "small-set")
