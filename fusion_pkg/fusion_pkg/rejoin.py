"""Recognise a walker who left the view and came back, by the length of their bones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import mean_present, median_present, norm
from core_pkg.skeletons import Track

MAX_ABSENCE_S = 120.0
MAX_DIFFERENCE = 0.05  # Mean relative difference of the lengths below.
_LENGTHS = np.array(
    [
        (j.SPINE_BASE, j.HEAD),
        (j.SHOULDER_LEFT, j.SHOULDER_RIGHT),
        (j.HIP_LEFT, j.ANKLE_LEFT),
        (j.HIP_RIGHT, j.ANKLE_RIGHT),
        (j.SHOULDER_LEFT, j.WRIST_LEFT),
        (j.SHOULDER_RIGHT, j.WRIST_RIGHT),
    ]
)


def rejoin(tracks: Sequence[Track]) -> list[list[Track]]:
    """The tracks, grouped by person in order of appearance."""
    groups: list[list[Track]] = []
    builds: list[Floats] = []
    for track in sorted(tracks, key=lambda track: track.times_s[0]):
        build = _build(track)
        absent = [i for i, g in enumerate(groups) if 0 < track.times_s[0] - g[-1].times_s[-1] < MAX_ABSENCE_S]
        alike = [i for i in absent if mean_present(np.abs(build / builds[i] - 1), axis=0) < MAX_DIFFERENCE]
        if len(alike) == 1:
            groups[alike[0]].append(track)
        else:
            groups.append([track])
            builds.append(build)
    return groups


def _build(track: Track) -> Floats:
    lengths_m = norm(track.positions_m[:, _LENGTHS[:, 0]] - track.positions_m[:, _LENGTHS[:, 1]])
    return median_present(np.where(lengths_m > 0, lengths_m, np.nan))
