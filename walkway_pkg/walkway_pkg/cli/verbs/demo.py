"""Measure a simulated walk with six virtual Kinects, and compare it with the truth.

It starts the whole lab on loopback, calibrates from the markers, records a walk and analyses the bag.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from walkway_pkg.lab.message_build import ensure_messages


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, default=Path("out/demo"), metavar="DIR", help="default: out/demo")


def run(args: Namespace) -> int:
    ensure_messages()
    from walkway_pkg.demo.story import run_demo

    run_demo(args.out)
    return 0
