"""Whether the 95 % intervals of a summary hold a simulated walker's true figures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import getitem
from typing import Any

import numpy as np

from gait_pkg.precision.errors import Path
from gait_pkg.results import SIDES, Gait
from gait_pkg.summary import PHASES
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings


@dataclass(frozen=True)
class Course:
    rig: str
    route: Walk
    walks: int


COURSES = {
    "One sensor, one pass": Course("single", Walk(start_m=(-1.5, 0), distance_m=7), 100),
    "Six sensors, one pass": Course("mueller", Walk(start_m=(-0.2, 0), distance_m=10.2), 70),
    "One sensor, treadmill": Course("single", Walk(start_m=(1.5, 0), treadmill=True, duration_s=30), 70),
}
GROUPS = {
    "Speed, cadence": ("speed_m_s", "cadence_steps_min", "stride_speed_m_s"),
    "Lengths": ("step_length_m", "stride_length_m"),
    "Times": ("step_time_s", "stride_time_s"),
    "Width": ("step_width_m",),
    "Phases": tuple(f"{phase}_{unit}" for phase in PHASES for unit in ("s", "percent")),
}


def walker(route: Walk, seed: int) -> Walk:
    """From a slow, uneven limp to a brisk, regular walk."""
    rng = np.random.default_rng(seed)
    speed_m_s = rng.uniform(0.5, 1.5)
    limps = seed % 2
    return replace(
        route,
        speed_m_s=speed_m_s,
        cadence_steps_min=65 + 37 * speed_m_s + rng.uniform(-6, 6),
        step_width_m=rng.uniform(0.07, 0.18),
        length_asymmetry=limps * rng.uniform(-0.25, 0.25),
        time_asymmetry=limps * rng.uniform(-0.15, 0.15),
        variability=rng.uniform(0.015, 0.05),
        stance=0.69 - 0.06 * speed_m_s,
        height_m=rng.uniform(1.55, 1.9),
        seed=seed,
    )


def true_summary(person: Walk) -> dict[Path, float]:
    """What an endless walk with these settings would give. The limp is on the left."""
    both = _true_side(person, 0)
    left, right = _true_side(person, 0.5), _true_side(person, -0.5)
    truth: dict[Path, float] = {("speed_m_s",): person.speed_m_s}
    truth["cadence_steps_min",] = person.cadence_steps_min
    for name, mean in both.items():
        truth |= {(name,): mean, ("left", name): left[name], ("right", name): right[name]}
        if not name.endswith("percent"):
            truth["asymmetry_percent", name] = 100 * (left[name] - right[name]) / mean
    return truth


def _true_side(person: Walk, limping: float) -> dict[str, float]:
    step_s, stride_s = person.step_s * (1 + person.time_asymmetry * limping), 2 * person.step_s
    swinging = 2 - 2 * person.stance  # Share of a step.
    phases_s = {
        "stance": stride_s - swinging * step_s,
        "swing": swinging * step_s,
        "single_support": swinging * (stride_s - step_s),
        "double_support": (1 - swinging) * stride_s,
    }
    return {
        "step_length_m": person.step_m * (1 - person.length_asymmetry * limping),
        "stride_length_m": 2 * person.step_m,
        "step_width_m": person.step_width_m,
        "step_time_s": step_s,
        "stride_time_s": stride_s,
        "stride_speed_m_s": person.speed_m_s,
        **{f"{phase}_s": time_s for phase, time_s in phases_s.items()},
        **{f"{phase}_percent": 100 * time_s / stride_s for phase, time_s in phases_s.items()},
    }


def measured(course: Course, first_seed: int) -> Iterator[tuple[Walk, Gait]]:
    for seed in range(first_seed, first_seed + course.walks):
        person = walker(course.route, seed)
        lab = simulate(course.rig, walk(person), seed=seed)
        yield person, analyze(lab.recording, Settings(lab.calibration)).people[0].gait


def holds(summary: Mapping[str, Any], truth: Mapping[Path, float]) -> dict[Path, bool]:
    intervals: dict[Path, Any] = {path: reduce(getitem, path, summary["ci95"]) for path in truth}
    return {path: ends[0] <= truth[path] <= ends[1] for path, ends in intervals.items() if ends}


def shares(found: Sequence[Mapping[Path, bool]]) -> list[str]:
    """Per group of means, then of one side's means, of the asymmetries, and of all."""
    outcomes = [outcome for one in found for outcome in one.items()]
    columns = [[held for path, held in outcomes if path[0] in names] for names in GROUPS.values()]
    columns.append([held for path, held in outcomes if path[0] in SIDES])
    columns.append([held for path, held in outcomes if path[0] == "asymmetry_percent"])
    return [f"{np.mean(column):.0%}" for column in columns]
