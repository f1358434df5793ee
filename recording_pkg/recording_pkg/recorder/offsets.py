"""The sensors' clock offsets through a trial, right for each frame even where a PC's clock was set.

The clock node learns of a setting a moment late, and not at all while the link is cut. But each recorder
notes the settings of its own PC exactly. The trial's time is the control PC's, carried on evenly from the
start, so a sensor's offset is a base that only drifts, less the steps that its PC's clock has made.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from recording_pkg.recorder.plan import CONTROL_HOST
from recording_pkg.study import Part

_UNDER_WAY_S = 1.0  # A frame stamped before a setting may arrive this long after it.
_REMEMBERED_SETTINGS = 16


@dataclass
class _HostClock:
    leads_s: list[float] = field(default_factory=lambda: [0.0])  # The sum of its steps, after each.
    set_at_s: float = -math.inf


@dataclass
class _SensorClock:
    host: _HostClock
    base_s: float
    lead_s: float  # The one that its latest frame was stamped with.
    lag_s: float = 0.0  # From that frame's corrected stamp to its arrival.


class Offsets:
    """Give it measurements, settings and frames in order of arrival."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._hosts = {CONTROL_HOST: _HostClock()} | {part.host: _HostClock() for part in parts}
        self._host_of = {sensor: self._hosts[part.host] for part in parts for sensor in part.sensors}
        self._sensors: dict[str, _SensorClock] = {}
        self.any_set = False

    def current_s(self) -> dict[str, float]:
        """What to add to each sensor's stamps, where that is known."""
        return {name: clock.base_s - clock.lead_s for name, clock in self._sensors.items()}

    def measured(self, offsets_s: Mapping[str, float]) -> None:
        """It may date from before or after any setting, so the reading that moves the base least counts."""
        control_leads_s = self._hosts[CONTROL_HOST].leads_s
        for name, offset_s in offsets_s.items():
            if name not in self._host_of or not math.isfinite(offset_s):
                continue
            host = self._host_of[name]
            bases_s = [
                offset_s + own_s - control_s for own_s in host.leads_s for control_s in control_leads_s
            ]
            clock = self._sensors.setdefault(name, _SensorClock(host, bases_s[-1], host.leads_s[-1]))
            clock.base_s = _nearest(bases_s, clock.base_s)

    def clock_set(self, part: Part, arrival_s: float, step_s: float, rough_offset_s: float) -> None:
        """`arrival_s` counts from the start. The rough offset serves for sensors that were never measured."""
        host = self._hosts[part.host]
        if arrival_s < 0 and part.host == CONTROL_HOST:
            return  # The trial's time starts from the clock as it was set.
        for name in part.sensors if arrival_s >= 0 else ():
            lead_s = host.leads_s[-1]
            self._sensors.setdefault(name, _SensorClock(host, rough_offset_s + lead_s, lead_s))
        host.leads_s = [*host.leads_s[-_REMEMBERED_SETTINGS:], host.leads_s[-1] + step_s]
        host.set_at_s, self.any_set = arrival_s, True

    def frame(self, sensor: str, arrival_s: float, stamp_s: float) -> bool:
        """Whether it is the first frame stamped by a newly set clock. Times count from the start."""
        if (clock := self._sensors.get(sensor)) is None or not math.isfinite(stamp_s):
            return False
        before_s, newest_s = clock.lead_s, clock.host.leads_s[-1]
        lag_without_lead_s = arrival_s - stamp_s - clock.base_s
        if arrival_s > clock.host.set_at_s + _UNDER_WAY_S:
            clock.lead_s = newest_s
        else:
            clock.lead_s = _nearest([before_s, newest_s], clock.lag_s - lag_without_lead_s)
        clock.lag_s = lag_without_lead_s + clock.lead_s
        return clock.lead_s != before_s

    def offset_s(self, sensor: str, default_s: float) -> float:
        clock = self._sensors.get(sensor)
        return clock.base_s - clock.lead_s if clock else default_s


def _nearest(choices_s: Sequence[float], wanted_s: float) -> float:
    return min(choices_s, key=lambda choice_s: abs(choice_s - wanted_s))
