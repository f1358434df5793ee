"""Whom the default's constants were chosen on, and the speed that a walk's steps are checked against."""

from __future__ import annotations

import csv
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from benchmarks import DATA
from benchmarks.validation import METHODS
from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.recording import Recording
from core_pkg.signals import norm
from formats_pkg.reading import read_recording
from gait_pkg.results import Person
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

# By folder: the beginnings of the names of the people who were tuned on.
TUNED_ON = {
    "six-kinect-hard": ("human7", "human9"),
    "one-kinect": tuple(f"person{number:02}" for number in range(1, 14)),
    "tug": tuple(f"person{number:02}" for number in range(1, 6)),
    "parkinson": ("patient02", "patient06", "patient10", "patient14"),
    "video": (
        *(f"Diz_{number:03}" for number in range(1, 6)),
        *(f"Val_{number:03}" for number in range(1, 14)),
    ),
}
Walkers = dict[str, Person | None]  # By recording; None where nobody could be followed.


@cache
def recordings(folder: str) -> dict[str, Recording]:
    return {path.name: read_recording(path) for path in sorted((DATA / folder).iterdir())}


@cache
def walkers(folder: str, fusion: str = "robust", detector: str = "velocity") -> Walkers:
    settings = Settings(fusion=fusion, detector=detector)
    return {
        name: next(iter(analyze(walk, settings).people), None) for name, walk in recordings(folder).items()
    }


def groups(folder: str) -> Iterator[tuple[str, Walkers]]:
    """The rows of a table: the default on the two groups of people, then every method on all."""
    everyone = walkers(folder)
    for label, tuned in (("default, other people", False), ("default, people tuned on", True)):
        yield (
            label,
            {name: one for name, one in everyone.items() if name.startswith(TUNED_ON[folder]) == tuned},
        )
    for label, (fusion, detector) in METHODS.items():
        yield label, walkers(folder, "robust" if folder == "video" else fusion, detector)


def used_steps(person: Person | None) -> int:
    return int(person.summary["used_steps"]) if person else 0


def speed_error(person: Person) -> float:
    """The speed over that of the pelvis during the same steps, less one."""
    used = [step for step in person.gait.steps if step.used]
    ends_s = np.array([step.time_s for step in used])
    durations_s = np.array([step.duration_s for step in used])
    travel_m = norm(_pelvis_at(person, ends_s) - _pelvis_at(person, ends_s - durations_s)).sum()
    return float(person.summary["speed_m_s"] * durations_s.sum() / travel_m - 1)


def _pelvis_at(person: Person, times_s: Floats) -> Floats:
    pelvis_m = body.pelvis(person.track.positions_m)[:, :2]
    seen = np.isfinite(pelvis_m[:, 0])
    return np.column_stack(
        [np.interp(times_s, person.track.times_s[seen], axis) for axis in pelvis_m[seen].T]
    )


def share(flags: Sequence[bool]) -> str:
    return f"{sum(flags)} of {len(flags)}"


@cache
def reference(folder: str) -> dict[str, dict[str, float]]:
    """What a set's reference system measured, by recording."""
    with (DATA / f"{folder}-reference.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {row["file"]: {key: float(row[key] or "nan") for key in row if key != "file"} for row in rows}
