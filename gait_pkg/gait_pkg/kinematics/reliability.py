"""How far each curve can be trusted. Doubt comes from how the body was seen, never from its gait.

A bone keeps its length, so any change of length is the tracker's error. An error of the same size across
the bone turns it, by that share of a radian. What lengths cannot reveal was measured against a reference,
and sets the least error that a curve may claim; docs/validation.md has those measurements.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Bools
from core_pkg.signals import mean_present, or_zero
from gait_pkg.curves import Reliability
from gait_pkg.kinematics.segments import ARMS, FEET, PELVIS, SHANKS, THIGHS, TRUNK, Body

GOOD_DEG = 5.0  # The error that clinical gait analysis commonly accepts.
RIGID_SHARE = 0.001  # Thigh and shank keep their ratio more exactly than this only if a model makes them.


@dataclass(frozen=True)
class _Errors:
    segments: tuple[slice | int, ...]  # Whose directions make the angle.
    markers_deg: float  # Left over with perfect joints, against the labs' own angles.
    kinect_deg: float  # Of real Kinects, against Optotrak.
    limit_deg: float  # An error beyond this hides what a clinician looks for in the curve.


_ERRORS = {
    "hip_flexion": _Errors((THIGHS,), markers_deg=1.4, kinect_deg=3.5, limit_deg=10),
    "knee_flexion": _Errors((THIGHS, SHANKS), markers_deg=1.5, kinect_deg=8, limit_deg=12),
    "ankle_dorsiflexion": _Errors((SHANKS, FEET), markers_deg=3.2, kinect_deg=20, limit_deg=7),
    "hip_abduction": _Errors((THIGHS, PELVIS), markers_deg=0.2, kinect_deg=4.2, limit_deg=4),
    "foot_progression": _Errors((FEET,), markers_deg=3.2, kinect_deg=6, limit_deg=7),
    "arm_swing": _Errors((ARMS,), markers_deg=1.8, kinect_deg=3.4, limit_deg=10),
    "pelvic_obliquity": _Errors((PELVIS,), markers_deg=0.9, kinect_deg=3, limit_deg=2.5),
    "pelvic_rotation": _Errors((PELVIS,), markers_deg=1.0, kinect_deg=7.7, limit_deg=5),
    "trunk_flexion": _Errors((TRUNK,), markers_deg=1.2, kinect_deg=1.9, limit_deg=5),
    "trunk_side_lean": _Errors((TRUNK,), markers_deg=1.1, kinect_deg=1.1, limit_deg=4),
}


def errors_deg(body: Body, walking: Bools, *, markers: bool) -> dict[str, float]:
    """The expected RMS error of one frame of each angle, on its worse side."""
    misfit = body.misfit[walking]
    variance_deg2 = or_zero(mean_present(np.degrees(misfit) ** 2, axis=0))  # [segment]
    # An Azure Kinect fits a rigid skeleton of its own, whose lengths show nothing of its errors.
    rigid = not (np.abs(misfit[:, THIGHS] - misfit[:, SHANKS]) > RIGID_SHARE).any()
    like_kinect = body.ankle_slip > 0 or rigid

    found = {}
    for name, known in _ERRORS.items():
        seen_deg2 = sum(variance_deg2[segment] for segment in known.segments)
        if name == "knee_flexion":  # A misplaced knee turns thigh and shank opposite ways, which adds up.
            seen_deg2 += np.sqrt(variance_deg2[THIGHS] * variance_deg2[SHANKS])
        seen_deg = np.sqrt(np.asarray(seen_deg2).max())
        # A tracker can keep a bone's length and still misplace it, so none may claim to beat a Kinect.
        # Only the feet get the benefit of the doubt, since they are left out otherwise.
        as_kinect = not markers and (like_kinect or FEET not in known.segments)
        found[name] = max(float(seen_deg), known.kinect_deg if as_kinect else known.markers_deg)
    return found


def grade(name: str, error_deg: float) -> Reliability:
    limit_deg = _ERRORS[name].limit_deg
    if error_deg > limit_deg:
        return Reliability.POOR
    return Reliability.GOOD if error_deg <= min(GOOD_DEG, limit_deg / 2) else Reliability.FAIR
