"""Short walks before one Kinect, and the walking within Timed Up and Go trials."""

from __future__ import annotations

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import people
from core_pkg import body
from core_pkg.signals import norm
from gait_pkg.results import Person

SPEED_WITHIN = 0.1
LEAST_WALK_M = 1.0
PLAUSIBLE = {"cadence_steps_min": (60, 140), "step_length_m": (0.4, 0.9)}  # For these healthy adults.


def has_three_steps(person: Person | None) -> bool:
    return (
        person is not None
        and people.used_steps(person) >= 3
        and abs(people.speed_error(person)) < SPEED_WITHIN
    )


def is_plausible(person: Person | None) -> bool:
    return person is not None and all(
        low < person.summary[key] < high for key, (low, high) in PLAUSIBLE.items()
    )


def holds_a_walk(name: str) -> bool:
    """In some files the person only stands, or steps back out of the sensor's range."""
    pelvis_m = body.pelvis(body.without_garbage(people.recordings("one-kinect")[name].streams[0].positions_m))
    ranges_m = norm(pelvis_m[np.isfinite(pelvis_m[:, 0])])
    return bool((np.maximum.accumulate(ranges_m) - ranges_m).max() > LEAST_WALK_M)


def section() -> str:
    rows = []
    for (label, walks), (_, trials) in zip(people.groups("one-kinect"), people.groups("tug"), strict=True):
        rows.append(
            [
                label,
                people.share([has_three_steps(one) for one in walks.values()]),
                people.share([has_three_steps(one) for name, one in walks.items() if holds_a_walk(name)]),
                people.share([people.used_steps(one) > 0 for one in trials.values()]),
                sum(is_plausible(one) for one in trials.values()),
            ]
        )
    header = [
        "Method",
        "Files with three steps",
        "Of those with a walk",
        "Up and Go with a speed",
        "Plausible",
    ]
    return f"""## One Kinect (real)

Four-second walks up to one sensor, most with an acted limp, and the walking within Timed Up and Go trials. Three steps count if
their speed is within 10 % of the pelvis's, seen by the same sensor; there is no outside reference. A file holds a walk if the
person comes a metre nearer. Plausible is 60 to 140 steps a minute, of 0.4 to 0.9 m. The other people's failures shaped the rules
for stops and turns, so their row is not strictly held out. In most files that fail, the sensor follows a bystander for much of
the time. Its jump to the walker can itself pass as coming nearer.

{table(header, [*rows, ["Target", "96%", "", "90%", "all"]])}
"""
