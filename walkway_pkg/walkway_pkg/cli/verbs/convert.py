"""Write a recording as plain CSV, C3D with events, TRC or joint angles (.mot) for OpenSim, or a bag.

The suffix of OUTPUT chooses the format, and no suffix means a bag. One person seen by one sensor is written
as read. Otherwise, and with --world, the analysed person is written: fused, z up, the floor at 0.
A bag keeps every sensor.
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg import joints, plugins
from core_pkg.errors import InputError, OutputError, PluginError
from core_pkg.recording import Event, Recording
from core_pkg.skeletons import Stream
from formats_pkg.exporters import Exporter, HoldsEvents, mot
from formats_pkg.reading import axis_vector, read_recording
from gait_pkg.curves import Reliability
from gait_pkg.kinematics import opensim
from gait_pkg.results import TrialResult
from walkway_pkg.cli.analysis_options import add_analysis_options, analysis_settings
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT")
    parser.add_argument("output", type=Path, metavar="OUTPUT")
    parser.add_argument("--to", metavar="FORMAT", help="csv, c3d, trc, mot, bag, or another exporter plugin")
    parser.add_argument("--world", action="store_true", help="write the analysed person in the world frame")
    parser.add_argument("--labelled-events", action="store_true", help="write the input's events, not ours")
    parser.add_argument("--force", action="store_true", help="replace OUTPUT if it exists")
    add_analysis_options(parser)


def run(args: Namespace) -> int:
    settings = analysis_settings(args)
    as_motion = (f".{args.to}" if args.to else args.output.suffix).lower() == mot.SUFFIX
    exporter = None if as_motion else _exporter(args.to, args.output)
    _check_output(args.output, [args.input, *filter(None, [args.calibration])], args.force)
    recording = read_recording(args.input, settings.read)
    if exporter is None:
        notes, how = _write_motion(analyze(recording, settings), args.output), ""
    else:
        needs_fusing = bool(exporter.suffix) and _needs_fusing(recording, settings)
        fuse = args.world or settings.person is not None or needs_fusing
        notes = _write_skeletons(recording, settings, exporter, args, fuse=fuse)
        how = " (fused, in the world frame)" if fuse else ""
    for note in notes:
        print(f"warning: {note}", file=sys.stderr)
    print(f"{args.input} -> {args.output}{how}")
    return 0


def _write_skeletons(
    recording: Recording, settings: Settings, exporter: Exporter, args: Namespace, *, fuse: bool
) -> list[str]:
    """Returns what the user should know."""
    labelled = recording.labelled_events
    most = exporter.max_events if isinstance(exporter, HoldsEvents) else 0
    result = analyze(recording, settings) if fuse or (most and not args.labelled_events) else None
    notes = list((result or recording).warnings)
    if result and fuse:
        recording = _fused(recording, result)
        notes += _only_one_person(result)
    elif settings.calibration:
        recording = replace(recording, calibration=settings.calibration)
    events = labelled if args.labelled_events else _events(result, fuse)
    if len(events) > most > 0:
        notes.append(f"the format holds only the first {most} of {len(events)} events")
        events = events[:most]
    exporter.write(recording, args.output, events)
    return notes


def _write_motion(result: TrialResult, output: Path) -> list[str]:
    """Returns what the user should know."""
    kinematics = result.people[0].kinematics if result.people else None
    if kinematics is None or not kinematics.angles_deg:
        raise InputError(result.source, "no joint angles could be measured, so there is nothing to write")
    filled = mot.write_mot(output, kinematics.times_s - result.start_s, opensim.coordinates(kinematics))
    notes = [*result.warnings, *_only_one_person(result)]
    poor = [name for name, grade in kinematics.reliability.items() if grade is Reliability.POOR]
    if left_out := [name for name in poor if name not in opensim.ESSENTIAL]:
        notes.append(f"measured too poorly to be written: {', '.join(left_out)}")
    if kept := [name for name in poor if name in opensim.ESSENTIAL]:
        notes.append(f"written, but measured poorly: {', '.join(kept)}")
    if filled:
        shares = ", ".join(f"{name} {share:.1%}" for name, share in filled.items())
        notes.append(f"frames that were not seen are filled in straight lines: {shares}")
    return notes


def _only_one_person(result: TrialResult) -> list[str]:
    return [f"only person {result.people[0].id} was written; see --person"] if len(result.people) > 1 else []


def _exporter(name: str | None, output: Path) -> Exporter:
    for candidate in [name] if name else plugins.installed("exporters"):
        try:
            exporter: Exporter = plugins.load("exporters", candidate)()
        except PluginError:
            if name:
                raise
            continue
        if name or exporter.suffix == output.suffix.lower():
            return exporter
    formats = ", ".join([*plugins.installed("exporters"), "mot"])
    raise OutputError(f"{output}: no format ends in `{output.suffix}`; choose one with --to: {formats}")


def _check_output(output: Path, inputs: list[Path], force: bool) -> None:
    target = output.resolve()
    for source in filter(Path.exists, inputs):
        if source.resolve().is_relative_to(target) or (output.exists() and output.samefile(source)):
            raise OutputError(f"{output}: this is or holds an input, which is never overwritten")
        if source.is_dir() and target in (entry.resolve() for entry in source.iterdir()):
            raise OutputError(f"{output}: this is part of the input, which is never overwritten")
        if target.is_relative_to(source.resolve()):
            raise OutputError(f"{output}: this lies in the input folder, and would be read as a part of it")
    if output.exists() and not force:
        raise OutputError(f"{output}: it exists; --force replaces it")


def _needs_fusing(recording: Recording, settings: Settings) -> bool:
    alone = len(recording.streams) == 1 and len(np.unique(recording.streams[0].body_ids)) == 1
    return not alone or bool(settings.calibration or recording.calibration or settings.sensors)


def _fused(recording: Recording, result: TrialResult) -> Recording:
    if not result.people:
        raise InputError(recording.source, "nobody was seen, so there is nothing to write")
    track = result.people[0].track
    states = np.where(track.quality > 0, joints.TRACKED, joints.INFERRED)
    stream = Stream.of_one_body("fused", track.times_s, track.positions_m, states)
    return Recording(recording.source, (replace(stream, up=axis_vector("z"), sides_known=True),))


def _events(result: TrialResult | None, fused: bool) -> tuple[Event, ...]:
    """A body written as read may be several people to the analysis, one after the other."""
    people = () if result is None else result.people[:1] if fused else result.people
    return tuple(sorted((event for person in people for event in person.gait.events), key=lambda e: e.time_s))
