import pytest

from tests.app.bench.lab import Lab


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path / "a lab")
