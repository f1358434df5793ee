"""A simulated lab: the nodes of all the rig's hosts, on this PC."""

from walkway_pkg.launching import VIEWS, describe


def generate_launch_description():
    rig = {"rig": ("mueller", "a rig file, or the name of a shipped rig")}
    return describe({**rig, **VIEWS}, lambda _: {})
