"""Whether a walker's true variability and limp come through the sensors and the fit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from benchmarks.markdown import table
from core_pkg.arrays import Floats
from sim_pkg.lab import simulate
from sim_pkg.walker import Walk, walk
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

RIGS = {"Six sensors": "mueller", "One sensor": "single"}
WALKS = 40
_FIGURES = ("length_m", "width_m", "duration_s")


@dataclass(frozen=True)
class Recovery:
    spreads: Floats  # Of _FIGURES: the SD read over the true one, about each side's mean.
    errors: Floats  # Of _FIGURES: the errors made over the SDs that the steps state.
    limp: float  # The difference between the sides' step times, read over true.


def recovery(rig: str, walks: int = WALKS, first_seed: int = 0) -> Recovery:
    steps = [_paired_steps(rig, seed) for seed in range(first_seed, first_seed + walks)]
    sides = [one[one[:, 0, 0] == left] for one in steps for left in (1, 0)]
    departures = np.concatenate([side - side.mean(axis=0) for side in sides if len(side)])
    _, read, true, _ = departures.std(axis=0)
    _, reads, trues, stated = np.concatenate(steps).transpose(1, 0, 2)
    errors = (reads - trues).std(axis=0) / np.sqrt(np.mean(stated**2, axis=0))

    pairs = [
        (left, right) for left, right in zip(sides[::2], sides[1::2], strict=True) if len(left) and len(right)
    ]
    limps_s = np.sum([left.mean(axis=0) - right.mean(axis=0) for left, right in pairs], axis=0)[:, 2]
    return Recovery(read / true, errors, limps_s[1] / limps_s[2])


def _paired_steps(rig: str, seed: int) -> Floats:
    """[step, (is left, read, true, stated SD), figure] of one limping walker."""
    random = np.random.default_rng(seed)
    speed_m_s = random.uniform(0.6, 1.4)
    walker = Walk(
        speed_m_s,
        cadence_steps_min=65 + 37 * speed_m_s,
        length_asymmetry=random.uniform(-0.1, 0.3),
        time_asymmetry=random.uniform(0.1, 0.3),
        variability=0.05,
        start_m=(-1.5, 0),
        distance_m=12,
        seed=seed,
    )
    motion = walk(walker)
    lab = simulate(rig, motion, seed=seed)
    rows = [
        [
            [step.side == "left"] * len(_FIGURES),
            (step.length_m, step.width_m, step.duration_s),
            (true.length_m, true.width_m, true.duration_s),
            (step.length_sd_m, step.width_sd_m, step.duration_sd_s),
        ]
        for step in analyze(lab.recording, Settings(lab.calibration)).people[0].gait.steps
        for true in motion.steps
        if step.used and abs(step.time_s - true.time_s) < 0.15
    ]
    return np.reshape(np.array(rows, float), (-1, 4, len(_FIGURES)))


def section() -> str:
    rows = []
    for name, rig in RIGS.items():
        found = recovery(rig)
        triples = (" / ".join(f"{ratio:.2f}" for ratio in three) for three in (found.spreads, found.errors))
        rows.append([name, *triples, f"{found.limp:.2f}"])
    header = ["Rig", "SD read over true", "Errors over the stated SD", "Limp in step time, read over true"]
    return f"""## Variability, limps and the steps' own errors (simulated)

{WALKS} limping walkers whose steps vary by 5 %. Triples are length / width / time. The steps' stated errors were
tuned on this simulator.

{table(header, [*rows, ["Target", "0.9 to 1.1", "1", "0.9 to 1.1"]])}
"""
