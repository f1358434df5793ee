"""Moments at which two sensors put a lone walker in two places. A fit of the rest would overlook them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from calibration_pkg.check.searching import FAR_REACH_M
from calibration_pkg.check.sightings import PELVIS, Sightings, duration_s
from core_pkg.signals import norm
from core_pkg.skeletons import Stream

_STRAY_M = 0.15  # Sound sensors differ by 2 to 4 cm at the pelvis, and opposed ones by up to 10.
_MIN_STRAY_S = 0.5


@dataclass(frozen=True)
class Stray:
    first: int
    second: int
    start_s: float
    end_s: float
    apart_m: float


def saw_company(streams: Sequence[Stream]) -> bool:
    """Whether any sensor saw two people at once. Then two places may well be two people."""
    return any((np.diff(stream.stamps_s) == 0).any() for stream in streams)


def find_strays(sightings: Sequence[Sightings]) -> list[Stray]:
    """Of sensors that each saw one person at a time."""
    found = []
    watching = [(index, seen) for index, seen in enumerate(sightings) if len(seen.stamps_s)]
    for (first, a), (second, b) in combinations(watching, 2):
        if a.stamps_s[0] > b.stamps_s[-1] or b.stamps_s[0] > a.stamps_s[-1]:
            continue
        ours, theirs = a.rows_shared_with(b, 0.0, FAR_REACH_M)
        apart_m = norm(a.points_m[ours, PELVIS] - b.points_m[theirs, PELVIS])
        stray = apart_m > _STRAY_M
        stamps_s = a.stamps_s[ours[stray]]
        if len(stamps_s) and duration_s(stamps_s) >= _MIN_STRAY_S:
            found.append(Stray(first, second, stamps_s[0], stamps_s[-1], float(np.median(apart_m[stray]))))
    return found
