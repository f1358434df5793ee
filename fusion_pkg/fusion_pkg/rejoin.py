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
    company = any(b.times_s[0] < a.times_s[-1] - 1 for a, b in pairwise(ordered))
    limit = MAX_DIFFERENCE_IN_COMPANY if company else MAX_DIFFERENCE_ALONE
    builds = {track: _build(track) for track in ordered}
    groups: list[list[Track]] = []
    for track in ordered:
        absent = [
            group
            for group in groups
            if MIN_ABSENCE_S < track.times_s[0] - group[-1].times_s[-1] < MAX_ABSENCE_S
        ]
        known = [builds[max(group, key=lambda seen: len(seen.times_s))] for group in absent]
        differences = [float(median_present(np.abs(builds[track] / build - 1))) for build in known]
        alike = sorted((difference, i) for i, difference in enumerate(differences) if difference < limit)
        if alike and (len(alike) == 1 or not company):
            absent[alike[0][1]].append(track)
        else:
            groups.append([track])
    return groups


def _build(track: Track) -> Floats:
    lengths_m = norm(track.positions_m[:, _LENGTHS[:, 0]] - track.positions_m[:, _LENGTHS[:, 1]])
    return median_present(np.where(lengths_m > 0, lengths_m, np.nan))
