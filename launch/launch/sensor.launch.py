"""One sensor PC: its drivers and its recorder."""

from walkway_pkg.launching import RIG, describe


def generate_launch_description():
    host = {"host": (None, "this PC's `host` in the rig")}
    return describe({**RIG, **host}, lambda values: {"on_hosts": [values["host"]]})
