"""Joint angles and balance against the labs' own models, and real Kinects against Optotrak."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation.lab_models import LABS, Walk, walks
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.curves import ANGLES, Kinematics
from gait_pkg.kinematics.angles import COLUMNS, joint_angles_deg
from gait_pkg.kinematics.heading import turned
from gait_pkg.kinematics.reliability import errors_deg, grade
from gait_pkg.kinematics.segments import fit_body
from gait_pkg.results import SIDES, Person, Step
from walkway_pkg.pipeline import analyze

IN_ANY_DIRECTION = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")
_LEG = {"left": [j.HIP_LEFT, j.KNEE_LEFT, j.ANKLE_LEFT], "right": [j.HIP_RIGHT, j.KNEE_RIGHT, j.ANKLE_RIGHT]}


def against_labs(some: Sequence[Walk], name: str) -> Floats:
    """[leg or walk, (offset, SD about it)] of ours minus the lab's, in degrees."""
    differences = [
        walk.ours.angles_deg[column] - walk.angles_deg[column]
        for walk in some
        for column, (angle, _) in COLUMNS.items()
        if angle == name and column in walk.ours.angles_deg and column in walk.angles_deg
        if walk.straight or name in IN_ANY_DIRECTION
    ]
    return np.array([(np.nanmean(d), np.nanstd(d)) for d in differences if np.isfinite(d).any()]).reshape(
        -1, 2
    )


@cache
def optotrak_pair() -> tuple[Person, Person]:
    kinect, optotrak = (
        analyze(DATA / "optotrak" / f"{name}.csv").people[0] for name in ("kinect", "optotrak")
    )
    return kinect, optotrak


def kinematics_of(person: Person) -> Kinematics:
    if person.kinematics is None:
        raise ValueError("a skeleton always has kinematics")
    return person.kinematics


def three_point_knee_deg(track: Track, side: str) -> Floats:
    """Straight from the joints of a walk along x, with no fit."""
    thigh_m, shank_m = np.diff(track.positions_m[:, _LEG[side]], axis=1).swapaxes(0, 1)
    thigh_rad, shank_rad = (np.arctan2(vector[:, 0], -vector[:, 2]) for vector in (thigh_m, shank_m))
    return np.asarray(np.degrees(thigh_rad - shank_rad))


def knee_errors_deg(side: str) -> tuple[Floats, Floats]:
    """[time] of our knee and of the Kinect's three points, where both systems saw the leg."""
    kinect, optotrak = optotrak_pair()
    true_deg, plain_deg = (three_point_knee_deg(person.track, side) for person in (optotrak, kinect))
    errors = np.array([kinematics_of(kinect).angles_deg[f"knee_flexion_{side}_deg"], plain_deg]) - true_deg
    ours, plain = errors[:, np.isfinite(errors).all(axis=0)]
    return ours, plain


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.nanmean(np.square(values))))


def _angle_rows() -> list[list[str]]:
    everywhere = np.ones(len(optotrak_pair()[0].track.times_s), bool)
    bodies = [fit_body(person.track, everywhere) for person in optotrak_pair()]
    kinect, optotrak = map(joint_angles_deg, bodies)
    claimed_deg = errors_deg(bodies[0], everywhere, markers=False)
    rows = []
    for angle in ANGLES:
        row = [angle.label]
        for chosen_on in (True, False):
            found = against_labs([walk for walk in walks() if (walk.lab == LABS[0]) == chosen_on], angle.name)
            row.append(f"{_rms(found[:, 1]):.1f} ({round(found[:, 0].mean()):+d} ± {found[:, 0].std():.0f})")
        difference_deg = kinect[angle.name] - optotrak[angle.name]
        row.append(f"{_rms(np.nanstd(difference_deg, axis=0)):.1f}")
        rows.append([*row, grade(angle.name, claimed_deg[angle.name])])
    return rows


def _knee_rows() -> list[list[str]]:
    rows = []
    for index, method in enumerate(("**fitted body**", "three points")):
        errors = [knee_errors_deg(side)[index] for side in SIDES]
        rows.append([method, *(f"{_rms(e):.1f} ({e.mean():+.1f}, SD {e.std():.1f})" for e in errors)])
    return [*rows, ["Target", "10", "10"]]


def _side_margins_m(walk: Walk, centre_m: Floats) -> list[tuple[float, float]]:
    """Ours and the lab's for each side: Hof's margin stride by stride, from its centre and clean ankles."""
    heading_rad, times_s = walk.ours.heading_rad, walk.clean.times_s
    pairs = []
    for side, outward in zip(SIDES, (1, -1), strict=True):
        reach_m = turned(walk.clean.positions_m[:, _LEG[side][2]] - centre_m, heading_rad)
        velocity_m_s = turned(np.gradient(centre_m, axis=0) * RATE_HZ, heading_rad)
        margin_m = outward * (reach_m[:, 1] - velocity_m_s[:, 1] * np.sqrt(np.abs(reach_m[:, 2]) / 9.81))
        strides = _strides(walk, side)
        spans_s = [step.time_s - step.stride_time_s + np.array([0, step.stance_s / 2]) for step in strides]
        if least_m := [margin_m[slice(*np.searchsorted(times_s, span_s))].min() for span_s in spans_s]:
            pairs.append((walk.ours.summary[f"margin_of_stability_side_{side}_m"], float(np.mean(least_m))))
    return pairs


def _balance_rows() -> list[list[str]]:
    modelled = [(walk, walk.centre_of_mass_m) for walk in walks() if walk.centre_of_mass_m is not None]
    apart_m = [
        turned(walk.ours.centre_of_mass_m - theirs, walk.ours.heading_rad) for walk, theirs in modelled
    ]
    rows = [
        _row(f"Centre of mass, {axis}", np.concatenate([one[:, i] for one in apart_m]), len(modelled))
        for i, axis in enumerate(("forward", "sideways", "up"))
    ]
    margins_m = np.array([pair for walk, theirs in modelled for pair in _side_margins_m(walk, theirs)])
    rows.append(_row("Margin of stability, sideways", margins_m[:, 0] - margins_m[:, 1]))
    clearances_m = np.array([_clearance_error_m(walk, side) for walk in walks() for side in SIDES])
    return [*rows, _row("Toe clearance", clearances_m)]


def _clearance_error_m(walk: Walk, side: str) -> float:
    """Against the toe marker's least height in mid-swing, above its median height in stance."""
    times_s, toe_m = walk.clean.times_s, walk.clean.positions_m[:, _LEG[side][2] + 1, 2]
    true_m = []
    for step in _strides(walk, side):
        into_swing = (times_s - step.time_s) / step.swing_s + 1
        standing = (times_s > step.time_s - step.stride_time_s) & (into_swing < 0)
        true_m.append(toe_m[np.abs(into_swing - 0.55) < 0.2].min() - np.median(toe_m[standing]))
    return walk.ours.summary[f"foot_clearance_{side}_m"] - float(np.mean(true_m or [np.nan]))


def _strides(walk: Walk, side: str) -> list[Step]:
    return [step for step in walk.steps if step.used and step.side == side and step.stance_s > 0]


def _row(label: str, errors_m: Floats, walk_count: int = 0) -> list[str]:
    count = f"{walk_count} walks" if walk_count else f"{np.isfinite(errors_m).sum()} legs"
    return [label, count, f"{100 * np.nanmean(errors_m):+.1f}", f"{100 * np.nanstd(errors_m):.1f}"]


def _peaks(gait: str, side: str) -> str:
    results = [analyze(DATA / "six-kinect" / f"human{person}_{gait}2") for person in range(1, 5)]
    peaks_deg = [
        kinematics_of(result.people[0]).summary[f"knee_flexion_peak_{side}_deg"] for result in results
    ]
    return f"{round(np.nanmin(peaks_deg))} to {round(np.nanmax(peaks_deg))}°"


def section() -> str:
    header = ["Angle", "McGill, °", "Other labs, °", "Kinect against Optotrak, °", "Grade on a Kinect"]
    return f"""## Joint angles (real)

{len(walks())} motion-capture walks are cut down to Kinect's joints at 30 Hz with 8 mm of white noise, and set against the labs'
own angles. Cells are the SD of the differences within a leg; the target is 4° for hip and knee flexion. Brackets hold the
offset of our zero and its SD between legs. The hip's offset is the tilt of the pelvis, which joints do not show. Constants
come from McGill's walks and the Optotrak walk; the other labs set none, but were looked at during development.

{table(header, _angle_rows())}

The next table has the real Kinects' knee: the RMS error in degrees, with its mean and SD. Optotrak's own knees differ by about 20°
while the walker stands, and the means show that. The correction for the ankle's slip was chosen on this walk. With it, the four
other people of `six-kinect` reach {_peaks("normal", "right")} in a normal walk, and {_peaks("stiff_legged", "right")} with a stiff knee.

{table(["Knee", "Left, near the sensors", "Right, often hidden"], _knee_rows())}

On the same noisy walks, the centre of mass and the margin are set against the labs' own centre of mass, and the
clearance against the toe marker.

{table(["Figure", "From", "Bias, cm", "SD, cm"], _balance_rows())}
"""
