"""Real walks past six Kinects, with no reference system."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import METHODS
from calibration_pkg.walker import calibrate_from_walks
from core_pkg import body
from core_pkg.calibration import Calibration
from core_pkg.recording import Recording
from core_pkg.signals import mean_present
from formats_pkg.reading import read_recording
from gait_pkg.results import Gait, Step
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

ASYMMETRIES = ("step_length_m", "step_time_s", "swing_s")


@dataclass(frozen=True)
class Score:
    sound: float  # Share of all walks.
    length_sd_m: float  # The rest are means over the normal walks.
    time_sd_s: float
    width_m: float
    asymmetries_percent: tuple[float, ...]  # Of ASYMMETRIES.


@cache
def walks() -> dict[str, Recording]:
    return {path.name: read_recording(path) for path in sorted((DATA / "six-kinect").iterdir())}


@cache
def calibration(person: str) -> Calibration:
    return calibrate_from_walks(
        [walk for name, walk in walks().items() if name.startswith(f"{person}_normal")]
    )


def pelvis_speed_m_s(walk: Recording) -> float:
    """The mean over the single sensors, each in its own axes and on its own clock."""
    speeds = []
    for stream in walk.streams:
        along_m = body.pelvis(body.without_garbage(stream.positions_m))[:, 1]
        seen = np.isfinite(along_m)
        speeds.append(np.polyfit(stream.stamps_s[seen], along_m[seen], 1)[0])
    return float(np.mean(speeds))


def is_sound(gait: Gait, walk: Recording) -> bool:
    used = [step for step in gait.steps if step.used]
    return are_sound(used, gait.summary["speed_m_s"], pelvis_speed_m_s(walk))


def are_sound(used: Sequence[Step], speed_m_s: float, right_m_s: float) -> bool:
    alternating = all(a.side != b.side for a, b in pairwise(used))
    return bool(len(used) >= 7 and alternating and abs(speed_m_s / right_m_s - 1) < 0.06)


def score(settings: Settings, *, pooled: bool = True, only: Sequence[str] = ("",)) -> Score:
    sound, normal = [], []
    for name, walk in walks().items():
        if not any(word in name for word in only):
            continue
        calibrated = replace(settings, calibration=calibration(name.split("_")[0]) if pooled else None)
        gait = analyze(walk, calibrated).people[0].gait
        used = [step for step in gait.steps if step.used]
        sound.append(is_sound(gait, walk))
        if "normal" in name and len(used) > 2:
            spreads = np.std([(step.length_m, step.duration_s) for step in used], axis=0, ddof=1)
            unequal = (gait.summary["asymmetry_percent"][key] for key in ASYMMETRIES)
            normal.append([*spreads, gait.summary["step_width_m"], *unequal])
    figures, asymmetries = np.hsplit(np.array(normal), [3])
    return Score(float(np.mean(sound)), *figures.mean(axis=0), tuple(mean_present(asymmetries, axis=0)))


def section() -> str:
    scores = {name: score(Settings(fusion=f, detector=d)) for name, (f, d) in METHODS.items()}
    scores["default, calibrated on each walk alone"] = score(Settings(), pooled=False)
    scores["default, sensors on the left only"] = score(Settings(sensors=("1", "3", "5")))
    scores["default, sensors on the right only"] = score(Settings(sensors=("2", "4", "6")))
    scores["default, people 1 and 2"] = score(Settings(), only=("human1", "human2"))
    scores["default, people 3 and 4"] = score(Settings(), only=("human3", "human4"))
    rows = [
        [
            name,
            f"{s.sound:.0%}",
            f"{100 * s.length_sd_m:.1f}",
            f"{1000 * s.time_sd_s:.0f}",
            f"{100 * s.width_m:.1f}",
            " / ".join(
                f"{percent:+.1f}" if np.isfinite(percent) else "–" for percent in s.asymmetries_percent
            ),
        ]
        for name, s in scores.items()
    ]
    header = ["Method", "Sound walks", "Length SD, cm", "Time SD, ms", "Mean width, cm", "Left − right, %"]
    return f"""## Six Kinects (real)

{len(walks())} walks of four people, normal and with five acted impairments, calibrated from each person's normal walks. A
walk is sound with 7 or more used steps that alternate, and a speed within 6 % of the single sensors' pelvis speed. That speed
comes from the same Kinects: it checks the calibration and the steps, and is no outside reference. The SDs are from step to step
within a normal walk. The papers' methods run on our calibration and screening. The last column is the normal walks' mean
asymmetry of step length, step time and swing; a dash is withheld or unknown. All four people informed the default.

{table(header, [*rows, ["Target", "95%", 3.5, 35, "", ""]])}
"""
