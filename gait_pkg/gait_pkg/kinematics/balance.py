"""The centre of mass, the margins of stability, and how high the feet are lifted."""

from __future__ import annotations

from math import nan

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.body import GRAVITY_M_S2
from core_pkg.signals import slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.curves import CYCLE_PERCENT
from gait_pkg.kinematics.angles import OUTWARD
from gait_pkg.kinematics.cycles import Cycles, mean_cycle
from gait_pkg.kinematics.heading import turned
from gait_pkg.kinematics.segments import (
    ARMS,
    FORWARD,
    LEFTWARD,
    PELVIS,
    SHANKS,
    THIGHS,
    TRUNK,
    UP,
    Body,
)

VELOCITY_SIGMA_S = 0.04
BACKWARDS_M_S = -0.1
# How far the centre of mass moves when a segment's far end moves by one metre and takes what it carries
# along. From de Leva's (1996) masses; the trunk carries the head and arms, and an arm counts as straight.
_MOMENTS = np.zeros(TRUNK + 1)
_MOMENTS[THIGHS], _MOMENTS[SHANKS], _MOMENTS[ARMS], _MOMENTS[TRUNK] = 0.115, 0.033, 0.048, 0.39
# The height that each segment spans at rest, in leg lengths. It stands in for one that was never seen.
_AT_REST = np.zeros(TRUNK + 1)
_AT_REST[THIGHS], _AT_REST[SHANKS], _AT_REST[ARMS], _AT_REST[TRUNK] = -0.5, -0.5, -0.35, 0.62
# The part of stance from the other foot's lift to mid-stance. The foot lies flat, and the sideways margin
# stays near its least. Its mean there is taken, since the least of a noisy series is too low.
FOOT_FLAT = (0.2, 0.5)
MID_SWING = (0.35, 0.75)  # The part of swing in which the toes skim the floor.


def centre_of_mass_m(body: Body) -> Floats:
    """[time, (forward, left, up)] from the middle of the pelvis."""
    vectors_m = body.vectors_m
    frames = np.arange(len(vectors_m))
    centre_m = np.zeros((len(frames), 3))
    for segment in np.flatnonzero(_MOMENTS):
        vector_m = vectors_m[:, segment]
        seen = np.isfinite(vector_m[:, 0])
        if not seen.any():
            vector_m = np.array([0, 0, _AT_REST[segment] * body.leg_length_m])
        elif not seen.all():  # Or the centre would jump whenever a limb is hidden.
            vector_m = np.column_stack([np.interp(frames, frames[seen], axis) for axis in vector_m[seen].T])
        centre_m += _MOMENTS[segment] * vector_m
    return centre_m


def foot_signals(body: Body, pelvis_m: Floats, centre_m: Floats, toe_heights_m: Floats) -> Floats:
    """[time, side, signal] for `foot_figures`. `centre_m` is that of `centre_of_mass_m`.

    The toes' heights [time, side] are taken as seen: a foot bends by more than it clears the floor.
    """
    vectors_m = body.vectors_m
    hips_m = OUTWARD[:, None] * vectors_m[:, [PELVIS]] / 2
    ankles_m = hips_m + vectors_m[:, THIGHS] + vectors_m[:, SHANKS]  # [time, side, 3], from the pelvis.
    ankle_heights_m = pelvis_m[:, [UP]] + ankles_m[..., UP]

    world_m = pelvis_m[:, :2] + turned(centre_m[:, :2], -body.heading_rad)
    velocity_m_s = turned(smooth(slope(world_m), VELOCITY_SIGMA_S * RATE_HZ) * RATE_HZ, body.heading_rad)
    reach_m = ankles_m - centre_m[:, None]
    signals = (
        reach_m[..., FORWARD],
        reach_m[..., LEFTWARD] * OUTWARD,
        -reach_m[..., UP],
        velocity_m_s[:, [FORWARD, FORWARD]],
        velocity_m_s[:, [LEFTWARD]] * OUTWARD,
        ankle_heights_m,
        toe_heights_m,
    )
    return np.stack(signals, axis=-1)


def foot_figures(signals: Floats, cycles: Cycles) -> dict[str, float]:
    """From one side's `foot_signals` [time, signal], by the names of their figures."""
    off = cycles.foot_off_percent
    if not 0 < off < 100:
        return {}
    means = mean_cycle(cycles.sample(signals))
    ahead_m, outside_m, above_m, forward_m_s, outward_m_s, ankle_m, toe_m = means.T
    flat = _between(off * FOOT_FLAT[0], off * FOOT_FLAT[1])
    mid_swing = _between(off + (100 - off) * MID_SWING[0], off + (100 - off) * MID_SWING[1])

    # Hof's extrapolated centre of mass lies ahead of the centre by its velocity times this.
    pendulum_s = np.sqrt(np.abs(above_m[flat].mean()) / GRAVITY_M_S2)
    # A stride's mean velocity is taken from its steps, which a moving camera does not falsify.
    at_strike_m_s = forward_m_s[0] - forward_m_s[:-1].mean() + cycles.speed_m_s
    side_margins_m = outside_m - pendulum_s * (outward_m_s - outward_m_s[:-1].mean())
    forwards = forward_m_s.mean() > BACKWARDS_M_S
    return {
        "margin_of_stability_side": float(side_margins_m[flat].mean()),
        "margin_of_stability_forward": float(ahead_m[0] - pendulum_s * at_strike_m_s) if forwards else nan,
        "foot_lift": float(ankle_m[_between(off, 100)].max() - ankle_m[flat].mean()),
        "foot_clearance": float(toe_m[mid_swing].min() - toe_m[flat].mean()),
    }


def _between(first_percent: float, last_percent: float) -> slice:
    """The points of the cycle nearest to this stretch of it; never none."""
    spacing = CYCLE_PERCENT[1]
    return slice(round(first_percent / spacing), round(last_percent / spacing) + 1)
