"""Sensors joined into groups by what they share, with each one's clock against its group's."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from calibration_pkg.check.comparing import Comparison
from core_pkg.arrays import Floats, Ints


class Groups:
    def __init__(self, count: int, comparisons: Iterable[Comparison] = ()) -> None:
        self._labels = np.arange(count)
        self._delays_s = np.zeros(count)
        self.join(comparisons)

    def join(self, comparisons: Iterable[Comparison]) -> None:
        """The longest shared views go first. One that joins nothing new is ignored."""
        for each in sorted(comparisons, key=lambda each: -each.shared_s):
            if not self.together(each.first, each.second):
                newcomers = self.members(each.second)
                wanted_s = self._delays_s[each.first] + each.delay_s
                self._delays_s[newcomers] += wanted_s - self._delays_s[each.second]
                self._labels[newcomers] = self._labels[each.first]

    def together(self, first: int, second: int) -> bool:
        return bool(self._labels[first] == self._labels[second])

    def members(self, sensor: int) -> Ints:
        return np.flatnonzero(self._labels == self._labels[sensor])

    def out_of_time_s(self, tolerance_s: float) -> Floats:
        """[sensor] what to add to each clock to join the most that agree, and 0 for those.

        Of two equally large camps, the one with the earlier sensor counts as in time.
        """
        behind_s = self._delays_s[:, None] - self._delays_s
        agree = (np.abs(behind_s) < tolerance_s) & (self._labels[:, None] == self._labels)
        found_s = np.zeros(len(agree))
        for sensor in range(len(agree)):
            members = self.members(sensor)
            in_time = agree[members[np.argmax(agree[members].sum(axis=1))]]
            if not in_time[sensor]:
                found_s[sensor] = np.median(behind_s[sensor, in_time])
        return found_s
