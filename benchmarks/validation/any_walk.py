"""Calibration from one real walk: wandering before two Kinects, and straight past six."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import six_kinect
from calibration_pkg import codes
from calibration_pkg.walker import calibrate_from_walks
from core_pkg import joints as j
from core_pkg.calibration import Calibration
from core_pkg.errors import CalibrationError
from core_pkg.recording import Recording
from core_pkg.signals import norm
from formats_pkg.reading import read_recording

TRUNK = [j.SPINE_BASE, j.SPINE_MID, j.SPINE_SHOULDER]
HELD_OUT = ("human3", "human4")
_WRONG_S = 0.3  # A clock that is out by more has taken another stride.


def trunks_apart_m(recording: Recording) -> float:
    """Calibrated on the first half of a walk: the median distance between the two trunks in the second."""
    stamps_s = recording.streams[0].stamps_s
    half_s = (stamps_s[0] + stamps_s[-1]) / 2
    first_half = tuple(stream.between(-np.inf, half_s) for stream in recording.streams)
    calibration = calibrate_from_walks([replace(recording, streams=first_half)])
    moments_s = stamps_s[stamps_s >= half_s]
    trunks_m = []
    for stream in recording.streams:
        placed = calibration.sensors[stream.sensor]
        columns_m = placed.pose.apply(stream.positions_m[:, TRUNK]).reshape(len(stream.stamps_s), -1).T
        own_s = stream.stamps_s + placed.clock_offset_s
        trunks_m.append(np.transpose([np.interp(moments_s, own_s, column) for column in columns_m]))
    return float(np.nanmedian(norm((trunks_m[0] - trunks_m[1]).reshape(-1, 3))))


def outcome(recording: Recording, pooled: Calibration, shifts_s: dict[str, float]) -> str:
    """Of calibrating on this walk alone, with some clocks shifted first."""
    shifted = tuple(stream.shifted(shifts_s.get(stream.sensor, 0.0)) for stream in recording.streams)
    try:
        found = calibrate_from_walks([replace(recording, streams=shifted)])
    except CalibrationError:
        return "refused"
    errors_s = [
        placed.clock_offset_s + shifts_s.get(name, 0.0) - pooled.sensors[name].clock_offset_s
        for name, placed in found.sensors.items()
    ]
    noted = any(finding.code == codes.CLOCKS_ASSUMED.code for finding in found.findings)
    return ("wrong" if np.ptp(errors_s) > _WRONG_S else "right") + (", noted" if noted else "")


def straight_rows() -> list[list[object]]:
    random = np.random.default_rng(1)
    cases = {"As recorded": Counter[str](), "One pair's clocks 0.7 to 5 s out": Counter[str]()}
    as_recorded, shifted = cases.values()
    for name, recording in six_kinect.walks().items():
        if name.startswith(HELD_OUT):
            pooled = six_kinect.calibration(name.split("_")[0])
            pair = random.choice(["12", "34", "56"])
            shift_s = random.choice([-1, 1]) * random.uniform(0.7, 5)
            as_recorded[outcome(recording, pooled, {})] += 1
            shifted[outcome(recording, pooled, dict.fromkeys(pair, shift_s))] += 1
    kinds = ("right", "right, noted", "refused", "wrong, noted", "wrong")
    return [[case, *(counts[kind] for kind in kinds)] for case, counts in cases.items()]


def section() -> str:
    paths = sorted((DATA / "two-kinect").iterdir())
    apart_cm = [100 * trunks_apart_m(read_recording(path)) for path in paths]
    header = [
        "Clocks",
        "Right, and proven",
        "Right, with the note",
        "Refused",
        "Wrong, with the note",
        "Wrong",
    ]
    return f"""## Calibration from one walk (real)

In the {len(paths)} two-Kinect recordings a person wanders, and none is refused. Calibrated on the first half, the two
trunks lie {np.median(apart_cm):.1f} cm apart in the second (median over walks, from {min(apart_cm):.1f} to
{max(apart_cm):.1f}; the target is 6.5). All six were in view while the method was written.

A straight six-Kinect walk may not show which stride two sensors shared, and then carries the note `clocks_assumed`.
These are the walks of people 3 and 4, each calibrated alone. The odds were tuned on people 1, 2 and 7, and
the limits for refusing on everyone.

{table(header, straight_rows())}
"""
