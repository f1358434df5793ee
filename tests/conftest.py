import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import DATA

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data() -> Path:
    """The real recordings, which are not part of the repository."""
    if not DATA.is_dir():
        pytest.skip(f"no real recordings in {DATA}; set WALKWAY_DATA")
    return DATA


@pytest.fixture
def graph(tmp_path):
    """A private ROS graph with a probe node in this process."""
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    from tests.support.graph import open_graph

    with open_graph(tmp_path) as opened:
        yield opened


def pytest_collection_modifyitems(items):
    for item in items:
        if "graph" in item.fixturenames:
            item.add_marker(pytest.mark.ros)
