"""The footprints on the live floor. Each comes first as a provisional step, and later as a settled one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

_SAME_STRIKE_S = 0.15
_SETTLED_WITHIN_S = 6.0  # A provisional step that is older was no step after all.


@dataclass(frozen=True)
class Footprint:
    person_id: int
    time_s: float
    side: str
    used: bool
    position_m: tuple[float, float]
    heading_rad: float
    provisional: bool = False

    def is_same_strike(self, other: Footprint) -> bool:
        same_foot = (self.person_id, self.side) == (other.person_id, other.side)
        return same_foot and abs(self.time_s - other.time_s) <= _SAME_STRIKE_S


def on_the_floor(
    settled: Sequence[Footprint], provisional: Sequence[Footprint], now_s: float
) -> list[Footprint]:
    shown = list(settled)
    for step in reversed(provisional):
        waiting = abs(now_s - step.time_s) < _SETTLED_WITHIN_S
        if waiting and not any(map(step.is_same_strike, shown)):
            shown.append(step)
    return shown
