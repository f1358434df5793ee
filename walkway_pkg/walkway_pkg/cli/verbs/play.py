"""Publish a bag or a trial, with /clock.

What the fusion and gait nodes would publish again is left out, unless --topics asks for it.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("bag", type=Path, metavar="BAG")
    parser.add_argument("--rate", type=float, default=1.0, help="speed, as a multiple of real time")
    parser.add_argument("--loop", action="store_true", help="start again at the end")
    parser.add_argument("--passes", type=int, default=0, metavar="N", help="loop N times")
    parser.add_argument("--start", type=float, default=0.0, metavar="S", help="seconds into the bag")
    parser.add_argument("--topics", nargs="+", default=[], metavar="TOPIC", help="only these, or `all`")
    parser.add_argument("--wait", action="store_true", help="wait for a subscriber to the bag's data")
    parser.add_argument(
        "--wait-for", nargs="+", default=[], metavar="TOPIC", help="wait for subscribers to these"
    )


def run(args: Namespace) -> int:
    from recording_pkg.player import Playback, play

    topics, wait_for = ",".join(args.topics), ",".join(args.wait_for)
    settings = Playback(args.bag, args.rate, args.loop, args.passes, args.start, topics, args.wait, wait_for)
    play(lambda _: settings, arguments=[])
    return 0
