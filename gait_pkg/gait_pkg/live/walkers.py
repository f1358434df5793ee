"""Gait as fused frames arrive: the offline analysis on a sliding window, each update given out once."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from core_pkg import joints, plugins
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.skeletons import RATE_HZ, Frame, Track
from core_pkg.stream_check import StreamCheck
from gait_pkg.analysis import find_events, find_steps, summarise_as
from gait_pkg.detectors import EventDetector
from gait_pkg.legs import Legs, legs_of
from gait_pkg.live.passes import PassCounter, ProvisionalStep, Update
from gait_pkg.results import Step
from gait_pkg.setting import Setting
from gait_pkg.steps.hidden_feet import hidden_sides
from gait_pkg.steps.measuring import HEADING_REACH

EVENT_WINDOW_S, STEP_WINDOW_S, HISTORY_S = 6.0, 12.0, 120.0
EVENT_EVERY_TICKS, STEP_EVERY_TICKS = 5, 15
EVENT_SETTLE_S = 0.1
PROVISIONAL_AFTER_S = 0.2  # Enough of a stance to place the foot.
STEP_SETTLE_S = 0.9  # After the last strike that a step's heading depends on.
STEP_TIMEOUT_S = 4.0
GONE_S = 1.5
_SAME_EVENT_S = 0.3
_STALE_EVENT_S = 1.5
_SAME_STEP_S = 0.12


@dataclass(eq=False)
class Walker:
    """One person's recent frames, and what has been given out about them."""

    id: int
    method: EventDetector
    setting: Setting
    _frames: deque[tuple[int, Floats, Floats]] = field(
        default_factory=lambda: deque(maxlen=round(HISTORY_S * RATE_HZ))
    )
    _events_s: dict[tuple[str, str], float] = field(default_factory=dict)
    _counter: PassCounter = field(default_factory=PassCounter)
    _provisional_s: float = -np.inf

    @property
    def seen_s(self) -> float:
        return self._frames[-1][0] / RATE_HZ

    def add(self, tick: int, positions_m: Floats, quality: Floats) -> None:
        self._frames.append((tick, positions_m, quality))

    def track(self, last_s: float = HISTORY_S) -> Track:
        count = min(round(last_s * RATE_HZ), len(self._frames))
        ticks, positions, quality = zip(*(self._frames[i] for i in range(-count, 0)), strict=True)
        return Track.on_ticks(self.id, np.array(ticks), np.array(positions), np.array(quality))

    def look(self, *, at_steps: bool, final: bool = False) -> list[Update]:
        """What is new in the latest frames. Events need fewer of them than steps do."""
        legs = legs_of(self.track(STEP_WINDOW_S if at_steps else EVENT_WINDOW_S), self.setting)
        events = find_events(legs, self.method)
        found = self._new_events(events, final=final)
        return found + self._new_steps(legs, events, final=final) if at_steps else found

    def _new_events(self, events: Sequence[Event], *, final: bool) -> list[Update]:
        found = list[Update]()
        for event in events:
            key, age_s = (event.side, event.kind), self.seen_s - event.time_s
            fresh = event.time_s > self._events_s.get(key, -np.inf) + _SAME_EVENT_S and age_s < _STALE_EVENT_S
            if fresh and (final or age_s >= EVENT_SETTLE_S):
                self._events_s[key] = event.time_s
                found.append(event)
        return found

    def _new_steps(self, legs: Legs, events: Sequence[Event], *, final: bool) -> list[Update]:
        steps = find_steps(legs, self.method, events)

        def summarise(used: Sequence[Step]) -> Mapping[str, Any]:
            return summarise_as(self.method, legs, hidden_sides(legs), used)

        settled = steps if final else self._settled(steps)
        until_s = np.inf if final else self.seen_s - STEP_TIMEOUT_S
        return [*self._provisional(steps[len(settled) :]), *self._counter.count(settled, summarise, until_s)]

    def _settled(self, steps: Sequence[Step]) -> Sequence[Step]:
        """Those that further frames cannot change."""
        for i, step in enumerate(steps):
            due_s = step.time_s + STEP_TIMEOUT_S
            if i + HEADING_REACH < len(steps):
                due_s = min(due_s, steps[i + HEADING_REACH].time_s + STEP_SETTLE_S)
            if self.seen_s <= due_s:
                return steps[:i]
        return steps

    def _provisional(self, unsettled: Sequence[Step]) -> list[Update]:
        found = list[Update]()
        for step in unsettled:
            placed = self.seen_s - step.time_s >= PROVISIONAL_AFTER_S and np.isfinite(step.position_m).all()
            if placed and step.time_s > self._provisional_s + _SAME_STEP_S:
                self._provisional_s = step.time_s
                found.append(ProvisionalStep(step))
        return found


class LiveGait:
    def __init__(self, setting: Setting | None = None) -> None:
        self._setting = setting or Setting()
        self._detector = plugins.load("event_detectors", self._setting.detector)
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
            walker = self.walkers.get(person_id) or Walker(person_id, self._detector(), self._setting)
            self.walkers[person_id] = walker
            walker.add(tick, frame.positions_m[row], quality[row])
            found += [(walker, update) for update in self._look(walker, tick + person_id)]
        for walker in [w for w in self.walkers.values() if frame.stamp_s - w.seen_s > GONE_S]:
            found += self._dismiss(walker)
        return found

    def hear(self, check: StreamCheck) -> None:
        """The latest check of a sensor's frames replaces the one before."""
        checks = {each.sensor: each for each in (*self._setting.checks, check)}
        self._setting = replace(self._setting, checks=tuple(checks.values()))
        for walker in self.walkers.values():
            walker.setting = self._setting

    def finish(self) -> list[tuple[Walker, Update]]:
        """All that is left, because the frames have ended or time has jumped."""
        return [update for walker in list(self.walkers.values()) for update in self._dismiss(walker)]

    def _look(self, walker: Walker, turn: int) -> list[Update]:
        """People take turns, so that no one tick carries all the work."""
        return [] if turn % EVENT_EVERY_TICKS else walker.look(at_steps=turn % STEP_EVERY_TICKS == 0)

    def _dismiss(self, walker: Walker) -> list[tuple[Walker, Update]]:
        del self.walkers[walker.id]
        return [(walker, update) for update in walker.look(at_steps=True, final=True)]
