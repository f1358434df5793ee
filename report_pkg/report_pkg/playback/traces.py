"""What can be plotted against time. Each is None, or absent, where the recording does not carry it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from core_pkg import body, joints
from core_pkg.arrays import Floats
from core_pkg.signals import dot, hold, norm, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.curves import ANGLES, Kinematics, Reliability
from gait_pkg.posture import TILTS, tilts_deg
from gait_pkg.results import SIDES, Person

_ANKLES = [joints.ANKLE_LEFT, joints.ANKLE_RIGHT]
_SMOOTHING_S = 0.35  # Long enough to even out the sway and twist of single steps.
_STANDING_M_S = 0.1  # Slower than this, the way that the body faces counts for more than its travel.
_LEAD_IN_S = 1.5


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    unit: str
    lines: Mapping[str, Floats]  # [time] by side, or by another name.


def measured_track(person: Person) -> Track:
    """The skeleton on which the steps were measured."""
    return person.gait.track or person.track


def busiest(person: Person, longest_s: float) -> Track:
    """That skeleton, within the stretch of time that holds most used steps."""
    track = measured_track(person)
    if track.times_s[-1] - track.times_s[0] <= longest_s:
        return track
    strikes_s = np.array([step.time_s for step in person.gait.steps if step.used] or [track.times_s[0]])
    following = np.searchsorted(strikes_s, strikes_s + longest_s - _LEAD_IN_S) - np.arange(len(strikes_s))
    start_s = np.clip(
        strikes_s[following.argmax()] - _LEAD_IN_S, track.times_s[0], track.times_s[-1] - longest_s
    )
    return track.between(start_s, start_s + longest_s)


def steady_path_m(track: Track) -> Floats:
    """[time, xy] of the pelvis, without its sway. It waits where the walker was lost."""
    pelvis_m = body.pelvis(track.positions_m)[:, :2].astype(float)
    # Smoothing the steps, and not the places, keeps the path from lagging at its two ends.
    rough_m = np.cumsum(np.nan_to_num(_velocity_m_s(track)), axis=0) / RATE_HZ
    path_m = rough_m + smooth(pelvis_m - rough_m, _SMOOTHING_S * RATE_HZ)
    return hold(path_m, np.isfinite(path_m[:, 0]))


def forward(track: Track) -> Floats:
    """[time, xy]: the way that the walker goes, or faces while they stand."""
    left = unit(body.leftward(track.positions_m)[:, :2].astype(float))
    facing = smooth(np.column_stack([left[:, 1], -left[:, 0]]), _SMOOTHING_S * RATE_HZ)
    direction = np.nan_to_num(_velocity_m_s(track)) + _STANDING_M_S * facing
    return unit(hold(direction, norm(direction) > 0))


def _velocity_m_s(track: Track) -> Floats:
    pelvis_m = body.pelvis(track.positions_m)[:, :2].astype(float)
    return smooth(slope(pelvis_m), _SMOOTHING_S * RATE_HZ) * RATE_HZ


def ankles_ahead(track: Track) -> Series | None:
    from_pelvis_m = (
        track.positions_m[:, _ANKLES] - body.pelvis(track.positions_m)[:, None]
    )  # [time, side, xyz]
    ahead_cm = 100 * dot(from_pelvis_m[..., :2], forward(track)[:, None])
    ahead_cm[track.quality[:, _ANKLES] < joints.MEASURED_QUALITY] = np.nan
    return _series("Ankle ahead of the pelvis", "cm", dict(zip(SIDES, ahead_cm.T, strict=True)))


def body_height(track: Track) -> Series | None:
    return _series(
        "Height of the body's centre", "cm", {"middle": 100 * body.pelvis(track.positions_m)[:, 2]}
    )


def tilts(track: Track) -> Series | None:
    return _series("Tilts", "°", dict(zip(TILTS, tilts_deg(track).T, strict=True)))


def joint_angles(kinematics: Kinematics | None, times_s: Floats) -> list[Series]:
    if kinematics is None or not len(kinematics.times_s):
        return []
    found = []
    for angle in ANGLES:
        columns = {side: f"{angle.name}_{side}_deg" for side in SIDES} | {"middle": f"{angle.name}_deg"}
        lines = {
            name: np.interp(times_s, kinematics.times_s, kinematics.angles_deg[column], np.nan, np.nan)
            for name, column in columns.items()
            if column in kinematics.angles_deg
        }
        curve = kinematics.curves.get(angle.name)
        poor = curve is not None and curve.reliability is Reliability.POOR
        if series := _series(f"{angle.label} (unreliable)" if poor else angle.label, "°", lines):
            found.append(series)
    return found


def _series(label: str, unit_name: str, lines: Mapping[str, Floats]) -> Series | None:
    seen = {name: values for name, values in lines.items() if np.isfinite(values).any()}
    return Series(label, unit_name, seen) if seen else None
