"""A pytest plugin for the run at the lowest versions, which must be quick.

Real recordings matter there only where a library reads them. The algorithms also run on simulated walks.
"""

READERS = ("tests/formats/", "tests/recording/", "tests/report/", "tests/calibration/test_marker_detectors")


def pytest_collection_modifyitems(config, items):
    slow = [item for item in items if "data" in item.fixturenames and not item.nodeid.startswith(READERS)]
    config.hook.pytest_deselected(items=slow)
    items[:] = [item for item in items if item not in slow]
