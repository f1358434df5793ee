import json
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def promised():
    return json.loads((HERE / "promised.json").read_text())


@pytest.fixture
def stored(tmp_path):
    """A copy of the lab folder that release 0.1.0 left after one simulated walk."""
    folder = shutil.copytree(HERE / "stored", tmp_path / "stored")
    for result in folder.rglob("result.json"):
        result.touch()  # It was written after the bag, but git keeps no file times.
    return folder
