"""Put a recording's sensors into one world and on one clock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration_pkg import codes
from core_pkg import body
from core_pkg import joints as j
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError, InputError
from core_pkg.findings import PLAIN_WARNING, Finding
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.schema import suggest
from core_pkg.signals import mean_present, norm
from core_pkg.skeletons import Stream

_MAX_LEAN_DEG = 40.0


@dataclass(frozen=True, eq=False)
class Placed:
    streams: list[Stream]  # With corrected stamps.
    poses: dict[str, Pose]
    calibration: Calibration | None
    findings: list[Finding]


def place(recording: Recording, calibration: Calibration | None, sensors: Sequence[str] = ()) -> Placed:
    chosen = _choose(recording, sensors)
    calibration, findings = calibration or recording.calibration, list[Finding]()
    if calibration is None:
        calibration, findings = _calibrate_on_the_spot(recording, chosen)
    elif not any(calibration.find(stream.sensor) for stream in chosen):
        names = ", ".join(stream.sensor for stream in chosen)
        cause = f"the calibration has none of its sensors ({names}); it has {', '.join(calibration.sensors)}"
        raise InputError(recording.source, cause)
    else:
        missing = [stream.sensor for stream in chosen if not calibration.find(stream.sensor)]
        findings = [
            codes.SENSOR_LEFT_OUT.found(
                f"sensor {name} is not in the calibration and was left out", sensor=name
            )
            for name in missing
        ]
        findings += map(PLAIN_WARNING.found, calibration.notes) if calibration.method == "walker" else ()
    placed = [(stream, found) for stream in chosen if (found := calibration.find(stream.sensor))]
    streams = [stream.shifted(found.clock_offset_s) for stream, found in placed]
    poses = {stream.sensor: found.pose for stream, found in placed}
    return _upright(Placed(streams, poses, calibration, findings))


def _choose(recording: Recording, sensors: Sequence[str]) -> list[Stream]:
    by_name = {stream.sensor.lower(): stream for stream in recording.streams}
    for name in sensors:
        if name.lower() not in by_name:
            raise InputError(recording.source, f"no sensor `{name}`; {suggest(name, by_name)}")
    wanted = {name.lower() for name in sensors}
    return [stream for name, stream in by_name.items() if not wanted or name in wanted]


def _calibrate_on_the_spot(
    recording: Recording, chosen: Sequence[Stream]
) -> tuple[Calibration, list[Finding]]:
    """From all the sensors, since those not chosen may be what links the others."""
    busiest, findings = max(chosen, key=_ground_covered_m), []
    if sum(len(stream.stamps_s) > 0 for stream in chosen) > 1:
        from calibration_pkg.walker import calibrate_from_walks

        try:
            found = calibrate_from_walks([recording], partial=True)
        except CalibrationError as error:
            text = f"no calibration was given, so only sensor {busiest.sensor} was used: {error}"
            findings = [codes.SENSOR_LEFT_OUT.found(text)]
        else:
            if any(found.find(stream.sensor) for stream in chosen):
                advice = "pooling several walks with `walkway calibrate` is more exact"
                return found, [
                    codes.CALIBRATED_ON_THE_SPOT.found(
                        f"no calibration was given, so it was found from this walk; {advice}"
                    ),
                    *map(PLAIN_WARNING.found, found.notes),
                ]
    return Calibration(
        {busiest.sensor: Placement.of(body.stand_upright(busiest))}, method="levelled"
    ), findings


def _ground_covered_m(stream: Stream) -> float:
    pelvis_m = body.pelvis(body.without_garbage(stream.positions_m[:: len(stream.stamps_s) // 50 + 1]))
    seen_m = pelvis_m[np.isfinite(pelvis_m[:, 0])]
    return float(norm(seen_m.std(axis=0))) if len(seen_m) else -1.0


def _upright(placed: Placed) -> Placed:
    """A calibration written by hand may keep a file's own axes, in which z is not up."""
    stream = max(placed.streams, key=lambda stream: len(stream.stamps_s))
    pose = placed.poses[stream.sensor]
    sample_m = body.without_garbage(stream.positions_m[:: len(stream.stamps_s) // 50 + 1])
    rise_m = body.pelvis(sample_m) - sample_m[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT]].mean(axis=1)
    up = pose.rotation @ mean_present(rise_m, axis=0)
    if not up[2] < norm(up) * np.cos(np.radians(_MAX_LEAN_DEG)) or not norm(up) > 0.3:
        return placed
    correction = body.stand_upright(stream) @ pose.inverse()
    levelled = codes.LEVELLED.found(
        "z is not up in the calibration's world, so it was levelled on the walker"
    )
    poses = {name: correction @ pose for name, pose in placed.poses.items()}
    return replace(placed, poses=poses, findings=[*placed.findings, levelled])
