"""One person's kinematics, from their track and their steps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.body import pelvis
from core_pkg.skeletons import Track
from gait_pkg.curves import Curve, Kinematics, Reliability, SideCurve
from gait_pkg.kinematics import balance
from gait_pkg.kinematics.angles import as_columns, joint_angles_deg
from gait_pkg.kinematics.cycles import Cycles, cycles_of, mean_and_sd, walking_frames
from gait_pkg.kinematics.figures import curve_figures, summarise
from gait_pkg.kinematics.heading import turned
from gait_pkg.kinematics.reliability import errors_deg, grade
from gait_pkg.kinematics.segments import Body, fit_body, low_pass
from gait_pkg.results import SIDES, Step

_OF_THE_FOOT = ("ankle_dorsiflexion", "foot_progression")
_SEEN_FROM_THE_SIDE = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion", "arm_swing", "trunk_flexion")


def analyze_kinematics(
    track: Track, steps: Sequence[Step], *, markers: bool = False, flat: bool = False
) -> Kinematics:
    """`track` has left and right put right, as in `Legs.track`.

    `markers` says that it is motion capture, and `flat` that it is a side view without depth.
    """
    walking = walking_frames(steps, track.times_s)
    body = fit_body(track, walking, flat=flat)
    angles_deg, errors = carried_angles(body, walking, markers=markers, flat=flat)
    cycles = {side: found for side in SIDES if (found := cycles_of(steps, side, track.times_s))}
    curves = _curves(angles_deg, errors, cycles)

    pelvis_m = low_pass(pelvis(track.positions_m).astype(float))
    centre_m = balance.centre_of_mass_m(body)
    toe_heights_m = low_pass(track.positions_m[:, [j.FOOT_LEFT, j.FOOT_RIGHT], 2])
    signals = balance.foot_signals(body, pelvis_m, centre_m, toe_heights_m)
    figures = {side: _figures(side, curves, signals, cycles[side]) for side in cycles}
    if flat:
        for own in figures.values():
            own.pop("margin_of_stability_side", None)
    return Kinematics(
        times_s=track.times_s,
        angles_deg=as_columns(angles_deg),
        curves=curves,
        summary=summarise(figures),
        leg_length_m=body.leg_length_m,
        heading_rad=body.heading_rad,
        pelvis_m=pelvis_m,
        centre_of_mass_m=pelvis_m + turned(centre_m, -body.heading_rad),
        reliability={name: grade(name, errors[name]) for name in angles_deg},
    )


def carried_angles(
    body: Body, walking: Bools, *, markers: bool, flat: bool = False
) -> tuple[dict[str, Floats], dict[str, float]]:
    """The angles [time, side] that the data carry, and the error of each angle."""
    errors = errors_deg(body, walking, markers=markers)
    feet_seen = all(grade(name, errors[name]) is not Reliability.POOR for name in _OF_THE_FOOT)
    angles_deg = {
        name: values
        for name, values in joint_angles_deg(body).items()
        if (feet_seen or name not in _OF_THE_FOOT) and np.isfinite(values).any()
    }
    return {name: angles_deg[name] for name in angles_deg if not flat or name in _SEEN_FROM_THE_SIDE}, errors


def _curves(
    angles_deg: Mapping[str, Floats], errors: Mapping[str, float], cycles: Mapping[str, Cycles]
) -> dict[str, Curve]:
    if not angles_deg:
        return {}
    stacked_deg = np.stack(list(angles_deg.values()), axis=-1)  # [time, side, angle]
    sides: dict[str, dict[str, SideCurve]] = {name: {} for name in angles_deg}
    for side, own in cycles.items():
        mean_deg, sd_deg, counts = mean_and_sd(own.sample(stacked_deg[:, SIDES.index(side)]))
        for i, name in enumerate(angles_deg):
            if counts[i]:
                sides[name][side] = SideCurve(
                    int(counts[i]), mean_deg[:, i], sd_deg[:, i], own.foot_off_percent
                )
    return {
        name: Curve(seen, errors[name], grade(name, errors[name])) for name, seen in sides.items() if seen
    }


def _figures(side: str, curves: Mapping[str, Curve], signals: Floats, cycles: Cycles) -> dict[str, float]:
    trusted = {
        name: curve.sides[side]
        for name, curve in curves.items()
        if side in curve.sides and curve.reliability is not Reliability.POOR
    }
    figures = {}
    if "knee_flexion" in trusted:  # Then the leg is good enough to place the foot.
        figures = balance.foot_figures(signals[:, SIDES.index(side)], cycles)
    if "ankle_dorsiflexion" not in trusted:
        figures.pop("foot_clearance", None)
    for name, curve in trusted.items():
        figures |= curve_figures(name, curve)
    return figures
