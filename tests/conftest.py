import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside_data():
    """The folder of published instances and OpenStreetMap extracts, which we do not ship."""
    folder = Path(os.environ.get("TTCRP_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("outside data is absent: set TTCRP_DATA (see CONTRIBUTING.md)")
    return folder
