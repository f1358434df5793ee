"""The method from end to end: trails, links, adjustment, checks, and the world's axes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from datetime import datetime, timezone

import numpy as np

from calibration_pkg.walker.adjustment import Precision, adjust, odd_walks
from calibration_pkg.walker.linking import NEAR_LAG_S, Estimate, Link, chain, find_links
from calibration_pkg.walker.trails import Witness, witness
from core_pkg.calibration import Calibration, Placement
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose
from core_pkg.recording import Recording
from core_pkg.skeletons import RATE_HZ, Stream

MAX_RESIDUAL_MM, MAX_ROTATION_SD_DEG, MAX_CLOCK_SD_MS = 120.0, 6.0, 40.0
_UNSEEN = "saw nobody walk"
_UNLINKED = (
    "shares no view of the walker with the others; overlap the views by 1 m or more, have one person walk, "
    "and move nothing between walks"
)
_AMBIGUOUS = (
    "matches the others at several clock offsets, as every stride looks alike; add more walks, or wander"
)


def calibrate_from_walks(recordings: Sequence[Recording], *, partial: bool = False) -> Calibration:
    """Every sensor's pose and clock. With `partial`, undetermined sensors are left out with a note."""
    return _solve(recordings, {}, partial)


def clocks_from_walks(recordings: Sequence[Recording], known: Calibration) -> Calibration:
    """`known` with its poses as they are, and clock offsets from the walker."""
    names = {stream.sensor for recording in recordings for stream in recording.streams}
    poses = {name: placement.pose for name in names if (placement := known.find(name))}
    if unknown := sorted(names - poses.keys()):
        raise CalibrationError(
            f"sensor {', '.join(unknown)} is not in the calibration whose poses are to be kept"
        )
    found = _solve(recordings, poses, partial=False)
    sensors = {
        name: replace(old, clock_offset_s=new.clock_offset_s, clock_sd_ms=new.clock_sd_ms) if new else old
        for name, old in known.sensors.items()
        for new in [found.find(name)]
    }
    return replace(known, sensors=sensors, notes=tuple(dict.fromkeys((*known.notes, *found.notes))))


def _solve(recordings: Sequence[Recording], known: Mapping[str, Pose], partial: bool) -> Calibration:
    everyone = _witnesses(recordings)
    faults = {w.name: _UNSEEN for w in everyone if not w.trails}
    if not (witnesses := [w for w in everyone if w.trails]):
        raise CalibrationError(_explain(faults) or "the recordings hold no skeletons")
    links, ambiguous = find_links(witnesses, known)
    estimates, used = chain([w.name for w in witnesses], links)
    faults |= {
        w.name: _AMBIGUOUS if w.name in ambiguous else _UNLINKED for w in witnesses if w.name not in estimates
    }
    solved = adjust([w for w in witnesses if w.name in estimates], estimates)
    faults |= {name: fault for name, (_, precision) in solved.items() if (fault := _fault(precision))}
    kept = [w for w in witnesses if w.name not in faults]
    if faults and (not partial or len(kept) < 2):
        raise CalibrationError(_explain(faults))
    notes = [f"sensor {name} was left out: it {fault}" for name, fault in faults.items()]
    notes += _assumptions(used) + (_misfits(recordings, kept, solved) if len(recordings) > 1 else [])
    created = datetime.now(timezone.utc).isoformat(timespec="seconds")
    return Calibration(_placements(kept, solved), method="walker", created=created, notes=tuple(notes))


def _assumptions(links: Sequence[Link]) -> list[str]:
    names = ", ".join(sorted({name for link in links if link.assumed for name in (link.first, link.second)}))
    return [
        f"the clocks were taken to agree within {NEAR_LAG_S} s for sensor {names}, as strides look too alike "
        "to prove it; if they do not, the poses are whole strides out"
    ] * bool(names)


def _misfits(
    recordings: Sequence[Recording], kept: Sequence[Witness], solved: Mapping[str, tuple[Estimate, Precision]]
) -> list[str]:
    odd = odd_walks(kept, [solved[w.name][0] for w in kept], MAX_RESIDUAL_MM / 1000)
    return [
        f"{recordings[walk].source} does not fit the rest: was sensor {' or '.join(sorted(names))} moved?"
        for walk, names in odd.items()
    ]


def _witnesses(recordings: Sequence[Recording]) -> list[Witness]:
    streams: dict[str, dict[int, Stream]] = {}
    names: dict[str, str] = {}
    for walk, recording in enumerate(recordings):
        for stream in recording.streams:
            streams.setdefault(names.setdefault(stream.sensor.lower(), stream.sensor), {})[walk] = stream
    return [witness(name, walks) for name, walks in streams.items()]


def _explain(faults: Mapping[str, str]) -> str:
    by_fault = {fault: [name for name in faults if faults[name] == fault] for fault in faults.values()}
    return ". ".join(f"sensor {', '.join(names)}: {fault}" for fault, names in by_fault.items())


def _fault(precision: Precision) -> str:
    if precision.residual_mm > MAX_RESIDUAL_MM:
        return f"still differs from the others by {precision.residual_mm:.0f} mm; was it moved between walks?"
    if precision.rotation_sd_deg > MAX_ROTATION_SD_DEG or precision.clock_sd_ms > MAX_CLOCK_SD_MS:
        return "shares too little of the walk to fix its pose and clock; add more walks"
    return ""


def _placements(
    kept: Sequence[Witness], solved: Mapping[str, tuple[Estimate, Precision]]
) -> dict[str, Placement]:
    world = _along_the_walk(kept, {name: estimate for name, (estimate, _) in solved.items()})
    offsets_s = np.array([solved[w.name][0].offset_s for w in kept])
    # The clock nearest to all the others stays as it is.
    reference_s = offsets_s[np.argmin(np.abs(offsets_s[:, None] - offsets_s).sum(axis=1))]
    return {
        w.name: Placement.of(
            world @ estimate.pose @ w.upright, estimate.offset_s - reference_s, **asdict(precision)
        )
        for w in kept
        for estimate, precision in [solved[w.name]]
    }


def _along_the_walk(witnesses: Sequence[Witness], estimates: Mapping[str, Estimate]) -> Pose:
    """x runs along the walks' main axis, away from the end nearer to where the first one began."""
    paths = [
        (walk, trail.ticks[0], estimates[w.name], trail.points_m[trail.ticks - trail.first_tick, 0])
        for w in witnesses
        for walk, trail in w.trails.items()
    ]
    paths.sort(key=lambda path: (path[0], path[1] / RATE_HZ + path[2].offset_s))
    plan_m = np.concatenate([estimate.pose.apply(pelvis_m) for _, _, estimate, pelvis_m in paths])[:, :2]
    centre_m = plan_m.mean(axis=0)
    axis = np.linalg.eigh(np.cov(plan_m.T))[1][:, -1]
    axis *= -1 if (plan_m[0] - centre_m) @ axis > 0 else 1
    origin_m = centre_m + axis * ((plan_m - centre_m) @ axis).min()
    return Pose.from_rotvec([*origin_m, 0], [0, 0, np.arctan2(axis[1], axis[0])]).inverse()
