"""The moments when one foot swings past the other.

They are found from the ankles' motion relative to each other. So they need no labels for left and right,
no direction of travel and no fixed origin, which are the very things in doubt here.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import bridge, dot, norm, runs, slope, smooth, unit
from core_pkg.skeletons import RATE_HZ

ANKLES = [j.ANKLE_LEFT, j.ANKLE_RIGHT]
_BRIDGE_SAMPLES = round(0.3 * RATE_HZ)
_MOVING_M_S = 0.4  # The ankles of someone who stands jitter more slowly than this.
_SHARE_OF_PEAK = 0.5  # A passing lasts while the ankles are this fast, against the usual peak.
_MIN_SAMPLES = 4
_MIN_SWING_M = 0.1
_SAME_WALK_S = 2.0
_STRAIGHT_ON = np.cos(np.radians(25))


@dataclass(frozen=True, eq=False)
class Passings:
    """A row per passing, in order of time. Velocities are means over it, on the floor plan."""

    starts: Ints  # Samples.
    ends: Ints  # Exclusive.
    swinging: Ints  # 0 for the ankle labelled left, 1 for the right one.
    direction: Floats  # [passing, xy]: the way that the swinging foot overtakes.
    standing_m: Floats  # [passing, xyz] of the other ankle.
    slide_m_s: Floats  # [passing, xy] of that ankle.
    pelvis_m: Floats  # [passing, xyz]
    pelvis_m_s: Floats  # [passing, xy]
    ankles_m: Floats  # [time, side, xyz] of the whole track, with short gaps bridged.

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def middles(self) -> Ints:
        return (self.starts + self.ends) // 2

    def mean(self, values: Floats) -> Floats:
        """[passing, ...] from [time, ...]; NaN where nothing is known."""
        return _means(values, self.starts, self.ends)

    def halves(self, values: Floats) -> Floats:
        """[passing, half, ...]: the means before and after the middle of each."""
        edges = np.column_stack([self.starts, self.middles, self.ends])
        return _means(values, edges[:, :2], edges[:, 1:])

    def walks(self) -> list[slice]:
        """Groups of passings that follow each other without a break or a sharp turn."""
        late = np.diff(self.middles) > _SAME_WALK_S * RATE_HZ
        turned = dot(self.direction[1:], self.direction[:-1]) < 0
        edges = [0, *(np.flatnonzero(late | turned) + 1).tolist(), len(self)]
        return list(map(slice, edges[:-1], edges[1:]))

    def straight(self) -> Bools:
        """Those that go on in the direction of the one before or after, as steps along a path do."""
        follows = np.diff(self.middles) < _SAME_WALK_S * RATE_HZ
        follows &= dot(self.direction[1:], self.direction[:-1]) > _STRAIGHT_ON
        return np.asarray(np.append(follows, False) | np.append(False, follows))

    def spans(self, chosen: Bools, times_s: Floats) -> list[tuple[float, float]]:
        """From the first to the last passing of each run of chosen ones."""
        return [
            (float(times_s[self.starts[first]]), float(times_s[self.ends[stop - 1] - 1]))
            for first, stop in runs(chosen).tolist()
        ]


def passings_of(positions_m: Floats) -> Passings:
    """From [time, joint, xyz] at RATE_HZ, with z up."""
    ankles_m = np.stack([bridge(positions_m[:, ankle].astype(float), _BRIDGE_SAMPLES) for ankle in ANKLES], 1)
    velocity_m_s = slope(smooth(ankles_m[..., :2], 1.0)) * RATE_HZ  # [time, side, xy]
    starts, ends = _fast_stretches(norm(velocity_m_s[:, 0] - velocity_m_s[:, 1])).T

    mean_m_s = _means(velocity_m_s, starts, ends)
    swung_m = norm(mean_m_s[:, 0] - mean_m_s[:, 1]) * (ends - starts) / RATE_HZ
    real = swung_m > _MIN_SWING_M  # Jitter is fast too, but gets nowhere.
    starts, ends, mean_m_s = starts[real], ends[real], mean_m_s[real]

    rows = np.arange(len(starts))
    swinging = np.argmax(norm(mean_m_s), axis=1)
    slide_m_s = mean_m_s[rows, 1 - swinging]
    pelvis_m = body.pelvis(positions_m).astype(float)
    return Passings(
        starts=starts,
        ends=ends,
        swinging=swinging,
        direction=unit(mean_m_s[rows, swinging] - slide_m_s),
        standing_m=_means(ankles_m, starts, ends)[rows, 1 - swinging],
        slide_m_s=slide_m_s,
        pelvis_m=_means(pelvis_m, starts, ends),
        pelvis_m_s=_means(slope(pelvis_m[:, :2]), starts, ends) * RATE_HZ,
        ankles_m=ankles_m,
    )


def describe(spans_s: list[tuple[float, float]], most: int = 5) -> str:
    texts = [f"from {start_s:.1f} to {end_s:.1f} s" for start_s, end_s in spans_s[:most]]
    if len(spans_s) > most:
        texts.append(f"and {len(spans_s) - most} more times")
    return ", ".join(texts)


def _fast_stretches(relative_m_s: Floats) -> Ints:
    moving_m_s = np.sort(relative_m_s[relative_m_s > _MOVING_M_S])
    if not len(moving_m_s):
        return np.zeros((0, 2), np.int64)
    peak_m_s = moving_m_s[int(0.85 * len(moving_m_s))]
    stretches = runs(relative_m_s > _SHARE_OF_PEAK * peak_m_s)
    return stretches[stretches[:, 1] - stretches[:, 0] >= _MIN_SAMPLES]


def _means(values: Floats, starts: Ints, ends: Ints) -> Floats:
    present = np.isfinite(values)
    counts = _sums(present, starts, ends)
    return np.asarray(_sums(np.where(present, values, 0), starts, ends) / np.where(counts, counts, np.nan))


def _sums(values: Floats | Bools, starts: Ints, ends: Ints) -> Floats:
    totals = np.zeros((len(values) + 1, *values.shape[1:]))
    values.cumsum(axis=0, dtype=float, out=totals[1:])
    return np.asarray(totals[ends] - totals[starts])
