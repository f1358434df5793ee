"""Event detection beside gaitkit's BIKE, on the same labelled walks."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import gaitkit
import numpy as np

from benchmarks.performance import Row
from benchmarks.validation.events import FOUND_WITHIN_S, errors_s, trials
from core_pkg import joints as j
from core_pkg.recording import Event
from core_pkg.signals import dot, unit
from core_pkg.skeletons import RATE_HZ, Track
from gait_pkg.analysis import find_events
from gait_pkg.events.velocity import VelocityDetector
from gait_pkg.legs import legs_of

REPEATS = 5
LEGS = {"left": j.HIP_LEFT, "right": j.HIP_RIGHT}  # Each is followed by its knee, ankle and foot.
LANDMARKS = {"hip": 0, "knee": 1, "ankle": 2, "heel": 2, "toe": 3}  # A Kinect has no heel.


def _bike_frames(track: Track) -> list[dict[str, Any]]:
    frames: list[dict[str, Any]] = [
        {"frame_index": i, "landmark_positions": {}} for i in range(len(track.times_s))
    ]
    for side, hip in LEGS.items():
        leg_mm = 1000 * track.positions_m[:, hip : hip + 4]
        bones = unit(np.diff(leg_mm, axis=1))
        bends_deg = np.degrees(np.arccos(np.clip(dot(bones[:, :-1], bones[:, 1:]), -1, 1))) - [0, 70]
        for frame, points_mm, (knee, ankle) in zip(
            frames, leg_mm.tolist(), np.nan_to_num(bends_deg), strict=True
        ):
            frame |= {f"{side}_knee_angle": knee, f"{side}_ankle_angle": ankle}
            frame["landmark_positions"] |= {
                f"{side}_{name}": tuple(points_mm[i]) for name, i in LANDMARKS.items()
            }
    return frames


def _bike_events(result: Any, track: Track) -> list[Event]:
    return [
        Event(track.times_s[0] + event["time"], side, kind)
        for side in LEGS
        for code, kind in (("hs", "foot_strike"), ("to", "foot_off"))
        for event in getattr(result, f"{side}_{code}")
    ]


def _timed(work: Callable[[], list[Any]]) -> tuple[float, list[Any]]:
    spent_s = []
    for _ in range(REPEATS):
        start_s = time.perf_counter()
        results = work()
        spent_s.append(time.perf_counter() - start_s)
    return min(spent_s), results


def _accuracy(detected: list[list[Event]]) -> tuple[float, float]:
    errors = np.abs(
        np.concatenate([errors_s(t.labels, events) for t, events in zip(trials(), detected, strict=True)])
    )
    return float(np.mean(errors <= FOUND_WITHIN_S)), 1000 * float(errors[errors <= FOUND_WITHIN_S].mean())


def measure() -> list[Row]:
    tracks = [trial.noisy for trial in trials()]
    inputs = [_bike_frames(track) for track in tracks]
    ours_s, ours = _timed(lambda: [find_events(legs_of(track), VelocityDetector()) for track in tracks])
    bike_s, results = _timed(
        lambda: [gaitkit.detect(frames, method="bike", fps=RATE_HZ) for frames in inputs]
    )
    found, error_ms = _accuracy(ours)
    bike_found, bike_ms = _accuracy([_bike_events(*pair) for pair in zip(results, tracks, strict=True)])
    return [
        Row(
            "Event detection",
            "10 x faster than BIKE, and more accurate",
            f"{bike_s / ours_s:.1f} x ({1000 * ours_s:.0f} against {1000 * bike_s:.0f} ms); BIKE finds {bike_found:.0%} "
            f"with a mean error of {bike_ms:.0f} ms, beside [ours](validation.md#event-timing-real-motion-capture)",
            bike_s > 10 * ours_s and found > bike_found and error_ms < bike_ms,
            f"gaitkit {gaitkit.__version__} on the {len(tracks)} labelled motion-capture trials at 30 Hz with 8 mm of noise, "
            f"best of {REPEATS} runs. Each gets its own input format ready-made. BIKE gets the ankle for the heel, which a "
            "Kinect lacks; it was made for full marker sets at higher rates.",
        )
    ]
