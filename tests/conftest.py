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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With two workers, live tests run one at a time, and the others in the time that they leave."""
    for item in items:
        if "graph" in item.fixturenames:
            item.add_marker(pytest.mark.ros)
        item.add_marker(pytest.mark.xdist_group("live" if item.get_closest_marker("ros") else "offline"))


def pytest_runtest_setup(item):
    if item.config.getoption("loadgroup", False) and not item.get_closest_marker("ros"):
        os.setpriority(os.PRIO_PROCESS, 0, 19)
