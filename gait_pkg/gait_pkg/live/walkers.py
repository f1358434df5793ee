"""Gait as fused frames arrive: the offline analysis on a sliding window, each update given out once."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field

import numpy as np

from core_pkg import joints, plugins
from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ, Frame, Track
from gait_pkg.analysis import find_events, find_steps, summarise_as
from gait_pkg.detectors import EventDetector
from gait_pkg.legs import legs_of
from gait_pkg.live.passes import PassCounter, Update
from gait_pkg.steps.measuring import HEADING_REACH

EVENT_WINDOW_S, STEP_WINDOW_S, HISTORY_S = 3.0, 12.0, 120.0
EVENT_EVERY_TICKS, STEP_EVERY_TICKS = 3, 15
EVENT_SETTLE_S = 0.1
STEP_SETTLE_S = 0.9  # After the last strike that a step's heading depends on.
STEP_TIMEOUT_S = 4.0
GONE_S = 1.5
_SAME_EVENT_S = 0.3


@dataclass(eq=False)
class Walker:
    """One person's recent frames, and what has been given out about them."""

    id: int
    method: EventDetector
    _frames: deque[tuple[int, Floats, Floats]] = field(
        default_factory=lambda: deque(maxlen=round(HISTORY_S * RATE_HZ))
    )
    _events_s: dict[tuple[str, str], float] = field(default_factory=dict)
    _counter: PassCounter = field(default_factory=PassCounter)

    @property
    def seen_s(self) -> float:
        return self._frames[-1][0] / RATE_HZ

    def add(self, tick: int, positions_m: Floats, quality: Floats) -> None:
        self._frames.append((tick, positions_m, quality))

    def track(self, last_s: float = HISTORY_S) -> Track:
        count = min(round(last_s * RATE_HZ), len(self._frames))
        ticks, positions, quality = zip(*(self._frames[i] for i in range(-count, 0)), strict=True)
        return Track.on_ticks(self.id, np.array(ticks), np.array(positions), np.array(quality))

    def new_events(self, *, final: bool = False) -> list[Update]:
        legs, found = legs_of(self.track(EVENT_WINDOW_S)), list[Update]()
        for event in find_events(legs, self.method):
            key, age_s = (event.side, event.kind), self.seen_s - event.time_s
            fresh = (
                event.time_s > self._events_s.get(key, -np.inf) + _SAME_EVENT_S and age_s < EVENT_WINDOW_S / 2
            )
            if fresh and (final or age_s >= EVENT_SETTLE_S):
                self._events_s[key] = event.time_s
                found.append(event)
        return found

    def new_steps(self, *, final: bool = False) -> list[Update]:
        legs = legs_of(self.track(STEP_WINDOW_S))
        steps = find_steps(legs, self.method)[1]
        later_s = [*(step.time_s for step in steps[HEADING_REACH:]), *[np.inf] * HEADING_REACH]
        due_s = [
            min(t + STEP_SETTLE_S, step.time_s + STEP_TIMEOUT_S)
            for step, t in zip(steps, later_s, strict=False)
        ]
        settled = [step for step, at_s in zip(steps, due_s, strict=True) if final or self.seen_s > at_s]
        until_s = np.inf if final else self.seen_s - STEP_TIMEOUT_S
        return self._counter.count(settled, lambda used: summarise_as(self.method, legs, used), until_s)


class LiveGait:
    def __init__(self, detector: str = "velocity") -> None:
        self._detector = plugins.load("event_detectors", detector)
        self._tick = 0
        self.walkers: dict[int, Walker] = {}

    def push(self, frame: Frame) -> list[tuple[Walker, Update]]:
        tick = round(frame.stamp_s * RATE_HZ)
        if -GONE_S * RATE_HZ < tick - self._tick <= 0:
            return []
        found = self.finish() if abs(tick - self._tick) >= GONE_S * RATE_HZ else []
        self._tick = tick
        quality = frame.quality if frame.quality is not None else frame.states / joints.TRACKED
        for row, person_id in enumerate(frame.body_ids.tolist()):
            walker = self.walkers.get(person_id) or Walker(person_id, self._detector())
            self.walkers[person_id] = walker
            walker.add(tick, frame.positions_m[row], quality[row])
            found += [(walker, update) for update in self._look(walker, tick + person_id)]
        for walker in [w for w in self.walkers.values() if frame.stamp_s - w.seen_s > GONE_S]:
            found += self._dismiss(walker)
        return found

    def finish(self) -> list[tuple[Walker, Update]]:
        """All that is left, because the frames have ended or time has jumped."""
        return [update for walker in list(self.walkers.values()) for update in self._dismiss(walker)]

    def _look(self, walker: Walker, turn: int) -> list[Update]:
        """People take turns, so that no one tick carries all the work."""
        events = walker.new_events() if turn % EVENT_EVERY_TICKS == 0 else []
        return events + (walker.new_steps() if turn % STEP_EVERY_TICKS == 1 else [])

    def _dismiss(self, walker: Walker) -> list[tuple[Walker, Update]]:
        del self.walkers[walker.id]
        return [(walker, update) for update in walker.new_events(final=True) + walker.new_steps(final=True)]
