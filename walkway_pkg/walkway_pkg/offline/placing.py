"""Put a recording's sensors into one world and on one clock, and check that they agree there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration_pkg import codes
from calibration_pkg.check import check_trial
from core_pkg import body
from core_pkg import joints as j
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError, InputError
from core_pkg.findings import Finding, with_plain_warnings
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.repair import Repair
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
    repairs: list[Repair]


def place(
    recording: Recording, calibration: Calibration | None, sensors: Sequence[str] = (), *, repair: bool = True
) -> Placed:
    chosen = _choose(recording, sensors)
    calibration = calibration or recording.calibration
    if calibration is None:
        calibration, findings = _calibrate_on_the_spot(recording, chosen)
    else:
        findings = _missing_sensors(recording, chosen, calibration)
    # The sensors that were not chosen still help to tell which of the chosen ones changed.
    witnesses = recording.streams if len(chosen) > 1 else chosen
    checked = check_trial(witnesses, calibration, repair=repair, timed=recording.cue is not None)
    names = {calibration.name_of(stream.sensor) for stream in chosen}
    streams = [stream for stream in checked.streams if calibration.name_of(stream.sensor) in names]
    if not streams:
        raise InputError(
            recording.source, "the chosen sensors no longer fit the calibration; calibrate again"
        )
    unchosen = {calibration.name_of(stream.sensor) for stream in recording.streams} - names
    findings += [
        each for each in (*_findings_of(calibration), *checked.findings) if each.sensor not in unchosen
    ]
    poses = {stream.sensor: checked.poses[stream.sensor] for stream in streams}
    repairs = [each for each in checked.repairs if each.sensor in names]
    return _upright(Placed(streams, poses, calibration, findings, repairs))


def _missing_sensors(
    recording: Recording, chosen: Sequence[Stream], calibration: Calibration
) -> list[Finding]:
    missing = [stream.sensor for stream in chosen if not calibration.find(stream.sensor)]
    if len(missing) == len(chosen):
        cause = f"the calibration has none of its sensors ({', '.join(missing)})"
        raise InputError(recording.source, f"{cause}; it has {', '.join(calibration.sensors)}")
    return [
        codes.SENSOR_LEFT_OUT.found(f"sensor {name} is not in the calibration and was left out", sensor=name)
        for name in missing
    ]


def _findings_of(calibration: Calibration) -> tuple[Finding, ...]:
    """Release 0.1 wrote a walker calibration's doubts as plain notes. Notes on markers are only remarks."""
    return with_plain_warnings(
        calibration.findings, calibration.notes if calibration.method.lower() == "walker" else ()
    )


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
            if recording.understood.get("reader") == "folder":
                text += ". If each file is a walk of its own, name the files and not their folder"
            findings = [codes.SENSOR_LEFT_OUT.found(text)]
        else:
            if any(found.find(stream.sensor) for stream in chosen):
                text = "no calibration was given, so it was found from this walk"
                return found, [codes.CALIBRATED_ON_THE_SPOT.found(text)]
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
