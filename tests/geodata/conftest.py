import pytest

from tests.geodata.towns import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
