"""Real motion, seen by a virtual sensor in front and one behind, whose clocks differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import METHODS, events
from benchmarks.validation.matching import step_errors
from calibration_pkg.walker import calibrate_from_walks
from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.calibration import Calibration, Placement
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.recording import Recording
from core_pkg.signals import norm
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track
from gait_pkg.results import Step
from sim_pkg.kinect import KinectModel, observe
from sim_pkg.motion import Motion
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

CLOCK_APART_S = 0.22
POSES = {
    "front": Pose.from_rpy_deg([3.3, 0.7, 0.9], [1, 5, -168]) @ LINK_FROM_OPTICAL,
    "rear": Pose.from_rpy_deg([-3.3, -0.6, 1.0], [-1, 7, 10]) @ LINK_FROM_OPTICAL,
}
TRUTH = Calibration(
    {"front": Placement.of(POSES["front"]), "rear": Placement.of(POSES["rear"], -CLOCK_APART_S)}
)


@dataclass(frozen=True)
class Walk:
    recording: Recording
    steps: list[Step]  # Of the clean motion.


@cache
def walks(*, draw: int = 0, floor_plane: bool = True) -> list[Walk]:
    """The straight full-body trials, each laid along x through the origin."""
    found = []
    for seed, trial in enumerate(events.trials(), 1000 * draw):
        gait = analyze_track(trial.clean)
        whole = np.isfinite(trial.clean.positions_m[:, :21]).mean() > 0.8
        if whole and len(gait.passes) == 1 and not any(step.reason == "turn" for step in gait.steps):
            motion = _centred(trial.clean, gait.passes[0].heading_rad)
            models = [KinectModel(clock_offset_s=s, floor_plane=floor_plane) for s in (0, CLOCK_APART_S)]
            streams = [
                observe(motion, POSES[n], m, sensor=n, seed=seed) for n, m in zip(POSES, models, strict=True)
            ]
            found.append(
                Walk(Recording(trial.lab, tuple(streams)), [step for step in gait.steps if step.used])
            )
    return found


def _centred(track: Track, heading_rad: float) -> Motion:
    middle_m = np.nanmean(body.pelvis(track.positions_m), axis=0) * [1, 1, 0]
    placed = Pose.from_rotvec(middle_m, [0, 0, heading_rad]).inverse()
    return Motion.from_positions(track.times_s, placed.apply(track.positions_m))


def calibration_errors(found: Calibration) -> tuple[float, float, float]:
    """Distance between the sensors in metres, their relative rotation in degrees, their clocks in seconds."""
    front, rear = found.sensors["front"], found.sensors["rear"]
    between, true = front.pose.inverse() @ rear.pose, POSES["front"].inverse() @ POSES["rear"]
    return (
        float(abs(norm(between.translation_m) - norm(true.translation_m))),
        (between.inverse() @ true).angle_deg,
        abs(front.clock_offset_s - rear.clock_offset_s - CLOCK_APART_S),
    )


def errors_m(settings: Settings, draws: Sequence[int]) -> Floats:
    """[step, (length, width)]"""
    errors = []
    for walk in (walk for draw in draws for walk in walks(draw=draw)):
        result = analyze(walk.recording, settings)
        shift_s = -result.calibration.sensors["front"].clock_offset_s if result.calibration else 0.0
        errors += [step_errors(person.gait.steps, walk.steps, shift_s) for person in result.people[:1]]
    return np.concatenate(errors)[:, :2]


def step_limits_m(settings: Settings, draws: Sequence[int] = (0,)) -> Floats:
    """What 95 % of the errors in length and width stay within, and how many steps that covers."""
    pooled = np.abs(errors_m(settings, draws))
    return np.array([*(np.percentile(pooled, 95, axis=0) if len(pooled) else [np.nan] * 2), len(pooled)])


def section() -> str:
    pooled = calibrate_from_walks([walk.recording for walk in walks()])
    singles = [calibration_errors(calibrate_from_walks([walk.recording])) for walk in walks()]
    found = {
        "all walks pooled": calibration_errors(pooled),
        "pooled, with no floor plane": calibration_errors(
            calibrate_from_walks([walk.recording for walk in walks(floor_plane=False)])
        ),
        "one walk alone, median": tuple(np.median(singles, axis=0)),
        "one walk alone, worst": tuple(np.max(singles, axis=0)),
    }
    poses = [[name, f"{100 * m:.1f}", f"{deg:.2f}", f"{1000 * s:.1f}"] for name, (m, deg, s) in found.items()]
    unsynchronised = Calibration({name: replace(p, clock_offset_s=0.0) for name, p in TRUTH.sensors.items()})
    runs = {name: Settings(pooled, fusion, detector) for name, (fusion, detector) in METHODS.items()}
    runs["default, each walk calibrated alone"] = Settings()
    runs["default, true poses and clocks"] = Settings(TRUTH)
    runs["default, true poses, clocks left to the check"] = Settings(unsynchronised)
    limits = {name: step_limits_m(settings) for name, settings in runs.items()}
    limits["default, twelve other draws of the noise"] = step_limits_m(Settings(pooled), range(1, 13))
    limits["the same, each walk calibrated alone"] = step_limits_m(Settings(), range(1, 13))
    steps = [
        [name, int(n), f"{100 * length:.1f}", f"{100 * width:.1f}"]
        for name, (length, width, n) in limits.items()
    ]
    return f"""## Calibration from the walker (real motion, simulated sensors)

{len(walks())} straight motion-capture walks pass between a virtual Kinect in front and one behind, 6.7 m apart, with all
the simulator's faults and clocks 220 ms apart. The errors are those of one sensor relative to the other.

{table(["Calibration", "Distance, cm", "Angle, °", "Clock, ms"], [*poses, ["Target", 6, 1.5, 10]])}

95 % of the steps are within these errors of the same steps in the clean motion, of which there are
{sum(len(walk.steps) for walk in walks())}. Rows use the pooled calibration unless they say otherwise. The papers' methods
average left with right when one sensor sees the back. The default's footfall settings were chosen on these walks.
One draw fixes a 95th percentile poorly, so trust the rows with more draws. Their width error is the simulated joint noise
that outlasts a stance.

{table(["Method", "Steps", "Length, cm", "Width, cm"], [*steps, ["Target", "", 2.5, 2]])}
"""
