"""What each term of the step method is worth, and how its numbers hold on a set that did not choose them."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf, isnan
from unittest.mock import patch

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import scores, yardstick
from benchmarks.validation.scores import SETS, Scores
from core_pkg import joints, sides
from gait_pkg import tuning

Numbers = Mapping[str, float]  # By their names in `tuning`.

SWITCHED_OFF: dict[str, Numbers] = {
    "Spikes taken out": {"SPIKE_M": inf},
    "Jitter taken out": {"JITTER_SHARE": 0},
    "Cost of a swing": {"SWING_COST_LEGS": 0, "SWING_COST_S": 0},
    "Cost of the same foot twice": {"REPEAT_COST_S": 0},
    "Extra weight of standing": {"STANDING_WEIGHT": 1},
    "Leg's angle in a strike": {"LEG_SHARE": 0},
    "Foot's speed in a strike": {"LEG_SHARE": 1},
    "Toe in the events": {"TOE_SHARE": 0},
    "Each leg's own pace": {"OWN_PACE": 0},
    "Lag that grows with the swing": {"STRIKE_LAG_SWINGS": 0, "STRIKE_LAG_S": 0.029},
    "Shank in a foot off": {"SHANK_SHARE": 0},
    "Toe in a footfall": {"TOE_STEADIES": 0},
    "Thigh in a footfall": {"KNEE_STEADIES": 0},
    "Distance from the pelvis": {"PELVIS_SHARE": 0},
    "Starts and stops by pace": {"STEADY": 0},
    "Stops by a short stride": {"FULL_STRIDE": 0, "FULL_STRIDE_BEFORE_A_STOP": 0},
    "Turns on the spot": {"SIDE_ON": 0},
}
CHOICES = {  # The numbers that move the figures most.
    "SURGE_M": (0.004, 0.008, 0.016),
    "SWING_SPEED": (0.7, 0.85, 1.0),
    "FOOT_SIGMA_S": (0.03, 0.045, 0.06),
    "TOE_SHARE": (0.2, 0.4, 0.6),
    "LEG_SHARE": (0.25, 0.5, 0.75, 1.0),
    "OFF_SPEED": (1.2, 1.35, 1.5),
    "STRIKE_LAG_SWINGS": (0.09, 0.12, 0.15),
    "SHANK_SHARE": (0.1, 0.25, 0.5),
    "TILT_SIGMA_S": (0.04, 0.08, 0.12),
    "TOE_STEADIES": (0.1, 0.25, 0.4),
    "PELVIS_SHARE": (0.5, 1.0),
    "STEADY": (0.7, 0.8, 0.9),
}
_MISSES_ALLOWED = 5  # Added to both counts of a ratio, so that one miss against none is no infinite loss.


def scored_with(numbers: Numbers) -> dict[str, Scores]:
    with patch.multiple(tuning, **numbers):
        return scores.on_every_set()


def _with_the_legs_own_labels() -> dict[str, Scores]:
    def trunk_alone(positions_m, *_, **__):
        return np.where(sides.back_to_front(positions_m)[:, None], joints.SWAPPED, np.arange(joints.COUNT))

    with patch.object(sides, "true_joints", trunk_alone):
        return scores.on_every_set()


def _loss(found: Scores, today: Scores) -> float:
    """One set's mean ratio to today's scores."""
    extra = {name: _MISSES_ALLOWED if name == "misses" else 0 for name in today}
    return float(np.mean([(found[name] + extra[name]) / (today[name] + extra[name]) for name in today]))


def left_out(today: Mapping[str, Scores]) -> dict[str, Scores]:
    """Each set's scores with the numbers that suit the other sets best."""
    tried = {
        (name, value): today if value == getattr(tuning, name) else scored_with({name: value})
        for name, values in CHOICES.items()
        for value in values
    }
    found = {}
    for absent, score in SETS.items():
        losses = {
            choice: sum(_loss(result[each], today[each]) for each in SETS if each != absent)
            for choice, result in tried.items()
        }
        chosen = {name: min((losses[name, v], v) for v in values)[1] for name, values in CHOICES.items()}
        with patch.multiple(tuning, **chosen):
            found[absent] = score(scores.ours)
    return found


def _row(label: str, found: Mapping[str, Scores]) -> list[str]:
    def text(name: str, value: float) -> str:
        return (
            "–"
            if isnan(value)
            else f"{value:.0f}"
            if name == "misses"
            else f"{value:.2f}"
            if value < 2
            else f"{value:.1f}"
        )

    return [label, *(" / ".join(text(*score) for score in found[each].items()) for each in SETS)]


def section() -> str:
    today = scores.on_every_set()
    rows = [
        _row("**default**", today),
        _row("The yardstick", scores.on_every_set(lambda track: scores.Measured(*yardstick.measure(track)))),
        _row("Numbers chosen without that set", left_out(today)),
        _row("Without: Legs' labels put right", _with_the_legs_own_labels()),
        *(_row(f"Without: {term}", scored_with(numbers)) for term, numbers in SWITCHED_OFF.items()),
    ]
    header = ["Method", *(f"`{each}`: {' / '.join(today[each])}" for each in SETS)]
    return f"""## What each term is worth (real)

Each row changes one thing, on all the people of every real set. Lower is better throughout. A miss is a walk, or in `mocap`
a label, that fails the test of that set's section above. The other figures are also those of the sections, but `six-kinect`
has every other walk and the hard ones. "Limp lost" is how much of the labelled difference between the legs' step times
does not come through, and "variation lost" is the same for one leg's steps among themselves. In `tug`, the lengths and times are the SDs between one person's trials. `depth_holes` is one walk with
leg points on the wall behind, and its figures are the SDs from step to step. The yardstick times steps by the ankles' passing and takes their length from the
pelvis, with no screening and no footfalls. It gives up where it has no events.

For the third row, each set was left out in turn. {len(CHOICES)} numbers were then chosen anew on the other sets, one at a time and
from a few values each, and the absent set was scored. The terms themselves were chosen with all sets in view. Each leg's own
pace costs a little noise, and keeps more of a limp. The thigh counts most where an ankle is noisy across the
walk, as before the [virtual sensors](#calibration-from-the-walker-real-motion-simulated-sensors).

{table(header, rows)}
"""
