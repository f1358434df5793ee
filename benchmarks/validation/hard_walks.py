"""Step-to gaits, uneven pace and tracking faults before six Kinects."""

from __future__ import annotations

from benchmarks.markdown import table
from benchmarks.validation import people
from benchmarks.validation.six_kinect import is_sound

FOLDER = "six-kinect-hard"


def sound(walkers: people.Walkers) -> list[bool]:
    walks = people.recordings(FOLDER)
    return [one is not None and is_sound(one.gait, walks[name]) for name, one in walkers.items()]


def section() -> str:
    rows = [
        [label, people.share(sound(walkers)), sum(map(people.used_steps, walkers.values()))]
        for label, walkers in people.groups(FOLDER)
    ]
    return f"""## Hard walks (real)

Four more people before the six Kinects, with step-to gaits, uneven pace and tracking faults. Each walk is calibrated
alone. The "other people" were kept out of the tuning, but their totals were watched.

{table(["Method", "Sound walks", "Steps used"], rows)}
"""
