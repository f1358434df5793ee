"""A track in right-handed axes, without its spikes, and with ankles where it has only feet."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import median_present, norm
from core_pkg.skeletons import Track
from gait_pkg import tuning
from gait_pkg.setting import Setting

_LEGS = [j.KNEE_LEFT, j.KNEE_RIGHT, j.ANKLE_LEFT, j.ANKLE_RIGHT, j.FOOT_LEFT, j.FOOT_RIGHT]
_MIRROR = np.array([1, -1, 1], np.float32)  # Which level axis makes no difference.
_REACH = 2  # Frames. Resampling can spread one spike over two.
_AROUND = np.arange(-_REACH, _REACH + 1)[:, None]


def right_handed(track: Track, setting: Setting) -> Track:
    if not setting.left_handed:
        return track
    # Fusion has matched a tracker's labels to the mirror image, so they go back too.
    labels = np.arange(j.COUNT) if setting.markers else j.SWAPPED
    return replace(
        track, positions_m=track.positions_m[:, labels] * _MIRROR, quality=track.quality[:, labels]
    )


def cleaned(track: Track) -> Track:
    positions_m, quality = track.positions_m.copy(), track.quality.copy()
    if np.isnan(positions_m[:, j.ANKLES, 0]).all():
        positions_m[:, j.ANKLES] = positions_m[:, j.TOES]
        quality[:, j.ANKLES] = quality[:, j.TOES]
    pelvis_m, frames = body.pelvis(positions_m), np.arange(len(quality))
    spikes = np.zeros(quality.shape, bool)
    # A leg's pixel can take the depth of the wall behind it.
    spikes[:, _LEGS] = _spikes(positions_m[:, _LEGS] - pelvis_m[:, None], frames + _AROUND)
    moves_m = np.diff(pelvis_m, axis=0, prepend=np.nan)
    if (norm(moves_m) > tuning.SPIKE_M).any():
        # As a walker leaves the view, the whole body can jump. So here the ends too get a full window.
        inner = np.minimum(np.maximum(frames, _REACH), len(frames) - 1 - _REACH)
        spikes |= _spikes(moves_m, inner + _AROUND)[:, None]
    positions_m[spikes] = np.nan
    quality[spikes] = 0
    return replace(track, positions_m=positions_m, quality=quality)


def _spikes(points_m: Floats, around: Ints) -> Bools:
    """[time, ...] that lie far from the median of the frames `around` [neighbour, time] them."""
    around_m = points_m.take(around, axis=0, mode="clip")
    return np.asarray(norm(points_m - median_present(around_m)) > tuning.SPIKE_M)
