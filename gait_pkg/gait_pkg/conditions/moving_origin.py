"""Coordinates that are not fixed to the room. In fixed ones, a standing foot stays put."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.findings import Finding
from core_pkg.signals import dot, median_present, norm, robust_sd, robust_weight, slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings

PINNED_M = 0.008  # Even on a treadmill the pelvis sways by 1.5 cm or more.
# An ankle rolls forwards while its foot stands, and a tracker lets it creep: by up to 0.16 m/s in all.
MAX_BACKWARD_M_S, MAX_FORWARD_M_S = 0.06, 0.25
MAX_SIDEWAYS_M_S = 0.08
_SURE = 2.0  # Standard errors, for a slide backwards.
_SURE_FORWARDS = 3.0  # Standard deviations of the slides, and of the body's jitter.
_SURE_SIDEWAYS = 4.0  # Standard errors; more, since three numbers are fitted.
_ON_THE_SPOT = 0.25  # On a treadmill, the pelvis travels at less than this share of the belt's speed.
_MIN_PASSINGS = 4


def moving_origin(positions_m: Floats, passings: Passings) -> list[Finding]:
    straight = passings.straight()  # A foot that pivots in a turn does slide.
    if straight.sum() < _MIN_PASSINGS:
        return []
    cause = (
        _pinned(positions_m)
        or _sliding_along(passings, straight, _jitter_m_s(positions_m))
        or _sliding_sideways(passings, straight)
    )
    return [codes.MOVING_ORIGIN.found(cause)] if cause else []


def _pinned(positions_m: Floats) -> str | None:
    between_hips_m = (positions_m[:, j.HIP_LEFT] + positions_m[:, j.HIP_RIGHT]) / 2
    centres_m = np.stack([between_hips_m, positions_m[:, j.SPINE_BASE], positions_m[:, j.SPINE_MID]], axis=1)
    plan_m = centres_m[..., :2]  # [time, centre, xy]
    if (median_present(norm(plan_m - median_present(plan_m))) < PINNED_M).any():
        return "the pelvis never moves while the legs walk, so the coordinates follow the body"
    return None


def _jitter_m_s(positions_m: Floats) -> float:
    """Of the whole body. A video tracker that misjudges distance jitters, and makes feet slide forwards."""
    velocity_m_s = slope(body.pelvis(positions_m)[:, :2]) * RATE_HZ
    return float(median_present(norm(velocity_m_s - smooth(velocity_m_s, 0.1 * RATE_HZ))))


def _sliding_along(passings: Passings, chosen: Bools, jitter_m_s: float) -> str | None:
    slides_m_s = dot(passings.slide_m_s, passings.direction)[chosen]
    slide_m_s, scatter_m_s = float(median_present(slides_m_s)), robust_sd(slides_m_s)
    travel_m_s = float(median_present(dot(passings.pelvis_m_s, passings.direction)[chosen]))
    if abs(travel_m_s) < -_ON_THE_SPOT * slide_m_s:
        return None
    if slide_m_s < -max(MAX_BACKWARD_M_S, _SURE * scatter_m_s / np.sqrt(len(slides_m_s))):
        return f"standing feet slide backwards at {-slide_m_s:.2f} m/s, as if the camera went with the walker"
    if slide_m_s > max(MAX_FORWARD_M_S, _SURE_FORWARDS * (scatter_m_s + jitter_m_s)):
        return f"standing feet slide forwards at {slide_m_s:.2f} m/s, as if the camera met the walker"
    return None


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
