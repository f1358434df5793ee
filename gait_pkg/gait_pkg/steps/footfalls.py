"""Where each foot stood: the ankle's place during stance, steadied by the toe and the knee.

A tracker's ankle creeps forwards with the shin while its toe stays put, and each joint has errors of its
own that outlast a stance. Only the toe's and knee's departures from their usual offsets are used, so
the angle of the foot and the shape of the leg add nothing to a step's width.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import mean_present, median_present
from gait_pkg.events.stance import stance_samples
from gait_pkg.legs import Legs
from gait_pkg.results import LEFT, OFF, SIDES, STRIKE

STANDING = (0.1, 1.0)  # As shares of the time until the other foot strikes.
TOE_SHARE_ALONG = 0.3
SHARES_ACROSS = np.array([0.18, 0.55])  # Toe, knee.
_MAX_DEVIATION_M = 0.03  # Of a frame from the stance's median, and of a correction.
_PLANTED_M = 0.07  # An ankle that is further from its median half of the time was not standing.
_LONGEST_STEP_S = 1.0
_HEEL_RISE_S = 0.1


def locate(legs: Legs, events: Sequence[Event]) -> Floats:
    """[strike, xy]"""
    strikes = [event for event in events if event.kind == STRIKE]
    if not strikes:
        return np.zeros((0, 2))
    forward = legs.forward[[legs.index(strike.time_s) for strike in strikes]]
    outward = forward[:, ::-1] * [(-1, 1) if strike.side == LEFT else (1, -1) for strike in strikes]
    axes = np.stack([forward, outward], axis=1)
    samples_m = stance_samples(legs, [strike.side for strike in strikes], *_standing_s(strikes, events))
    samples_m = np.einsum("fspi,sai->fspa", samples_m, axes)
    medians_m = median_present(samples_m)
    places_m = medians_m + mean_present(_limited(samples_m - medians_m), axis=0)
    strayed = np.abs(samples_m - medians_m)[:, :, 0, 0] > _PLANTED_M
    places_m[2 * strayed.sum(axis=0) >= np.isfinite(samples_m[:, :, 0, 0]).sum(axis=0)] = np.nan
    along_m, across_m = np.moveaxis(places_m[:, 1:] - places_m[:, :1], -1, 0)
    along_m = np.nan_to_num(along_m[:, 0] - median_present(along_m[:, 0])) * TOE_SHARE_ALONG
    across_m = np.nan_to_num(across_m - _usual(across_m)) @ SHARES_ACROSS
    return np.asarray(
        np.einsum("sa,sai->si", places_m[:, 0] + _limited(np.column_stack([along_m, across_m])), axes)
    )


def _limited(lengths_m: Floats) -> Floats:
    return np.asarray(np.clip(lengths_m, -_MAX_DEVIATION_M, _MAX_DEVIATION_M))


def _usual(offsets_m: Floats) -> Floats:
    """The mean over eight footfalls before each one and the two after it that live analysis waits for."""
    padded_m = np.pad(offsets_m, ((8, 2), (0, 0)), constant_values=np.nan)
    return mean_present(np.lib.stride_tricks.sliding_window_view(padded_m, 11, axis=0), axis=-1)


def _standing_s(strikes: Sequence[Event], events: Sequence[Event]) -> tuple[Floats, Floats]:
    times_s = np.array([strike.time_s for strike in strikes])
    gaps_s = np.minimum(np.diff(times_s), _LONGEST_STEP_S)
    gaps_s = np.append(gaps_s, gaps_s[-1] if len(gaps_s) else 0.5)
    offs_s = {
        side: [*(e.time_s for e in events if (e.kind, e.side) == (OFF, side)), np.inf] for side in SIDES
    }
    lifts_s = (
        np.array([offs_s[s.side][bisect_right(offs_s[s.side], s.time_s)] for s in strikes]) - _HEEL_RISE_S
    )
    return times_s + STANDING[0] * gaps_s, np.minimum(times_s + STANDING[1] * gaps_s, lifts_s)
