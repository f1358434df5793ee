"""Analyse one walk as two systems recorded it. Where it is a walk test, both are timed from the same cue."""

from __future__ import annotations

from dataclasses import replace

from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose
from core_pkg.recording import Cue
from formats_pkg.reading import read_recording
from gait_pkg.protocols import is_surveyed
from gait_pkg.results import TrialResult
from report_pkg.agreement.alignment import align
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


def analyze_pair(
    test: str, reference: str, ours: Settings, theirs: Settings
) -> tuple[TrialResult, TrialResult]:
    recording, reference_recording = read_recording(test, ours.read), read_recording(reference, theirs.read)
    a, b = analyze(recording, ours), analyze(reference_recording, theirs)
    if timed := _with_the_same_test(theirs, b, ours, a, recording.cue):
        b = analyze(reference_recording, timed)
    return replace(a, source=test), replace(b, source=reference)


def _with_the_same_test(
    theirs: Settings, b: TrialResult, ours: Settings, a: TrialResult, cue: Cue | None
) -> Settings | None:
    """The reference's settings, with A's test, cue and start line. None if there is no test to share."""
    if not (a.people and b.people and (test := a.people[0].protocol)):
        return None
    try:
        aligned = align(a.people[0].track, b.people[0].track)
    except CalibrationError:  # It is reported when the steps are paired.
        return None
    cue_s = cue.stamp_s if cue else None
    if ours.cue_s is not None:
        cue_s = a.start_s + ours.cue_s
    recorded = cue.settings if cue and cue.protocol.lower() == test["name"] else {}
    calibration = b.calibration
    if a.calibration and calibration and is_surveyed(a.calibration) and not is_surveyed(calibration):
        calibration = replace(_moved(calibration, aligned.pose.inverse()), markers=a.calibration.markers)
    return replace(
        theirs,
        calibration=calibration if is_surveyed(calibration) else theirs.calibration,
        protocol=test["name"],
        protocol_settings={**recorded, **ours.protocol_settings},
        cue_s=None if cue_s is None else cue_s + aligned.offset_s - b.start_s,
    )


def _moved(calibration: Calibration, pose: Pose) -> Calibration:
    sensors = {
        name: Placement.of(pose @ placement.pose, placement.clock_offset_s)
        for name, placement in calibration.sensors.items()
    }
    return replace(calibration, sensors=sensors)
