import pytest

from tests.support.recorders import Lab


@pytest.fixture
def lab(tmp_path):
    lab = Lab(tmp_path)
    lab.run(5)
    yield lab
    lab.desk.close()
