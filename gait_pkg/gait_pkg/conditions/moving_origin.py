"""Coordinates that are not fixed to the room. In fixed ones, a standing foot stays put."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.findings import Finding
from core_pkg.signals import dot, mean_present, median_present, norm, robust_sd, robust_weight, slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings
from gait_pkg.conditions.smoothing import lags

PINNED_M = 0.008  # Even on a treadmill the pelvis sways by 1.5 cm or more.
_BOB_M = 0.01  # Changes of height as small as this say nothing of a tilt.
_UPRIGHT_LINE = 1.0  # Sideways per height: a camera is tilted by less than 45°.
# A flat foot seems to move by -0.04 to 0.09 m/s in most walks before a Kinect, and by 0.15 m/s in a few.
MAX_BACKWARD_M_S, MAX_FORWARD_M_S = 0.06, 0.16
MAX_SIDEWAYS_M_S = 0.08
_SURE = 2.5  # Standard errors.
_CREEP_BY_JITTER = 2.3  # With their scatter, it covers the creep of feet before a fixed video camera.
_BACK_BY_JITTER = 0.5  # A slide backwards that is small against the jitter is chance.
_SURE_SIDEWAYS = 4.0  # Standard errors; more, since three numbers are fitted.
_ON_THE_SPOT = 0.25  # On a treadmill, the pelvis travels at less than this share of the belt's speed.
_MIN_PASSINGS = 4


def pinned(positions_m: Floats, passings: Passings) -> list[Finding]:
    """The pelvis keeps to one point, or to one upright line if its height was left as it was."""
    if passings.straight().sum() < _MIN_PASSINGS:
        return []
    between_hips_m = (positions_m[:, j.HIP_LEFT] + positions_m[:, j.HIP_RIGHT]) / 2
    centres_m = (between_hips_m, positions_m[:, j.SPINE_BASE], positions_m[:, j.SPINE_MID])
    if not any(_sway_m(centre_m) < PINNED_M for centre_m in centres_m):
        return []
    cause = "the pelvis never moves while the legs walk, so the coordinates follow the body"
    return [codes.MOVING_ORIGIN.found(cause)]


def sliding(positions_m: Floats, passings: Passings) -> list[Finding]:
    straight = passings.straight()  # A foot that pivots in a turn does slide.
    if straight.sum() < _MIN_PASSINGS:
        return []
    cause = _sliding_along(positions_m, passings, straight) or _sliding_sideways(passings, straight)
    return [codes.MOVING_ORIGIN.found(cause)] if cause else []


def _sway_m(path_m: Floats) -> float:
    """The usual distance of [time, xyz] from its line, which leans as much as the camera was tilted."""
    path_m = path_m[np.isfinite(path_m[:, 0])]
    if not len(path_m):
        return np.nan
    centred_m = path_m - median_present(path_m)
    plan_m, height_m = centred_m[:, :2], centred_m[:, 2]
    lean = height_m @ plan_m / (height_m @ height_m + len(height_m) * _BOB_M**2)
    if norm(lean) < _UPRIGHT_LINE:
        plan_m = plan_m - height_m[:, None] * lean
    return float(median_present(norm(plan_m)))


def _jitter_m_s(positions_m: Floats) -> float:
    """Of the whole body. A video tracker that misjudges distance jitters, and makes feet slide forwards."""
    velocity_m_s = slope(body.pelvis(positions_m)[:, :2]) * RATE_HZ
    return float(median_present(norm(velocity_m_s - smooth(velocity_m_s, 0.1 * RATE_HZ))))


def _flat_slides_m_s(positions_m: Floats, passings: Passings) -> Floats:
    """[passing, way]: how fast the standing foot goes forwards, measured in four ways.

    An ankle rolls forwards as the heel rises, and a tracker drags it along as the other foot passes. So the
    halves of a passing are taken apart, by the ankle alone and then by its mean with the toe.
    """
    feet_m = np.stack([passings.ankles_m, positions_m[:, j.TOES]], axis=2)  # [time, side, joint, xyz]
    velocity_m_s = slope(feet_m[..., :2]) * RATE_HZ
    standing_m_s = passings.halves(velocity_m_s)[np.arange(len(passings)), :, 1 - passings.swinging]
    slides_m_s = dot(standing_m_s, passings.direction[:, None, None])  # [passing, half, joint]
    return np.concatenate([slides_m_s[..., 0], mean_present(slides_m_s, axis=2)], axis=1)


def _sliding_along(positions_m: Floats, passings: Passings, chosen: Bools) -> str | None:
    slides_m_s = _flat_slides_m_s(positions_m, passings)[chosen]
    if np.isfinite(slides_m_s).sum(axis=0).min() < _MIN_PASSINGS:
        return None
    usual_m_s = median_present(slides_m_s)  # [way]
    slide_m_s = float(usual_m_s.min())  # The foot is flat where it is slowest.
    travel_m_s = float(median_present(dot(passings.pelvis_m_s, passings.direction)[chosen]))
    if -MAX_BACKWARD_M_S < slide_m_s < MAX_FORWARD_M_S or abs(travel_m_s) < -_ON_THE_SPOT * slide_m_s:
        return None
    scatters_m_s = np.array([robust_sd(way) for way in slides_m_s.T])
    errors_m_s = scatters_m_s / np.sqrt(np.isfinite(slides_m_s).sum(axis=0))
    sure_m_s = usual_m_s[np.abs(usual_m_s) > _SURE * errors_m_s]
    jitter_m_s = _jitter_m_s(positions_m)
    if (sure_m_s < -max(MAX_BACKWARD_M_S, _BACK_BY_JITTER * jitter_m_s)).any():
        return f"standing feet slide backwards at {-slide_m_s:.2f} m/s, as if the camera went with the walker"
    by_ankle = np.argmin(usual_m_s[:2])
    creep_m_s = _CREEP_BY_JITTER * jitter_m_s + scatters_m_s[by_ankle]
    if slide_m_s < 0 or not len(sure_m_s) or usual_m_s[by_ankle] < creep_m_s:
        return None
    if lags(positions_m, passings, slide_m_s):  # A smoothed foot is still catching up while it stands.
        return None
    return f"standing feet slide forwards at {slide_m_s:.2f} m/s, as if the camera met the walker"


def _sliding_sideways(passings: Passings, chosen: Bools) -> str | None:
    """Fit the floor's shift and spin to the slides across the path."""
    along = passings.direction[chosen]
    across = np.column_stack([-along[:, 1], along[:, 0]])
    slides_m_s = dot(passings.slide_m_s[chosen], across)
    places_m = passings.standing_m[chosen, :2]
    design = np.column_stack([across, dot(places_m - places_m.mean(axis=0), along)])  # Shift in xy; spin.
    weights: Floats = np.ones(len(design))
    ridge = 0.1 * np.eye(3)  # It settles the shift along a straight path, which no slide across it shows.
    for _ in range(4):
        weighted = design.T * weights
        fitted_m_s = design @ np.linalg.solve(weighted @ design + ridge, weighted @ slides_m_s)
        weights = robust_weight(np.abs(slides_m_s - fitted_m_s), MAX_SIDEWAYS_M_S)
    size_m_s = float(median_present(np.abs(fitted_m_s)))
    error_m_s = robust_sd(slides_m_s - fitted_m_s) * np.sqrt(3 / (len(design) - 3))
    if size_m_s > max(MAX_SIDEWAYS_M_S, _SURE_SIDEWAYS * error_m_s):
        return f"standing feet slide sideways at {size_m_s:.2f} m/s, as if the camera turned or moved"
    return None
