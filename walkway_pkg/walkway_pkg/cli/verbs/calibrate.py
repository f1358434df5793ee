"""Find every sensor's pose and clock offset from recorded walks.

All inputs are pooled, so the sensors and their clocks must not have changed between them.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from calibration_pkg.check import check_trial, correction_of
from calibration_pkg.walker import calibrate_from_walks, clocks_from_walks
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError
from core_pkg.findings import Severity
from core_pkg.recording import Recording
from core_pkg.schema import require
from formats_pkg.reading import read_recording
from walkway_pkg.cli.read_options import add_read_options, read_options
from walkway_pkg.outputs import refuse_overwriting


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE")
    start = parser.add_mutually_exclusive_group().add_argument
    start("--poses", type=Path, metavar="FILE", help="keep this calibration's poses; find only clocks")
    start("--correct", type=Path, metavar="FILE", help="change only what one trial shows to be wrong in it")
    add_read_options(parser)


def run(args: Namespace) -> int:
    refuse_overwriting([args.out], args.inputs)
    if args.out.suffix.lower() not in (".yaml", ".yml"):
        refuse_overwriting(
            [args.out],
            [file for path in args.inputs if Path(path).is_dir() for file in Path(path).rglob("*")],
        )
    require(not args.correct or len(args.inputs) == 1, "--correct takes one INPUT")
    known = Calibration.load(file) if (file := args.poses or args.correct) else None
    recordings = [read_recording(path, read_options(args)) for path in args.inputs]
    for recording in recordings:
        for warning in recording.warnings:
            print(f"warning: {recording.source}: {warning}", file=sys.stderr)
    try:
        if known is None:
            calibration = calibrate_from_walks(recordings)
        elif args.correct:
            calibration = _corrected(recordings[0], known)
        else:
            calibration = clocks_from_walks(recordings, known)
    except CalibrationError as error:
        inputs = args.inputs[0] + f" and {len(args.inputs) - 1} more" * (len(args.inputs) > 1)
        raise CalibrationError(f"{inputs}: {error}. {args.out} was not written") from error
    calibration.save(args.out)
    for name, placement in calibration.sensors.items():
        print(f"sensor {name}: {_describe(placement)}")
    severities = {finding.message: finding.severity for finding in calibration.findings}
    for note in calibration.notes:
        print(f"{severities.get(note, Severity.NOTE)}: {note}")
    print(f"Saved {args.out}")
    return 0


def _corrected(recording: Recording, known: Calibration) -> Calibration:
    outcome = check_trial(recording.streams, known, repair=False)
    for finding in outcome.findings:
        print(f"found: {finding.message}")
    if correction := correction_of(outcome, known):
        return correction
    if outcome.findings or not outcome.compared:
        raise CalibrationError("this walk shows no lasting correction; walk through every sensor's view")
    print(f"Nothing to correct: sensor {', '.join(outcome.compared)} fit the calibration")
    return known


def _describe(placement: Placement) -> str:
    figures = (
        ("clock {:+.3f} s", placement.clock_offset_s),
        ("SD {:.0f} ms", placement.clock_sd_ms),
        ("residual {:.0f} mm", placement.residual_mm),
        ("position SD {:.0f} mm", placement.position_sd_mm),
        ("rotation SD {:.1f} deg", placement.rotation_sd_deg),
    )
    return ", ".join(text.format(value) for text, value in figures if value is not None)
