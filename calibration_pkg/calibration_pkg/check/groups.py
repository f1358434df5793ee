"""Sensors joined into groups by what they share, with each one's clock against its group's."""

from __future__ import annotations

from collections.abc import Iterable
from statistics import median

import numpy as np

from calibration_pkg.check.comparing import Comparison
from core_pkg.arrays import Floats


class Groups:
    def __init__(self, count: int, comparisons: Iterable[Comparison] = ()) -> None:
        self._labels = list(range(count))
        self._delays_s = [0.0] * count
        self.join(comparisons)

    def join(self, comparisons: Iterable[Comparison]) -> None:
        """The longest shared views go first. One that joins nothing new is ignored."""
        for each in sorted(comparisons, key=lambda each: -each.shared_s):
            if not self.together(each.first, each.second):
                shift_s = self._delays_s[each.first] + each.delay_s - self._delays_s[each.second]
                for newcomer in self.members(each.second):
                    self._delays_s[newcomer] += shift_s
                    self._labels[newcomer] = self._labels[each.first]

    def together(self, first: int, second: int) -> bool:
        return self._labels[first] == self._labels[second]

    def members(self, sensor: int) -> list[int]:
        return [other for other, label in enumerate(self._labels) if label == self._labels[sensor]]

    def out_of_time_s(self, tolerance_s: float) -> Floats:
        """[sensor] what to add to each clock to join the most that agree, and 0 for those.

        Of two equally large camps, the one with the earlier sensor counts as in time.
        """
        delays_s, found_s = self._delays_s, np.zeros(len(self._labels))
        for label in set(self._labels):
            members = self.members(self._labels.index(label))
            camps = ([b for b in members if abs(delays_s[a] - delays_s[b]) < tolerance_s] for a in members)
            in_time = max(camps, key=len)
            for sensor in set(members).difference(in_time):
                found_s[sensor] = median(delays_s[sensor] - delays_s[other] for other in in_time)
        return found_s
