"""Depth-only gait against the simulator's truth."""

from dataclasses import replace

import numpy as np

from benchmarks.markdown import table
from core_pkg.arrays import Floats
from core_pkg.recording import Recording
from core_pkg.rig import Rig, Sensor
from gait_pkg.depth.analysis import PUBLISHED, person_of, scene_of, traces_of
from sim_pkg.lab import simulate
from sim_pkg.walker import Motion, Walk, walk

FIGURES = ("step_length_m", "step_time_s", "cadence_steps_min", "speed_m_s")
PAPER = (6.3, 7.2, 7.1, 9.0)
SOFA = {"centre_m": [3.6, -0.9, 0.35], "size_m": [2.6, 0.5, 0.7]}
# Position, roll-pitch-yaw and furniture.
VIEWS = {
    "side": ((3.5, -4.0, 1.1), (0, 5, 90), []),
    "front": ((7.0, 0.4, 1.2), (0, 3, -176), []),
    "side, legs behind a sofa": ((3.5, -4.0, 1.1), (0, 5, 90), [SOFA]),
}


def film(view: str, motions: list[Motion], seed: int = 0) -> Recording:
    position_m, rpy_deg, furniture = VIEWS[view]
    rig = Rig(
        (Sensor("camera", "sim", position_m=position_m, rpy_deg=rpy_deg),),
        simulation={"furniture": furniture},
    )
    return replace(simulate(rig, motions, seed, depth=True).recording, streams=())


def walker(i: int) -> Motion:
    random = np.random.default_rng(i)
    cadence, step_m, height_m = random.uniform((85, 0.42, 1.5), (125, 0.78, 1.9))
    return walk(
        Walk(
            step_m * cadence / 60,
            cadence,
            height_m=height_m,
            distance_m=7,
            from_standing=False,
            stop=False,
            seed=i,
        )
    )


def measured_and_true(view: str, count: int) -> dict[str, Floats]:
    """Per method, [walk, (measured, true), figure]. The truth is that of the same stretch of the walk."""
    found: dict[str, list[object]] = {"": [], PUBLISHED: []}
    for i in range(count):
        (video,) = film(view, [motion := walker(i)], i).depth
        trace = max(traces_of(video, scene_of(video)[0]), key=lambda trace: len(trace.stamps_s))
        for method, rows in found.items():
            if (gait := person_of(trace, method).gait).passes:
                steps = [s for s in motion.steps if gait.passes[0].start_s < s.time_s < gait.passes[-1].end_s]
                true = replace(motion, steps=tuple(steps)).summary()
                rows.append([[figures[name] for name in FIGURES] for figures in (gait.summary, true)])
    return {method: np.reshape(rows, (-1, 2, len(FIGURES))) for method, rows in found.items()}


def percentage_errors(pairs: Floats) -> Floats:
    return 200 * (pairs[:, 0] - pairs[:, 1]).std(axis=0, ddof=1) / pairs.mean(axis=(0, 1))


def section() -> str:
    rows = []
    for view in VIEWS:
        for method, pairs in measured_and_true(view, 15).items():
            biases = 100 * (pairs[:, 0] / pairs[:, 1] - 1).mean(axis=0)
            cells = (
                f"{error:.1f} ({bias:+.1f})"
                for error, bias in zip(percentage_errors(pairs), biases, strict=True)
            )
            rows.append([view, f"`{method}`" if method else "**default**", len(pairs), *cells])
    header = ["View", "Method", "Walks measured", "Step length", "Step time", "Cadence", "Speed"]
    return f"""## Depth-only gait (simulated)

Fifteen simulated walkers of varied height, step length and cadence pass one depth camera, whose floor is found from the
images. Cells are Dubois' percentage error per walk, two SDs of the differences over the mean, with the bias in percent in brackets.

{table(header, [*rows, ["The paper, on real people", "", "", *PAPER]])}

The simulated body is made of smooth capsules, with no clothes or hair. The real frames have too low a rate to time steps,
so they test only the floor, silhouettes and tracking.
"""
