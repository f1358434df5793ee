"""A bag's stamps: corrected for the hosts' clocks, and rid of those that cannot be true."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from typing import Any

import numpy as np

from core_pkg.arrays import Floats, Ints

_LAG_TOLERANCE_S = 10.0


class HostClocks:
    """The recorded offsets. As in the live nodes, a message gets the newest one at its arrival."""

    def __init__(self) -> None:
        self._series: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def add(self, arrival_s: float, message: Any) -> None:
        for sensor, offset_s in zip(message.sensors, message.offsets_s, strict=False):
            if math.isfinite(offset_s):
                self._series[sensor].append((arrival_s, float(offset_s)))

    def offsets_s(self, sensor: str, arrivals_s: Floats) -> Floats:
        """The first offset also serves for what came before it."""
        if sensor not in self._series:
            return np.zeros(len(arrivals_s))
        series = sorted(self._series[sensor], key=lambda pair: pair[0])
        times_s, offsets_s = np.array(series).T
        return np.asarray(offsets_s[np.maximum(np.searchsorted(times_s, arrivals_s, "right") - 1, 0)])


def trusted(stamps_s: Floats, arrivals_s: Floats) -> Ints:
    """The messages to keep, in order: the most whose stamps rise, of those that are not far off."""
    order = np.argsort(arrivals_s, kind="stable")
    order = order[np.isfinite(stamps_s[order])]
    lags_s = arrivals_s[order] - stamps_s[order]
    if len(order) and np.ptp(lags_s) > _LAG_TOLERANCE_S:
        # In a bag recorded from a fast or slow replay, the lag drifts by up to the bag's length.
        length_s = 2 * max(np.ptp(np.percentile(times[order], [25, 75])) for times in (stamps_s, arrivals_s))
        order = order[np.abs(lags_s - np.median(lags_s)) <= _LAG_TOLERANCE_S + length_s]
    return order if (np.diff(stamps_s[order]) > 0).all() else order[_longest_rise(stamps_s[order].tolist())]


def _longest_rise(values: list[float]) -> list[int]:
    """Indices of a longest strictly rising subsequence. Of equal values, the first is taken."""
    tails: list[float] = []
    ends: list[int] = []
    before = []
    for index, value in enumerate(values):
        length = bisect_left(tails, value)
        before.append(ends[length - 1] if length else -1)
        if tails[length : length + 1] != [value]:
            tails[length : length + 1], ends[length : length + 1] = [value], [index]
    chain = [ends[-1]]
    while before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return chain[::-1]
