"""Check one recording against its calibration, and repair it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from math import inf, isfinite

from calibration_pkg import codes
from calibration_pkg.check import wording
from calibration_pkg.check.mending import Mend, Mender
from core_pkg.calibration import Calibration, Placement
from core_pkg.findings import Finding, Severity
from core_pkg.pose import Pose
from core_pkg.repair import Repair
from core_pkg.skeletons import Stream


@dataclass(frozen=True, eq=False)
class Checked:
    streams: list[Stream]  # On one clock.
    poses: dict[str, Pose]
    findings: list[Finding]
    repairs: list[Repair]
    corrected: Calibration  # The calibration that fits the end of the recording.
    compared: list[str]  # The sensors that shared a view of the walker with another. Others are unchecked.


def check_trial(
    streams: Sequence[Stream], calibration: Calibration, *, repair: bool = True, timed: bool = False
) -> Checked:
    """Streams that the calibration lacks are dropped. `timed` says that times will count from a cue."""
    placed = [(stream, found) for stream in streams if (found := calibration.find(stream.sensor))]
    on_one_clock = {stream.sensor: stream.shifted(found.clock_offset_s) for stream, found in placed}
    poses = {stream.sensor: found.pose for stream, found in placed}
    busy = [sensor for sensor, stream in on_one_clock.items() if len(stream.stamps_s)]
    if len(busy) < 2:
        return Checked(list(on_one_clock.values()), poses, [], [], calibration, [])

    mender = Mender([on_one_clock[sensor] for sensor in busy], [poses[sensor] for sensor in busy])
    mender.run()
    names = [calibration.name_of(sensor) for sensor in busy]
    outsiders = sorted({each.outsider for each in mender.discords if each.outsider is not None})
    mends = [mend for mend in mender.mends if mend.fault.sensor not in outsiders]
    repairs, corrected = _repairs(mends, names, calibration)
    findings = _mend_findings(mends, names, repair=repair, timed=timed)
    # An outsider is at odds with many, and is told of once.
    discords = [
        d for d in mender.discords if d.outsider is not None or not {d.first, d.second} & {*outsiders}
    ]
    findings += dict.fromkeys(wording.of_discord(each, names, left_out=repair) for each in discords)
    if repair:
        on_one_clock |= zip(busy, mender.streams, strict=True)
        poses |= zip(busy, mender.poses, strict=True)
        for sensor in outsiders:
            del on_one_clock[busy[sensor]], poses[busy[sensor]]
            repairs.append(Repair(names[sensor], codes.SENSOR_DISAGREES.code, None))
    compared = [names[sensor] for sensor in sorted(mender.compared)]
    return Checked(
        list(on_one_clock.values()), poses, findings, repairs if repair else [], corrected, compared
    )


def correction_of(outcome: Checked, calibration: Calibration) -> Calibration | None:
    """The calibration to offer instead. None while more walking could tell who is at fault."""
    changed = [name for name, old in calibration.sensors.items() if outcome.corrected.sensors[name] != old]
    undecided = len(calibration.sensors) > 2 and any(each.sensor is None for each in outcome.findings)
    if not changed or undecided:
        return None
    records = [
        codes.CORRECTION_ADOPTED.found(
            f"sensor {name} was corrected from a walk on {date.today()}", sensor=name
        )
        for name in changed
    ]
    return replace(outcome.corrected, findings=tuple(dict.fromkeys([*calibration.findings, *records])))


def _mend_findings(
    mends: Sequence[Mend], names: Sequence[str], *, repair: bool, timed: bool
) -> list[Finding]:
    """One for each sensor's clock and one for its pose, however often they were corrected."""
    findings: dict[tuple[int, bool], Finding] = {}
    for mend in mends:
        is_clock = mend.fault.move is None
        if not repair:
            finding = wording.of_mend(mend, names, "", Severity.BAD)
        elif is_clock and timed and mend.fault.rivals:
            outcome = "; the steps were corrected, but times from the cue may be out by that much"
            finding = wording.of_mend(mend, names, outcome, Severity.CAUTION)
        else:
            finding = wording.of_mend(mend, names, "; this trial was corrected", None)
        findings.setdefault((mend.fault.sensor, is_clock), finding)
    return list(findings.values())


def _repairs(
    mends: Sequence[Mend], names: Sequence[str], calibration: Calibration
) -> tuple[list[Repair], Calibration]:
    repairs, placements = [], dict(calibration.sensors)
    for mend in mends:
        fault, name = mend.fault, names[mend.fault.sensor]
        old = placements[name]
        offset_s = round(old.clock_offset_s + fault.delay_s, 6)
        if fault.move is None:
            repair = Repair(name, codes.CLOCK_STEP.code, replace(old, clock_offset_s=offset_s), fault.delay_s)
        else:
            moved = Placement.of(fault.move @ old.pose, offset_s)
            repair = Repair(
                name, codes.SENSOR_MOVED.code, moved, 0.0, fault.move.angle_deg, fault.displacement_m
            )
        from_s, until_s = (
            s + fault.delay_s if isfinite(s) else None for s in (mend.extent.start_s, mend.extent.end_s)
        )
        repairs.append(replace(repair, from_s=from_s, until_s=until_s))
        if mend.extent.end_s == inf and repair.placement:
            placements[name] = repair.placement
    return repairs, replace(calibration, sensors=placements) if repairs else calibration
