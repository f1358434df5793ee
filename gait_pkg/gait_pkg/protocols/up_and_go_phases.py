"""The phases of Timed Up and Go, from the pelvis's path, the trunk's motion and the shoulders' width.

A Kinect does not follow a turn: it takes a back for a front. So nothing here depends on left and right.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats
from core_pkg.signals import mean_present, median_present, norm, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs

PHASES = ("rise", "walk_out", "turn", "walk_back", "turn_to_sit", "sit")
MIN_RISE = 0.2  # Of leg length: how much lower the pelvis is on a chair.
RESTING_M_S = 0.08  # The trunk of someone who sits and waits.
RISEN, SINKING, SEATED = 0.87, 0.92, 0.2  # Shares of the whole rise.
# A seated trunk creeps to rest for a very variable time, but it begins to brake at a sharp moment.
BRAKING = 0.7  # Of the trunk's peak speed as it leans back in the chair.
SETTLING_S = 0.35  # From then until it is at rest: 0.5 s by the labels of real tests, 0.2 s in simulation.
TURN_RADIUS_M = 0.45  # By the path, a turn is the part this close to the turning point.
TURN_WIDTH = np.cos(np.radians(20))  # By the shoulders, it lasts while they span less of their width.
_AWAY_M = 1.0  # From the seat.
_AT_THE_CHAIR_M = 0.7
_LEANING_M = 0.15  # A trunk that rests further forward than this has stalled in rising.
_SIGMA_SAMPLES = 2.0
_REST_SAMPLES = round(0.2 * RATE_HZ)  # A trunk that rocks back for a swing stops for less.
_LEAN_BACK_M_S = 0.15
_SECOND = round(RATE_HZ)
_TRUNK = [j.SPINE_SHOULDER, j.SHOULDER_LEFT, j.SHOULDER_RIGHT, j.NECK, j.HEAD]
_NOT_SEATED_FIRST = "the person was not seen seated at the start"
_NOT_SEATED_AGAIN = "the person was not seen to sit down again"


class NotSeenError(Exception):
    """What the test still lacks."""


@dataclass(frozen=True)
class Timing:
    edges_s: list[float]  # The start of each of PHASES, and the end of the last.
    reached_m: float  # How far the pelvis came from the seat.
    turn_seen: bool


def find_phases(legs: Legs, first: int) -> Timing:
    """Of the first test from that sample on. Raises NotSeenError."""
    positions_m = legs.track.positions_m.astype(float)
    pelvis_m = smooth(body.pelvis(positions_m), _SIGMA_SAMPLES)
    trunk_m, trunk_m_s = _trunk(positions_m)

    waiting, gone = _last_sitting(pelvis_m, first, legs.length_m)
    seat_m = median_present(pelvis_m[waiting])
    away_m = norm((pelvis_m - seat_m)[:, :2])
    pelvis_up = _share_of_rise(pelvis_m[:, 2], waiting, gone)
    trunk_up = _share_of_rise(trunk_m[:, 2], waiting, gone)

    risen = _first(trunk_up > RISEN, waiting.stop, "the person was not seen to stand up")
    leaning_m = norm(trunk_m - median_present(trunk_m[waiting]))
    stirring = ~((norm(trunk_m_s) < RESTING_M_S) & (leaning_m < _LEANING_M))
    resting = np.convolve(stirring, np.ones(_REST_SAMPLES))[: len(stirring)] == 0
    if not resting[waiting].any():
        raise NotSeenError(_NOT_SEATED_FIRST)
    rising = _last(resting, waiting.stop)

    lowering = _first((pelvis_up < 0.5) & (away_m < _AT_THE_CHAIR_M), gone, _NOT_SEATED_AGAIN)
    sitting = _last(pelvis_up > SINKING, lowering)
    on_the_seat = _first(pelvis_up < SEATED, lowering, _NOT_SEATED_AGAIN)
    furthest = gone + int(np.nanargmax(away_m[gone:lowering]))
    outwards = unit((pelvis_m[furthest] - seat_m)[:2])
    at_rest = _end_of_sitting(-trunk_m_s[:, :2] @ outwards, on_the_seat)

    width_m = _width_across_m(positions_m, outwards)
    at_the_turn = away_m > away_m[furthest] - TURN_RADIUS_M
    by_path = _first(at_the_turn, gone), _last(at_the_turn, lowering)
    at_the_chair = _first(away_m < away_m[sitting] + TURN_RADIUS_M, by_path[1], _NOT_SEATED_AGAIN)
    walk_out, walk_back = slice(risen, by_path[0]), slice(by_path[1], at_the_chair)
    turning = _turn_edge(width_m, walk_out, slice(*by_path))
    turned = _turn_edge(width_m, walk_back, slice(*by_path))
    turning_to_sit = _turn_edge(width_m, walk_back, slice(at_the_chair, lowering))

    edges = [rising, risen, turning, turned, turning_to_sit, max(sitting, turning_to_sit), at_rest]
    edges_s = legs.times_s[0] + np.maximum.accumulate(edges) / RATE_HZ
    turn_seen = bool(np.isfinite(away_m[slice(*by_path)]).all())
    return Timing(edges_s.tolist(), float(away_m[furthest]), turn_seen)


def _trunk(positions_m: Floats) -> tuple[Floats, Floats]:
    """The upper body's place and velocity, both [time, xyz]."""
    present = np.isfinite(positions_m[:, _TRUNK, 0]).any()
    joints_m = positions_m[:, _TRUNK] if present else body.pelvis(positions_m)[:, None]
    velocity_m_s = smooth(mean_present(slope(joints_m), axis=1), _SIGMA_SAMPLES) * RATE_HZ
    return smooth(mean_present(joints_m, axis=1), _SIGMA_SAMPLES), velocity_m_s


def _last_sitting(pelvis_m: Floats, first: int, leg_m: float) -> tuple[slice, int]:
    """The samples of sitting before the person leaves the chair, and the first one well away from it."""
    heights_m = pelvis_m[first:, 2]
    seen_m = np.sort(heights_m[np.isfinite(heights_m)])
    if len(seen_m) < _SECOND:
        raise NotSeenError(_NOT_SEATED_FIRST)
    low = pelvis_m[:, 2] < seen_m[-_SECOND] - MIN_RISE * leg_m
    sat = _first(low, first, _NOT_SEATED_FIRST)
    away = norm((pelvis_m - pelvis_m[sat])[:, :2]) > _AWAY_M
    gone = _first(away, sat, "the person was not seen to leave the chair")
    stop = _last(low, gone) + 1
    return slice(max(sat, stop - 10 * _SECOND), stop), gone


def _share_of_rise(heights_m: Floats, waiting: slice, gone: int) -> Floats:
    """0 as the person sat, and 1 as they walked off."""
    seated_m = median_present(heights_m[waiting])
    standing_m = median_present(heights_m[gone : gone + _SECOND])
    if not standing_m > seated_m:
        raise NotSeenError(_NOT_SEATED_FIRST)
    return np.asarray((heights_m - seated_m) / (standing_m - seated_m))


def _end_of_sitting(backwards_m_s: Floats, on_the_seat: int) -> float:
    """When the trunk has leant back. Shifting about in the chair after that is not timed."""
    speeds_m_s = backwards_m_s[on_the_seat:]
    peak_m_s = np.fmax.accumulate(speeds_m_s)
    braking = (peak_m_s > _LEAN_BACK_M_S) & (speeds_m_s < BRAKING * peak_m_s)
    if not braking[: 2 * _SECOND].any() and len(speeds_m_s) >= 2 * _SECOND:  # Some never lean back.
        return on_the_seat + SETTLING_S * RATE_HZ
    return on_the_seat + _first(braking, _SECOND // 10, _NOT_SEATED_AGAIN) + SETTLING_S * RATE_HZ


def _width_across_m(positions_m: Floats, outwards: Floats) -> Floats:
    """[time]: how far the shoulders, or else the hips, span across the course."""
    across_m = positions_m[:, j.SHOULDER_LEFT, :2] - positions_m[:, j.SHOULDER_RIGHT, :2]
    if np.isnan(across_m).all():
        across_m = positions_m[:, j.HIP_LEFT, :2] - positions_m[:, j.HIP_RIGHT, :2]
    return smooth(np.abs(across_m @ [-outwards[1], outwards[0]]), _SIGMA_SAMPLES)


def _turn_edge(width_m: Floats, walk: slice, turn: slice) -> float:
    """The sample between a walk and a turn: halfway between what the path and the shoulders say."""
    walk_first = walk.stop <= turn.start
    by_path: int = turn.start if walk_first else turn.stop
    if not np.isfinite(width_m[turn]).any() or not np.isfinite(width_m[walk]).any():
        return by_path
    narrowest = turn.start + int(np.nanargmin(width_m[turn]))
    square = width_m >= TURN_WIDTH * median_present(width_m[walk])
    by_shoulders = _last(square, narrowest) if walk_first else _first(square, narrowest)
    return (by_path + by_shoulders) / 2


def _first(flags: Bools, start: int, lacking: str = "the turn was not seen") -> int:
    if not flags[start:].any():
        raise NotSeenError(lacking)
    return start + int(np.argmax(flags[start:]))


def _last(flags: Bools, end: int) -> int:
    return int(np.flatnonzero(flags[: end + 1]).max(initial=0))
