import pytest

from tests.readers.imported import Importer


@pytest.fixture
def read(tmp_path):
    return Importer(tmp_path)
