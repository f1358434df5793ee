"""Measure a simulated walk with six virtual Kinects, and write its report.

With ROS 2, it starts the whole lab on loopback, calibrates from the markers, records a walk, and prints
the figures beside the truth. Without ROS, it simulates two visits of a patient, and reports on both.
"""

from argparse import ArgumentParser, Namespace
from importlib.util import find_spec
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("out/demo"), metavar="DIR", help="default: out/demo")
    parser.add_argument("--offline", action="store_true", help="do without ROS, even where it is installed")


def run(args: Namespace) -> int:
    if args.offline or find_spec("rclpy") is None:
        from walkway_pkg.demo.offline import run_offline_demo

        run_offline_demo(args.out)
    else:
        _run_with_ros(args.out)
    return 0


def _run_with_ros(out: Path) -> None:
    from walkway_pkg.lab.message_build import ensure_messages

    ensure_messages()
    from walkway_pkg.demo.story import run_demo

    run_demo(out)
