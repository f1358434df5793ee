"""Find every sensor's pose and clock offset from recorded walks.

All inputs are pooled, so the sensors and their clocks must not have changed between them.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from calibration_pkg.walker import calibrate_from_walks, clocks_from_walks
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError
from formats_pkg.reading import read_recording
from walkway_pkg.cli.read_options import add_read_options, read_options
from walkway_pkg.outputs import refuse_overwriting


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE")
    parser.add_argument(
        "--poses", type=Path, metavar="FILE", help="keep this calibration's poses; find only clocks"
    )
    add_read_options(parser)


def run(args: Namespace) -> int:
    refuse_overwriting([args.out], args.inputs)
    if args.out.suffix.lower() not in (".yaml", ".yml"):
        refuse_overwriting(
            [args.out],
            [file for path in args.inputs if Path(path).is_dir() for file in Path(path).rglob("*")],
        )
    known = Calibration.load(args.poses) if args.poses else None
    recordings = [read_recording(path, read_options(args)) for path in args.inputs]
    for recording in recordings:
        for warning in recording.warnings:
            print(f"warning: {recording.source}: {warning}", file=sys.stderr)
    try:
        calibration = clocks_from_walks(recordings, known) if known else calibrate_from_walks(recordings)
    except CalibrationError as error:
        inputs = args.inputs[0] + f" and {len(args.inputs) - 1} more" * (len(args.inputs) > 1)
        raise CalibrationError(f"{inputs}: {error}. {args.out} was not written") from error
    calibration.save(args.out)
    for name, placement in calibration.sensors.items():
        print(f"sensor {name}: {_describe(placement)}")
    for note in calibration.notes:
        print(f"note: {note}")
    print(f"Saved {args.out}")
    return 0


def _describe(placement: Placement) -> str:
    figures = (
        ("clock {:+.3f} s", placement.clock_offset_s),
        ("SD {:.0f} ms", placement.clock_sd_ms),
        ("residual {:.0f} mm", placement.residual_mm),
        ("position SD {:.0f} mm", placement.position_sd_mm),
        ("rotation SD {:.1f} deg", placement.rotation_sd_deg),
    )
    return ", ".join(text.format(value) for text, value in figures if value is not None)
