"""One person's joints over time, with what is known to be true of the steps."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from core_pkg import joints
from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.schema import require


@dataclass(frozen=True)
class Footfall:
    strike_s: float  # -inf for a foot that stands from the start.
    off_s: float  # inf for one that stays.
    side: str
    position_m: tuple[float, float]  # Of the ankle while the foot is flat; on a treadmill, on the belt.


@dataclass(frozen=True)
class Step:
    """It has the time and side of the strike that ends it."""

    time_s: float
    side: str
    length_m: float
    width_m: float
    duration_s: float  # NaN for the first step from standing.
    steady: bool = True  # Not part of a start, a turn or a stop.


@dataclass(frozen=True, eq=False)
class Motion:
    pose_at: Callable[[Floats], Floats]
    start_s: float
    end_s: float
    events: tuple[Event, ...] = ()
    footfalls: tuple[Footfall, ...] = ()
    steps: tuple[Step, ...] = ()
    phases: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # Name: start and end.

    def positions(self, times_s: ArrayLike) -> Floats:
        """World positions [time, joint, xyz]. Before the start and after the end the person holds still."""
        return self.pose_at(np.clip(np.atleast_1d(np.asarray(times_s, float)), self.start_s, self.end_s))

    def times(self, rate_hz: float = 30.0) -> Floats:
        """The whole multiples of 1 / rate_hz from start to end."""
        return np.arange(np.ceil(self.start_s * rate_hz), np.floor(self.end_s * rate_hz) + 1) / rate_hz

    def shifted(self, by_s: float) -> Motion:
        return Motion(
            lambda times_s: self.pose_at(times_s - by_s),
            self.start_s + by_s,
            self.end_s + by_s,
            tuple(replace(event, time_s=event.time_s + by_s) for event in self.events),
            tuple(replace(f, strike_s=f.strike_s + by_s, off_s=f.off_s + by_s) for f in self.footfalls),
            tuple(replace(step, time_s=step.time_s + by_s) for step in self.steps),
            {name: (start + by_s, end + by_s) for name, (start, end) in self.phases.items()},
        )

    def summary(self) -> dict[str, float]:
        """The means over the steady steps, under the names of a result's summary. Empty without any."""
        steady = [(step.length_m, step.width_m, step.duration_s) for step in self.steps if step.steady]
        if not steady:
            return {}
        length_m, width_m, duration_s = np.mean(steady, axis=0).tolist()
        return {
            "speed_m_s": length_m / duration_s,
            "cadence_steps_min": 60 / duration_s,
            "step_length_m": length_m,
            "stride_length_m": 2 * length_m,
            "step_width_m": width_m,
            "step_time_s": duration_s,
            "stride_time_s": 2 * duration_s,
        }

    @classmethod
    def from_positions(cls, times_s: Floats, positions_m: Floats, events: tuple[Event, ...] = ()) -> Motion:
        """Follow a recorded motion, given in the world frame. Missing joints stay missing."""
        require(positions_m.shape == (len(times_s), joints.COUNT, 3), "expected positions as [time, 25, 3]")
        times_s, first = np.unique(times_s, return_index=True)
        require(len(times_s) > 1 and np.isfinite(times_s).all(), "a motion needs two or more stamped frames")
        known_m = positions_m[first].astype(float)

        def pose_at(at_s: Floats) -> Floats:
            index, part = locate(times_s, at_s)
            return np.asarray(known_m[index] + part[:, None, None] * (known_m[index + 1] - known_m[index]))

        return cls(pose_at, float(times_s[0]), float(times_s[-1]), events)


def locate(knots: Floats, at: Floats) -> tuple[Ints, Floats]:
    """The interval that holds each value, and the part of it, from 0 to 1, that has passed."""
    index = np.clip(np.searchsorted(knots, at, "right") - 1, 0, len(knots) - 2)
    return index, np.clip((at - knots[index]) / (knots[index + 1] - knots[index]), 0, 1)


def hermite(
    part: Floats, start: Floats, end: Floats, leave: Floats | float, arrive: Floats | float
) -> Floats:
    """The cubic from `start` to `end` with the slopes `leave` and `arrive`."""
    rest = 1 - part
    return np.asarray(start + ease(part) * (end - start) + part * rest * (rest * leave - part * arrive))


def ease(part: Floats) -> Floats:
    part = np.clip(part, 0, 1)
    return np.asarray(part * part * (3 - 2 * part))


def spline(knots: Floats, values: Floats) -> Callable[[Floats], Floats]:
    """A smooth curve through the values that never overshoots them, and starts and ends at rest."""
    spans = np.diff(knots)
    rates = np.diff(values) / spans
    product, total = rates[:-1] * rates[1:], rates[:-1] + rates[1:]
    slopes = np.pad(2 * np.maximum(product, 0) / np.where(product > 0, total, 1), 1)

    def curve(at: Floats) -> Floats:
        i, part = locate(knots, at)
        return hermite(part, values[i], values[i + 1], slopes[i] * spans[i], slopes[i + 1] * spans[i])

    return curve
