"""One body out of a sensor's stream, for the checks that need the frames as they were recorded."""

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
    stream: Stream
    stamps_s: Floats  # [row]
    positions_m: Floats  # [row, joint, xyz] in the world frame.

    @cached_property
    def on_grid_m(self) -> Floats:
        """[time, joint, xyz] at RATE_HZ. Long absences are shortened to a second of NaN."""
        if len(self.stamps_s) < 2:
            return self.positions_m
        intervals_s = np.clip(np.diff(self.stamps_s), 1e-6, 1.0)
        clock_s = np.append(0, np.cumsum(intervals_s))
        ticks_s = np.arange(0, clock_s[-1], 1 / RATE_HZ)[:_MAX_TICKS]
        before = np.searchsorted(clock_s, ticks_s, "right").clip(1, len(intervals_s)) - 1
        share = (ticks_s - clock_s[before]) / intervals_s[before]
        share[intervals_s[before] > _LONGEST_GAP_S] = np.nan
        moved_m = self.positions_m[before + 1] - self.positions_m[before]
        return np.asarray(self.positions_m[before] + share[:, None, None] * moved_m)


def sample_of(stream: Stream, pose: Pose) -> Sample:
    rows = rows_by_body(stream)[:MAX_ROWS]
    positions_m = pose.apply(body.without_garbage(stream.positions_m[rows]))
    stamps_s = stream.stamps_s[rows]
    # Bodies follow one another, with a long absence between them.
    newcomer = np.diff(stream.body_ids[rows], prepend=stream.body_ids[rows[:1]]) != 0
    intervals_s = np.where(newcomer, 1.0, np.diff(stamps_s, prepend=stamps_s[:1]))
    return Sample(stream, np.cumsum(intervals_s), positions_m)


def rows_by_body(stream: Stream) -> Ints:
    """Each body's rows in order of time, one body after another."""
    return np.argsort(stream.body_ids, kind="stable")
