"""The command-line options of every verb that analyses recordings."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from core_pkg import plugins
from core_pkg.calibration import Calibration
from core_pkg.ground import ground_of
from gait_pkg.depth.analysis import PUBLISHED as DUBOIS
from gait_pkg.protocols import load_test
from report_pkg.norms.file import Norms
from walkway_pkg.cli.read_options import add_read_options, read_options
from walkway_pkg.settings import Settings

PRESETS = ("geerse2015", "mueller2017", DUBOIS)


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
    group.add_argument("--no-rejoin", action="store_true", help="count each appearance as a new person")
    group.add_argument("--no-repair", action="store_true", help="only report a sensor that no longer fits")
    group.add_argument(
        "--ground", default="auto", metavar="HOW", help="auto, fixed, moving, or a treadmill's speed in m/s"
    )
    group.add_argument("--protocol", default="", metavar="PLUGIN", help="a walk test: 10mwt or tug")
    group.add_argument("--distance", type=float, metavar="METRES", help="of the walk test")
    group.add_argument("--pace", choices=("comfortable", "maximum"), help="of the walk test")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        dest="test_settings",
        metavar="KEY=VALUE",
        help="another setting of the walk test",
    )
    group.add_argument(
        "--cue", type=float, metavar="SECONDS", help="when the start cue sounded, from the first frame"
    )
    group.add_argument(
        "--depth-only", action="store_true", help="measure from depth images, not from skeletons"
    )
    group.add_argument("--norms", type=Path, metavar="FILE", help="score the walk; see `walkway norms`")
    add_read_options(parser)


def analysis_settings(args: Namespace) -> Settings:
    from_depth = DUBOIS in (args.preset, args.detector)
    settings = Settings(
        calibration=Calibration.load(args.calibration) if args.calibration else None,
        fusion=args.fusion or (None if from_depth else args.preset) or Settings.fusion,
        detector=args.detector or args.preset or Settings.detector,
        sensors=tuple(name.strip() for name in args.sensors.split(",") if name.strip()),
        person=args.person,
        rejoin=not args.no_rejoin,
        repair=not args.no_repair,
        protocol=args.protocol,
        protocol_settings=_test_settings(args),
        cue_s=args.cue,
        depth_only=args.depth_only or from_depth,
        read=read_options(args),
        norms=Norms.load(args.norms) if args.norms else None,
        ground=ground_of(args.ground),
    )
    plugins.load("fusion_methods", settings.fusion)  # A misspelt name is one error, not one per input.
    if not from_depth:
        plugins.load("event_detectors", settings.detector)
    if settings.protocol:
        load_test(settings.protocol, settings.protocol_settings)
    return settings


def _test_settings(args: Namespace) -> dict[str, object]:
    named = {"distance_m": args.distance, "pace": args.pace}
    return {
        **dict(text.partition("=")[::2] for text in args.test_settings),
        **{k: v for k, v in named.items() if v is not None},
    }
