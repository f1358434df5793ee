"""The control PC: calibration, clocks, fusion, gait, the study, and the sensors that are plugged into it."""

from walkway_pkg.launching import RIG, VIEWS, describe


def generate_launch_description():
    return describe({**RIG, **VIEWS}, lambda _: {"on_hosts": ["control"]})
