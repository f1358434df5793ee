"""Coordinates that are not fixed to the ground: a treadmill, a hip-centred file or a moving camera."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.findings import Finding, Severity
from core_pkg.signals import cross, dot, mean_present, median_present, norm, slope
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.backwards import FEWEST_SWINGS
from gait_pkg.body.ground import slides_m_s, velocity_m_s
from gait_pkg.body.swings import Swings
from gait_pkg.conditions import codes
from gait_pkg.legs import Legs
from gait_pkg.results import Reason, Step

_MANY_SWINGS = 10


def moved_ground(legs: Legs) -> list[Finding]:
    """Says what was added to the positions, if anything was."""
    if not legs.origin_m.any():
        return []
    moves_m_s = norm(np.diff(legs.origin_m, axis=0)) * RATE_HZ
    moved = f"the ground moved at {median_present(moves_m_s[moves_m_s > 0]):.2f} m/s"
    if isinstance(legs.setting.ground, str):
        exact = legs.setting.markers and legs.noise_m < tuning.MARKER_NOISE_M
        text = f"by the standing feet {moved}, which was added to the steps"
        return [codes.MOVING_GROUND.found(text) if exact else codes.BELT_FROM_TRACKER.found(text)]

    # On a belt of the stated speed, the feet now stand still.
    left_over_m_s = median_present(
        dot(velocity_m_s(legs.steady_feet_m, legs.forward, legs.swings), legs.forward)
    )
    if abs(left_over_m_s) > tuning.MOST_BELT_ERROR * legs.setting.ground:
        text = f"{moved} as stated, but by the standing feet at {legs.setting.ground - left_over_m_s:.2f} m/s"
        return [codes.MOVING_GROUND.found(text, severity=Severity.CAUTION)]
    return [codes.MOVING_GROUND.found(f"{moved}, as stated, which was added to the steps")]


def pinned(legs: Legs) -> list[Finding]:
    """The pelvis keeps to one point, or to one upright line if its height was left as it was."""
    if not legs.treadmill or len(legs.swings) < FEWEST_SWINGS:
        return []
    positions_m = legs.track.positions_m
    centres_m = (
        positions_m[:, j.HIPS].mean(axis=1),
        positions_m[:, j.SPINE_BASE],
        positions_m[:, j.SPINE_MID],
    )
    origin_m = np.pad(legs.origin_m, ((0, 0), (0, 1)))
    if not any(_sway_m(path_m - origin_m) < tuning.PINNED_M for path_m in centres_m):
        return []
    cause = "the pelvis never moves while the legs walk, so the coordinates follow the body"
    return [codes.MOVING_ORIGIN.found(f"{cause}; its travel was estimated from the standing feet")]


def sliding(legs: Legs, steps: Sequence[Step], *, lagging: bool) -> list[Finding]:
    """A moving camera makes standing feet slide, beyond what the tracker does by itself.

    Smoothed feet are `lagging`: they still catch up while they stand.
    """
    if legs.origin_m.any() or legs.setting.ground == "fixed":
        return []
    if legs.setting.rate_hz < tuning.LEAST_RATE_FOR_STEPS_HZ:  # Resampling makes such feet slide.
        return []
    # A foot that pivots in a turn does slide.
    turns = legs.indices(np.array([step.time_s for step in steps if step.reason == Reason.TURN]))
    swings = legs.swings.without(np.searchsorted(legs.swings.middles, turns) - 1)
    if len(swings) < FEWEST_SWINGS:
        return []
    backward_m_s, forward_m_s = _along_m_s(legs, swings)
    if backward_m_s > tuning.MOST_SLIDE_M_S:
        how = f"backwards at {backward_m_s:.2f} m/s or more, as if the camera went with the walker"
    elif forward_m_s > tuning.MOST_CREEP_M_S and not lagging:
        how = f"forwards at {forward_m_s:.2f} m/s, as if the camera met the walker"
    elif (aside_m_s := _aside_m_s(legs, swings)) > tuning.MOST_DRIFT_M_S:
        how = f"sideways at {aside_m_s:.2f} m/s, as if the camera turned or moved"
    else:
        return []
    return [codes.MOVING_ORIGIN.found(f"standing feet slide {how}")]


def _along_m_s(legs: Legs, swings: Swings) -> tuple[float, float]:
    """How fast the standing feet surely slide backwards, and forwards, from several moments of a stance."""
    slid_m_s = slides_m_s(legs.steady_feet_m, swings, tuning.ON_ONE_FOOT).swapaxes(0, 1)
    ahead_m_s = dot(slid_m_s, legs.forward[swings.middles, None, None])  # [swing, moment, point]
    moments_m_s = np.sort(_sure_m_s(mean_present(ahead_m_s[..., :2], axis=2), len(swings)))
    # A tracker drags a standing foot forwards, so its two stillest moments tell.
    backward_m_s = -moments_m_s[1]
    if not legs.setting.markers and any(check.filtered for check in legs.setting.checks):
        backward_m_s = -moments_m_s[-2]  # A filtered foot overshoots and slides back by itself for a while.
    elif len(swings) >= _MANY_SWINGS:
        # Then one moment will do, as in video, or the stillest ankle or toe alone. Either counts for half.
        points_m_s = median_present(_sure_m_s(ahead_m_s, len(swings) // 2))
        backward_m_s = max(backward_m_s, -min(moments_m_s[0], points_m_s.min()) / 2)
    # A tracker that misjudges the distance drags the feet along throughout.
    jitter_m_s = median_present(np.abs(dot(slope(legs.jitter_m), legs.forward))) * RATE_HZ
    return float(backward_m_s), float(moments_m_s[0] - tuning.SLIDE_SCATTERS * jitter_m_s)


def _aside_m_s(legs: Legs, swings: Swings) -> float:
    forward = legs.forward[swings.middles]
    way = forward[len(swings) // 2]
    slid_m_s = mean_present(slides_m_s(legs.steady_feet_m, swings, tuning.FLAT_FOOT)[:, :, :2], axis=2)
    # On the way back, the same side of the room is on the walker's other hand.
    across_m_s = cross(forward, slid_m_s) * np.sign(dot(forward, way))
    # A camera that turns makes the two ends of the path slide in opposite directions.
    along_the_path = np.argsort(dot(legs.pelvis_m[swings.middles], way))
    ends = np.array_split(along_the_path, 2 if len(swings) >= _MANY_SWINGS else 1)
    return max(abs(float(_sure_m_s(across_m_s[:, end].ravel(), len(end)))) for end in ends)


def _sure_m_s(slid_m_s: Floats, stances: int) -> Floats:
    """The median over the first axis, or zero where so many stances leave it to chance."""
    usual_m_s = median_present(slid_m_s)
    scatter_m_s = median_present(np.abs(slid_m_s - usual_m_s))
    error_m_s = scatter_m_s * np.sqrt(FEWEST_SWINGS / stances)
    return np.where(np.abs(usual_m_s) > tuning.SLIDE_SCATTERS * error_m_s, usual_m_s, 0.0)


def _sway_m(path_m: Floats) -> float:
    """The usual distance of [time, xyz] from its line, which leans as much as the camera was tilted."""
    centred_m = path_m - median_present(path_m)
    centred_m = centred_m[np.isfinite(centred_m[:, 0])]
    if not len(centred_m):
        return np.nan
    plan_m, height_m = centred_m[:, :2], centred_m[:, 2]
    lean = height_m @ plan_m / (height_m @ height_m + len(height_m) * tuning.PINNED_M**2)
    if norm(lean) < 1:  # No camera is tilted by 45°.
        plan_m = plan_m - height_m[:, None] * lean
    return float(median_present(norm(plan_m)))
