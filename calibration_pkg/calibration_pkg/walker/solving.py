"""The method from end to end: trails, links, adjustment, checks, and the world's axes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timezone

import numpy as np

from calibration_pkg import codes
from calibration_pkg.walker.adjustment import Adjusted, adjust, all_overlaps
from calibration_pkg.walker.lags import NEAR_LAG_S
from calibration_pkg.walker.linking import Obstacle, link
from calibration_pkg.walker.placements import clock_sd_s, placements, rotation_sd_deg
from calibration_pkg.walker.trails import Witness, witness
from core_pkg.calibration import Calibration
from core_pkg.errors import CalibrationError
from core_pkg.findings import Finding
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream

_MAX_RESIDUAL_M = 0.12
_MAX_ROTATION_SD_DEG = 6.0
_MAX_CLOCK_SD_S = 0.04
_MIN_ROWS_TO_JUDGE_A_WALK = 100

_UNSEEN = "saw nobody walk"
_TOO_LITTLE = "shares too little of the walk to fix its pose and clock; add more walks"
_OBSTACLES = {
    Obstacle.NO_SHARED_VIEW: "shares no view of the walker with the others; overlap the views by 1 m or more",
    Obstacle.NOT_AT_THE_SAME_TIME: (
        "shares no view of the walker with the others, unless its clock is seconds out; overlap the views by "
        "1 m or more, and if they do, add more walks or wander"
    ),
    Obstacle.OTHER_BUILD: "saw a different person, by the length of the legs; have one person walk",
    Obstacle.OTHER_MOVEMENT: (
        "saw other movements than the others did at the same time: a different person, a clock that is far "
        "out, or a sensor or clock that changed between the walks; have one person walk, and change nothing"
    ),
    Obstacle.SEVERAL_LAGS: (
        "matches the others at several clock offsets, as every stride looks alike; add more walks, or wander"
    ),
}


def calibrate_from_walks(recordings: Sequence[Recording], *, partial: bool = False) -> Calibration:
    """Every sensor's pose and clock. With `partial`, undetermined sensors are left out with a finding."""
    return _solve(recordings, {}, partial=partial)


def clocks_from_walks(recordings: Sequence[Recording], known: Calibration) -> Calibration:
    """`known` with its poses as they are, and clock offsets from the walker."""
    names = {stream.sensor for recording in recordings for stream in recording.streams}
    poses = {name: placement.pose for name in names if (placement := known.find(name))}
    if unknown := ", ".join(sorted(names - poses.keys())):
        raise CalibrationError(f"sensor {unknown} is not in the calibration whose poses are to be kept")
    found = _solve(recordings, poses, partial=False)
    sensors = dict(known.sensors)
    for name, old in known.sensors.items():
        if new := found.find(name):
            sensors[name] = replace(old, clock_offset_s=new.clock_offset_s, clock_sd_ms=new.clock_sd_ms)
    return replace(known, sensors=sensors, findings=tuple(dict.fromkeys((*known.findings, *found.findings))))


def _solve(recordings: Sequence[Recording], known: Mapping[str, Pose], *, partial: bool) -> Calibration:
    everyone = _witnesses(recordings)
    refusals = {each.name: _UNSEEN for each in everyone if not each.trails}
    if len(refusals) == len(everyone):
        raise CalibrationError(_explain(refusals) or "the recordings hold no skeletons")

    linked = link([each for each in everyone if each.trails], known)
    refusals |= {name: _OBSTACLES[obstacle] for name, obstacle in linked.obstacles.items()}
    adjusted = adjust([each for each in everyone if each.name in linked.estimates], linked.estimates)
    refusals |= {name: reason for name, own in adjusted.items() if (reason := _reason_to_refuse(own))}
    kept = [each for each in everyone if each.name not in refusals]
    if refusals and (not partial or len(kept) < 2):
        raise CalibrationError(_explain(refusals))

    findings = [
        codes.SENSOR_LEFT_OUT.found(f"sensor {name} was left out: it {reason}", sensor=name)
        for name, reason in refusals.items()
    ]
    if linked.assumed:
        findings.append(_assumption(linked.assumed))
    if len(recordings) > 1:
        findings += _odd_walks(recordings, kept, adjusted)
    created = datetime.now(timezone.utc).isoformat(timespec="seconds")
    return Calibration(placements(kept, adjusted), method="walker", created=created, findings=tuple(findings))


def _witnesses(recordings: Sequence[Recording]) -> list[Witness]:
    """A sensor keeps the spelling of its name from the first walk that has it."""
    streams: dict[str, dict[int, Stream]] = {}
    spelling: dict[str, str] = {}
    for walk, recording in enumerate(recordings):
        for stream in recording.streams:
            name = spelling.setdefault(stream.sensor.lower(), stream.sensor)
            streams.setdefault(name, {})[walk] = stream
    return [witness(name, walks) for name, walks in streams.items()]


def _reason_to_refuse(adjusted: Adjusted) -> str | None:
    if adjusted.residual_m > _MAX_RESIDUAL_M:
        apart_mm = 1000 * adjusted.residual_m
        return f"still differs from the others by {apart_mm:.0f} mm; was it moved between walks?"
    if rotation_sd_deg(adjusted) > _MAX_ROTATION_SD_DEG or clock_sd_s(adjusted) > _MAX_CLOCK_SD_S:
        return _TOO_LITTLE
    return None


def _explain(refusals: Mapping[str, str]) -> str:
    names: dict[str, list[str]] = {}
    for name, reason in refusals.items():
        names.setdefault(reason, []).append(name)
    return ". ".join(f"sensor {', '.join(own)}: {reason}" for reason, own in names.items())


def _assumption(names: Sequence[str]) -> Finding:
    return codes.CLOCKS_ASSUMED.found(
        f"the clocks were taken to agree within {NEAR_LAG_S} s for sensor {', '.join(names)}, as strides "
        "look too alike to prove it; if they do not, the poses are whole strides out"
    )


def _odd_walks(
    recordings: Sequence[Recording], witnesses: Sequence[Witness], adjusted: Mapping[str, Adjusted]
) -> list[Finding]:
    """The walks in which two sensors lie far apart, though they agree in the rest."""
    estimates = [adjusted[each.name].estimate for each in witnesses]
    findings = []
    for walk, recording in enumerate(recordings):
        alone = [
            replace(each, trails={walk: each.trails[walk]} if walk in each.trails else {})
            for each in witnesses
        ]
        names = {
            witnesses[sensor].name
            for pair, overlap in all_overlaps(alone, estimates).items()
            if len(overlap.joints) > _MIN_ROWS_TO_JUDGE_A_WALK
            and np.median(overlap.apart_m) > _MAX_RESIDUAL_M
            for sensor in pair
        }
        if names:
            text = f"{recording.source} does not fit the rest: was sensor {' or '.join(sorted(names))} moved?"
            findings.append(codes.WALK_DOES_NOT_FIT.found(text))
    return findings
