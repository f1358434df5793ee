"""Signals over the normalised gait cycle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan

import numpy as np

from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.signals import mean_present
from core_pkg.skeletons import RATE_HZ
from gait_pkg.curves import CYCLE_PERCENT
from gait_pkg.results import Step


@dataclass(frozen=True, eq=False)
class Cycles:
    """One side's strides, each of two used steps."""

    frames: Floats  # [cycle, percent]: where on the track, in frames and their fractions.
    foot_off_percent: float
    speed_m_s: float

    def sample(self, values: Floats) -> Floats:
        """[cycle, percent, column] from [time, column]."""
        before = np.minimum(self.frames.astype(int), len(values) - 2)
        share = (self.frames - before)[..., None]
        return np.asarray((1 - share) * values.take(before, axis=0) + share * values.take(before + 1, axis=0))


def cycles_of(steps: Sequence[Step], side: str, times_s: Floats) -> Cycles | None:
    strides = [step for step in steps if step.used and step.side == side and step.stride_time_s > 0]
    if not strides or len(times_s) < 2:
        return None
    ends_s = np.array([[step.time_s] for step in strides])
    durations_s = np.array([[step.stride_time_s] for step in strides])
    frames = (ends_s - times_s[0] + durations_s * (CYCLE_PERCENT / 100 - 1)) * RATE_HZ
    stance_shares = np.array([step.stance_s / step.stride_time_s for step in strides])
    return Cycles(
        frames=np.clip(frames, 0, len(times_s) - 1),
        foot_off_percent=100 * float(mean_present(stance_shares, axis=0)),
        speed_m_s=float(mean_present(np.array([step.stride_speed_m_s for step in strides]), axis=0)),
    )


def mean_cycle(samples: Floats) -> Floats:
    """[percent, column] from [cycle, percent, column]."""
    seen = np.isfinite(samples)
    mean = mean_present(samples, axis=0)
    if not seen.all():  # Where a limb is mostly hidden, the few glimpses of it are the tracker's worst.
        mean[2 * seen.sum(axis=0) < seen.any(axis=1).sum(axis=0)] = nan
    return mean


def mean_and_sd(samples: Floats) -> tuple[Floats, Floats, Ints]:
    """Of [cycle, percent, column]: the means and SDs [percent, column], and the cycles seen [column]."""
    seen = np.isfinite(samples)
    counts = seen.sum(axis=0)
    cycles = seen.any(axis=1).sum(axis=0)
    mean = mean_cycle(samples)
    squares = np.where(seen, (samples - mean) ** 2, 0).sum(axis=0)
    return mean, np.sqrt(squares / np.where(counts > 1, counts - 1, nan)), cycles


def walking_frames(steps: Sequence[Step], times_s: Floats) -> Bools:
    """[time] within the used steps; or all of them, where there is none."""
    walking = np.zeros(len(times_s), bool)
    spans_s = [(step.time_s - step.duration_s, step.time_s) for step in steps if step.used]
    for start, end in np.searchsorted(times_s, spans_s):
        walking[start:end] = True
    return walking if walking.any() else ~walking
