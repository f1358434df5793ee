"""Start a rig's nodes on this PC, as the launch files do, and keep them running.

A node that dies is started again. A configuration error stops them all. Ctrl-C ends the run.
"""

from __future__ import annotations

import signal
import time
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from core_pkg.schema import require
from recording_pkg.recorder.plan import CONTROL_HOST
from walkway_pkg.console import add_console_options, console_parameters
from walkway_pkg.lab.message_build import ensure_messages
from walkway_pkg.lab.supervisor import Supervisor
from walkway_pkg.nodes import rig_nodes


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rig", metavar="RIG", help="a rig file, or the name of a shipped rig")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--host", nargs="+", action="extend", help=f"of the rig; default: {CONTROL_HOST}")
    where.add_argument("--all-hosts", action="store_true", help="run every host's nodes here")
    where.add_argument("--bag", type=Path, help="play this in place of the sensors, and end with it")
    parser.add_argument("--passes", type=int, metavar="N", help="with --bag: play it N times")
    parser.add_argument("--rate", type=float, help="with --bag: speed, as a multiple of real time")
    parser.add_argument("--folder", type=Path, metavar="DIR", help="where the rig's relative paths start")
    parser.add_argument("--console", action="store_true", help="serve the browser console too")
    add_console_options(parser)


def run(args: Namespace) -> int:
    playing = {name: value for name in ("passes", "rate") if (value := getattr(args, name)) is not None}
    require(args.bag or not playing, "--passes and --rate need --bag")
    nodes = rig_nodes(
        args.rig,
        None if args.all_hosts else args.host or [CONTROL_HOST],
        folder=args.folder,
        console=console_parameters(args) if args.console else None,
        playback={"bag": str(args.bag), **playing} if args.bag else None,
    )
    ensure_messages()
    for number in (signal.SIGINT, signal.SIGTERM):  # A background job inherits SIGINT as ignored.
        signal.signal(number, signal.default_int_handler)
    _say(f"Starting {', '.join(node.name for node in nodes)}. Ctrl-C stops them.")
    with Supervisor(nodes, _say) as supervisor, suppress(KeyboardInterrupt):
        while supervisor.check():
            time.sleep(0.05)
    return 0


def _say(line: str) -> None:
    print(line + "\n", end="", flush=True)  # One write, as several threads print.
