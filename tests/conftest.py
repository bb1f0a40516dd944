import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

_COMPILE = """
import sys, ttcrp, ttcrp.solver
for recipe in sys.argv[1:]:
    ttcrp.solver.prepare(instance=ttcrp.generate(4, recipe=recipe))
"""


def pytest_sessionstart(session):
    """Compiles the search's three variants first, or each worker would compile all of them."""
    if session.config.getoption("numprocesses", None):  # which only their controller has
        halves = (["paper", "operations"], ["working-days"])
        for process in [subprocess.Popen([sys.executable, "-c", _COMPILE, *h]) for h in halves]:
            process.wait()


@pytest.fixture(scope="session")
def outside_data():
    """The folder of published instances and OpenStreetMap extracts, which we do not ship."""
    folder = Path(os.environ.get("TTCRP_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("outside data is absent: set TTCRP_DATA (see CONTRIBUTING.md)")
    return folder
