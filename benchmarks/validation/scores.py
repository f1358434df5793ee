"""One way to score any step method on every real set, from tracks that were fused beforehand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from benchmarks import DATA
from benchmarks.validation import events, one_kinect, people, six_kinect, trackers, video
from benchmarks.validation.matching import step_errors
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track
from gait_pkg.results import LEFT, STRIKE, Step
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

_SAME_STRIKE_S = 0.15
_LONGEST_STEP_S = 1.2


@dataclass(frozen=True)
class Measured:
    events: Sequence[Event]
    summary: Mapping[str, Any]
    steps: Sequence[Step] = ()  # The used ones.


Method = Callable[[Track], Measured]
Scores = dict[str, float]  # Lower is better; NaN is unknown.


def ours(track: Track) -> Measured:
    gait = analyze_track(track)
    return Measured(gait.events, gait.summary, [step for step in gait.steps if step.used])


def _measured(method: Method, folder: str) -> dict[str, Measured]:
    return {name: method(one.track) for name, one in people.walkers(folder).items() if one}


def _summaries(method: Method, folder: str) -> trackers.Summaries:
    return {name: one.summary for name, one in _measured(method, folder).items()}


def _zed(method: Method) -> Scores:
    return {"misses": trackers.on_pace("zed", _summaries(method, "zed")).count(False)}


def _parkinson(method: Method) -> Scores:
    summaries = _summaries(method, "parkinson")
    misses = trackers.on_pace("parkinson", summaries).count(False)
    return {"misses": misses, "length, cm": 100 * trackers.length_sd_m(summaries)}


def _video(method: Method) -> Scores:
    summaries = _summaries(method, "video").items()
    errors = [[one[key] - video.reference()[name][key] for key in video.KEYS] for name, one in summaries]
    time_s, stance_s, length_m = 1.96 * np.nanstd(errors, axis=0, ddof=1)
    return {"time, ms": 1000 * time_s, "stance, ms": 1000 * stance_s, "length, cm": 100 * length_m}


def _mocap(method: Method) -> Scores:
    trials = events.trials()
    detected = [list(method(trial.noisy).events) for trial in trials]
    errors_s = np.abs(np.hstack(list(map(events.errors_s, (trial.labels for trial in trials), detected))))
    found = errors_s <= events.FOUND_WITHIN_S
    legs_s = list(map(_step_times_s, trials, detected))
    limps_s = [left.mean(axis=0) - right.mean(axis=0) for left, right in legs_s if len(left) and len(right)]
    departures_s = np.vstack([leg - leg.mean(axis=0) for both in legs_s for leg in both if len(leg)])
    return {
        "misses": int((~found).sum()),
        "events, ms": 1000 * errors_s[found].mean(),
        "limp lost, %": _lost_percent(np.array(limps_s)),
        "variation lost, %": _lost_percent(departures_s),
    }


def _lost_percent(pairs: Floats) -> float:
    """How far the slope of [pair, (labelled, read)] is from one."""
    labelled, read = pairs.T
    return float(100 * abs(1 - labelled @ read / (labelled @ labelled)))


def _step_times_s(trial: events.Trial, detected: list[Event]) -> tuple[Floats, Floats]:
    """[step, (labelled, read)] of the left leg, and of the right one."""
    strikes = sorted(
        (label for label in trial.labels if label.kind == STRIKE), key=lambda label: label.time_s
    )
    errors_s = np.array(events.errors_s(strikes, detected))
    errors_s[np.abs(errors_s) > _SAME_STRIKE_S] = np.nan
    labelled_s = np.array([strike.time_s for strike in strikes])
    steps_s = np.diff([labelled_s, labelled_s + errors_s]).T
    lefts = np.diff([float(strike.side == LEFT) for strike in strikes])  # 0 where a label is missing.
    whole = np.isfinite(steps_s[:, 1]) & (steps_s[:, 0] < _LONGEST_STEP_S)
    return steps_s[whole & (lefts > 0)], steps_s[whole & (lefts < 0)]


def _slow(method: Method) -> Scores:
    detected = {name: one.events for name, one in _measured(method, "slow").items()}
    return {"strikes, ms": 1000 * np.abs(trackers.slow_errors_s(detected)).mean()}


def _optotrak(method: Method) -> Scores:
    both = _measured(method, "optotrak")
    errors = step_errors(both["kinect.csv"].steps, both["optotrak.csv"].steps)
    length_m, width_m, time_s = 1.96 * errors.std(axis=0, ddof=1) if len(errors) > 2 else [np.nan] * 3
    return {"length, cm": 100 * length_m, "width, cm": 100 * width_m, "time, ms": 1000 * time_s}


def _one_kinect(method: Method) -> Scores:
    short = sum(len(one.steps) < 3 for one in _measured(method, "one-kinect").values())
    return {"misses": short if method is ours else np.nan}


def _tug(method: Method) -> Scores:
    trials, by_person = _measured(method, "tug"), defaultdict(list)
    for name, one in trials.items():
        by_person[name.split("_")[0]].append((one.summary["step_length_m"], one.summary["step_time_s"]))
    length_m, time_s = np.sqrt(
        np.nanmean([np.var(rows, axis=0, ddof=1) for rows in by_person.values()], axis=0)
    )
    misses = sum(not one_kinect.is_plausible(one) for one in trials.values())
    return {"misses": misses, "length, cm": 100 * length_m, "time, ms": 1000 * time_s}


@cache
def _holed_track() -> Track:
    return analyze(DATA / "reported" / "depth_holes.csv").people[0].track


def _depth_holes(method: Method) -> Scores:
    steps = [(step.length_m, step.duration_s) for step in method(_holed_track()).steps]
    length_m, time_s = np.std(steps, axis=0, ddof=1) if len(steps) > 2 else [np.nan] * 2
    return {"length, cm": 100 * length_m, "time, ms": 1000 * time_s}


@cache
def _six_kinect_walks() -> list[tuple[Track, float, bool]]:
    """Every other walk and all the hard ones: the track, its right speed, and whether the gait is normal."""
    walks = [
        (name, walk, six_kinect.calibration(name.split("_")[0])) for name, walk in six_kinect.walks().items()
    ]
    hard = [(name, walk, None) for name, walk in people.recordings("six-kinect-hard").items()]
    return [
        (analyze(walk, Settings(placed)).people[0].track, six_kinect.pelvis_speed_m_s(walk), "normal" in name)
        for name, walk, placed in walks[::2] + hard
    ]


def _six_kinect(method: Method) -> Scores:
    misses, spreads = 0, []
    for track, speed_m_s, normal in _six_kinect_walks():
        one = method(track)
        if method is ours:
            misses += not six_kinect.are_sound(one.steps, one.summary["speed_m_s"], speed_m_s)
        if normal and len(one.steps) > 2:
            spreads.append(np.std([(step.length_m, step.duration_s) for step in one.steps], axis=0, ddof=1))
    if not spreads:
        return dict.fromkeys(("misses", "length, cm", "time, ms"), np.nan)
    length_m, time_s = np.mean(spreads, axis=0)
    return {"misses": misses, "length, cm": 100 * length_m, "time, ms": 1000 * time_s}


SETS: dict[str, Callable[[Method], Scores]] = {
    "zed": _zed,
    "parkinson": _parkinson,
    "video": _video,
    "mocap": _mocap,
    "slow": _slow,
    "optotrak": _optotrak,
    "one-kinect": _one_kinect,
    "tug": _tug,
    "six-kinect": _six_kinect,
    "depth_holes": _depth_holes,
}


def on_every_set(method: Method = ours) -> dict[str, Scores]:
    return {name: score(method) for name, score in SETS.items()}
