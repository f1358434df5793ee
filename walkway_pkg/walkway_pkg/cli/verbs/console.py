"""Serve the browser console for a running lab, or for a study folder.

With a rig it joins the lab that `walkway run` or a launch file started. With a study folder it shows
only Review, and needs no ROS.
"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core_pkg.rig import load_rig
from recording_pkg.study import Study
from walkway_pkg.console import add_console_options, console_parameters
from walkway_pkg.console.access import Access
from walkway_pkg.console.results import Results
from walkway_pkg.console.server import create_app, listen


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="RIG|STUDY", help="a rig file, a shipped rig or a study folder")
    parser.add_argument("--folder", type=Path, metavar="DIR", help="where the rig's relative paths start")
    add_console_options(parser)


def run(args: Namespace) -> int:
    if (folder := Path(args.source).expanduser()).is_dir():
        access = Access.of(args.address, args.name)
        server = listen(create_app(Results(Study(folder)), access), access, args.port)
        print(f"The console is at {server.url}", flush=True)
        server.run()
    else:
        _serve_lab(args)
    return 0


def _serve_lab(args: Namespace) -> None:
    home = load_rig(args.source, args.folder).folder
    from rclpy.parameter import Parameter

    from core_pkg.ros import node
    from walkway_pkg.console.node import ConsoleNode

    values = {"rig": args.source, "folder": str(home), **console_parameters(args)}
    node.run(lambda: ConsoleNode(parameter_overrides=[Parameter(k, value=v) for k, v in values.items()]))
