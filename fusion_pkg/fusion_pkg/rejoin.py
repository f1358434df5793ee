"""Recognise a walker who left the view and came back, by the length of their bones."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.signals import median_present, norm
from core_pkg.skeletons import Track

MAX_ABSENCE_S = 120.0
# The median relative difference of the lengths below, which change with the view. Where no two people
# were ever in view together, only a plainly different body is taken for somebody else.
MAX_DIFFERENCE_IN_COMPANY, MAX_DIFFERENCE_ALONE = 0.06, 0.12
MIN_ABSENCE_S = 1.0  # Tracking bridges less than this, unless it is somebody else who appears.
_TOGETHER_S = 1.0  # Tracks that overlap for longer are two people.
_LENGTHS = np.array(
    [
        (j.SPINE_BASE, j.HEAD),
        (j.SHOULDER_LEFT, j.SHOULDER_RIGHT),
        (j.HIP_LEFT, j.ANKLE_LEFT),
        (j.HIP_RIGHT, j.ANKLE_RIGHT),
        (j.SPINE_BASE, j.ANKLE_LEFT),
        (j.SPINE_BASE, j.ANKLE_RIGHT),
        (j.SHOULDER_LEFT, j.WRIST_LEFT),
        (j.SHOULDER_RIGHT, j.WRIST_RIGHT),
    ]
)


def rejoin(tracks: Sequence[Track]) -> list[list[Track]]:
    """The tracks, grouped by person in order of appearance."""
    ordered = sorted(tracks, key=lambda track: track.times_s[0])
    company = any(
        earlier.times_s[-1] - later.times_s[0] > _TOGETHER_S for earlier, later in pairwise(ordered)
    )
    limit = MAX_DIFFERENCE_IN_COMPANY if company else MAX_DIFFERENCE_ALONE
    builds = {track: _build(track) for track in ordered}
    groups: list[list[Track]] = []
    for track in ordered:
        alike = []
        for group in groups:
            absence_s = track.times_s[0] - group[-1].times_s[-1]
            if not MIN_ABSENCE_S < absence_s < MAX_ABSENCE_S:
                continue
            best_seen = max(group, key=lambda seen: len(seen.times_s))
            difference = float(median_present(np.abs(builds[track] / builds[best_seen] - 1)))
            if difference < limit:
                alike.append((difference, group))
        if not alike or (company and len(alike) > 1):  # Better two results than two people in one.
            groups.append([track])
        else:
            _, closest = min(alike, key=lambda candidate: candidate[0])
            closest.append(track)
    return groups


def _build(track: Track) -> Floats:
    lengths_m = norm(track.positions_m[:, _LENGTHS[:, 0]] - track.positions_m[:, _LENGTHS[:, 1]])
    return median_present(np.where(lengths_m > 0, lengths_m, np.nan))
