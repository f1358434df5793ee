"""A body of rigid segments, fitted to a track.

Only differences between joints enter, so an error common to the whole body cancels. Nothing here knows
what normal gait looks like: the fit asks only that a bone keeps its length.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.body import lost_legs
from core_pkg.signals import bridge, mean_present, median_present, norm
from core_pkg.skeletons import Track
from gait_pkg.kinematics import ankle_slip
from gait_pkg.kinematics.heading import heading_rad, travel_rad, turned

# Places on the segment axis. A slice holds the left segment, then the right.
THIGHS, SHANKS, FEET, ARMS = slice(0, 2), slice(2, 4), slice(4, 6), slice(6, 8)
PELVIS, TRUNK = 8, 9
FORWARD, LEFTWARD, UP = range(3)

_ENDS = np.array(
    [
        (j.HIP_LEFT, j.KNEE_LEFT),
        (j.HIP_RIGHT, j.KNEE_RIGHT),
        (j.KNEE_LEFT, j.ANKLE_LEFT),
        (j.KNEE_RIGHT, j.ANKLE_RIGHT),
        (j.ANKLE_LEFT, j.FOOT_LEFT),
        (j.ANKLE_RIGHT, j.FOOT_RIGHT),
        (j.SHOULDER_LEFT, j.ELBOW_LEFT),
        (j.SHOULDER_RIGHT, j.ELBOW_RIGHT),
        (j.HIP_RIGHT, j.HIP_LEFT),
        (j.SPINE_BASE, j.SPINE_SHOULDER),
    ]
)
SHORTEST_M = 0.02  # Joints closer than this are one point, and give no direction.
LOST_SHARE = 0.4  # A segment whose length is off by more than this has an end on something else.
JUMP_RAD = np.radians(25)  # Twice what the quickest walker's foot does within one frame.
MOST_KNEE_EXTENSION_RAD, MOST_HIP_EXTENSION_RAD = np.radians(45), np.radians(65)
LEAST_DROP = 0.15  # From hip to the lower ankle, in leg lengths. On a chair it is about a half.
BRIDGE_SAMPLES = 4  # 0.13 s. A longer gap could hide the knee's peak.
# By lag, the weights of a filter that passes up to 6 Hz, as gait labs do, and keeps the height of peaks.
_FILTER = {1: 9 / 32, 3: -1 / 32}
FILTER_REACH = max(_FILTER)


@dataclass(frozen=True, eq=False)
class Body:
    heading_rad: Floats  # [time]
    directions: Floats  # [time, segment, (forward, left, up)]: unit vectors, NaN where not seen.
    lengths_m: Floats  # [segment]
    misfit: Floats  # [time, segment]: by what share the length that was seen exceeds the constant one.
    ankle_slip: float  # From 0 for a tracker whose ankles stay in place to 1; see ankle_slip.py.

    @property
    def vectors_m(self) -> Floats:
        return self.directions * self.lengths_m[:, None]

    @property
    def leg_length_m(self) -> float:
        return float(mean_present(self.lengths_m[THIGHS] + self.lengths_m[SHANKS], axis=0))


def fit_body(track: Track, walking: Bools, *, flat: bool = False) -> Body:
    """The lengths come from the frames that are `walking` [time]: a Kinect misjudges a seated body."""
    heading = (travel_rad if flat else heading_rad)(track.positions_m)
    vectors_m = turned(_seen_vectors_m(track), heading)
    seen_m = norm(vectors_m)  # [time, segment]
    seen_m[seen_m < SHORTEST_M] = np.nan
    lengths_m = median_present(seen_m[walking])
    pitch_rad = np.arctan2(vectors_m[:, SHANKS, FORWARD], -vectors_m[:, SHANKS, UP])
    lengths_m[SHANKS], slip = ankle_slip.measure(seen_m[walking, SHANKS], pitch_rad[walking])

    misfit = seen_m / lengths_m - 1
    directions: Floats = vectors_m / seen_m[..., None]
    excess_m = seen_m - lengths_m
    turn_rad = slip * ankle_slip.turn_rad(excess_m[:, THIGHS], excess_m[:, SHANKS], lengths_m[SHANKS])
    directions[:, SHANKS] = _pitched_back(directions[:, SHANKS], turn_rad)

    lost = ~(np.abs(misfit) < LOST_SHARE) | _jumps(directions)
    lost_leg = lost_legs(track.positions_m) | _impossible_legs(directions)
    for part in (THIGHS, SHANKS, FEET):
        lost[:, part] |= lost_leg
    directions[lost] = np.nan
    for segment in np.flatnonzero(lost.any(axis=0) & ~lost.all(axis=0)):
        directions[:, segment] = bridge(directions[:, segment], BRIDGE_SAMPLES)
    directions = low_pass(directions)
    directions /= norm(directions)[..., None]
    return Body(heading, directions, lengths_m, low_pass(np.clip(misfit, -LOST_SHARE, LOST_SHARE)), slip)


def low_pass(values: Floats) -> Floats:
    """Along the first axis. Neighbours count only in pairs, so the edge of a gap is not dragged inwards."""
    result = values.copy()
    for lag, weight in _FILTER.items():
        bend = values[2 * lag :] + values[: -2 * lag] - 2 * values[lag:-lag]
        bend[np.isnan(bend)] = 0
        result[lag:-lag] += weight * bend
    return result


def _jumps(directions: Floats) -> Bools:
    """[time, segment] that lie far from the middle of the frames before and after."""
    jumps = np.zeros(directions.shape[:2], bool)
    jumps[1:-1] = norm(directions[1:-1] - (directions[:-2] + directions[2:]) / 2) > JUMP_RAD
    return jumps


def _impossible_legs(directions: Floats) -> Bools:
    """[time, side] in a pose that nobody has, on their feet or on a chair.

    A joint bends the wrong way when a tracker takes the back for the front. Legs that are out of its view
    float at the height of the hips.
    """
    pitch_rad = np.arctan2(directions[..., FORWARD], -directions[..., UP])
    knee_rad = pitch_rad[:, THIGHS] - pitch_rad[:, SHANKS]
    bent_backwards = (knee_rad < -MOST_KNEE_EXTENSION_RAD) | (pitch_rad[:, THIGHS] < -MOST_HIP_EXTENSION_RAD)
    drop = -(directions[:, THIGHS, UP] + directions[:, SHANKS, UP]) / 2
    afloat = np.fmax(drop[:, :1], drop[:, 1:]) < LEAST_DROP
    return np.asarray(bent_backwards | afloat)


def _seen_vectors_m(track: Track) -> Floats:
    """[time, segment, xyz] between joints that were measured, not guessed."""
    measured_m = np.where(track.quality[..., None] >= j.MEASURED_QUALITY, track.positions_m, np.nan)
    measured_m[:, j.SPINE_BASE] = body.pelvis(measured_m)
    if np.isnan(measured_m[:, j.SPINE_SHOULDER, 0]).all():
        measured_m[:, j.SPINE_SHOULDER] = measured_m[:, [j.SHOULDER_LEFT, j.SHOULDER_RIGHT]].mean(axis=1)
    return np.asarray(measured_m[:, _ENDS[:, 1]] - measured_m[:, _ENDS[:, 0]])


def _pitched_back(directions: Floats, angle_rad: Floats) -> Floats:
    """Hanging segments [time, side, 3], with their lower ends swung backwards."""
    forward, left, up = np.moveaxis(directions, -1, 0)
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return np.stack([cos * forward + sin * up, left, cos * up - sin * forward], axis=-1)
