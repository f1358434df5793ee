"""Our default detector, which times each swing's ends by the legs' motion relative to the body.

A foot lands just after its leg has swung furthest forwards. It lifts where it gets faster than the body.
Both are found as the peak of a signal, which one noisy frame cannot set off as it would a threshold.
"""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import dot, mean_present, median_present, or_zero, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.neighbours import neighbours_by_side
from gait_pkg.legs import Legs, bridged
from gait_pkg.results import OFF, SIDES, STRIKE


class VelocityDetector:
    """The legs' swing relative to the pelvis, timed between frames (the default)."""

    def detect(self, legs: Legs) -> list[Event]:
        swings = legs.swings
        if not len(swings):
            return []
        moves_m = _foot_moves_m(legs)
        body_m = or_zero(legs.speed_m_s)[:, None] / RATE_HZ
        paces_m = body_m * _briskness(legs, moves_m)
        reach = round(tuning.EVENT_REACH_S * RATE_HZ)

        trails_m = _summed(tuning.OFF_SPEED * body_m - moves_m)
        offs_s = _peaks_s(legs, trails_m, swings.firsts - reach, swings.lasts)

        swung_m = body_m + legs.length_m * _smoothed(np.diff(leg_angles_rad(legs), axis=0, prepend=np.nan))
        swung_m = moves_m + tuning.LEG_SHARE * (swung_m - moves_m)
        # A foot that is thrown forwards and drawn back before it lands is still swinging.
        swung_m = np.where(swings.under_way(len(swung_m)), np.abs(swung_m), swung_m)
        strikes_s = _peaks_s(legs, _summed(swung_m - paces_m), swings.firsts, swings.lasts + reach)

        strikes_s += _strike_lags_s(legs, strikes_s - offs_s)
        offs_s = _with_the_shank(legs, offs_s + tuning.OFF_LAG_S)
        return [
            Event(time_s, SIDES[side], kind)
            for kind, times_s in ((OFF, offs_s), (STRIKE, strikes_s))
            for time_s, side in zip(times_s.tolist(), swings.sides.tolist(), strict=True)
            if time_s <= legs.times_s[-1]
        ]


def leg_angles_rad(legs: Legs) -> Floats:
    """[time, side] of the line from the pelvis to the ankle, forwards from the vertical.

    A tracker that misjudges the body's distance scales the whole body, which leaves an angle as it is.
    """
    positions_m = legs.track.positions_m
    drops_m: Floats = body.pelvis(positions_m)[:, None, 2:] - positions_m[:, j.ANKLES, 2:]
    drops_m = bridged(np.where(legs.seen[..., None], drops_m, np.nan))[..., 0]
    return np.arctan2(dot(legs.ankles_m - legs.pelvis_m[:, None], legs.forward[:, None]), drops_m)


def _smoothed(values: Floats) -> Floats:
    return np.where(np.isnan(values), np.nan, smooth(values, tuning.FOOT_SIGMA_S * RATE_HZ))


def _foot_moves_m(legs: Legs) -> Floats:
    """[time, side]: forwards, since the sample before. An unseen toe follows its ankle."""
    moves_m = dot(np.diff(legs.steady_feet_m, axis=0, prepend=np.nan), legs.forward[:, None])
    ankles_m, toes_m = moves_m[:, :2], moves_m[:, 2:]
    return _smoothed(ankles_m + tuning.TOE_SHARE * or_zero(toes_m - ankles_m))


def _briskness(legs: Legs, moves_m: Floats) -> Floats:
    """[time, side]: how fast each leg usually swings, against the mean of both.

    Measured against one pace, the slower leg of a limp would seem to land early, and hide a third of it.
    """
    swings = legs.swings
    tops_m = np.fmax.reduceat(np.abs(moves_m), swings.firsts)[np.arange(len(swings)), swings.sides]
    whole = (swings.firsts > 0) & (swings.lasts < len(moves_m) - 1)
    tops = np.where(whole, tops_m / np.fmax(swings.mean(legs.speed_m_s), tuning.MOVING_M_S), np.nan)
    usual = median_present(neighbours_by_side(tops, swings.sides))  # [swing, side]
    faster = or_zero(usual / usual.mean(axis=1, keepdims=True) - 1)
    return np.asarray(1 + tuning.OWN_PACE * faster[swings.nearest(len(moves_m))])


def _strike_lags_s(legs: Legs, swings_s: Floats) -> Floats:
    """[swing]. A slow leg takes longer over its last centimetres."""
    swings = legs.swings
    roughly_s = (swings.lasts + 1 - swings.firsts) / RATE_HZ
    by_side_s = median_present(neighbours_by_side(swings_s, swings.sides))
    usual_s = by_side_s[np.arange(len(swings)), swings.sides]
    for stand_in_s in (mean_present(by_side_s, axis=1), roughly_s):  # Where no swing was seen whole.
        usual_s = np.where(np.isnan(usual_s), stand_in_s, usual_s)
    return np.asarray(tuning.STRIKE_LAG_S + tuning.STRIKE_LAG_SWINGS * usual_s)


def _with_the_shank(legs: Legs, offs_s: Floats) -> Floats:
    """The shank leans furthest just after its foot has left the ground, which is a second opinion."""
    shanks_m = legs.track.positions_m[:, j.KNEES] - legs.track.positions_m[:, j.ANKLES]
    tilts_rad = np.arctan2(dot(shanks_m[..., :2], legs.forward[:, None]), shanks_m[..., 2])
    tilts_rad = smooth(np.where(legs.seen, tilts_rad, np.nan), tuning.TILT_SIGMA_S * RATE_HZ)
    reach, firsts = round(tuning.EVENT_REACH_S * RATE_HZ), legs.swings.firsts
    tilted_s = _peaks_s(legs, tilts_rad, firsts - reach // 2, firsts + reach + 1)
    later_s = or_zero(tilted_s - tuning.TILT_AFTER_OFF_S - offs_s)
    toeless = np.isnan(legs.toes_m).all()
    share = 1.0 if toeless and tuning.SHANK_SHARE else tuning.SHANK_SHARE
    return offs_s + share * np.clip(later_s, -tuning.MOST_SHANK_SHIFT_S, tuning.MOST_SHANK_SHIFT_S)


def _summed(moves_m: Floats) -> Floats:
    return np.where(np.isnan(moves_m), np.nan, np.cumsum(or_zero(moves_m), axis=0))


def _peaks_s(legs: Legs, values: Floats, starts: Ints, ends: Ints) -> Floats:
    """[swing]: when its side of [time, side] peaks between these samples; NaN if that is at an end."""
    samples = starts[:, None] + np.arange((ends - starts).max() + 1)  # [swing, sample]
    inside = (samples >= 0) & (samples <= ends[:, None]) & (samples < len(values))
    windows = np.where(inside, values[samples * inside, legs.swings.sides[:, None]], np.nan)
    peaks = np.minimum(np.maximum(np.fmax(windows, -np.inf).argmax(axis=1), 1), samples.shape[1] - 2)
    rows = np.arange(len(peaks))
    before, top, after = (windows[rows, peaks + shift] for shift in (-1, 0, 1))
    # The top of the parabola through those three.
    between = (before - after) / np.minimum(2 * (before - 2 * top + after), -1e-9)
    between = np.where(np.abs(between) <= 0.5, between, np.nan)
    return np.asarray(legs.times_s[0] + (samples[rows, peaks] + between) / RATE_HZ)
