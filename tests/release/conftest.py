import json
import shutil

import pytest

from tests.release.surface import RELEASES


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def promised(release):
    return json.loads((release / "promised.json").read_text())


@pytest.fixture
def stored(release, tmp_path):
    """A copy of the lab folder that the release left after one simulated walk."""
    folder = shutil.copytree(release / "stored", tmp_path / "stored")
    for result in folder.rglob("result.json"):
        result.touch()  # It was written after the bag, but git keeps no file times.
    return folder
