"""Joint angles as fused frames arrive: the offline fit on a sliding window, each frame given out once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ
from gait_pkg.kinematics.analysis import carried_angles
from gait_pkg.kinematics.angles import COLUMNS, as_columns
from gait_pkg.kinematics.segments import FILTER_REACH, fit_body
from gait_pkg.legs import legs_of
from gait_pkg.live.walkers import Walker

WINDOW_S = 6.0  # Several strides, for the segments' lengths.
EVERY_TICKS = 6
SETTLE_S = (FILTER_REACH + 0.5) / RATE_HZ  # The filter needs the frames that follow.
OLDEST_S = 1.0  # A listener who has just joined gets no older frames.


@dataclass(frozen=True, eq=False)
class AngleFrame:
    person_id: int
    time_s: float
    angles_deg: Floats  # [column], in the order of COLUMNS.


class LiveAngles:
    def __init__(self) -> None:
        self._given_s: dict[Walker, float] = {}  # Up to when.

    def update(self, walkers: Sequence[Walker]) -> list[AngleFrame]:
        """Call it after each frame, with everyone who is wanted. One who has gone gets their last frames."""
        frames = []
        for walker in [known for known in self._given_s if known not in walkers]:
            frames += _frames(walker, self._given_s.pop(walker), inf)
        for walker in walkers:
            given_s = self._given_s.setdefault(walker, -inf)
            until_s = walker.seen_s - SETTLE_S
            # People take turns, so that no one tick carries all the work.
            if until_s > given_s and (round(walker.seen_s * RATE_HZ) + walker.id) % EVERY_TICKS == 0:
                frames += _frames(walker, given_s, until_s)
                self._given_s[walker] = until_s
        return frames

    def forget(self) -> None:
        self._given_s.clear()


def _frames(walker: Walker, after_s: float, until_s: float) -> list[AngleFrame]:
    track = legs_of(walker.track(WINDOW_S), walker.setting).track
    throughout = np.ones(len(track.times_s), bool)
    flat = walker.setting.flat
    angles_deg, _ = carried_angles(
        fit_body(track, throughout, flat=flat), throughout, markers=False, flat=flat
    )
    columns = as_columns(angles_deg)
    unknown = np.full(len(track.times_s), np.nan)
    rows_deg = np.column_stack([columns.get(column, unknown) for column in COLUMNS])
    due = (track.times_s > max(after_s, walker.seen_s - OLDEST_S)) & (track.times_s <= until_s)
    return [
        AngleFrame(walker.id, float(track.times_s[i]), rows_deg[i])
        for i in np.flatnonzero(due & np.isfinite(rows_deg).any(axis=1))
    ]
