"""A sensor's bodies, for the checks that need the frames as they were recorded."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose
from core_pkg.skeletons import RATE_HZ, Stream

MAX_ROWS = 9000  # Five minutes of a Kinect. It bounds the cost for a recording of hours.
_LONGEST_GAP_S = 0.3
_MAX_TICKS = 20 * MAX_ROWS


@dataclass(frozen=True, eq=False)
class Sample:
    """Its bodies follow one another. Each part is made only if a check asks for it."""

    stream: Stream
    pose: Pose

    @cached_property
    def rows(self) -> Ints:
        return rows_by_body(self.stream)[:MAX_ROWS]

    @cached_property
    def stamps_s(self) -> Floats:
        """[row], with a second's absence before each new body."""
        intervals_s = np.diff(self.stream.stamps_s[self.rows])
        newcomer = np.diff(self.stream.body_ids[self.rows]) != 0
        return np.append(0, np.where(newcomer, 1.0, intervals_s).cumsum())

    @cached_property
    def positions_m(self) -> Floats:
        """[row, joint, xyz] in the world frame."""
        return self.pose.apply(body.without_garbage(self.stream.positions_m[self.rows]))

    @cached_property
    def on_grid_m(self) -> Floats:
        """[time, joint, xyz] at RATE_HZ. Long absences are shortened to a second of NaN."""
        if len(self.rows) < 2:
            return self.positions_m
        intervals_s = np.clip(np.diff(self.stamps_s), 1e-6, 1.0)
        clock_s = np.append(0, np.cumsum(intervals_s))
        ticks_s = np.arange(0, clock_s[-1], 1 / RATE_HZ)[:_MAX_TICKS]
        before = np.searchsorted(clock_s, ticks_s, "right").clip(1, len(intervals_s)) - 1
        share = (ticks_s - clock_s[before]) / intervals_s[before]
        share[intervals_s[before] > _LONGEST_GAP_S] = np.nan
        moved_m = self.positions_m[before + 1] - self.positions_m[before]
        return np.asarray(self.positions_m[before] + share[:, None, None] * moved_m)


def rows_by_body(stream: Stream) -> Ints:
    """Each body's rows in order of time, one body after another."""
    return stream.body_ids.argsort(kind="stable")
