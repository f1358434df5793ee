"""Moments at which two sensors put a lone walker in two places. A fit of the rest would overlook them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.check.searching import FAR_REACH_M
from calibration_pkg.check.sightings import PELVIS, Sightings
from core_pkg.signals import norm
from core_pkg.skeletons import RATE_HZ, Stream

_STRAY_M = 0.15  # Sound sensors differ by 2 to 4 cm at the pelvis, and opposed ones by up to 10.
_TICKS_PER_MOMENT = 3  # Looking at every tick would add time but little else.
_MIN_STRAY_MOMENTS = 5


@dataclass(frozen=True)
class Stray:
    first: int
    second: int
    start_s: float
    end_s: float
    apart_m: float


def saw_company(streams: Sequence[Stream]) -> bool:
    """Whether any sensor saw two people at once. Then two places may well be two people."""
    return any(np.count_nonzero(stream.stamps_s[1:] == stream.stamps_s[:-1]) for stream in streams)


def find_strays(sightings: Sequence[Sightings]) -> list[Stray]:
    """Of sensors that each saw one person at a time."""
    ticks = np.concatenate([each.ticks for each in sightings])
    sensors = np.repeat(np.arange(len(sightings)), [len(each.ticks) for each in sightings])
    pelvis_m = np.concatenate([each.points_m[:, PELVIS] for each in sightings])

    rows = np.flatnonzero(ticks % _TICKS_PER_MOMENT == 0)
    moments = np.unique(ticks[rows])
    places_m = np.full((len(moments), len(sightings), 3), np.nan)
    places_m[moments.searchsorted(ticks[rows]), sensors[rows]] = pelvis_m[rows]
    apart_m = norm(places_m[:, :, None] - places_m[:, None])  # [moment, sensor, sensor]
    stray = (apart_m > _STRAY_M) & (apart_m < FAR_REACH_M)

    if np.count_nonzero(stray) < _MIN_STRAY_MOMENTS:
        return []

    found = []
    for first, second in np.argwhere(np.triu(stray.sum(axis=0) >= _MIN_STRAY_MOMENTS)).tolist():
        when = stray[:, first, second]
        start_s, end_s = (moments[when][[0, -1]] / RATE_HZ).tolist()
        found.append(Stray(first, second, start_s, end_s, float(np.median(apart_m[when, first, second]))))
    return found
