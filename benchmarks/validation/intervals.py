"""Whether the 95 % intervals of a summary hold a simulated walker's true figures."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from operator import getitem
from typing import Any

import numpy as np

from benchmarks.markdown import table
from gait_pkg.precision.errors import Path
from gait_pkg.result_file import to_dict
from gait_pkg.results import SIDES, TrialResult
from gait_pkg.summary import PHASES
from report_pkg.change import pool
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
    "One side": SIDES,
    "Asymmetry": ("asymmetry_percent",),
}
FIRST_SEED = 4000  # The walkers of lower seeds informed the model.
VISITS, WALKS_A_VISIT = 40, 4
PACE_SD = 0.025  # Of cadence and of step length, from walk to walk; the real repeated walks vary as much.
Summary = Mapping[str, Any]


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


def measured(rig: str, person: Walk) -> TrialResult:
    lab = simulate(rig, walk(person), seed=person.seed)
    return analyze(lab.recording, Settings(lab.calibration))


def single_walks(course: Course) -> Iterator[tuple[Walk, Summary]]:
    for seed in range(FIRST_SEED, FIRST_SEED + course.walks):
        person = walker(course.route, seed)
        yield person, measured(course.rig, person).people[0].summary


def visits(course: Course) -> Iterator[tuple[Walk, Summary]]:
    for seed in range(FIRST_SEED, FIRST_SEED + VISITS):
        person, rng = walker(course.route, seed), np.random.default_rng([seed, 1])
        repeats = [
            replace(
                person,
                speed_m_s=person.speed_m_s * pace**2,
                cadence_steps_min=person.cadence_steps_min * pace,
                seed=int(rng.integers(2**31)),
            )
            for pace in rng.normal(1, PACE_SD, WALKS_A_VISIT)
        ]
        yield person, pool([to_dict(measured(course.rig, repeat)) for repeat in repeats]).summary


def holds(summary: Summary, truth: Mapping[Path, float]) -> dict[Path, bool]:
    intervals: dict[Path, Any] = {path: reduce(getitem, path, summary["ci95"]) for path in truth}
    return {path: ends[0] <= truth[path] <= ends[1] for path, ends in intervals.items() if ends}


def row(name: str, walks: Iterable[tuple[Walk, Summary]]) -> list[str]:
    outcomes, steps = list[tuple[Path, bool]](), []
    for person, summary in walks:
        outcomes += holds(summary, true_summary(person)).items()
        steps.append(summary["used_steps"])
    shares = [np.mean([held for path, held in outcomes if path[0] in keys]) for keys in GROUPS.values()]
    return [name, f"{np.median(steps):.0f}", *(f"{share:.0%}" for share in shares)]


def section() -> str:
    rows = [row(f"{name} ({course.walks})", single_walks(course)) for name, course in COURSES.items()]
    pooled = visits(COURSES["One sensor, one pass"])
    rows.append(row(f"One sensor, {WALKS_A_VISIT} passes pooled ({VISITS})", pooled))
    return f"""## Intervals (simulated)

How often a 95 % interval holds the walker's true figure; the target is 90 to 98 %. The walkers go at 0.5 to 1.5 m/s, and
half of them limp. Their number is in brackets; with so few, each share is uncertain by about 3 points. The sizes of the
errors that last a whole walk were chosen on other walkers of the same simulator and, for a hidden foot, on the real
six-Kinect walks. Pooled intervals err on the wide side, since they are never narrower than the steps allow.

{table(["Walks", "Steps", *GROUPS], rows)}
"""
