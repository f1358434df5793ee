"""Event timing against the labels of motion-capture labs."""

from __future__ import annotations

import csv
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.skeletons import Track
from gait_pkg.analysis import analyze_track
from walkway_pkg.pipeline import analyze

NOISE_M = 0.008
FOUND_WITHIN_S = 0.1
KINDS = ("foot_strike", "foot_off")


@dataclass(frozen=True)
class Trial:
    lab: str
    clean: Track  # Kinect's joints at 30 Hz.
    noisy: Track
    labels: list[Event]


@cache
def _clean_track(name: str) -> Track:
    return analyze(DATA / "mocap" / name).people[0].track


@cache
def trials(draw: int = 0) -> list[Trial]:
    labels: dict[str, list[Event]] = {}
    with (DATA / "mocap" / "events.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            labels.setdefault(row["file"], []).append(Event(float(row["time_s"]), row["side"], row["kind"]))
    random, found = np.random.default_rng(draw), []
    for name, events in labels.items():
        track = _clean_track(name)
        noisy = replace(
            track, positions_m=track.positions_m + random.normal(0, NOISE_M, track.positions_m.shape)
        )
        found.append(Trial(name.split("/")[0], track, noisy, events))
    return found


def errors_s(labels: list[Event], detected: list[Event]) -> list[float]:
    """From each label to the nearest detected event of its side and kind."""
    return [
        min(
            (e.time_s - x.time_s for e in detected if (e.side, e.kind) == (x.side, x.kind)),
            key=abs,
            default=np.inf,
        )
        for x in labels
    ]


@cache
def _events(detector: str, draw: int) -> list[list[Event]]:
    return [list(analyze_track(trial.noisy, detector).events) for trial in trials(draw)]


def detector_errors_s(detector: str = "velocity", lab: str = "", kind: str = "", draw: int = 0) -> Floats:
    errors = []
    for trial, detected in zip(trials(draw), _events(detector, draw), strict=True):
        if trial.lab.startswith(lab):
            errors += errors_s([label for label in trial.labels if label.kind.startswith(kind)], detected)
    return np.array(errors)


def offset_errors_s(detector: str) -> Floats:
    """Without each kind of event's median error: the favour that the default's fitted lags give it."""
    kinds = [detector_errors_s(detector, kind=kind) for kind in KINDS]
    return np.concatenate([errors - np.median(errors) for errors in kinds])


def _row(name: str, errors: Floats) -> list[object]:
    found_ms = 1000 * errors[np.abs(errors) <= FOUND_WITHIN_S]
    share = f"{len(found_ms) / len(errors):.1%}"
    return [name, len(errors), share, f"{np.abs(found_ms).mean():.1f}", f"{found_ms.mean():+.1f}"]


def section() -> str:
    rows = [_row("**default**", detector_errors_s()), _row("`geerse2015`", detector_errors_s("geerse2015"))]
    rows.append(_row("`geerse2015`, offsets fitted as ours are", offset_errors_s("geerse2015")))
    rows += [_row(f"default, `{kind}`", detector_errors_s(kind=kind)) for kind in KINDS]
    rows += [_row(f"default, {lab}", detector_errors_s(lab=lab)) for lab in sorted({t.lab for t in trials()})]
    header = ["Method", "Labels", "Found within 100 ms", "Mean error, ms", "Bias, ms"]
    return f"""## Event timing (real motion capture)

{len(trials())} labelled trials, with children, turns, Parkinson's shuffling and treadmills, cut down to Kinect's joints
at 30 Hz with 8 mm of white noise added. Errors are those of the events found. Most misses lie in a trial's first or last
frames, or where it has no pelvis markers. The default's settings and offsets were chosen on these trials, so none
of these figures is held out. `mueller2017` is absent because its events lie in mid-stance by design.

{table(header, [*rows, ["Target", "", "95%", 18, ""]])}
"""
