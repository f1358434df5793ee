"""When a fault began and ended, since a tripod can be kicked in the middle of a recording."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from calibration_pkg.check.sightings import PELVIS, Sightings
from core_pkg import body
from core_pkg.arrays import Bools, Floats
from core_pkg.pose import Pose
from core_pkg.signals import mean_present, norm
from core_pkg.skeletons import RATE_HZ, Stream

_WRONG_M = 0.15  # Views that lie further apart say no more than a missing one.
# A correction is withheld from the rows before or after only if it clearly harms them:
_MIN_HARM_M = 1.0  # summed over those rows,
_MIN_HARM_SHARE = 0.4  # and per row, as a share of what it gains elsewhere.


@dataclass(frozen=True)
class Extent:
    """On the sensor's uncorrected clock. Between sound and faulty lies a time of which nothing is known."""

    sound_until_s: float = -inf
    start_s: float = -inf
    end_s: float = inf
    sound_from_s: float = inf

    @property
    def whole(self) -> bool:
        return self.start_s == -inf and self.end_s == inf


def extent_of(faulty: Sightings, corrected: Sightings, sound: Sequence[Sightings], since_s: float) -> Extent:
    """The run of rows that gains most from the correction. It begins no earlier than `since_s`."""
    gains_m = _distances_m(faulty, sound) - _distances_m(corrected, sound)
    telling = np.flatnonzero(gains_m)
    extent = Extent(since_s, since_s)
    if not (gains_m > 0).any():
        return extent
    stamps_s, gains_m = (faulty.ticks[telling] / RATE_HZ).tolist(), gains_m[telling]
    total_m = np.concatenate([[0], np.cumsum(gains_m)])
    stop = int(np.argmax(total_m - np.minimum.accumulate(total_m)))
    start = int(np.argmin(total_m[:stop]))
    usual_gain_m = float(gains_m[start:stop].mean())
    if _harms(gains_m[:start], usual_gain_m):
        extent = Extent(stamps_s[start - 1], stamps_s[start])
    if _harms(gains_m[stop:], usual_gain_m):
        extent = replace(extent, end_s=stamps_s[stop - 1], sound_from_s=stamps_s[stop])
    return extent


def corrected_within(stream: Stream, extent: Extent, delay_s: float, move: Pose) -> Stream:
    """`move` is in the stream's own axes. Rows that may be either sound or faulty are dropped."""
    frame_stamps_s, _, kept_frames = _restamped(stream.frame_stamps_s, extent, delay_s)
    stamps_s, faulty, kept = _restamped(stream.stamps_s, extent, delay_s)
    positions_m = stream.positions_m.copy()
    positions_m[faulty] = move.apply(body.without_garbage(positions_m[faulty]))
    stream = replace(stream, stamps_s=stamps_s, positions_m=positions_m)
    return replace(stream.rows(kept), frame_stamps_s=frame_stamps_s[kept_frames])


def _restamped(stamps_s: Floats, extent: Extent, delay_s: float) -> tuple[Floats, Bools, Bools]:
    """The new stamps, which of them were faulty, and which to keep so that they stay in order."""
    sound = (stamps_s <= extent.sound_until_s) | (stamps_s >= extent.sound_from_s)
    faulty = ~sound & (stamps_s >= extent.start_s) & (stamps_s <= extent.end_s)
    new_s = stamps_s + faulty * delay_s
    in_order = (new_s > extent.sound_until_s) & (new_s < extent.sound_from_s)
    return new_s, faulty, sound | (faulty & in_order)


def _harms(gains_m: Floats, usual_gain_m: float) -> bool:
    harm_m = -float(gains_m.sum())
    return harm_m > _MIN_HARM_M and harm_m / len(gains_m) > _MIN_HARM_SHARE * usual_gain_m


def _distances_m(own: Sightings, others: Sequence[Sightings]) -> Floats:
    """[row] the joints' mean distance from the nearest other view of that moment, up to _WRONG_M."""
    nearest_m = np.full(len(own.ticks), _WRONG_M)
    for other in others:
        ours, theirs, _ = other.nearest(own.ticks, own.points_m[:, PELVIS])
        their_points_m = other.points_m[other.joints_like(own.leftward[ours], theirs)]
        apart_m = mean_present(norm(own.points_m[ours] - their_points_m), axis=1)
        nearest_m[ours] = np.fmin(nearest_m[ours], apart_m)
    return nearest_m
