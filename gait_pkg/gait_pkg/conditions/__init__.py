"""Name what is not level forward walking, and what limits the figures.

Nothing here judges how normal a gait is.
Each condition reads the swings, the ground and the pauses that the steps were measured by.
"""

from __future__ import annotations

from collections.abc import Sequence

from core_pkg.findings import Finding
from gait_pkg.conditions import manner, origin
from gait_pkg.conditions.sensors import sensor_findings
from gait_pkg.conditions.smoothing import smoothed
from gait_pkg.legs import Legs
from gait_pkg.results import Step


def conditions_of(legs: Legs, steps: Sequence[Step], start_s: float) -> list[Finding]:
    """Times in the messages count from `start_s`."""
    findings = sensor_findings(legs.setting)
    if not len(legs.swings):
        return findings + origin.moved_ground(legs)
    times_s = legs.times_s - start_s
    ran, pinned, lagging = manner.running(legs, times_s), origin.pinned(legs), smoothed(legs)
    findings += ran + lagging + (pinned or origin.moved_ground(legs))
    # A runner's feet are in the air, and a pinned body cannot be levelled. Neither shows the floor.
    if not (ran or pinned):
        findings += manner.climbing(legs, times_s) + origin.sliding(legs, steps, lagging=bool(lagging))
    walked_backwards = manner.backwards(legs, times_s, measured=any(step.used for step in steps))
    return findings + walked_backwards + manner.pauses(legs, times_s)
