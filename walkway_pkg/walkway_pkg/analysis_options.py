"""The command-line options of every verb that analyses recordings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core_pkg import plugins
from core_pkg.calibration import Calibration
from gait_pkg.protocols import load_test
from walkway_pkg.read_options import add_read_options, read_options
from walkway_pkg.settings import Settings

PRESETS = ("geerse2015", "mueller2017")


def add_analysis_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("analysis")
    group.add_argument(
        "--calibration", type=Path, metavar="FILE", help="default: the bag's own, or from the walk"
    )
    group.add_argument("--preset", choices=PRESETS, help="a paper's fusion and event detection, as published")
    group.add_argument("--fusion", metavar="PLUGIN", help="see `walkway plugins`")
    group.add_argument("--detector", metavar="PLUGIN", help="see `walkway plugins`")
    group.add_argument("--sensors", default="", metavar="A,B", help="fuse only these")
    group.add_argument("--person", type=int, metavar="ID", help="analyse only this person")
    group.add_argument("--protocol", metavar="PLUGIN", help="a walk test; default: the recorded cue's")
    group.add_argument("--distance", type=float, metavar="M", help="the walk test's length")
    group.add_argument("--pace", choices=("comfortable", "maximum"), help="the walk test's instruction")
    add_read_options(parser)


def analysis_settings(args: Namespace) -> Settings:
    test = {"distance_m": args.distance, "pace": args.pace}
    settings = Settings(
        calibration=Calibration.load(args.calibration) if args.calibration else None,
        fusion=args.fusion or args.preset or Settings.fusion,
        detector=args.detector or args.preset or Settings.detector,
        sensors=tuple(name.strip() for name in args.sensors.split(",") if name.strip()),
        person=args.person,
        protocol=args.protocol,
        protocol_settings={name: value for name, value in test.items() if value is not None},
        read=read_options(args),
    )
    plugins.load("fusion_methods", settings.fusion)  # A misspelt name is one error, not one per input.
    plugins.load("event_detectors", settings.detector)
    if settings.protocol:
        load_test(settings.protocol, settings.protocol_settings)
    return settings
