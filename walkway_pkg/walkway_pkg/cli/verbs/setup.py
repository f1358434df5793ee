"""Build the ROS messages, where ROS 2 comes from the `ros` extra."""

from argparse import ArgumentParser, Namespace

from walkway_pkg.lab.message_build import ensure_messages


def configure(parser: ArgumentParser) -> None:
    pass


def run(args: Namespace) -> int:
    ensure_messages()
    return 0
